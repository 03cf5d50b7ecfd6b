package grader

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A masterCell is a cell of the master, parsed.
type masterCell struct {
	notebook.Nbgrader
	original *notebook.Cell
	index    int
	file     *source.File // with the markers blanked
	regions  []strip.Region
	items    []syntax.Item
	decls    []*link.Decl
	tests    []*test
	released string // its text in the students' copy
	places   int
}

// A test is a test of the master, and the names that it needs.
type test struct {
	*celltest.Test
	source   string
	place    link.Place
	needs    []string
	optional []string // what %uses and %avoids name
	hidden   bool
}

func (c *masterCell) graded() bool { return c.Grade || c.Task }
func (c *masterCell) manual() bool {
	return c.Task || c.Grade && (c.Solution || c.original.Type != notebook.Code)
}
func (c *masterCell) holdsTests() bool { return c.Grade && !c.manual() }

// holdsAnswer takes solution markers at their word, whatever the metadata says.
func (c *masterCell) holdsAnswer() bool { return c.Solution || len(c.regionsOf(strip.Solution)) > 0 }

func (c *masterCell) regionsOf(kind strip.Kind) []strip.Region {
	return slices.DeleteFunc(slices.Clone(c.regions), func(r strip.Region) bool { return r.Kind != kind })
}

func (c *masterCell) in(kind strip.Kind, at source.Span) bool {
	return at.File == c.file && slices.ContainsFunc(c.regions, func(r strip.Region) bool { return r.Kind == kind && r.Overlaps(at) })
}

func (c *masterCell) errorf(format string, args ...any) *diag.Diagnostic {
	return refusal(source.Span{}, "%s: %s", c.file.Name, fmt.Sprintf(format, args...))
}

// fileWith names a text after the cell: by its line in a Markdown master, otherwise by its number.
func (c *masterCell) fileWith(path, text string) *source.File {
	if line, ok := notebook.Number(own(c.original.Metadata, "line")); ok && line >= 1 && filepath.Ext(path) != ".ipynb" {
		file := source.NewFile(filepath.Base(path), text)
		file.LinesBefore = int(line) - 1
		return file
	}
	return source.NewFile(fmt.Sprintf("%s (cell %d)", filepath.Base(path), c.index+1), text)
}

func (a *assignment) readCell(index int, original *notebook.Cell) (*masterCell, error) {
	c := &masterCell{original: original, index: index}
	text := strings.ReplaceAll(original.Source, "\r\n", "\n")
	c.file = c.fileWith(a.path, text)
	var err error
	if c.Nbgrader, err = original.Nbgrader(); err != nil {
		return c, c.errorf("%v", err)
	}
	c.ID = cmp.Or(c.ID, fmt.Sprintf("cell-%d", index+1))
	if c.regions, err = strip.Regions(c.file); err != nil || original.Type != notebook.Code {
		return c, err
	}
	c.file = c.fileWith(a.path, strip.BlankMarkers(text))
	if err := a.readCode(c, c.file, 0); err != nil {
		return c, err
	}
	if c.holdsTests() {
		a.addImpliedTests(c)
	}
	return c, nil
}

func (c *masterCell) nextPlace() link.Place {
	c.places++
	return link.Place{Cell: c.index, Item: c.places}
}

func (a *assignment) readCode(c *masterCell, file *source.File, loads int) error {
	var problems []error
	for _, part := range kernel.Split(file) {
		switch {
		case part.Command == "":
			for _, item := range syntax.Parse(part.Span) {
				problems = append(problems, a.addItem(c, item))
			}
		case part.Command == "load":
			problems = append(problems, a.load(c, part.Span, loads))
		case celltest.IsCommand(part.Command) && c.holdsTests():
			parsed, err := celltest.Parse(part.Span)
			if problems = append(problems, err); err == nil {
				c.addTest(parsed)
			}
		case c.holdsTests() && celltest.Misspelt(part.Command) != "":
			problems = append(problems, refusal(part.Span, "there is no command `%%%s`", part.Command).
				Hintf("did you mean `%%%s`?", celltest.Misspelt(part.Command)))
		}
	}
	return errors.Join(problems...)
}

func (a *assignment) addItem(c *masterCell, item syntax.Item) error {
	at := item.Where()
	if at.File == c.file {
		c.items = append(c.items, item)
	}
	if broken, ok := item.(*syntax.Broken); ok && c.holdsTests() {
		return broken.Err
	}
	if assert, ok := item.(*syntax.Assert); ok && c.holdsTests() {
		c.addTest(celltest.FromAssert(assert))
	}
	d := link.NewDecl(item, c.nextPlace())
	switch {
	case d == nil:
		return nil
	case c.in(strip.HiddenTests, at):
		d.Role = link.Hidden
	case !c.holdsAnswer() || at.File != c.file:
		d.Role = link.Given
	case c.in(strip.Solution, at) || len(c.regionsOf(strip.Solution)) == 0:
		d.Role = link.Answer
	default:
		d.Role = link.Scaffold
	}
	c.decls = append(c.decls, d)
	a.decls.Add(d)
	return nil
}

func (c *masterCell) addTest(parsed *celltest.Test) {
	var needs link.Needs
	needs.Term(parsed.Term)
	needs.Term(parsed.Other)
	needs.Type(parsed.Type)
	c.tests = append(c.tests, &test{parsed, parsed.Source(), c.nextPlace(), needs.Names, parsed.Names(), c.in(strip.HiddenTests, parsed.Span)})
}

// addImpliedTests covers what nbgrader tests just by running a cell. In a cell
// with no other test, terms must have the solution's values. A declaration that
// uses an answer and that nothing here uses, such as `check :: Int -> Int = fact`, must type-check.
func (a *assignment) addImpliedTests(c *masterCell) {
	alone := len(c.tests) == 0
	for _, item := range c.items {
		if bare, ok := item.(*syntax.Bare); ok && alone {
			c.addTest(celltest.FromTerm(bare.Term))
		}
	}
	for _, d := range c.decls {
		def, isDef := d.Item.(*syntax.Def)
		used := slices.ContainsFunc(c.tests, func(t *test) bool { return slices.Contains(t.needs, d.Name()) }) ||
			slices.ContainsFunc(c.decls, func(other *link.Decl) bool { return other != d && slices.Contains(other.Needs, d.Name()) })
		usesAnswer := slices.ContainsFunc(d.Needs, func(name string) bool {
			found := a.decls.Find(name, d.Place, d)
			return found == nil || found.Role == link.Answer || found.Role == link.Scaffold
		})
		if isDef && !used && usesAnswer {
			c.addTest(&celltest.Test{Kind: celltest.Signature, Span: def.Span, Term: &syntax.Var{At: def.Name.At, Name: def.Name.Text}})
		}
	}
}

// settleTerm turns the test of a bare term that is a function, and so has no value to compare, into one that it is defined.
func (t *test) settleTerm(scope *pcf.Scope) *celltest.Test {
	if t.Kind == celltest.Random && t.Span == t.Term.Where() {
		if bare, err := scope.Term(t.Term); err == nil && pcf.HoldsFunction(bare.Type) {
			return &celltest.Test{Kind: celltest.Signature, Span: t.Span, Term: t.Term}
		}
	}
	return t.Test
}

func loadedName(command source.Span) string {
	return strings.Trim(strings.TrimPrefix(command.Text(), "%load"), " \t\n\"';")
}

// load reads the file of a %load as given code.
func (a *assignment) load(c *masterCell, command source.Span, loads int) error {
	const maxNesting = 8
	name := loadedName(command)
	if loads > 0 {
		name = filepath.Join(filepath.Dir(command.File.Name), name)
	}
	name = filepath.ToSlash(filepath.Clean(name))
	if !filepath.IsLocal(name) || loads == maxNesting {
		return refusal(command, "a master may load only files in or below its own folder, and none that loads itself")
	}
	if a.loaded[name] != nil {
		return nil
	}
	data, err := fs.ReadFile(a.files, name)
	if err != nil {
		return refusal(command, "%v", err)
	}
	if c.holdsAnswer() && (len(c.regions) == 0 || c.in(strip.Solution, command)) || c.in(strip.HiddenTests, command) {
		return refusal(command, "a loaded file is handed out, so it cannot be part of a solution or of hidden tests")
	}
	file := source.Decode(name, data)
	if _, _, found := strip.Marker(file.Text); found {
		return refusal(command, "a loaded file is handed out whole, so the markers in %s would hide nothing", name)
	}
	a.loaded[name] = data
	return a.readCode(c, file, loads+1)
}
