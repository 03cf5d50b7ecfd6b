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

// maxCode is the most bytes in a file's cells; past it, the largest cells are left out.
const maxCode = 1 << 20

// A studentCell is a cell of a submission, or all of a source file.
type studentCell struct {
	name   string // in messages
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
func parseCode(name, text string) (items []syntax.Item) {
	file := source.NewFile(name, strip.BlankMarkers(text))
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
	case start[0] == '{' && !strings.HasPrefix(start, "{-") && !isForeign(start):
		cells, damage := notebook.Salvage(text)
		if d = a.readCells(cells); damage != nil {
			d.notes = append([]string{fmt.Sprintf("%s is damaged (%v), and %s could be read", name, damage, phrase.Plural(len(cells), "cell"))}, d.notes...)
		}
	case isForeign(start):
		return document{notes: []string{name + " is neither a notebook nor a program"}}
	case len(text) > maxCode:
		return document{notes: []string{fmt.Sprintf("%s was not read: it holds more than %s of code, the limit", name, phrase.Size(maxCode))}}
	default:
		cell := studentCell{name: name, text: d.mend(text), anchor: -1, isCode: true}
		cell.items = d.parse(name, withoutProse(cell.text))
		if d.cells = []studentCell{cell}; strings.HasSuffix(strings.ToLower(name), ".ipynb") {
			d.note("%s is not a notebook, and was read as a program", name)
		}
	}
	if repair != "" {
		d.note("%s %s", name, repair)
	}
	return d
}

// isForeign recognises a binary file, a PDF, a web page and rich text by their start.
func isForeign(text string) bool {
	return strings.Count(text[:min(len(text), 1024)], "\x00") > 2 || strings.HasPrefix(text, "%PDF") ||
		strings.HasPrefix(text, `{\rtf`) || text[0] == '<' && !strings.HasPrefix(text, "<<<")
}

// then is two files read as one.
func (d document) then(below document) document {
	return document{slices.Concat(d.cells, below.cells), slices.Concat(d.notes, below.notes), d.isNotebook || below.isNotebook}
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
	d.rejoin()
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
	cell.name = fmt.Sprintf("cell %d", number)
	master := &masterCell{}
	if cell.anchor >= 0 {
		master = a.cells[cell.anchor]
	}
	if !master.Plain() {
		cell.name += " (" + master.ID + ")"
	}
	switch {
	case cell.isCode:
		if cell.items = d.parse(cell.name, cell.text); strings.Contains(cell.text, "BEGIN "+string(strip.HiddenTests)) {
			d.note("it holds hidden tests, as only the master should")
		}
	case master.holdsAnswer() && master.original.Type == notebook.Code:
		d.note("the answer cell %s was not a code cell, and was read as one", master.ID)
		cell.items = d.parse(cell.name, withoutProse(cell.text))
	case master.Plain() && cell.text != master.released && strings.Contains(cell.text, "="):
		cell.items, cell.spare = a.answersInProse(cell.name, cell.text), true
	}
}

// answersInProse is the sound declarations in a Markdown cell, if the cell is all code or one
// of them is an answer. The examples in the assignment's own text are nobody's answer.
func (a *assignment) answersInProse(name, text string) []syntax.Item {
	items := parseProse(name, text)
	allCode := !slices.ContainsFunc(items, isBroken)
	items = slices.DeleteFunc(items, func(item syntax.Item) bool { return isBroken(item) || a.examples[link.Spelling(item)] })
	isAnswer := func(item syntax.Item) bool {
		def, ok := item.(*syntax.Def)
		return ok && slices.Contains(a.asked, def.Name.Text)
	}
	if allCode || slices.ContainsFunc(items, isAnswer) {
		return items
	}
	return nil
}

func parseProse(name, text string) []syntax.Item { return parseCode(name, withoutProse(text)) }

func isBroken(item syntax.Item) bool {
	_, broken := item.(*syntax.Broken)
	return broken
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
