package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// maxCellTime stops a cell of a lesson whose own limits are very high.
const maxCellTime = time.Minute

// A run is what the cells of a lesson gave, or the release of an assignment.
type run struct {
	outputs  map[int][]kernel.Output // by the index of each cell that ran
	loaded   map[string][]byte       // the files that %load read
	released *notebook.Notebook      // the students' copy, of an assignment
	problems diag.List
	complete bool // every cell of the lesson ran as it should
}

// A runner takes the cells of one lesson through two sessions: that of a reader who
// presses "Run All", and that of one who also types in every solution.
type runner struct {
	*run
	page           *page
	reader, solver *kernel.Session // solver is nil until the first solution
	byName         map[string]*myst.Cell
}

func (s *Site) runLesson(ctx context.Context, p *page) *run {
	r := runner{
		run:  &run{outputs: map[int][]kernel.Output{}, loaded: map[string][]byte{}},
		page: p, byName: map[string]*myst.Cell{},
	}
	r.reader = kernel.NewSession(kernel.Options{FS: s.programsOf(p, r.loaded)})
	for _, cell := range p.doc.Cells {
		switch {
		case cell.Has(myst.SkipExecution):
		case cell.Has(myst.Check):
			if _, err := r.execute(ctx, r.reader.Fork(), cell); err == nil {
				r.warn(cell, "this check passes before the exercise is done")
			}
		default:
			r.runCell(ctx, cell)
		}
		if r.problems.Err() == nil && endsSolvedExercise(cell) {
			r.checkSolution(ctx, cell.Exercise)
		}
		if r.problems.Err() != nil {
			return r.run // later cells would only repeat the failure, as unknown names
		}
	}
	r.complete = ctx.Err() == nil
	return r.run
}

func (r *runner) runCell(ctx context.Context, cell *myst.Cell) {
	session := r.reader
	if cell.Solution {
		r.solver = cmp.Or(r.solver, r.reader.Fork())
		session = r.solver
	}
	outputs, err := r.execute(ctx, session, cell)
	if err != nil || !isStub(cell) {
		r.outputs[cell.Index] = outputs
	}
	switch expected := cell.Has(myst.RaisesException); {
	case err != nil && (!expected || errors.Is(err, errTooSlow)):
		r.report(cell, err, "if the lesson means to show this error, give the cell the tag raises-exception")
	case err == nil && expected:
		r.warn(cell, "this cell has the tag raises-exception, but it succeeds")
	}
	if r.solver != nil && !cell.Solution { // an error here has been seen above
		_, _ = r.solver.Execute(ctx, kernel.Cell{Name: cellName(cell), Code: cell.Source, DeclareOnly: true})
	}
}

// isStub finds a cell for the reader to fill in. The types of its holes would only puzzle.
func isStub(cell *myst.Cell) bool {
	return cell.Exercise != nil && !cell.Solution && strings.Contains(cell.Source, "???")
}

// endsSolvedExercise reports whether cell is the last of its exercise's solution.
func endsSolvedExercise(cell *myst.Cell) bool {
	return cell.Solution && cell.Exercise != nil && cell == cell.Exercise.Solution[len(cell.Exercise.Solution)-1]
}

func (r *runner) checkSolution(ctx context.Context, exercise *myst.Exercise) {
	for _, check := range exercise.Checks {
		if _, err := r.execute(ctx, cmp.Or(r.solver, r.reader).Fork(), check); err != nil {
			r.report(check, err, "the exercise's solution must pass this check")
		}
	}
}

var errTooSlow = fmt.Errorf("this cell ran for more than %.0f seconds", maxCellTime.Seconds())

// cellName stands in messages that students read, who have no use for a line of the Markdown.
func cellName(cell *myst.Cell) string {
	switch {
	case !cell.Solution:
		return fmt.Sprintf("In[%d]", cell.Number)
	case cell.Exercise != nil && cell.Exercise.Number > 0 && len(cell.Exercise.Solution) == 1:
		return fmt.Sprintf("Solution[%d]", cell.Exercise.Number)
	}
	return fmt.Sprintf("Solution[cell %d]", cell.Index+1)
}

func (r *runner) execute(ctx context.Context, session *kernel.Session, cell *myst.Cell) ([]kernel.Output, error) {
	ctx, cancel := context.WithTimeout(ctx, maxCellTime)
	defer cancel()
	r.byName[cellName(cell)] = cell
	outputs, err := session.Execute(ctx, kernel.Cell{Name: cellName(cell), Code: cell.Source})
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return nil, errTooSlow
	}
	return outputs, err
}

func (r *runner) warn(cell *myst.Cell, message string) {
	r.problems = append(r.problems, diag.Warningf(codeCell, r.page.at(cell.Offset), "%s", message))
}

// report moves a cell's errors to their places in the Markdown file.
func (r *runner) report(cell *myst.Cell, err error, hint string) {
	fence := r.page.at(cell.Offset)
	for _, original := range diagnostics(err) {
		d := r.page.relocate(original, func(file *source.File) (int, bool) {
			if from := r.byName[file.Name]; from != nil {
				return from.Line - 1, true
			}
			return 0, false
		})
		if d.Span.File == nil {
			d.Span = fence
		} else if original.Span.File.Name != cellName(cell) {
			d = d.Notef(fence, "while this cell ran")
		}
		r.problems = append(r.problems, d)
	}
	if last := r.problems[len(r.problems)-1]; !errors.Is(err, errTooSlow) {
		last.Hints = append(last.Hints, hint)
	}
}
