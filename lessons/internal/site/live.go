package site

import (
	"context"
	"errors"
	"io/fs"
	"path"

	"pcflab/kernel"
	"pcflab/lessons/internal/myst"
)

// ErrStale says that a browser shows a page which has since been rebuilt.
var ErrStale = errors.New("this page has changed since it was loaded; reload it")

func (s *Site) programsOf(p *page, loaded map[string][]byte) fs.FS {
	return programs{site: s, dir: path.Dir(p.name), loaded: loaded}
}

// RunLive runs one cell of a page. It sees the cells above it as the reader has
// edited them, whether or not they were run, so a page has no hidden state.
func (s *Site) RunLive(ctx context.Context, options kernel.Options, url string, index int, edits map[int]string) ([]kernel.Output, error) {
	p := s.byName[url]
	if p == nil || index < 0 || index >= len(p.doc.Cells) || p.doc.Cells[index].Written {
		return nil, ErrStale
	}
	options.FS = s.programsOf(p, nil)
	session, target := kernel.NewSession(options), p.doc.Cells[index]
	code := func(cell *myst.Cell) string {
		if edited, ok := edits[cell.Index]; ok {
			return edited
		}
		return cell.Source
	}
	var leftOut string // why the first edited cell that fails does
	for _, cell := range p.doc.Cells[:index] {
		if !sees(target, cell) {
			continue
		}
		outputs, err := session.Execute(ctx, kernel.Cell{Name: cellName(cell), Code: code(cell), DeclareOnly: true})
		if err != nil && ctx.Err() == nil && code(cell) != cell.Source && leftOut == "" {
			leftOut = outputs[len(outputs)-1].Text
		}
	}
	const note = "A cell that you edited above has an error, so it was left out."
	switch outputs, err := session.Execute(ctx, kernel.Cell{Name: cellName(target), Code: code(target)}); {
	case leftOut == "":
		return outputs, nil // the last is the error, if there is one
	case err == nil:
		return append([]kernel.Output{{Kind: kernel.Stream, Text: note + "\n"}}, outputs...), nil
	default:
		return append([]kernel.Output{{Kind: kernel.Failure, Text: note + "\n" + leftOut}}, outputs...), nil
	}
}

func sees(cell, above *myst.Cell) bool {
	if above.Solution {
		return cell.Solution && !above.Has(myst.SkipExecution)
	}
	return !above.Written && !above.Has(myst.Check) && !above.Has(myst.SkipExecution) && above.Grading["grade"] != true
}
