// Package strip removes what students must not see from the text of a cell.
package strip

import (
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// Kind is what follows BEGIN and END in a marker.
type Kind string

// The kinds of region, as nbgrader has them.
const (
	Solution    Kind = "SOLUTION"
	HiddenTests Kind = "HIDDEN TESTS"
	MarkScheme  Kind = "MARK SCHEME"
)

var kinds = []Kind{Solution, HiddenTests, MarkScheme}

// A Region is the lines from one marker to its partner, both included.
type Region struct {
	Kind        Kind
	Span        source.Span
	first, last source.Span // the markers' lines, with their line ends
}

// Overlaps reports whether any of a span of the same text is in the region.
func (r Region) Overlaps(s source.Span) bool { return s.Start < r.Span.End && r.Span.Start < s.End }

func (r Region) holds(s source.Span) bool { return r.Span.Start <= s.Start && s.End <= r.Span.End }

func (r Region) indent() string {
	line := r.first.Text()
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// Marker reads a line. As in nbgrader, a marker may stand anywhere in it.
func Marker(line string) (kind Kind, begins, found bool) {
	for _, kind := range kinds {
		if begins := strings.Contains(line, "BEGIN "+string(kind)); begins || strings.Contains(line, "END "+string(kind)) {
			return kind, begins, true
		}
	}
	return "", false, false
}

// Regions finds the regions of a cell.
func Regions(file *source.File) ([]Region, error) {
	var regions []Region
	var open *Region
	at := source.Span{File: file}
	for line := range strings.Lines(file.Text) {
		at.Start, at.End = at.End, at.End+len(line)
		switch kind, begins, found := Marker(line); {
		case !found:
		case begins && open == nil:
			open = &Region{Kind: kind, first: at}
		case !begins && open != nil && open.Kind == kind:
			open.last, open.Span = at, open.first.To(at)
			regions, open = append(regions, *open), nil
		case open != nil:
			return nil, diag.Errorf("bad-master", at, "this marker comes before END %s", open.Kind).Notef(open.first, "the region begins here")
		default:
			return nil, diag.Errorf("bad-master", at, "this marker has no BEGIN %s above it", kind)
		}
	}
	if open != nil {
		return nil, diag.Errorf("bad-master", open.first, "this marker has no END %s in its cell", open.Kind)
	}
	return regions, nil
}

// BlankMarkers puts spaces in place of markers that are not PCF⁺ comments, such as ### BEGIN SOLUTION.
func BlankMarkers(text string) string {
	if !strings.Contains(text, "BEGIN ") && !strings.Contains(text, "END ") {
		return text
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		if _, _, found := Marker(line); found && !strings.Contains(line, "--") && !strings.Contains(line, "{-") {
			size := len(strings.TrimRight(line, "\r\n"))
			line = strings.Repeat(" ", size) + line[size:]
		}
		out.WriteString(line)
	}
	return out.String()
}

// Misspelt returns a line that looks like a marker and is none, so that what it was to hide would be handed out.
func Misspelt(file *source.File) (source.Span, bool) {
	at := source.Span{File: file}
	for line := range strings.Lines(file.Text) {
		at.Start, at.End = at.End, at.End+len(line)
		words := strings.FieldsFunc(strings.ToUpper(line), func(r rune) bool { return r < 'A' || r > 'Z' })
		if _, _, found := Marker(line); found || len(words) > 3 {
			continue
		}
		for _, kind := range []string{"SOLUTION", "SOLUTIONS", "HIDDENTEST", "HIDDENTESTS", "HIDDEN", "MARKSCHEME", "MARKINGSCHEME"} {
			if slices.Contains([]string{"BEGIN" + kind, "START" + kind, "END" + kind, kind + "BEGIN", kind + "END"}, strings.Join(words, "")) {
				return at, true
			}
		}
	}
	return at, false
}

// Replace puts a line in place of each region, or nothing if the line is empty.
func Replace(text string, regions []Region, line func(Region) string) string {
	var out strings.Builder
	from := 0
	for _, region := range regions {
		out.WriteString(text[from:region.Span.Start])
		if line := line(region); line != "" {
			out.WriteString(region.indent() + line + "\n")
		}
		from = region.Span.End
	}
	return strings.TrimRight(out.String()+text[from:], "\n")
}
