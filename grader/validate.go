package grader

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"pcflab/grader/internal/points"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
	"pcflab/internal/limited"
	"pcflab/internal/notebook"
	"pcflab/pcf/budget"
)

const validateHeadroom = 8

// Validate runs the tests of a student's notebook on the answers in a file,
// which may be that notebook, and writes the outcome as text. It reports whether all passed.
func Validate(ctx context.Context, assignment, answers string, w io.Writer) (passed bool, err error) {
	copied, err := notebook.ReadFile(assignment)
	if err != nil {
		return false, err
	}
	data, err := limited.ReadFile(answers, notebook.MaxSize)
	if err != nil {
		return false, err
	}
	if sameFile(assignment, answers) {
		separateWork(copied)
	}
	a, err := readAssignment(copied, assignment, os.DirFS(filepath.Dir(assignment)))
	if err != nil {
		return false, err
	}
	// There is no solution here to measure the limits by.
	runner, err := newRunner(Options{})
	if err != nil {
		return false, err
	}
	m, err := prepare(ctx, a, Options{Limits: budget.Limits{Steps: validateHeadroom * runner.least.Steps}})
	if err != nil {
		return false, err
	}
	marked := m.mark(ctx, m.assemble(m.readDocument(filepath.Base(answers), data)))
	if marked.err != nil {
		return false, marked.err
	}
	for i, cell := range marked.Cells {
		if !cell.Manual && len(cell.Tests) == 0 {
			marked.Cells[i].Score = 0 // only its hidden tests can tell
		}
	}
	points.Total(marked.Student)
	passed = !slices.ContainsFunc(marked.Cells, func(cell marks.Cell) bool {
		return slices.ContainsFunc(cell.Tests, func(t marks.Test) bool { return t.Status != marks.Passed })
	})
	return passed, report.Text(w, marked.Student)
}

// separateWork makes a student's notebook fit to be a master: what the student has
// added counts as answers, and a copied cell loses its metadata.
func separateWork(n *notebook.Notebook) {
	seen := map[string]bool{}
	for _, cell := range slices.Backward(n.Cells) {
		metadata, _ := cell.Nbgrader()
		if seen[metadata.ID] || metadata.Plain() {
			delete(cell.Metadata, "nbgrader")
			if cell.Type == notebook.Code && own(cell.Metadata, "given") != digest(cell.Source) {
				cell.SetNbgrader(notebook.Nbgrader{Solution: true})
			}
		}
		if seen[metadata.ID] = true; cell.Type == notebook.Code {
			if role, _ := cell.Nbgrader(); role.Solution {
				cell.Source = withoutCommands(cell.Source) // the grader runs none of a student's
			}
		}
	}
}
