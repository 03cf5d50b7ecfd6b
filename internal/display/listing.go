package display

import (
	"fmt"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/phrase"
)

// Highlight turns PCF⁺ source, which may hold cell commands and mistakes, into
// inline HTML for a <pre> element. [Stylesheet] has the colours.
func Highlight(source string) string { return rich.Code(source).HTML() }

// Listing sets lines of code. The caption may be empty. A long listing scrolls inside its frame.
func Listing(caption, code string, content Content) Picture {
	code, note := cutListing(strings.TrimRight(code, "\n"))
	look := codeLook + ";line-height:1.45;max-height:520px;overflow:auto"
	if content == Assembly {
		look += ";white-space:pre"
	}
	body := captionHTML(caption) + div("pcf-code", look, content.style(code).HTML())
	return Picture{title: caption, text: headed(caption, code), body: body}.WithNote(note)
}

func cutListing(code string) (kept, note string) {
	var b strings.Builder
	lines, shortened := 0, 0
	for line := range strings.SplitSeq(code, "\n") {
		if lines == maxListingLines || b.Len() > maxListingBytes {
			note = fmt.Sprintf("Cut after %s of %d. ", phrase.Plural(lines, "line"), strings.Count(code, "\n")+1)
			break
		}
		short := rich.Plain(line).Shorten(maxLineLength).Plain
		if short != line {
			shortened++
		}
		b.WriteString(short + "\n")
		lines++
	}
	if shortened > 0 {
		note += fmt.Sprintf("Cut to %s: %s.", phrase.Plural(maxLineLength, "character"), phrase.Plural(shortened, "line"))
	}
	return strings.TrimSuffix(b.String(), "\n"), strings.TrimSpace(note)
}

func (c Content) style(text string) rich.Text {
	switch c {
	case PCF:
		return rich.Code(text)
	case Assembly:
		return highlightAssembly(text)
	default:
		return rich.Plain(text)
	}
}

func highlightAssembly(listing string) rich.Text {
	text := rich.Plain(listing)
	start := 0
	for line := range strings.Lines(listing) {
		code := line[:commentStart(line)]
		if label, _, found := strings.Cut(code, ":"); found && label != "" && !strings.ContainsAny(label, " \t\"'") {
			text.Spans = append(text.Spans, rich.Span{From: start, To: start + len(label) + 1, Style: rich.Keyword})
		}
		if end := len(strings.TrimSuffix(line, "\n")); len(code) < end {
			text.Spans = append(text.Spans, rich.Span{From: start + len(code), To: start + end, Style: rich.Comment})
		}
		start += len(line)
	}
	return text
}

// commentStart finds the first semicolon outside quotes, or else the end of the line.
func commentStart(line string) int {
	var quote rune
	for i, r := range line {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && strings.ContainsRune("\"'`", r):
			quote = r
		case quote == 0 && r == ';':
			return i
		}
	}
	return len(line)
}
