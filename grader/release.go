package grader

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/atomicfile"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const writtenStub = "YOUR ANSWER HERE"

// makeStubs works out each cell as students get it, and what identifies it in their files.
func (a *Assignment) makeStubs() {
	a.stubs, a.anchors = map[string]bool{}, map[string]int{}
	for _, c := range a.cells {
		if c.released = a.stripCell(c); c.holdsAnswer() && c.original.Type == notebook.Code {
			for _, item := range parseCode(source.NewFile("", c.released)) {
				if def, ok := item.(*syntax.Def); ok && strings.Contains(def.Span.Text(), "???") {
					a.stubs[link.Spelling(def)] = true
				}
			}
		}
		keys := anchorKeys(c.ID, c.original.ID, c.released)
		if c.Plain() {
			keys[0] = ""
		}
		if c.holdsAnswer() {
			keys[2] = ""
		}
		for _, key := range keys {
			if _, repeated := a.anchors[key]; repeated || key == "" {
				a.anchors[key] = -1
			} else {
				a.anchors[key] = c.index
			}
		}
	}
}

func (a *Assignment) stripCell(c *masterCell) string {
	text := strings.ReplaceAll(c.original.Source, "\r\n", "\n")
	switch isCode := c.original.Type == notebook.Code; {
	case isCode && c.holdsAnswer():
		code := source.NewFile("", kernel.WithoutCommands(c.file.Text)).Span()
		return strip.Stub(text, code, c.items, c.regions, func(item syntax.Item) strip.Keep { return a.keep(c, item) })
	case c.Solution && len(c.regionsOf(strip.Solution)) == 0:
		return writtenStub
	case len(c.regions) == 0:
		return text
	}
	return strip.Replace(text, c.regions, func(r strip.Region) string {
		if r.Kind == strip.Solution {
			return writtenStub
		}
		return ""
	})
}

// keep decides what a stub shows: the declarations that something outside the solution uses.
func (a *Assignment) keep(c *masterCell, item syntax.Item) strip.Keep {
	i := slices.IndexFunc(c.decls, func(d *link.Decl) bool { return d.Item == item })
	if i < 0 || c.decls[i].Role != link.Answer {
		return strip.KeepNothing
	}
	d := c.decls[i]
	if def, ok := item.(*syntax.Def); ok {
		var needs link.Needs
		needs.Type(def.Type)
		for _, name := range needs.Names {
			if used := a.decls.Find(name, d.Place, d); used != nil && used.Role == link.Answer && a.wanted(c, d) {
				return strip.KeepName
			}
		}
	}
	if a.wanted(c, d) {
		return strip.KeepHead
	}
	return strip.KeepNothing
}

func (a *Assignment) wanted(c *masterCell, d *link.Decl) bool {
	if c.manual() && d == c.decls[len(c.decls)-1] {
		return true
	}
	if later := slices.Index(c.decls, d) + 1; slices.ContainsFunc(c.decls[later:], func(e *link.Decl) bool { return e.Names[0] == d.Names[0] }) {
		return false
	}
	wanted := slices.ContainsFunc(d.Names, func(name string) bool { return slices.Contains(a.asked, name) })
	a.eachDecl(func(user *link.Decl) {
		for _, name := range d.Names {
			wanted = wanted || slices.Contains(user.Needs, name) && a.cells[user.Place.Cell].shows(user, name)
		}
	})
	return wanted
}

// shows reports whether a declaration's use of a name is in the students' copy.
func (c *masterCell) shows(user *link.Decl, name string) bool {
	if user.Role != link.Answer {
		return true
	}
	return len(c.regions) > 0 && slices.ContainsFunc(syntax.Scan(user.Item.Where()), func(t syntax.Token) bool {
		return t.Text == strings.TrimPrefix(name, link.TypePrefix) && !c.in(strip.Solution, t.Span)
	})
}

// Strip is the students' copy of a master. It refuses if a solution would leak,
// but unlike [Assignment.Release] it runs nothing.
func Strip(master *notebook.Notebook, path string) (*notebook.Notebook, error) {
	a, err := NewAssignment(master, path)
	if err != nil {
		return nil, err
	}
	return a.strip()
}

func (a *Assignment) strip() (*notebook.Notebook, error) {
	if err := a.findLeaks(); err != nil {
		return nil, err
	}
	copied := a.master.Clone()
	copied.Metadata = kernel.NotebookMetadata()
	for _, key := range []string{"title", "authors"} { // other keys may hold outputs or old text
		if value, ok := a.master.Metadata[key]; ok {
			copied.Metadata[key] = value
		}
	}
	for i, cell := range copied.Cells {
		c := a.cells[i]
		cell.Source, cell.Outputs, cell.ExecutionCount = c.released, nil, 0
		maps.DeleteFunc(cell.Attachments, func(name string, _ any) bool {
			return (c.holdsAnswer() || len(c.regions) > 0) && !strings.Contains(cell.Source, "attachment:"+name)
		})
		maps.DeleteFunc(cell.Metadata, func(key string, _ any) bool {
			return !slices.Contains([]string{"tags", "slideshow", "editable", "deletable", "format", "raw_mimetype", "pcflab"}, key)
		})
		if !c.Plain() {
			cell.Seal(c.Nbgrader)
		} else if len(c.decls) > 0 {
			own := map[string]any{"given": digest(cell.Source)}
			if earlier, ok := cell.Metadata["pcflab"].(map[string]any); ok && earlier["line"] != nil {
				own["line"] = earlier["line"]
			}
			cell.Set("pcflab", own)
		}
	}
	return copied, nil
}

// Release is the students' copy. It refuses if the solution fails a test, if the
// stubs earn all the points of a cell, or if a solution would leak.
func (a *Assignment) Release(ctx context.Context) (*notebook.Notebook, error) {
	m, err := a.Marker(ctx, Options{})
	if err != nil {
		return nil, err
	}
	return m.release(ctx)
}

func (m *Marker) release(ctx context.Context) (*notebook.Notebook, error) {
	copied, err := m.strip()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(m.solutionFaults...); err != nil {
		return nil, err
	}
	if err := errors.Join(m.checkAnswers(), m.checkBudgets(ctx), m.checkStubs(ctx, copied)); err != nil {
		return nil, err
	}
	for i, c := range m.cells {
		if c.holdsTests() {
			copied.Cells[i].Source = m.completeTests(c)
			copied.Cells[i].Seal(c.Nbgrader)
		}
	}
	return copied, ctx.Err()
}

// WriteRelease writes the students' copy into a folder, with the files that it
// loads, after the checks of [Assignment.Release]. It returns the notebook's path.
func (m *Marker) WriteRelease(ctx context.Context, folder string) (string, error) {
	path := filepath.Join(folder, m.Name()+".ipynb")
	if sameFile(path, m.path) {
		return "", fmt.Errorf("%s is the master itself; choose another folder", path)
	}
	copied, err := m.release(ctx)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", err
	}
	for name, data := range m.loaded {
		target := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(target), 0o777), atomicfile.Write(target, data, 0o666)); err != nil {
			return "", err
		}
	}
	return path, copied.WriteFile(path)
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// completeTests writes into the visible test commands what they need to know
// in a notebook that has no solution and no idea which cells are given.
func (m *Marker) completeTests(c *masterCell) string {
	text := strings.ReplaceAll(c.original.Source, "\r\n", "\n")
	for _, t := range slices.Backward(c.tests) {
		if t.hidden || t.OptionsAt == 0 || t.Span.File != c.file {
			continue
		}
		option, suffix := "", ""
		switch prepared := m.prepared[t]; {
		case t.Kind == celltest.Random && t.Other == nil && t.Expect == "":
			option = " --expect " + prepared.trials.Fingerprint()
			if t.Type == nil {
				suffix = " :: " + prepared.trials.Type().String()
			}
		case len(t.Words) > 0 && t.Given == nil:
			option = " --given " + strings.Join(m.givenFunctions(t.place), ",")
		}
		text = text[:t.OptionsAt] + option + text[t.OptionsAt:t.Span.End] + suffix + text[t.Span.End:]
	}
	regions, _ := strip.Regions(source.NewFile("", text))
	return strip.Replace(text, regions, func(strip.Region) string { return "" })
}

func (a *Assignment) givenFunctions(above link.Place) (names []string) {
	a.eachDecl(func(d *link.Decl) {
		if _, isDef := d.Item.(*syntax.Def); isDef && d.Role == link.Given && d.Place.Compare(above) < 0 && !slices.Contains(names, d.Name()) {
			names = append(names, d.Name())
		}
	})
	if names == nil {
		return []string{"_"}
	}
	return names
}

func refusal(at source.Span, format string, args ...any) *diag.Diagnostic {
	return diag.Errorf("bad-master", at, format, args...)
}
