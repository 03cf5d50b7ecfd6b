package diag

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"pcflab/pcf/source"
)

// A long line is quoted only this many bytes to each side of the start of the mark.
const quoteBefore, quoteAfter = 80, 120

// Error is the whole diagnostic as plain text, with no final newline:
//
//	a.pcf:1:19: error[type-mismatch]: `+` needs an Int, but this is a Bool
//	  1 | main :: Int = 1 + True;
//	    |                   ^^^^
func (d *Diagnostic) Error() string {
	var out strings.Builder
	if d.Span.File != nil {
		out.WriteString(d.Span.String() + ": ")
	}
	severity := "error"
	if d.Severity == Warning {
		severity = "warning"
	}
	fmt.Fprintf(&out, "%s[%s]: %s", severity, d.Code, d.Message)
	d.quotePlaces(&out)
	for _, line := range d.Details {
		out.WriteString("\n  " + line)
	}
	for _, hint := range d.Hints {
		out.WriteString("\n  hint: " + strings.ReplaceAll(hint, "\n", "\n        "))
	}
	return out.String()
}

func (d *Diagnostic) quotePlaces(out *strings.Builder) {
	places := d.Related
	if d.Span.File != nil {
		places = slices.Concat([]Note{{d.Span, d.Label}}, places)
	}
	gutter := 0
	for _, place := range places {
		gutter = max(gutter, len(strconv.Itoa(place.Span.Line())))
	}
	file, quoted := d.Span.File, source.Span{}
	for _, place := range places {
		at := place.Span
		if file == nil || at.File.Name != file.Name {
			file = at.File
			fmt.Fprintf(out, "\n  in %s:", file.Name)
		}
		window, before, marked, after := excerpt(at)
		if window != quoted {
			quoted = window
			fmt.Fprintf(out, "\n  %*d | %s", gutter, at.Line(), strings.TrimRight(before+marked+after, " "))
		}
		mark := "-"
		if at == d.Span {
			mark = "^"
		}
		marks := strings.Repeat(" ", Width(before)) + strings.Repeat(mark, max(1, Width(marked)))
		fmt.Fprintf(out, "\n  %*s | %s", gutter, "", strings.TrimRight(marks+" "+place.Text, " "))
	}
}

// excerpt cuts the first line of a span into the text before, under and after the mark.
func excerpt(at source.Span) (window source.Span, before, marked, after string) {
	line, text := at.WholeLine(), at.File.Text
	start := min(at.Start, line.End)
	window = line
	if line.End-line.Start > quoteBefore+quoteAfter {
		window.Start = runeStart(text, max(line.Start, start-quoteBefore))
		window.End = runeStart(text, min(line.End, start+quoteAfter))
	}
	end := max(start, min(at.End, window.End))
	before, marked, after = visible(text[window.Start:start]), visible(text[start:end]), visible(text[end:window.End])
	if window.Start > line.Start {
		before = "…" + before
	}
	if window.End < line.End {
		after += "…"
	}
	return window, before, marked, after
}

func runeStart(text string, i int) int {
	for back := 0; back < utf8.UTFMax-1 && i > 0 && i < len(text) && !utf8.RuneStart(text[i]); back++ {
		i--
	}
	return i
}

// visible keeps quoted text from steering the terminal or shifting the marks.
func visible(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '\uFFFD'
		}
		return r
	}, strings.ReplaceAll(text, "\t", "    "))
}

// Width is the number of terminal columns that text takes, whatever the locale.
func Width(text string) int { return (&runewidth.Condition{}).StringWidth(text) }
