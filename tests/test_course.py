"""The built-in course, as Jupyter and the grader see it."""

import csv
import html
import json
import re
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

COURSE = Path(__file__).resolve().parent.parent / "lessons" / "course"
LESSONS = sorted(path.stem for path in COURSE.glob("[0-9]*.md"))
ASSIGNMENTS = sorted(path.stem for path in COURSE.glob("assignments/[0-9]*.md"))
SECRET = re.compile(r"-- BEGIN (?:SOLUTION|HIDDEN TESTS)\n(.*?)\n *-- END", re.S)


@pytest.fixture(scope="module")
def site(pcf, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    subprocess.run([pcf, "lessons", "build", "--course", "--strict", "-o", out], check=True)
    return out


def read(path):
    """Reads without nbformat's repairs, so that validation sees what was written."""
    notebook = nbformat.reader.reads(path.read_text(encoding="utf-8"))
    assert not list(nbformat.validator.iter_validate(notebook))
    assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
    return notebook


def run(notebook, folder, **options):
    resources = {"metadata": {"path": str(folder)}}
    NotebookClient(notebook, timeout=120, resources=resources, **options).execute()


def shown(cell):
    return "".join(
        o.get("text", "") + o.get("data", {}).get("text/plain", "") + o.get("evalue", "")
        for o in cell.outputs
    )


def errors(cell):
    return [output.ename for output in cell.get("outputs", []) if output.output_type == "error"]


def test_the_course_is_whole():
    assert (len(LESSONS), len(ASSIGNMENTS)) == (12, 4)


@pytest.mark.parametrize("lesson", LESSONS)
def test_lesson_runs_under_nbclient_as_it_was_built(site, jupyter_prefix, tmp_path, lesson):
    built, notebook = (read(site / "notebooks" / f"{lesson}.ipynb") for _ in range(2))
    run(notebook, tmp_path)
    for before, after in zip(built.cells, notebook.cells, strict=True):
        if "check" in after.metadata.get("tags", []):
            assert errors(after), "a check must fail until its exercise is done"
        elif before.get("outputs") and "%compile" not in after.source:  # it adds "Wrote a.out"
            assert shown(after) == shown(before)


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_solution_earns_full_marks_and_stub_none(pcf, site, jupyter_prefix, tmp_path, name):
    master = COURSE / "assignments" / f"{name}.md"
    stub, solved = (read(site / "notebooks" / "assignments" / f"{name}.ipynb") for _ in range(2))
    answers = dict(re.findall(r":answer: (\S+)\n(.*?)\n```", master.read_text("utf-8"), re.S))
    for cell in solved.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)

    submissions = tmp_path / "submissions"
    submissions.mkdir()
    nbformat.write(stub, submissions / "stub.ipynb")
    nbformat.write(solved, submissions / "solution.ipynb")
    subprocess.run([pcf, "grade", master, submissions, "-o", tmp_path / "marks"], check=True)
    with (tmp_path / "marks" / "grades.csv").open(encoding="utf-8-sig") as grades:
        marks = {row["student"]: (row["score"], row["max_score"]) for row in csv.DictReader(grades)}
    assert marks == {"solution": ("20", "20"), "stub": ("0", "20")}

    run(solved, tmp_path)
    run(stub, tmp_path, allow_errors=True)
    for cell in stub.cells:
        assert bool(errors(cell)) == cell.metadata.get("nbgrader", {}).get("grade", False)


def test_no_solution_or_hidden_test_is_published(site):
    def squeezed(text):
        return re.sub(r"\s", "", text)

    index = (site / "pcf-site" / "search-index.js").read_text("utf-8")
    published = [json.dumps(json.loads(index[index.index("[") : -2]), ensure_ascii=False)]
    for path in site.glob("assignments/*.html"):
        published.append(html.unescape(re.sub(r"<[^>]*>", "", path.read_text("utf-8"))))
    for path in site.glob("notebooks/assignments/*.ipynb"):
        published += [cell.source for cell in read(path).cells]
    everything = squeezed("".join(published))
    assert squeezed("assert digitSum 1234 => 10;") in everything

    for name in ASSIGNMENTS:
        regions = SECRET.findall((COURSE / "assignments" / f"{name}.md").read_text("utf-8"))
        assert regions
        for region in regions:
            assert squeezed(region) not in everything
