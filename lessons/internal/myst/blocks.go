package myst

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// oneLine holds what the parsers of one-line blocks have in common.
type oneLine struct{}

func (oneLine) Continue(ast.Node, text.Reader, parser.Context) parser.State { return parser.Close }
func (oneLine) Close(ast.Node, text.Reader, parser.Context)                 {}
func (oneLine) CanAcceptIndentedLine() bool                                 { return false }

// markerParser reads targets, "(label)=", cell breaks, "+++", and comments, "% text".
type markerParser struct {
	oneLine
	doc *Document
}

func (markerParser) Trigger() []byte             { return []byte("(+%") }
func (markerParser) CanInterruptParagraph() bool { return true }

func (p markerParser) Open(_ ast.Node, reader text.Reader, _ parser.Context) (ast.Node, parser.State) {
	raw, segment := reader.PeekLine()
	line := strings.TrimSpace(string(raw))
	d := &directive{}
	switch {
	case line == "+++" || strings.HasPrefix(line, "+++ "):
		d.form = formBreak
		p.checkMetadata(line[len("+++"):], segment.Start)
	case isComment(line):
		d.form = formNothing
	case len(line) > 3 && line[0] == '(' && strings.HasSuffix(line, ")="):
		d.form, d.argument = formTarget, line[1:len(line)-2]
	default:
		return nil, parser.NoChildren
	}
	reader.AdvanceToEOL()
	return d, parser.NoChildren
}

// isComment leaves a line such as "%step shows…" as prose, where MyST would drop it.
func isComment(line string) bool {
	rest, ok := strings.CutPrefix(line, "%")
	return ok && (rest == "" || rest[0] < 'a' || rest[0] > 'z')
}

// checkMetadata refuses to publish a text cell that Jupytext has marked as not for students.
func (p markerParser) checkMetadata(written string, offset int) {
	var metadata struct {
		Tags     []string
		Nbgrader struct{ Solution, Grade, Task bool }
	}
	_ = json.Unmarshal([]byte(written), &metadata) // anything else means nothing to us
	switch flags := metadata.Nbgrader; {
	case flags.Solution || flags.Grade || flags.Task:
		p.doc.fail(offset, "the graded text after this line would be published", "put it in a {written-answer}")
	case slices.Contains(metadata.Tags, RemoveCell):
		p.doc.fail(offset, "only a code cell can be removed, so the text after this line would be published", "put it between <!-- and -->")
	}
}

// depthGuard swallows a line that nests too deep, where goldmark's time is quadratic.
type depthGuard struct {
	oneLine
	doc *Document
}

func (depthGuard) Trigger() []byte             { return []byte(">-+*:`~[0123456789") }
func (depthGuard) CanInterruptParagraph() bool { return true }

func (g depthGuard) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	if len(pc.OpenedBlocks()) < MaxNesting || parent.Kind() == ast.KindList {
		return nil, parser.NoChildren
	}
	_, segment := reader.PeekLine()
	g.doc.fail(segment.Start, fmt.Sprintf("blocks are nested more than %d deep", MaxNesting), "")
	reader.AdvanceToEOL()
	return &directive{form: formNothing}, parser.NoChildren
}

// sizeGuard drops a paragraph on which goldmark would spend quadratic time or memory.
type sizeGuard struct{ doc *Document }

func (g sizeGuard) Transform(paragraph *ast.Paragraph, reader text.Reader, _ parser.Context) {
	links, columns, lines := 0, 0, paragraph.Lines()
	for _, segment := range lines.Sliced(0, lines.Len()) {
		line := segment.Value(reader.Source())
		links, columns = max(links, bytes.Count(line, []byte("]("))), max(columns, bytes.Count(line, []byte("|")))
	}
	switch {
	case links > MaxLinksInLine:
		g.doc.fail(paragraph.Pos(), fmt.Sprintf("a line here has more than %d links", MaxLinksInLine), "")
	case columns*lines.Len() > MaxTableCells:
		g.doc.fail(paragraph.Pos(), fmt.Sprintf("this table has more than %d cells", MaxTableCells), "")
	default:
		return
	}
	paragraph.Parent().RemoveChild(paragraph.Parent(), paragraph)
}

const alertAttribute = "alert"

// alertFinder marks a quotation that starts with [!NOTE] or its like, and drops that line.
type alertFinder struct{}

func (alertFinder) Transform(paragraph *ast.Paragraph, reader text.Reader, _ parser.Context) {
	quote, lines := paragraph.Parent(), paragraph.Lines()
	if quote.Kind() != ast.KindBlockquote || quote.FirstChild() != paragraph || lines.Len() == 0 {
		return
	}
	first := lines.At(0)
	marker := strings.ToLower(strings.TrimSpace(string(first.Value(reader.Source()))))
	name, opened := strings.CutPrefix(marker, "[!")
	name, closed := strings.CutSuffix(name, "]")
	if !opened || !closed || !among(admonitionNames, name) {
		return
	}
	quote.SetAttributeString(alertAttribute, name)
	if lines.SetSliced(1, lines.Len()); lines.Len() == 0 {
		quote.RemoveChild(quote, paragraph)
	}
}
