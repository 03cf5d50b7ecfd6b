"""The grader as its users meet it: Gradescope's layout, a signal, a browser."""

import json
import shutil
import signal
import subprocess
import time
import zipfile

import pytest


@pytest.fixture(scope="module")
def sample(root):
    return root / "examples" / "grading"


@pytest.fixture(scope="module")
def autograder(tmp_path_factory, pcf, sample):
    """The zip, unpacked and set up as Gradescope builds its image."""
    scratch = tmp_path_factory.mktemp("gradescope")
    archive = scratch / "autograder.zip"
    subprocess.run([pcf, "gradescope", sample / "hw1.ipynb", "-o", archive], check=True)
    top = scratch / "autograder"
    with zipfile.ZipFile(archive) as files:
        assert files.getinfo("run_autograder").external_attr >> 16 & 0o111
        files.extractall(top / "source")
    shutil.copy(top / "source/run_autograder", top)
    (top / "run_autograder").chmod(0o755)
    subprocess.run(["bash", top / "source/setup.sh"], check=True, cwd=scratch)
    (top / "results").mkdir()
    return top


@pytest.mark.parametrize(
    ("student", "score"),
    [("right", 9), ("wrong", 4), ("ill-typed", 6), ("endless", 5), (None, 0)],
)
def test_gradescope(autograder, sample, student, score):
    submission = autograder / "submission"
    shutil.rmtree(submission, ignore_errors=True)
    submission.mkdir()
    if student:
        shutil.copy(sample / "submissions" / f"{student}.ipynb", submission / "my work (2).ipynb")
    subprocess.run(["./run_autograder"], check=True, cwd=autograder, env={"PATH": "/usr/bin:/bin"})

    text = (autograder / "results/results.json").read_text(encoding="utf-8")
    results = json.loads(text)
    assert results["score"] == score == sum(test.get("score", 0) for test in results["tests"])
    assert sum(test.get("max_score", 0) for test in results["tests"]) == 9
    assert {test["visibility"] for test in results["tests"]} == {"visible", "after_published"}
    assert "10946" not in text  # the value in a hidden test


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_half_written_file(tmp_path, pcf, sample, stop):
    class_folder, out = tmp_path / "class", tmp_path / "out"
    class_folder.mkdir()
    shutil.copy(sample / "submissions/right.ipynb", class_folder / "a.ipynb")
    shutil.copy(sample / "submissions/endless.ipynb", class_folder / "b.ipynb")
    command = [pcf, "grade", sample / "hw1.ipynb", class_folder, "-o", out]
    with subprocess.Popen([*command, "--max-steps", "1000000000000"]) as process:
        while not (out / "feedback/a.html").exists():
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(stop)
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    shown = [path.name for path in out.rglob("*.*") if not path.name.startswith(".")]
    assert shown == ["a.html"]
    assert (out / "feedback/a.html").read_text(encoding="utf-8").endswith("</html>\n")

    subprocess.run(command, check=True)
    assert not list(out.rglob(".*"))


def test_reports_in_a_browser(tmp_path, pcf, sample, page):
    shutil.copytree(sample / "submissions", tmp_path / "class")
    odd = "<img src=x onerror=alert(1)> #1"
    shutil.copy(sample / "submissions/wrong.ipynb", tmp_path / "class" / f"{odd}.ipynb")
    command = [pcf, "grade", sample / "hw1.ipynb", tmp_path / "class", "-o", tmp_path / "out"]
    subprocess.run(command, check=True)

    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((tmp_path / "out/report.html").as_uri())
    overflows = "document.documentElement.scrollWidth > window.innerWidth"
    assert not page.evaluate(overflows)
    page.get_by_role("link", name=odd).last.click()
    assert odd in page.inner_text("header")
    assert page.locator("img").count() == 0
    assert "sort [0, 0]" in page.inner_text("body")
    assert not page.evaluate(overflows)
