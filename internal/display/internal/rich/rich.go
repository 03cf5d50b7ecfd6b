// Package rich is text with styled spans, which every picture is made of.
// One value gives the HTML, the labels of a drawing and the plain text.
package rich

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"pcflab/pcf/diag"
)

// A Style is a mark that a picture puts on text, or a kind of token.
type Style uint8

// Marks come first: of two spans over the same text, the lesser is the outer.
const (
	Unbroken Style = iota // kept on one line if it fits
	Result
	Changed
	Redex
	Fault
	Faint
	Keyword
	Variable
	Constructor
	Number
	Comment
	Command
)

// A Span styles the bytes from From up to To.
type Span struct {
	From, To int
	Style    Style
}

// Text is a string and its spans, which may nest and cross.
type Text struct {
	Plain string
	Spans []Span
}

// Plain is text without style.
func Plain(s string) Text { return Text{Plain: s} }

// Styled is text wholly in one style.
func Styled(s string, style Style) Text { return Plain(s).Mark(0, len(s), style) }

// Mark returns the text with one more span.
func (t Text) Mark(from, to int, style Style) Text {
	if to = min(to, len(t.Plain)); from >= 0 && from < to {
		t.Spans = append(slices.Clip(t.Spans), Span{from, to, style})
	}
	return t
}

// All returns the text wholly inside one more span.
func (t Text) All(style Style) Text { return t.Mark(0, len(t.Plain), style) }

// Concat joins texts end to end.
func Concat(parts ...Text) Text { return Join(parts, "") }

// Join joins texts with a separator.
func Join(parts []Text, separator string) Text {
	var plain strings.Builder
	var spans []Span
	for i, part := range parts {
		if i > 0 {
			plain.WriteString(separator)
		}
		for _, s := range part.Spans {
			spans = append(spans, Span{s.From + plain.Len(), s.To + plain.Len(), s.Style})
		}
		plain.WriteString(part.Plain)
	}
	return Text{plain.String(), spans}
}

// Slice is the text between two byte offsets.
func (t Text) Slice(from, to int) Text {
	part := Plain(t.Plain[from:to])
	for _, s := range t.Spans {
		if s.From < to && s.To > from {
			part.Spans = append(part.Spans, Span{max(s.From, from) - from, min(s.To, to) - from, s.Style})
		}
	}
	return part
}

// Lines splits the text at its newlines.
func (t Text) Lines() (lines []Text) {
	start := 0
	for line := range strings.SplitSeq(t.Plain, "\n") {
		lines, start = append(lines, t.Slice(start, start+len(line))), start+len(line)+1
	}
	return lines
}

// Shorten cuts the text to a number of characters, the last being an ellipsis.
func (t Text) Shorten(limit int) Text {
	count, end := 0, 0
	for offset := range t.Plain {
		if count++; count == limit {
			end = offset
		} else if count > limit {
			return Concat(t.Slice(0, end), Styled("…", Faint))
		}
	}
	return t
}

// Focus cuts a long text down to its start, its end, and what lies around the
// ends of its spans of the given styles, keeping about room bytes at each.
func (t Text) Focus(room int, styles ...Style) Text {
	points := []int{0, len(t.Plain)}
	for _, s := range t.Spans {
		if slices.Contains(styles, s.Style) && len(points) < 8 {
			points = append(points, s.From, s.To)
		}
	}
	slices.Sort(points)
	var parts []Text
	from := 0
	for i := 1; i < len(points); i++ {
		if points[i]-points[i-1] > 3*room {
			parts = append(parts, t.Slice(from, t.runeStart(points[i-1]+room)))
			from = t.runeStart(points[i] - room)
		}
	}
	return Join(append(parts, t.Slice(from, len(t.Plain))), " … ")
}

func (t Text) runeStart(offset int) int {
	for offset > 0 && !utf8.RuneStart(t.Plain[offset]) {
		offset--
	}
	return offset
}

// Pad fills a line with spaces up to a width.
func Pad(line string, width int) string {
	return line + strings.Repeat(" ", max(0, width-diag.Width(line)))
}

// walk reports the text in order, with well-nested opening and closing of
// styles. A span that crosses the end of another is split there.
func (t Text) walk(open, shut func(Style), text func(string)) {
	spans := slices.Clone(t.Spans)
	slices.SortFunc(spans, func(a, b Span) int {
		return cmp.Or(a.From-b.From, b.To-a.To, int(a.Style)-int(b.Style))
	})
	var inside []Span
	for at := 0; at < len(t.Plain) || len(inside) > 0; {
		for len(spans) > 0 && spans[0].From <= at {
			inside = append(inside, spans[0])
			open(spans[0].Style)
			spans = spans[1:]
		}
		next := len(t.Plain)
		if len(spans) > 0 {
			next = spans[0].From
		}
		for _, s := range inside {
			next = min(next, s.To)
		}
		text(t.Plain[at:next])
		at = next
		ended := func(s Span) bool { return s.To <= at }
		if first := slices.IndexFunc(inside, ended); first >= 0 {
			for _, s := range slices.Backward(inside[first:]) {
				shut(s.Style)
			}
			inside = slices.DeleteFunc(inside, ended)
			for _, s := range inside[first:] {
				open(s.Style)
			}
		}
	}
}
