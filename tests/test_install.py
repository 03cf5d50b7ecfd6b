"""The three ways to install with pip, tried outside the checkout, and the wheels for other systems."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

PATIENCE = 120
NOBODY = 65534


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def scratch():
    """A folder that other users can read, unlike pytest's, with a space in its name."""
    with tempfile.TemporaryDirectory(prefix="pcflab test ") as folder, pytest.MonkeyPatch.context() as patch:
        Path(folder).chmod(0o755)
        patch.setenv("PCFLAB_WEB_ASSETS", f"{folder}/web")
        yield Path(folder)


def build_wheel(root, folder, *flags, **target):
    run(sys.executable, "-m", "build", "-n", "-o", folder, *flags, root, env={**os.environ, **target})
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def wheel(root, scratch):
    """A wheel built from the source distribution, which must therefore be whole."""
    return build_wheel(root, scratch / "dist")


def install(requirement, environment, **options):
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    run(*pip, "install", "--no-cache-dir", requirement, umask=0o022, **options)
    return environment


@contextlib.contextmanager
def kernel_of(environment, home, **options):
    """Starts the installed kernel with nothing in its environment but a home and an empty PATH."""
    specs = KernelSpecManager(kernel_dirs=[str(environment / "share/jupyter/kernels")])
    with tempfile.TemporaryDirectory() as runtime:
        manager = KernelManager(
            kernel_name="pcf", kernel_spec_manager=specs, connection_file=f"{runtime}/k.json"
        )
        manager.write_connection_file()
        Path(runtime).chmod(0o755)
        Path(manager.connection_file).chmod(0o644)
        client = manager.client()
        bare = {"PATH": "", "HOME": str(home)}
        with subprocess.Popen(manager.format_kernel_cmd(), env=bare, cwd=home, **options) as process:
            client.start_channels(hb=False)
            try:
                client.kernel_info(reply=True, timeout=PATIENCE)
                yield client
            finally:
                client.stop_channels()
                process.terminate()


def shown(client, code):
    messages = []
    reply = client.execute_interactive(code, timeout=PATIENCE, output_hook=messages.append)
    assert reply["content"]["status"] == "ok", reply["content"]
    return [m["content"]["data"] for m in messages if "data" in m["content"]][-1]


def check_kernel(environment, home, **options):
    with kernel_of(environment, home, **options) as client:
        assert shown(client, "6 * 7") == {"text/plain": "42 :: Int"}
        assert shown(client, "%compile 6 * 7") == {"text/plain": "42 :: Int"}
        assert "ADD" in shown(client, "%tree λx. x + 1")["image/svg+xml"]


def check_installed(environment, home):
    assert run(environment / "bin/pcf", "run", "-", input="main :: Int = 6 * 7;", env={}, cwd=home) == "42\n"
    assert os.access(environment / "bin/pcf-draw", os.X_OK)
    assert (environment / "share/pcflab/katex/fonts/KaTeX_Main-Regular.woff2").exists()
    (extension,) = (environment / "share/jupyter/labextensions").glob("*/package.json")
    assert (extension.parent / json.loads(extension.read_text())["jupyterlab"]["_build"]["load"]).exists()
    check_kernel(environment, home)


@pytest.fixture(scope="module")
def installed(wheel, scratch):
    return install(wheel, scratch / "from wheel", env={"PATH": ""})


def test_wheel_needs_no_other_tool(installed, tmp_path):
    check_installed(installed, tmp_path)


def test_one_version_everywhere(wheel, installed):
    version = wheel.name.split("-")[1]
    assert run(installed / "bin/pcf", "--version").split()[-1] == version
    (extension,) = (installed / "share/jupyter/labextensions").glob("*/package.json")
    assert json.loads(extension.read_text())["version"] == version


def test_jupyter_finds_the_kernel_and_the_extension(installed):
    seen = {**os.environ, "JUPYTER_PATH": str(installed / "share/jupyter")}
    specs = json.loads(run(sys.executable, "-m", "jupyter_client.kernelspecapp", "list", "--json", env=seen))
    assert specs["kernelspecs"]["pcf"]["resource_dir"] == str(installed / "share/jupyter/kernels/pcf")
    listed = run(Path(sys.executable).with_name("jupyter-labextension"), "list", env=seen)
    assert any("pcflab" in line and "enabled" in line and "OK" in line for line in listed.splitlines()), (
        listed
    )


def test_other_users_with_a_read_only_home(installed, scratch):
    """As root this really is two other users, each after the other has drawn."""
    home = scratch / "home"
    home.mkdir(mode=0o555)
    for user in (NOBODY, NOBODY - 1):
        identity = {"user": user, "group": user, "extra_groups": []} if os.getuid() == 0 else {}
        check_kernel(installed, home, **identity)
    assert not list(home.iterdir())


def test_pip_install_of_the_folder(root, scratch, tmp_path):
    check_installed(install(".", scratch / "from folder", cwd=root), tmp_path)


def test_pip_install_of_a_git_repository(wheel, scratch, tmp_path):
    shutil.unpack_archive(next(wheel.parent.glob("*.tar.gz")), tmp_path)
    (repository,) = tmp_path.iterdir()
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *step)
    check_installed(install(f"git+{repository.as_uri()}", scratch / "from git"), tmp_path)


@pytest.mark.parametrize(
    ("target", "tag", "command", "magic"),
    [
        ("darwin/arm64", "macosx_12_0_arm64", "pcf", b"\xcf\xfa\xed\xfe"),
        ("windows/amd64", "win_amd64", "pcf.exe", b"MZ"),
    ],
)
def test_wheels_for_other_systems(root, scratch, tmp_path, target, tag, command, magic):
    system, processor = target.split("/")
    # These are never run, and optimising them would take a third of the time.
    unoptimised = run("go", "env", "GOFLAGS").strip() + " '-gcflags=all=-N -l -dwarf=false'"
    built = build_wheel(root, tmp_path, "--wheel", GOOS=system, GOARCH=processor, GOFLAGS=unoptimised)
    assert built.name.endswith(f"-py3-none-{tag}.whl")
    with zipfile.ZipFile(built) as archive:
        data = zipfile.Path(archive, built.name.split("-py3")[0] + ".data/")
        assert (data / "scripts" / command).read_bytes().startswith(magic)
        assert (data / "scripts" / command.replace("pcf", "pcf-draw")).exists()
        kernel = data / "data/share/jupyter/kernels/pcf"
        assert json.loads((kernel / "kernel.json").read_text())["argv"][0].endswith(command)
        assert (kernel / "pcf-draw.exe").exists() == (system == "windows")


def test_build_without_go_says_so(root, tmp_path):
    command = [sys.executable, "-m", "build", "-n", "--wheel", "-o", tmp_path, root]
    done = subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True, check=False)
    assert done.returncode != 0
    assert "building pcflab needs Go" in done.stdout + done.stderr
