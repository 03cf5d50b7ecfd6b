package grader

import (
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/internal/notebook"
	"pcflab/pcf/phrase"
)

// maxDeclarations is how many are read of one student's work.
const maxDeclarations = 5000

// A submission is a student's work, ready to link.
type submission struct {
	document
	work      link.Work
	attempted []string // the answers that are more than stubs
}

// assemble gathers a document's declarations.
func (a *assignment) assemble(d document) *submission {
	s := &submission{document: d, work: link.Work{Decls: link.Decls{}, Cells: map[int]int{}}}
	s.notes = slices.Clone(d.notes)
	section := link.Nowhere
	if slices.ContainsFunc(d.cells, func(cell studentCell) bool { return cell.anchor >= 0 }) {
		section = -1
	}
	var decls []*link.Decl
	declared := map[string]bool{}
	for i, cell := range d.cells {
		if cell.anchor >= 0 {
			section, s.work.Cells[cell.anchor] = cell.anchor, i
		}
		for k, item := range cell.items {
			if len(decls) == maxDeclarations {
				s.note("only the first %s declarations were read, the limit", phrase.Count(maxDeclarations))
				break
			}
			if decl := link.NewDecl(item, link.Place{Cell: i, Item: k}); decl != nil {
				decl.Section = section
				a.classify(s, decl, cell.anchor)
				decls = append(decls, decl)
				declared[decl.Names[0]] = declared[decl.Names[0]] || !cell.spare && !decl.Stub
			}
		}
	}
	for _, decl := range decls {
		if d.cells[decl.Place.Cell].spare {
			if declared[decl.Names[0]] || a.isGiven(decl.Names[0]) {
				continue
			}
			s.note("`%s` was read from a cell that is not a code cell", decl.Name())
		}
		s.work.Decls.Add(decl)
	}
	for _, name := range a.asked {
		if slices.ContainsFunc(s.work.Decls[name], func(decl *link.Decl) bool { return !decl.Stub }) {
			s.attempted = append(s.attempted, name)
		}
	}
	return s
}

// withGivenTypes is the same work with the given data types in place of the
// student's own of those names, or nil if there are none.
func (a *assignment) withGivenTypes(s *submission) *submission {
	redeclares := func(d *link.Decl) bool {
		return d.Copy == nil && strings.HasPrefix(d.Names[0], link.TypePrefix) && a.isGiven(d.Names[0])
	}
	other, changed := *s, false
	other.work.Decls = link.Decls{}
	for name, decls := range s.work.Decls {
		kept := slices.DeleteFunc(slices.Clone(decls), redeclares)
		if changed = changed || len(kept) < len(decls); len(kept) > 0 {
			other.work.Decls[name] = kept
		}
	}
	if !changed {
		return nil
	}
	return &other
}

func (a *assignment) isGiven(name string) bool {
	return slices.ContainsFunc(a.decls[name], func(d *link.Decl) bool { return d.Role == link.Given })
}

// classify recognises stubs and copies of given code, and restores what was changed in a locked cell.
func (a *assignment) classify(s *submission, decl *link.Decl, anchor int) {
	spelling := link.Spelling(decl.Item)
	decl.Stub, decl.Copy = a.isStub(decl.Item, spelling), a.given[spelling]
	if anchor < 0 || a.cells[anchor].Plain() || a.cells[anchor].holdsAnswer() {
		return
	}
	for _, original := range a.cells[anchor].decls {
		if original.Role == link.Given && original.Names[0] == decl.Names[0] && (decl.Copy == nil || decl.Copy.Place.Cell != anchor) {
			if link.Spelling(original.Item) != spelling {
				s.note("`%s` was changed in a read-only cell, and the original was used", decl.Name())
			}
			decl.Copy, decl.Stub = original, false
		}
	}
}

// writtenAnswer is what stands in and after a manually graded cell or, if that
// is gone, between its neighbours.
func (a *assignment) writtenAnswer(s *submission, c *masterCell) (answer string, found bool) {
	_, found = s.work.Cells[c.index]
	_, hasAbove := s.work.Cells[c.index-1]
	start := c.index
	if !found && hasAbove {
		start = c.index - 1
	}
	var parts []string
	inside := false
	for _, cell := range s.cells {
		if cell.anchor >= 0 {
			inside = cell.anchor == start
		}
		own := cell.anchor == c.index || cell.anchor < 0 && (!found || c.Task || cell.isCode == (c.original.Type == notebook.Code))
		if text := strings.TrimSpace(cell.text); inside && own {
			found = found || text != ""
			if text != "" && text != strings.TrimSpace(c.released) && text != writtenStub && !slices.Contains(parts, text) {
				parts = append(parts, text)
			}
		}
	}
	return strings.Join(parts, "\n\n"), found
}
