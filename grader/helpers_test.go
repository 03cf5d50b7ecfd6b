package grader

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
	"pcflab/internal/notebook"
	"pcflab/pcf/budget"
)

// build makes a notebook of cells that each start with a line "# kind [id [points]]".
func build(text string) *notebook.Notebook {
	n := notebook.New(nil)
	for _, block := range strings.Split("\n"+strings.TrimLeft(text, "\n"), "\n# ")[1:] {
		head, source, _ := strings.Cut(block, "\n")
		var kind string
		var g notebook.Nbgrader
		_, _ = fmt.Sscan(head, &kind, &g.ID, &g.Points)
		cell := n.Add(notebook.Code, strings.TrimRight(source, "\n"))
		g.Solution = kind == "answer" || kind == "written" || kind == "retyped" || kind == "manual"
		g.Grade = kind == "test" || kind == "written" || kind == "manual"
		g.Locked, g.Task = kind == "test" || kind == "given" || kind == "task", kind == "task"
		if kind == "text" || kind == "written" || kind == "retyped" || kind == "task" {
			cell.Type = notebook.Markdown
		}
		if !g.Plain() {
			cell.SetNbgrader(g)
		}
	}
	return n
}

func file(t testing.TB, text string) []byte {
	t.Helper()
	if !strings.HasPrefix(strings.TrimLeft(text, "\n"), "# ") {
		return []byte(text)
	}
	data, err := build(text).Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

var quick = Options{Limits: budget.Limits{Steps: 300_000}}

func marker(t testing.TB, master string, options Options) *Master {
	t.Helper()
	m, err := newMaster(t.Context(), build(master), "hw.ipynb", fstest.MapFS{}, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// stripped is the students' copy, with no check that needs a run.
func stripped(master *notebook.Notebook) (*notebook.Notebook, error) {
	a, err := readAssignment(master, "hw.ipynb", fstest.MapFS{})
	if err != nil {
		return nil, err
	}
	return a.strip()
}

func markOf(t testing.TB, m *Master, data []byte) *marks.Student {
	t.Helper()
	student, err := m.Mark(t.Context(), "work", data)
	if err != nil {
		t.Fatal(err)
	}
	return student
}

func scores(s *marks.Student) string {
	var all []string
	for _, cell := range s.Cells {
		all = append(all, points.Format(cell.Score))
	}
	return strings.Join(all, " ")
}

// A handIn is a submission, its scores by cell, and a part of its notes.
type handIn struct{ name, text, scores, note string }

func markEach(t *testing.T, master string, cases []handIn) {
	m := marker(t, master, quick)
	if len(m.solutionFaults) > 0 {
		t.Fatal(m.solutionFaults)
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			student := markOf(t, m, file(t, c.text))
			if scores(student) != c.scores || !strings.Contains(strings.Join(student.Notes, "; "), c.note) {
				t.Errorf("got %s, want %s and a note with %q\n%+v", scores(student), c.scores, c.note, *student)
			}
		})
	}
}
