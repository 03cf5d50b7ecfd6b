package grader

import (
	"fmt"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// Limits on one file of a submission.
const (
	maxCode         = 1 << 20 // bytes in its cells; past it, the largest cells are left out
	maxDeclarations = 5000
)

// A studentCell is a cell of a submission, or all of a source file.
type studentCell struct {
	text   string
	anchor int // the cell of the master that it is, or -1
	items  []syntax.Item
	spare  bool // it is not a code cell, so it counts only for names that nothing else declares
	isCode bool
}

// A document is one file of a submission.
type document struct {
	cells      []studentCell
	notes      []string
	isNotebook bool
}

// A submission is a student's work, ready to link.
type submission struct {
	document
	work      link.Work
	attempted []string // the answers that are more than stubs
}

// anchorKeys is what may identify a cell, the surest first.
func anchorKeys(gradeID, cellID, text string) [3]string {
	keys := [3]string{gradeID, cellID, strings.TrimSpace(text)}
	for i, key := range keys {
		if key != "" {
			keys[i] = string(rune('0'+i)) + key
		}
	}
	return keys
}

// parseCode leaves out cell commands, which are never run.
func parseCode(file *source.File) (items []syntax.Item) {
	if !strings.Contains(file.Text, "%") {
		return syntax.Parse(file.Span())
	}
	for _, part := range kernel.Split(file) {
		if part.Command == "" {
			items = append(items, syntax.Parse(part.Span)...)
		}
	}
	return items
}

// readDocument reads a file by what it holds, whatever its name says.
func (a *assignment) readDocument(name string, data []byte) document {
	text, repair := decode(data)
	var d document
	switch start := strings.TrimSpace(text); {
	case start == "":
		return document{notes: []string{name + " is empty"}}
	case start[0] == '{' && !strings.HasPrefix(start, "{-"):
		cells, damage := notebook.Salvage(text)
		if d = a.readCells(cells); damage != nil {
			d.notes = append([]string{fmt.Sprintf("%s is damaged (%v), and %d whole cells were recovered", name, damage, len(cells))}, d.notes...)
		}
	case strings.Count(start[:min(len(start), 1024)], "\x00") > 2 || strings.HasPrefix(start, "%PDF") || start[0] == '<' && !strings.HasPrefix(start, "<<<"):
		return document{notes: []string{name + " is neither a notebook nor a program"}}
	case len(text) > maxCode:
		return document{notes: []string{fmt.Sprintf("%s was not read: it holds more than %s of code, the limit", name, phrase.Size(maxCode))}}
	default:
		cell := studentCell{text: d.mend(text), anchor: -1, isCode: true}
		cell.items = parseCode(source.NewFile(name, strip.BlankMarkers(cell.text)))
		if d.cells = []studentCell{cell}; strings.HasSuffix(strings.ToLower(name), ".ipynb") {
			d.note("%s is not a notebook, and was read as a program", name)
		}
	}
	if repair != "" {
		d.note("%s %s", name, repair)
	}
	return d
}

func (d *document) note(format string, args ...any) {
	const maxNotes = 12
	if note := fmt.Sprintf(format, args...); len(d.notes) < maxNotes && !slices.Contains(d.notes, note) {
		d.notes = append(d.notes, note)
	}
}

func (a *assignment) readCells(cells []*notebook.Cell) document {
	d, tooLong := document{isNotebook: true}, lengthThatDoesNotFit(cells)
	copies := map[int]int{} // of each cell that still has its nbgrader id
	for i, original := range cells {
		if len(original.Source) >= tooLong {
			d.note("cell %d was not read: the limit is %s of text in a file", i+1, phrase.Size(maxCode))
			continue
		}
		cell := studentCell{text: d.mend(strings.ReplaceAll(original.Source, "\r\n", "\n")), anchor: -1, isCode: original.Type == notebook.Code}
		metadata, _ := original.Nbgrader()
		for kind, key := range anchorKeys(metadata.ID, original.ID, cell.text) {
			if index, known := a.anchors[key]; known && index >= 0 && cell.anchor < 0 {
				if cell.anchor = index; kind == 0 {
					copies[index]++
				}
			}
		}
		a.parseCell(&d, &cell, i+1)
		d.cells = append(d.cells, cell)
	}
	a.noteCopies(&d, copies)
	return d
}

func lengthThatDoesNotFit(cells []*notebook.Cell) int {
	lengths, total := make([]int, len(cells)), 0
	for i, cell := range cells {
		lengths[i] = len(cell.Source)
	}
	for _, length := range slices.Sorted(slices.Values(lengths)) {
		if total += length; total > maxCode {
			return length
		}
	}
	return maxCode + 1
}

func (a *assignment) parseCell(d *document, cell *studentCell, number int) {
	var master *masterCell
	if cell.anchor >= 0 {
		master = a.cells[cell.anchor]
	}
	text := strip.BlankMarkers(cell.text)
	if !cell.isCode {
		retyped := master != nil && master.original.Type == notebook.Code && master.holdsAnswer()
		if !retyped && (master != nil || !strings.Contains(text, "=")) {
			return
		}
		if text, cell.spare = withoutFences(text), !retyped; retyped {
			d.note("the answer cell %s was not a code cell, and was read as one", master.ID)
		}
	}
	name := fmt.Sprintf("cell %d", number)
	if master != nil && !master.Plain() {
		name += " (" + master.ID + ")"
	}
	cell.items = parseCode(source.NewFile(name, text))
	if cell.spare && slices.ContainsFunc(cell.items, isBroken) {
		cell.items = nil // it is prose
	}
}

func isBroken(item syntax.Item) bool {
	_, broken := item.(*syntax.Broken)
	return broken
}

func withoutFences(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "```") {
			line = "\n"
		}
		out.WriteString(line)
	}
	return out.String()
}

func (a *assignment) noteCopies(d *document, copies map[int]int) {
	var missing, repeated []string
	for _, c := range a.cells {
		if n := copies[c.index]; n == 0 && !c.Plain() {
			missing = append(missing, c.ID)
		} else if n > 1 {
			repeated = append(repeated, c.ID)
		}
	}
	switch {
	case len(d.cells) == 0:
	case len(copies) == 0:
		d.note("no cell has the assignment's metadata, so answers were found by name")
	case missing != nil:
		d.note("cells deleted or stripped of metadata: %s", phrase.List(missing, maxNamesInNote))
	}
	if repeated != nil {
		d.note("cells copied or split: %s", phrase.List(repeated, maxNamesInNote))
	}
}

// maxNamesInNote keeps a note on many declarations to one line.
const maxNamesInNote = 6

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
