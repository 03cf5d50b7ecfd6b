package myst

import (
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/goldmark/text"
)

// readFrontMatter returns the number of lines that the front matter takes.
func (doc *Document) readFrontMatter() int {
	lines := strings.SplitAfter(string(doc.source), "\n")
	isRule := func(line string) bool { return strings.TrimRight(line, " \t\n") == "---" }
	start := slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" })
	if start < 0 || !isRule(lines[start]) {
		return 0
	}
	offset := len(strings.Join(lines[:start+1], ""))
	var segments []text.Segment
	for _, line := range lines[start+1:] {
		if isRule(line) {
			doc.readSettings(doc.readYAML(segments, 0))
			return start + len(segments) + 2
		}
		segments = append(segments, text.NewSegment(offset, offset+len(line)))
		offset += len(line)
	}
	doc.fail(0, "the front matter is never closed", "end it with a line of ---")
	return start + 1
}

func (doc *Document) readSettings(fields map[string]option) {
	doc.Title, doc.Description = withoutMarkup(fields["title"].text()), withoutMarkup(fields["description"].text())
	switch draft := fields["draft"]; strings.ToLower(draft.text()) {
	case "true", "yes", "on":
		doc.Draft = true
	case "", "false", "no", "off":
	default:
		doc.fail(draft.offset, fmt.Sprintf("draft must be true or false, not %q", draft.text()), "")
	}
	if version, given := fields["pcflab"]; given && version.text() != fmt.Sprint(Format) {
		doc.fail(version.offset, fmt.Sprintf("this lesson is in format %s, and this pcf reads format %d", version.text(), Format), "install a newer pcflab")
	}
}

// withoutMarkup reads a line as a heading is read. One with anything doubtful, such as "List<Int>", stays as written.
func withoutMarkup(line string) string {
	if line == "" {
		return ""
	}
	if heading := Parse("# " + oneSpaced(line)); len(heading.Problems) == 0 && len(heading.markup) == 0 {
		return heading.Title
	}
	return line
}
