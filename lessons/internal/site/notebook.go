package site

import (
	"context"
	"encoding/base64"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/grader"
	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// An attachment is an image kept inside a notebook, which therefore works alone.
type attachment struct{ key, mediaType, base64 string }

const attachmentScheme = "attachment:"

func (p *page) attach(link *myst.Link, name string, data []byte) *brokenLink {
	extension := strings.ToLower(path.Ext(name))
	encode := base64.StdEncoding.EncodeToString
	switch extension {
	case ".svg": // JupyterLab shows no attachment of this type
		link.NotebookURL = "data:image/svg+xml;base64," + encode(data)
	case ".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".avif":
		if _, known := p.attachments[name]; !known {
			key := fmt.Sprintf("image-%d%s", len(p.attachments)+1, extension)
			p.attachments[name] = attachment{key, "image/" + strings.Replace(extension[1:], "jpg", "jpeg", 1), encode(data)}
		}
		link.NotebookURL = attachmentScheme + p.attachments[name].key
	default:
		return &brokenLink{message: name + " is not an image that a browser shows", hint: "use PNG, JPEG, GIF, WebP or SVG"}
	}
	return nil
}

// notebook makes the page's notebook. That of an assignment is its master.
func (p *page) notebook() *notebook.Notebook {
	n := notebook.New(kernel.NotebookMetadata())
	n.Metadata["title"] = p.title()
	if !p.doc.HasTopHeading() {
		n.Add(notebook.Markdown, "# "+p.title())
	}
	for _, part := range p.doc.Parts() {
		if part.Cell != nil {
			p.addCell(n, part.Cell)
		} else {
			p.addProse(n, part.Markdown)
		}
	}
	return n
}

func (p *page) addProse(n *notebook.Notebook, markdown string) {
	cell := n.Add(notebook.Markdown, markdown)
	for _, image := range p.attachments {
		if strings.Contains(markdown, attachmentScheme+image.key) {
			if cell.Attachments == nil {
				cell.Attachments = map[string]any{}
			}
			cell.Attachments[image.key] = map[string]any{image.mediaType: image.base64}
		}
	}
}

// cellID does not depend on the source, which in an assignment is secret.
func cellID(c *myst.Cell) string { return fmt.Sprintf("cell-%d", c.Index+1) }

func (p *page) addCell(n *notebook.Notebook, c *myst.Cell) {
	cell := n.Add(notebook.Code, c.Source)
	if cell.ID = cellID(c); c.Written {
		cell.Type = notebook.Markdown
	}
	if tags := notebookTags(c); len(tags) > 0 {
		cell.Set("tags", tags)
	}
	if c.Has(myst.HideInput) || c.Has(myst.HideCell) {
		cell.Set("jupyter", map[string]any{"source_hidden": true})
	}
	if c.Grading != nil {
		cell.Set("nbgrader", maps.Clone(c.Grading))
	}
	if p.run == nil {
		cell.Set("pcflab", map[string]any{"line": c.Line}) // for the grader's messages
	} else if outputs, ran := p.run.outputs[c.Index]; ran {
		cell.ExecutionCount = c.Number
		for _, output := range outputs {
			cell.Outputs = append(cell.Outputs, notebookOutput(output, c.Number))
		}
	}
}

// notebookTags lets "Run All" go past a check, which fails until the exercise is done.
func notebookTags(c *myst.Cell) []any {
	var tags []any
	for _, tag := range c.Tags {
		tags = append(tags, tag)
	}
	if c.Has(myst.Check) && !c.Has(myst.RaisesException) {
		tags = append(tags, myst.RaisesException)
	}
	return tags
}

func notebookOutput(output kernel.Output, count int) notebook.Output {
	switch output.Kind {
	case kernel.Display:
		return notebook.DisplayData(output.Data)
	case kernel.Result:
		return notebook.ExecuteResult(count, output.Data)
	case kernel.Failure:
		return notebook.Error(output.Name, output.Summary, strings.Split(output.Text, "\n"))
	}
	return notebook.Stream("stdout", output.Text)
}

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
		target, _ := splitDestination(link.Destination)
		if link.Text = link.Destination; myst.IsExternal(link.Destination) || strings.HasPrefix(link.Destination, "data:image/") {
			link.NotebookURL = link.Destination
		} else if link.Kind == myst.ToImage {
			image := filepath.Join(dir, target)
			// A missing image shows as its description; it is no reason to stop grading.
			if data, err := (Folder{FS: os.DirFS(filepath.Dir(image))}).read(filepath.Base(image), MaxFileSize); err == nil {
				p.attach(link, target, data)
			}
		}
	}
	if p.checkProse(); p.problems.Err() != nil {
		return nil, p.problems.Err()
	}
	return p.notebook(), nil
}
