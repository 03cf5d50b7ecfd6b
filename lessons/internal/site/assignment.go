package site

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader"
	"pcflab/internal/notebook"
	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// release checks an assignment and makes the students' copy of it.
func (s *Site) release(ctx context.Context, p *page) error {
	data, err := p.notebook().Marshal()
	if err != nil {
		return err
	}
	p.run = &run{loaded: map[string][]byte{}}
	master, err := grader.Parse(ctx, data, p.file.Name, s.programsOf(p, p.run.loaded), grader.Options{})
	if err != nil {
		return err
	}
	if data, err = master.Release(ctx); err != nil {
		return err
	}
	p.run.released, err = notebook.Parse(data)
	return err
}

// failRelease reports the grader's errors, which know a cell's line but not the file's folder.
func (p *page) failRelease(err error) {
	for _, d := range diagnostics(err) {
		d = p.relocate(d, func(file *source.File) (int, bool) { return 0, file.Name == path.Base(p.name) })
		if d.Span.File == nil {
			d.Span = p.at(p.doc.Cells[0].Offset)
		}
		p.fail(d)
	}
}

// forgetSecrets replaces the source of each cell by what the students get, so
// that the page, the search index and the live cells have nothing to leak.
func (p *page) forgetSecrets() {
	for _, c := range p.doc.Cells {
		c.Source = ""
		if i := slices.IndexFunc(p.run.released.Cells, func(cell *notebook.Cell) bool { return cell.ID == cellID(c) }); i >= 0 {
			c.Source = p.run.released.Cells[i].Source
		}
	}
}

// checkProse refuses a marked solution outside any cell, where release would not strip it.
func (p *page) checkProse() {
	for _, part := range p.doc.Parts() {
		for line := range strings.SplitSeq(part.Markdown, "\n") {
			if myst.HoldsSecret(line) {
				p.fail(diag.Errorf(codeSyntax, p.findOutsideCells(), "a solution or hidden test outside a cell would be published").
					Hintf("put it in a {code-cell} with the option \":answer: NAME\" or \":test: NAME\""))
				return
			}
		}
	}
}

// findOutsideCells is the first line with a marker that belongs to no cell.
func (p *page) findOutsideCells() source.Span {
	number := 0
	for line := range strings.Lines(p.file.Text) {
		number++
		inCell := func(c *myst.Cell) bool { return c.Line <= number && number <= c.Line+strings.Count(c.Source, "\n") }
		if myst.HoldsSecret(line) && !slices.ContainsFunc(p.doc.Cells, inCell) {
			break
		}
	}
	return lineSpan(p.file, number)
}

// ReadMaster converts one Markdown file to a notebook, with its solutions, and runs nothing.
// The notebook travels alone, so its images are attached and its links to other files dropped.
func ReadMaster(name string) (*notebook.Notebook, error) {
	dir := filepath.Dir(name)
	p, err := loadPage(Folder{FS: os.DirFS(dir), Name: dir}, filepath.Base(name))
	if err != nil {
		return nil, err
	}
	for _, link := range p.doc.Links {
		p.resolveAlone(link, dir)
	}
	if p.checkProse(); p.problems.Err() != nil {
		return nil, p.problems.Err()
	}
	return p.notebook(), nil
}

func (p *page) resolveAlone(link *myst.Link, dir string) {
	target, _ := splitDestination(link.Destination)
	read := func() ([]byte, error) {
		file := filepath.Join(dir, target)
		return Folder{FS: os.DirFS(filepath.Dir(file))}.read(filepath.Base(file), maxFileSize)
	}
	link.Text = link.Destination
	switch {
	case link.Kind == myst.ToText:
		if err := p.include(link, read); err != nil {
			p.fail(broken("cannot show %s: %s", target, reason(err)).diagnostic(p, link))
		}
	case myst.IsExternal(link.Destination) || strings.HasPrefix(link.Destination, "data:image/"):
		link.NotebookURL = link.Destination
	case link.Kind == myst.ToImage:
		// A missing image shows as its description; it is no reason to stop grading.
		if data, err := read(); err == nil {
			p.attach(link, target, data)
		}
	}
}
