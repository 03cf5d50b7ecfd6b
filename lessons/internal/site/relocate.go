package site

import (
	"errors"
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// diagnostics takes an error apart, and makes a diagnostic of each piece that is not one.
func diagnostics(err error) diag.List {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var list diag.List
		for _, part := range joined.Unwrap() {
			list = append(list, diagnostics(part)...)
		}
		return list
	}
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Error() == err.Error() {
		return diag.List{d}
	}
	first, rest, more := strings.Cut(err.Error(), "\n")
	d := diag.Errorf(codeCell, source.Span{}, "%s", first)
	if more {
		d.Details = strings.Split(rest, "\n")
	}
	if errors.Is(err, errTooSlow) {
		d.Severity = diag.Limit
	}
	return diag.List{d}
}

// relocate copies d with its places moved from cells to the Markdown. For the
// text of a cell, shift tells what to add to a line's number.
func (p *page) relocate(d *diag.Diagnostic, shift func(*source.File) (int, bool)) *diag.Diagnostic {
	move := func(span source.Span) source.Span {
		if span.File == nil {
			return span
		}
		lines, isCell := shift(span.File)
		if !isCell {
			return span
		}
		return source.Span{File: p.file, Start: p.offsetOf(span.File, span.Start, lines), End: p.offsetOf(span.File, span.End, lines)}
	}
	moved := *d
	moved.Span, moved.Related, moved.Hints = move(d.Span), nil, slices.Clone(d.Hints)
	for _, note := range d.Related {
		moved.Related = append(moved.Related, diag.Note{Span: move(note.Span), Text: note.Text})
	}
	return &moved
}

func (p *page) offsetOf(cell *source.File, offset, shift int) int {
	at := source.Span{File: cell, Start: offset, End: offset}
	from, to := at.WholeLine(), lineSpan(p.file, at.Line()+shift)
	margin := max(strings.LastIndex(to.Text(), from.Text()), 0) // a list's indentation, or "> "
	return min(to.Start+margin+offset-from.Start, to.End)
}
