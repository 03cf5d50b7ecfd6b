package grader

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/points"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// An assignment is what a master says, before anything is run.
type assignment struct {
	path   string
	files  fs.FS
	master *notebook.Notebook
	cells  []*masterCell
	loaded map[string][]byte // the files that cells %load, by their paths from the master's folder

	decls    link.Decls
	asked    []string              // the names that students are to declare
	given    map[string]*link.Decl // by spelling
	stubs    map[string]bool       // by spelling
	examples map[string]bool       // the declarations in its prose, by spelling
	anchors  map[string]int        // the cells, by each thing that identifies one in a submission
}

// readAssignment reads a master's cells. Its path names it in messages, and files are what %load reads.
func readAssignment(master *notebook.Notebook, path string, files fs.FS) (*assignment, error) {
	if err := checkVersion(master); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	a := &assignment{path: path, files: files, master: master, decls: link.Decls{}, loaded: map[string][]byte{}}
	var problems []error
	ids := map[string]bool{}
	for i, original := range master.Cells {
		cell, err := a.readCell(i, original)
		if err == nil && !cell.Plain() && ids[cell.ID] {
			err = cell.errorf("another cell has the id %q too", cell.ID)
		}
		if !cell.Plain() {
			ids[cell.ID] = true
		}
		a.cells, problems = append(a.cells, cell), append(problems, err)
	}
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(a.cells, (*masterCell).graded) {
		return nil, refusal(source.Span{}, "%s has no graded cell", path).
			Hintf("a graded cell has `:test:` and `:points:` in Markdown, or `grade: true` and points in its nbgrader metadata").
			Hintf("for `pcf grade`, the master comes first, and the submissions second")
	}
	a.settleRoles()
	a.findAsked()
	a.makeStubs()
	return a, nil
}

// name is the master's file name without its extension.
func (a *assignment) name() string {
	return strings.TrimSuffix(filepath.Base(a.path), filepath.Ext(a.path))
}

// title is the master's title, or its first heading.
func (a *assignment) title() string {
	if title, _ := a.master.Metadata["title"].(string); title != "" {
		return title
	}
	for _, cell := range a.cells {
		for line := range strings.Lines(cell.released) {
			if title, ok := strings.CutPrefix(line, "# "); ok && cell.original.Type == notebook.Markdown {
				return strings.TrimSpace(title)
			}
		}
	}
	return a.name()
}

func (a *assignment) eachDecl(visit func(*link.Decl)) {
	for _, cell := range a.cells {
		for _, d := range cell.decls {
			visit(d)
		}
	}
}

// settleRoles makes given code of what stands in an answer cell and neither is nor uses the solution.
func (a *assignment) settleRoles() {
	solution := link.Solution(a.decls)
	a.given = map[string]*link.Decl{}
	a.eachDecl(func(d *link.Decl) {
		if d.Role == link.Scaffold && !solution.Node(d).Answers {
			d.Role = link.Given
		}
		if spelling := link.Spelling(d.Item); d.Role == link.Given && spelling != "" {
			a.given[spelling] = d
		}
	})
}

// findAsked lists the answers that tests reach, directly or through the master's other code.
func (a *assignment) findAsked() {
	seen := map[*link.Decl]bool{}
	var reach func(names []string, at link.Place, asking *link.Decl)
	reach = func(names []string, at link.Place, asking *link.Decl) {
		for _, name := range names {
			d := a.decls.Find(name, at, asking)
			if (d == nil || d.Role == link.Answer || d.Role == link.Scaffold) && !slices.Contains(a.asked, name) {
				a.asked = append(a.asked, name)
			}
			if d != nil && d.Role != link.Answer && !seen[d] {
				seen[d] = true
				reach(d.Needs, d.Place, d)
			}
		}
	}
	for _, cell := range a.cells {
		for _, t := range cell.tests {
			reach(t.needs, t.place, nil)
		}
	}
}

// isStub reports whether a student's declaration is only a hole, or is as it was handed out.
func (a *assignment) isStub(item syntax.Item, spelling string) bool {
	def, ok := item.(*syntax.Def)
	if !ok {
		return false
	}
	_, isHole := celltest.Body(def).(*syntax.Hole)
	return isHole || a.stubs[spelling]
}

// maxScore is the sum of the cells' points.
func (a *assignment) maxScore() (total float64) {
	for _, cell := range a.cells {
		total += cell.Points
	}
	return points.Round(total)
}
