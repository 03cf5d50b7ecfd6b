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
	"pcflab/kernel"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
)

// validateHeadroom multiplies the steps of a test, as there is no solution to measure them by.
const validateHeadroom = 8

// Validate runs the tests of the students' copy of an assignment on the answers in a file,
// which may be that notebook, and writes the outcome as text. It reports whether all passed.
func Validate(ctx context.Context, assignment, answers string, w io.Writer) (passed bool, err error) {
	copied, err := notebook.ReadFile(assignment)
	if err != nil {
		return false, err
	}
	files := []string{answers}
	if sameFile(assignment, answers) {
		files = append(separateWork(copied, filepath.Dir(answers)), answers)
	}
	m, err := standInMaster(ctx, copied, assignment)
	if err != nil {
		return false, err
	}
	var work document
	for _, path := range files {
		data, err := limited.ReadFile(path, notebook.MaxSize)
		if err != nil {
			return false, err
		}
		work = work.then(m.readDocument(filepath.Base(path), data))
	}
	marked := m.mark(ctx, m.assemble(work))
	if marked.err != nil {
		return false, marked.err
	}
	passed = true
	for i, cell := range marked.Cells {
		if !cell.Manual && len(cell.Tests) == 0 {
			marked.Cells[i].Score = 0 // only its hidden tests can tell
		}
		passed = passed && !slices.ContainsFunc(cell.Tests, func(t marks.Test) bool { return t.Status != marks.Passed })
	}
	points.Total(marked.Student)
	marked.note("these are the visible tests; hidden ones may lower the mark")
	return passed, report.Text(w, marked.Student)
}

func standInMaster(ctx context.Context, copied *notebook.Notebook, path string) (*Master, error) {
	a, err := readAssignment(copied, path, os.DirFS(filepath.Dir(path)))
	if err != nil {
		return nil, err
	}
	runner, err := newRunner(Options{})
	if err != nil {
		return nil, err
	}
	return prepare(ctx, a, Options{Limits: budget.Limits{Steps: validateHeadroom * runner.least.Steps}})
}

// separateWork makes a student's notebook fit to be a master: what the student has added counts
// as answers, and a copied cell loses its metadata. It returns the files that those cells load.
func separateWork(n *notebook.Notebook, folder string) (loaded []string) {
	seen := map[string]bool{}
	for _, cell := range slices.Backward(n.Cells) {
		role, _ := cell.Nbgrader()
		if seen[role.ID] || role.Plain() {
			delete(cell.Metadata, "nbgrader")
			if role.Solution = cell.Type == notebook.Code && own(cell.Metadata, "given") != digest(cell.Source); role.Solution {
				cell.SetNbgrader(notebook.Nbgrader{Solution: true})
			}
		}
		if seen[role.ID] = true; role.Solution && cell.Type == notebook.Code {
			loaded = append(loadedBy(cell.Source, folder), loaded...)
			cell.Source = withoutCommands(cell.Source)
		}
	}
	return loaded
}

// loadedBy leaves out what is missing or elsewhere, since that would not be handed in.
func loadedBy(code, folder string) (paths []string) {
	for _, part := range kernel.Split(source.NewFile("", code)) {
		if name := loadedName(part.Span); part.Command == "load" && filepath.IsLocal(name) {
			if info, err := os.Stat(filepath.Join(folder, name)); err == nil && info.Mode().IsRegular() {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	return paths
}
