package grader

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/grader/marks"
	"pcflab/internal/notebook"
)

// The files of version 1 in testdata are as the first release wrote them. Never write them again.

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func sampleMaster(t *testing.T) *Master {
	t.Helper()
	m, err := Open(t.Context(), "../examples/grading/hw1.ipynb", quick)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestReleaseOfVersion1(t *testing.T) {
	const path = "testdata/released-v1.ipynb"
	for answers, want := range map[string]bool{"right": true, "wrong": false} {
		var out strings.Builder
		passed, err := Validate(t.Context(), path, "../examples/grading/submissions/"+answers+".ipynb", &out)
		if passed != want || err != nil || strings.Contains(out.String(), "has been changed") {
			t.Errorf("%s: %v\n%s", answers, err, out.String())
		}
	}
	newer := filepath.Join(writeFiles(t, map[string]string{"hw.ipynb": strings.Replace(read(t, path), `"version": 1`, `"version": 2`, 1)}), "hw.ipynb")
	if _, err := Validate(t.Context(), newer, newer, nil); err == nil || !strings.Contains(err.Error(), "in format 2") {
		t.Error(err)
	}
}

func TestStudentsCopyIsNoMaster(t *testing.T) {
	ours := read(t, "testdata/released-v1.ipynb")
	for _, c := range []struct {
		text string
		want bool
	}{
		{ours, true},
		{strings.ReplaceAll(ours, "???", "0"), true},
		{strings.ReplaceAll(ours, `"pcflab"`, `"other"`), true}, // as from nbgrader
		{strings.ReplaceAll(ours, "YOUR CODE HERE", "BEGIN SOLUTION"), false},
	} {
		if n, err := notebook.Parse([]byte(c.text)); err != nil || isStudentsCopy(n) != c.want {
			t.Errorf("%v\n%s", err, c.text)
		}
	}
}

func TestResultsOfVersion1(t *testing.T) {
	grades := read(t, "marks/testdata/grades-v1.json")
	decoder := json.NewDecoder(bytes.NewReader([]byte(grades)))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(new(marks.File)); err != nil {
		t.Error(err)
	}
	m := sampleMaster(t)
	batch := func(grades string) Batch {
		files := map[string]string{"grades.json": grades, "manual.csv": read(t, "testdata/manual-v1.csv"), "gradebook.csv": "old"}
		return Batch{Submissions: "../examples/grading/submissions/right.ipynb", Output: writeFiles(t, files)}
	}
	files := grade(t, m, batch(grades))
	wantRows(t, files["grades.csv"], "right,10,10,0,false,,right.ipynb,,")
	if !strings.Contains(files["report.html"], "gradebook.csv still has the marks of an earlier run") {
		t.Error("a stale gradebook passed in silence")
	}
	for other, want := range map[string]string{
		`{"version": 2}`: "in format 2",
		`{"version": 1, "extra": [], "assignment": "hw2", "title": "Trees"}`: "another assignment, hw2",
	} {
		if _, err := m.GradeClass(t.Context(), batch(other)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", other, err)
		}
	}
}
