"""Stock nbgrader, with our kernel, gives the marks that pcf grade gives."""

import csv
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.nbgraderformat import read as read_validated
from nbgrader.utils import compute_checksum


def cell(source, grade_id, *, solution=False, points=None, make=new_code_cell):
    metadata = {
        "schema_version": 3,
        "grade_id": grade_id,
        "grade": points is not None,
        "solution": solution,
        "locked": not solution,
    }
    if points is not None:
        metadata["points"] = points
    return make(source, id=grade_id, metadata={"nbgrader": metadata})


def master():
    fold = "let rec foldr f z xs = case xs of { [] -> z; x : r -> f x (foldr f z r) };"
    fib = "let rec go a b n = if n <= 0 then a else go b (a + b) (n - 1) in go 0 1;"
    cells = [
        cell(f"%limit --max-steps 10000000\n{fold}", "given"),
        cell(f"fib :: Int -> Int =\n-- BEGIN SOLUTION\n{fib}\n-- END SOLUTION", "fib", solution=True),
        cell("fib 3;\nassert fib 1 = 1;\nassert fib 10 = 55;\nfib 0", "values", points=2),
        cell("%within 100000 fib 30 => 832040", "budget", points=1),
        cell("let sum = foldr (λx total. x + total) 0;", "sum", solution=True),
        cell("%signature sum :: [Int] -> Int\n%uses sum foldr\n%avoids sum rec", "form", points=0.5),
        cell(
            "assert sum [] = 0;\n-- BEGIN HIDDEN TESTS\n"
            "let rec model xs = case xs of { [] -> 0; x : r -> x + model r };\n"
            "%random sum => model\n-- END HIDDEN TESTS",
            "random",
            points=3,
        ),
        cell("Because.", "why", solution=True, points=1, make=new_markdown_cell),
    ]
    kernelspec = {"name": "pcf", "display_name": "PCF⁺", "language": "pcf"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernelspec})


FIB = "fib :: Int -> Int = let rec f n a b = if n = 0 then a else f (n - 1) b (a + b) in λn. f n 0 1;"
SUM = "let sum xs = foldr (λa b. b + a) 0 xs;"
ANSWERS = {
    "right": {"fib": FIB, "sum": SUM},
    "slow": {
        "fib": "fib :: Int -> Int = λn. if n <= 1 then n else fib (n - 1) + fib (n - 2);",
        "sum": "let rec sum xs = case xs of { [] -> 0; x : r -> x + sum r };",
    },
    "wrong": {"fib": "let fib n = n;", "sum": "let sum = foldr (λa b. a - b) 0;"},
    "ill-typed": {"fib": "fib :: Int -> Int = λn. True;", "sum": SUM},
    "endless": {"fib": "fib :: Int -> Int = λn. fib (n + 1);", "sum": SUM},
    "edits-tests": {"fib": "let fib n = 0;", "values": "assert True;", "budget": "1"},
}
# The points of values, budget, form and random.
EXPECTED = {
    "right": [2, 1, 0.5, 3],
    "slow": [2, 0, 0, 3],
    "wrong": [0, 0, 0.5, 0],
    "ill-typed": [0, 0, 0.5, 3],
    "endless": [0, 0, 0.5, 3],
    "edits-tests": [0, 0, 0, 0],
    "pcf-release": [2, 1, 0.5, 3],
}
CELLS = ["values", "budget", "form", "random"]


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def hand_in(course, released, student, answers):
    notebook = nbformat.read(released, 4)
    for each in notebook.cells:
        each.source = answers.get(each.id, each.source)
    folder = course / "submitted" / student / "hw"
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / "hw.ipynb")


@pytest.fixture(scope="module")
def course(tmp_path_factory, root, pcf, jupyter_prefix):
    course = tmp_path_factory.mktemp("course")
    (course / "source" / "hw").mkdir(parents=True)
    nbformat.write(master(), course / "source/hw/hw.ipynb")
    shutil.copy(root / "examples/grading/nbgrader_config.py", course)
    run(course, sys.executable, "-m", "nbgrader", "generate_assignment", "hw")
    run(course, pcf, "release", "source/hw/hw.ipynb", "-o", "ours")
    for student, answers in ANSWERS.items():
        hand_in(course, course / "release/hw/hw.ipynb", student, answers)
    hand_in(course, course / "ours/hw.ipynb", "pcf-release", ANSWERS["right"])
    return course


def test_marks_agree(course, pcf):
    run(course, sys.executable, "-m", "nbgrader", "autograde", "hw")
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        theirs = {
            student: [book.find_grade(name, "hw", "hw", student).score for name in CELLS]
            for student in EXPECTED
        }
    assert theirs == EXPECTED

    run(course, pcf, "grade", "source/hw/hw.ipynb", "submitted", "-o", "out", "--all-or-nothing")
    with (course / "out/grades.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert {row["student"]: [float(row[name]) for name in CELLS] for row in rows} == EXPECTED


def test_our_release_is_valid_for_nbgrader(course):
    ours = read_validated(str(course / "ours/hw.ipynb"), 4)
    nbformat.validate(ours)
    theirs = nbformat.read(course / "release/hw/hw.ipynb", 4)
    for mine, other in zip(ours.cells, theirs.cells, strict=True):
        assert mine.metadata.nbgrader.checksum == compute_checksum(mine)
        for key in ("deletable", "editable"):
            assert mine.metadata.get(key) == other.metadata.get(key)
