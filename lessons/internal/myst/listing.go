package myst

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// lineRanges is a set of line numbers, written "1, 3-5, 8-".
type lineRanges [][2]int

func (r lineRanges) has(line int) bool {
	return slices.ContainsFunc(r, func(span [2]int) bool { return span[0] <= line && line <= span[1] })
}

func (doc *Document) readRanges(o option) (ranges lineRanges) {
	const most = 100
	for _, word := range o.words() {
		first, last, isRange := strings.Cut(word, "-")
		if !isRange {
			last = first
		}
		from, errFrom := strconv.Atoi(cmp.Or(first, "1"))
		to, errTo := strconv.Atoi(cmp.Or(last, strconv.Itoa(math.MaxInt32)))
		if errFrom != nil || errTo != nil || len(ranges) == most {
			doc.fail(o.offset, fmt.Sprintf("%q is not a line's number or a range of lines", word), `write them as in "1, 3-5"`)
			return nil
		}
		ranges = append(ranges, [2]int{from, to})
	}
	return ranges
}

func (doc *Document) resolveListing(d *directive) {
	d.stressed = doc.readRanges(d.options["emphasize-lines"])
	if d.name == "literalinclude" {
		d.link = &Link{Kind: ToText, Destination: d.argument, Offset: d.Pos(), excerpt: excerpt{
			after: d.options["start-after"].text(), before: d.options["end-before"].text(), lines: doc.readRanges(d.options["lines"]),
		}}
		doc.Links = append(doc.Links, d.link)
	}
}

// An excerpt is the part of a file that a {literalinclude} shows.
type excerpt struct {
	after, before string // texts on the lines just outside it
	lines         lineRanges
	code          string
}

// Include gives a link of the kind [ToText] the text of its file.
func (l *Link) Include(text string) error {
	e, lines := &l.excerpt, slices.Collect(strings.Lines(text))
	find := func(marker string) (int, error) {
		if i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, marker) }); i >= 0 {
			return i, nil
		}
		return 0, fmt.Errorf("it has no line with %q", marker)
	}
	if e.after != "" {
		i, err := find(e.after)
		if err != nil {
			return err
		}
		lines = lines[i+1:]
	}
	if e.before != "" {
		i, err := find(e.before)
		if err != nil {
			return err
		}
		lines = lines[:i]
	}
	var code strings.Builder
	for i, line := range lines {
		if e.lines == nil || e.lines.has(i+1) {
			code.WriteString(line)
		}
	}
	e.code = code.String()
	return nil
}

// code is the text of a listing.
func (doc *Document) code(d *directive) string {
	if d.link != nil {
		return d.link.excerpt.code
	}
	if d.name != "" { // a blank line may part the options from the code
		return strings.TrimPrefix(doc.body(d), "\n")
	}
	return doc.body(d)
}

// language is the first word after a code fence, or what an included file holds.
func (d *directive) language() string {
	if d.link != nil {
		return cmp.Or(d.options["language"].text(), strings.TrimPrefix(path.Ext(d.argument), "."))
	}
	name, _, _ := strings.Cut(strings.ReplaceAll(d.argument, ",", " "), " ")
	return name
}

// firstLine is the number of a listing's first line, or 0 if it shows none.
func (d *directive) firstLine() int {
	if !d.has("linenos") && !d.has("lineno-start") && !d.has("number-lines") {
		return 0
	}
	first, _ := strconv.Atoi(cmp.Or(d.options["lineno-start"].text(), d.options["number-lines"].text()))
	return max(first, 1)
}

func (w pageWriter) listingHTML(d *directive) string {
	code, mark := strings.TrimSuffix(w.code(d), "\n"), html.EscapeString
	if isPCF(d.language()) {
		mark = w.highlight
	}
	caption := ""
	if text := d.options["caption"].text(); text != "" {
		caption = `<p class="listing-caption">` + html.EscapeString(text) + "</p>"
	}
	return caption + `<pre class="listing" tabindex="0"><code>` + d.withLineMarks(mark(code)) + "</code></pre>\n"
}

// withLineMarks numbers and stresses the lines of highlighted code, as the options ask.
func (d *directive) withLineMarks(code string) string {
	first := d.firstLine()
	if first == 0 && d.stressed == nil {
		return code
	}
	var b strings.Builder
	for i, line := range markupLines(code) {
		tag, number := "span", ""
		if d.stressed.has(i + 1) {
			tag = "mark"
		}
		if first > 0 {
			number = attribute("data-line", strconv.Itoa(first+i))
		}
		fmt.Fprintf(&b, `<%s class="line"%s>%s`+"\n</%[1]s>", tag, number, line)
	}
	return b.String()
}

// markupLines splits highlighted code, whose elements do not nest. One that
// spans lines, as a comment may, is closed and opened again.
func markupLines(code string) (lines []string) {
	open := ""
	for line := range strings.SplitSeq(code, "\n") {
		line, open = open+line, ""
		if at := strings.LastIndexByte(line, '<'); at >= 0 && !strings.HasPrefix(line[at:], "</") {
			tag, _, _ := strings.Cut(line[at+1:], ">")
			name, _, _ := strings.Cut(tag, " ")
			line, open = line+"</"+name+">", "<"+tag+">"
		}
		lines = append(lines, line)
	}
	return lines
}
