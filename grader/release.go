package grader

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/atomicfile"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// strip makes the students' copy, unless a solution would leak.
func (a *assignment) strip() (*notebook.Notebook, error) {
	if err := a.findLeaks(); err != nil {
		return nil, err
	}
	copied := notebook.New(notebook.KernelMetadata())
	maps.Copy(copied.Metadata, only(a.master.Metadata, "title", "authors"))
	copied.Metadata[ownKey] = map[string]any{"version": formatVersion, "released": true}
	for _, c := range a.cells {
		c.addTo(copied)
	}
	return copied, nil
}

// addTo adds the cell as students get it.
func (c *masterCell) addTo(copied *notebook.Notebook) {
	cell := copied.Add(c.original.Type, c.released)
	cell.ID, cell.Attachments = c.original.ID, maps.Clone(c.original.Attachments)
	cell.Metadata = only(c.original.Metadata, "tags", "slideshow", "jupyter", "editable", "deletable", "format", "raw_mimetype")
	maps.DeleteFunc(cell.Attachments, func(name string, _ any) bool {
		shown := strings.Contains(cell.Source, "attachment:"+name) || strings.Contains(cell.Source, "attachment:"+url.PathEscape(name))
		return (c.holdsAnswer() || len(c.regions) > 0) && !shown
	})
	if !c.Plain() {
		cell.Seal(c.Nbgrader)
	} else if len(c.decls) > 0 {
		cell.Set(ownKey, map[string]any{"given": digest(cell.Source)})
	}
}

// only keeps some keys of metadata, since others may hold outputs or old text.
func only(metadata map[string]any, keys ...string) map[string]any {
	kept := map[string]any{}
	for _, key := range keys {
		if value, ok := metadata[key]; ok {
			kept[key] = value
		}
	}
	return kept
}

// Release returns the students' copy, as the bytes of a notebook. It refuses if the solution
// fails a test, if the stubs earn all the points of a cell, or if a solution would leak.
func (m *Master) Release(ctx context.Context) ([]byte, error) {
	copied, err := m.release(ctx)
	if err != nil {
		return nil, err
	}
	return copied.Marshal()
}

func (m *Master) release(ctx context.Context) (*notebook.Notebook, error) {
	copied, err := m.strip()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(m.solutionFaults...); err != nil {
		return nil, err
	}
	if err := errors.Join(m.checkAnswers(), m.checkVisible(), m.checkBudgets(ctx), m.checkStubs(ctx, copied)); err != nil {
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
// loads, after the checks of [Master.Release]. It returns the notebook's path.
func (m *Master) WriteRelease(ctx context.Context, folder string) (string, error) {
	path := filepath.Join(folder, m.name()+".ipynb")
	if sameFile(path, m.path) {
		return "", fmt.Errorf("%s is the master itself; choose another folder", path)
	}
	if old, err := notebook.ReadFile(path); err == nil && !isStudentsCopy(old) {
		return "", fmt.Errorf("%s is a notebook that was not released, and would be lost; move it, or choose another folder", path)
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
func (m *Master) completeTests(c *masterCell) string {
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
	return withoutHiddenTests(text, regions)
}

func (a *assignment) givenFunctions(above link.Place) (names []string) {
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
