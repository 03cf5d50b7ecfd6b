package site

import (
	"encoding/base64"
	"fmt"
	"maps"
	"path"
	"strings"

	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/lessons/internal/myst"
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

// savedOutputs stands before a lesson's first cell, since a notebook with outputs looks as if it had run.
const savedOutputs = "> **Nothing here has run yet.** The outputs were saved with the notebook. A cell needs what the cells " +
	"above it define, so run them in order with Shift+Enter, or all at once with *Run ▸ Run All Cells*."

// notebook makes the page's notebook. That of an assignment is its master.
func (p *page) notebook() *notebook.Notebook {
	n := notebook.New(notebook.KernelMetadata())
	n.Metadata["title"] = p.title()
	if !p.doc.HasTopHeading() {
		n.Add(notebook.Markdown, "# "+p.title())
	}
	warned := p.run == nil || len(p.run.outputs) == 0
	for _, part := range p.doc.Parts() {
		if part.Cell != nil && !warned {
			n.Add(notebook.Markdown, savedOutputs)
			warned = true
		}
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
	if hidden := hiddenParts(c); len(hidden) > 0 {
		cell.Set("jupyter", hidden)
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

// hiddenParts is nbformat's way to fold what the page folds.
func hiddenParts(c *myst.Cell) map[string]any {
	hidden := map[string]any{}
	if c.Has(myst.HideInput) || c.Has(myst.HideCell) {
		hidden["source_hidden"] = true
	}
	if c.Has(myst.HideOutput) || c.Has(myst.HideCell) {
		hidden["outputs_hidden"] = true
	}
	return hidden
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
