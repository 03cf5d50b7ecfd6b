package myst

import (
	"bytes"
	"fmt"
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
type markerParser struct{ oneLine }

func (markerParser) Trigger() []byte             { return []byte("(+%") }
func (markerParser) CanInterruptParagraph() bool { return false }

func (markerParser) Open(_ ast.Node, reader text.Reader, _ parser.Context) (ast.Node, parser.State) {
	raw, _ := reader.PeekLine()
	line := strings.TrimSpace(string(raw))
	d := &directive{}
	switch {
	case line == "+++" || strings.HasPrefix(line, "+++ {"):
		d.form = formBreak
	case line == "%" || strings.HasPrefix(line, "% "): // "%step shows…" stays prose
		d.form = formNothing
	case len(line) > 3 && line[0] == '(' && strings.HasSuffix(line, ")="):
		d.form, d.argument = formTarget, line[1:len(line)-2]
	default:
		return nil, parser.NoChildren
	}
	reader.AdvanceToEOL()
	return d, parser.NoChildren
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

// displayMathParser reads TeX between two $$, which "(label)" may follow.
type displayMathParser struct{ doc *Document }

func (displayMathParser) Trigger() []byte             { return []byte("$") }
func (displayMathParser) CanInterruptParagraph() bool { return true }
func (displayMathParser) CanAcceptIndentedLine() bool { return false }

func (displayMathParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	rest, ok := bytes.CutPrefix(line[max(pc.BlockOffset(), 0):], []byte("$$"))
	if !ok {
		return nil, parser.NoChildren
	}
	d := &directive{form: formMath}
	if after := d.takeMath(string(rest)); after != "" {
		return nil, parser.NoChildren // prose follows, so this is a paragraph
	}
	reader.AdvanceToEOL()
	return d, parser.NoChildren
}

// takeMath adds a line to the formula and returns any prose after its end.
func (d *directive) takeMath(line string) string {
	tex, after, closed := strings.Cut(line, "$$")
	d.argument += tex
	d.fence.closed = closed
	after = strings.TrimSpace(after)
	if len(after) > 2 && after[0] == '(' && after[len(after)-1] == ')' {
		d.options = map[string]option{"label": {value: after[1 : len(after)-1]}}
		return ""
	}
	return after
}

func (p displayMathParser) Continue(node ast.Node, reader text.Reader, _ parser.Context) parser.State {
	d := node.(*directive)
	line, segment := reader.PeekLine()
	if d.fence.closed || len(bytes.TrimSpace(line)) == 0 || len(d.argument) > maxFormula {
		return parser.Close
	}
	if after := d.takeMath(string(line)); after != "" {
		p.doc.fail(segment.Start, "text follows the closing $$", "move it to a line of its own")
	}
	reader.AdvanceToEOL()
	return parser.Continue | parser.NoChildren
}

func (p displayMathParser) Close(node ast.Node, _ text.Reader, _ parser.Context) {
	if !node.(*directive).fence.closed {
		p.doc.fail(node.Pos(), "this formula is never closed", "end it with $$ before the next blank line")
	}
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
	if !opened || !closed || formOf(name) != formAdmonition {
		return
	}
	quote.SetAttributeString(alertAttribute, name)
	if lines.SetSliced(1, lines.Len()); lines.Len() == 0 {
		quote.RemoveChild(quote, paragraph)
	}
}
