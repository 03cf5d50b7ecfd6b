"""Builds what the wheel holds: pcf, pcf-draw, the kernelspec, the JupyterLab extension and KaTeX.

GOOS and GOARCH choose the wheel's platform, as they do for Go. Nothing is written to the source tree.
If PCFLAB_WEB_ASSETS names a folder, what Node.js builds is left there, and later builds take it as it is.
"""

import base64
import hashlib
import json
import os
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path, PurePosixPath
from typing import Any

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The commands are static, so one Linux wheel suits every C library.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}

TOOLS = {"go": "Go", "npm": "Node.js"}


class BuildError(Exception):
    """A step of the build failed, for a reason that the message gives."""


def run(tool: str, *arguments: str | Path, folder: Path) -> str:
    """Runs a build tool and returns its standard output."""
    path = shutil.which(tool)
    if path is None:
        raise BuildError(
            f"building pcflab needs {TOOLS[tool]}, but `{tool}` is not on PATH. "
            "Install it, or install a built wheel, which needs neither Go nor Node.js."
        )
    environment = {**os.environ, "CGO_ENABLED": "0", "npm_config_update_notifier": "false"}
    done = subprocess.run(
        [path, *arguments], cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode != 0:
        raise BuildError(f"`{tool} {arguments[0]}` failed in {folder}:\n{done.stdout}{done.stderr}")
    return done.stdout


def build_commands(root: Path, into: Path) -> None:
    flags = ["-trimpath", "-buildvcs=false", "-ldflags=-s -w"]
    run("go", "build", *flags, "-o", f"{into}{os.sep}", "./cmd/pcf", "./cmd/pcf-draw", folder=root)


def copy_licences(root: Path, into: Path) -> None:
    """Copies the licences of the Go modules that are linked into the commands."""
    template = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}"
    for line in set(run("go", "list", "-deps", "-f", template, "./cmd/...", folder=root).splitlines()):
        module, folder = line.split("\t")
        for licence in Path(folder).iterdir():
            if licence.is_file() and licence.name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                (into / module).mkdir(parents=True, exist_ok=True)
                shutil.copyfile(licence, into / module / licence.name)


def write_kernelspec(root: Path, commands: Path, windows: bool, into: Path) -> None:
    """Writes a kernelspec that finds pcf from its own folder, whatever PATH is."""
    shutil.copytree(root / "kernel/jupyter/kernelspec", into)
    spec = json.loads((into / "kernel.json").read_text(encoding="utf-8"))
    spec["argv"][0] = "{resource_dir}/../../../../bin/pcf"
    if windows:
        # There the scripts folder has no fixed place relative to the data folder.
        shutil.copytree(commands, into, dirs_exist_ok=True)
        spec["argv"][0] = "{resource_dir}\\pcf.exe"
    (into / "kernel.json").write_text(json.dumps(spec, indent=2) + "\n", encoding="utf-8")


def build_extension(root: Path, scratch: Path, into: Path) -> None:
    source = scratch / "labextension"
    built = shutil.ignore_patterns("node_modules", "build", "dist")
    shutil.copytree(root / "kernel/labextension", source, ignore=built)
    run("npm", "ci", "--omit=dev", "--prefer-offline", "--no-audit", "--no-fund", folder=source)
    run("npm", "run", "build", folder=source)
    name = json.loads((source / "package.json").read_text(encoding="utf-8"))["name"]
    shutil.copytree(source / "dist", into / name)
    owner = {"packageManager": "python", "packageName": "pcflab"}
    (into / name / "install.json").write_text(json.dumps(owner) + "\n", encoding="utf-8")


def fetch_katex(root: Path, scratch: Path, into: Path) -> None:
    """Unpacks what a browser needs of the KaTeX release that package-lock.json pins."""
    lock = json.loads((root / "package-lock.json").read_text(encoding="utf-8"))
    pinned = lock["packages"]["node_modules/katex"]
    packed = run("npm", "pack", "--prefer-offline", f"katex@{pinned['version']}", folder=scratch)
    archive = scratch / packed.split()[-1]
    digest = base64.b64encode(hashlib.sha512(archive.read_bytes()).digest()).decode()
    if f"sha512-{digest}" not in pinned["integrity"].split():
        raise BuildError(f"{archive.name} does not have the checksum in package-lock.json")
    (into / "fonts").mkdir(parents=True)
    with tarfile.open(archive) as files:
        for member in files:
            path, content = PurePosixPath(member.name), files.extractfile(member)
            if content and path.match("package/dist/fonts/*.woff2"):
                (into / "fonts" / path.name).write_bytes(content.read())
            elif content and path.name in ("katex.min.js", "katex.min.css", "LICENSE"):
                (into / path.name).write_bytes(content.read())


def add_web_assets(root: Path, scratch: Path, share: Path) -> None:
    kept = os.environ.get("PCFLAB_WEB_ASSETS")
    if kept and Path(kept, "pcflab/katex/katex.min.js").exists():
        shutil.copytree(kept, share)
        return
    build_extension(root, scratch, share / "jupyter/labextensions")
    fetch_katex(root, scratch, share / "pcflab/katex")
    if kept:
        shutil.copytree(share, kept, dirs_exist_ok=True)


def stamp_extension(share: Path, version: str) -> None:
    """Gives the extension pcflab's version, since it has none of its own."""
    (manifest,) = share.glob("jupyter/labextensions/*/package.json")
    fields = json.loads(manifest.read_text(encoding="utf-8")) | {"version": version}
    manifest.write_text(json.dumps(fields, indent=2) + "\n", encoding="utf-8")


def files_in(folder: Path, place: Path) -> dict[str, str]:
    """Names each file by itself: of a folder, bypass-selection would leave everything out."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {str(path): str(place / path.relative_to(folder)) for path in files}


class WheelContents(BuildHookInterface[BuilderConfig]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        target = "/".join(run("go", "env", "GOOS", "GOARCH", folder=root).split())
        if target not in PLATFORM_TAGS:
            raise BuildError(f"there is no wheel for {target}; choose from {', '.join(PLATFORM_TAGS)}")
        self.scratch = tempfile.TemporaryDirectory(prefix="pcflab-build-")
        scratch = Path(self.scratch.name)
        commands, share = scratch / "commands", scratch / "share"

        add_web_assets(root, scratch, share)
        stamp_extension(share, self.metadata.version)
        build_commands(root, commands)
        copy_licences(root, share / "pcflab/licenses")
        write_kernelspec(root, commands, target.startswith("windows/"), share / "jupyter/kernels/pcf")

        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{PLATFORM_TAGS[target]}"
        build_data["shared_scripts"] = files_in(commands, Path())
        build_data["shared_data"] = files_in(share, Path("share"))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
