package myst

import (
	"bytes"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// A fence is the parser's state within a fenced block.
type fence struct {
	char    byte
	length  int
	indent  int
	phase   phase
	closed  bool
	options []text.Segment // the option lines, still unread
	yaml    bool           // they stand between two lines of ---
}

type phase int

const (
	beforeOptions phase = iota
	inColonOptions
	inYAMLOptions
	inBody
)

// fenceParser reads code fences and directives, with backticks, tildes or colons.
type fenceParser struct{ doc *Document }

func (fenceParser) Trigger() []byte             { return []byte("`~:") }
func (fenceParser) CanInterruptParagraph() bool { return true }
func (fenceParser) CanAcceptIndentedLine() bool { return false }

func (p fenceParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, segment := reader.PeekLine()
	start := pc.BlockOffset()
	if start < 0 {
		return nil, parser.NoChildren
	}
	char := line[start]
	length := runLength(line[start:], char)
	info := strings.TrimSpace(string(line[start+length:]))
	name, argument, named := splitInfo(info, char)
	if inlineCode := char == '`' && !named && strings.Contains(info, "`"); length < 3 || inlineCode {
		return nil, parser.NoChildren
	}
	d := &directive{form: formCode, argument: info, fence: fence{char: char, length: length, indent: pc.BlockIndent(), phase: inBody}}
	switch {
	case named:
		d.name, d.argument, d.form, d.fence.phase = name, argument, meaningOf(name).form, beforeOptions
	case char == ':':
		p.doc.warn(segment.Start+start, "these colons close no block, and are shown as text", "a block ends at the first line with as many colons as it began with")
		return nil, parser.NoChildren
	case info == "math": // as on GitHub
		d.form, d.argument = formMath, ""
	case among("code-cell written-answer exercise solution", d.language()):
		p.doc.fail(segment.Start+start, "this block would only be shown as code", "write its name in braces: {"+d.language()+"}")
	}
	if argument != "" && slices.Contains([]form{formAdmonition, formTheorem, formExercise, formTable}, d.form) {
		end := segment.Stop - (len(line) - len(bytes.TrimRight(line, " \t\n")))
		heading := &title{}
		heading.Lines().Append(text.NewSegment(end-len(argument), end))
		d.AppendChild(d, heading)
	}
	reader.AdvanceToEOL()
	return d, parser.NoChildren
}

// splitInfo takes "{name} argument" apart. After colons, the braces may be left out.
func splitInfo(info string, fence byte) (name, argument string, ok bool) {
	rest, opened := strings.CutPrefix(info, "{")
	name, argument, closed := strings.Cut(rest, "}")
	switch {
	case !opened && fence == ':' && info != "":
		name, argument, _ = strings.Cut(info, " ")
	case !opened || !closed:
		return "", "", false
	}
	return strings.ToLower(strings.TrimSpace(name)), strings.Trim(argument, " \t"), true
}

func (p fenceParser) Continue(node ast.Node, reader text.Reader, pc parser.Context) parser.State {
	d := node.(*directive)
	line, segment := reader.PeekLine()
	if d.closesAt(line, reader.LineOffset(), pc) {
		d.fence.closed = true
		reader.AdvanceToEOL()
		return parser.Close
	}
	if d.fence.takeOption(line, segment) {
		reader.AdvanceToEOL()
		return parser.Continue | parser.NoChildren
	}
	skip := min(d.fence.indent, runLength(line, ' '))
	if !d.IsRaw() {
		reader.Advance(skip)
		return parser.Continue | parser.HasChildren
	}
	if segment.Padding == 0 {
		segment.Start += skip
	}
	d.Lines().Append(segment)
	reader.AdvanceToEOL()
	return parser.Continue | parser.NoChildren
}

// closesAt reports whether line ends d. MyST wants an outer fence to be longer
// than those inside it; here a fence of the same length ends the innermost block.
func (d *directive) closesAt(line []byte, offset int, pc parser.Context) bool {
	indent, start := util.IndentWidth(line, offset)
	length := runLength(line[start:], d.fence.char)
	if indent >= d.fence.indent+4 || length < d.fence.length || !util.IsBlank(line[start+length:]) {
		return false
	}
	open := pc.OpenedBlocks()
	for i := len(open) - 1; i >= 0 && open[i].Node != d; i-- {
		if inner, ok := open[i].Node.(*directive); ok && inner.fence.char == d.fence.char && inner.fence.length == length {
			return false
		}
	}
	return true
}

// takeOption keeps line if it belongs to the options at the top of a directive.
func (f *fence) takeOption(line []byte, segment text.Segment) bool {
	trimmed := bytes.TrimSpace(line)
	rule := string(trimmed) == "---"
	switch {
	case f.phase == inBody:
		return false
	case f.phase == beforeOptions && rule:
		f.phase, f.yaml = inYAMLOptions, true
	case f.phase == inYAMLOptions && rule:
		f.phase = inBody
	case f.phase == inYAMLOptions:
		f.options = append(f.options, segment)
	case isColonOption(trimmed), f.phase == inColonOptions && continuesOption(trimmed):
		f.phase, f.options = inColonOptions, append(f.options, segment)
	default:
		f.phase = inBody
		return false
	}
	return true
}

// isColonOption recognises ":name: value".
func isColonOption(line []byte) bool {
	rest, ok := bytes.CutPrefix(line, []byte(":"))
	name, _, closed := bytes.Cut(rest, []byte(":"))
	return ok && closed && len(name) > 0 && !bytes.ContainsAny(name, " \t")
}

// continuesOption recognises ":   more of the value".
func continuesOption(line []byte) bool { return bytes.HasPrefix(line, []byte(": ")) }

func (p fenceParser) Close(node ast.Node, _ text.Reader, _ parser.Context) {
	d := node.(*directive)
	switch {
	case !d.fence.closed:
		closing := strings.Repeat(string(d.fence.char), d.fence.length)
		p.doc.fail(d.Pos(), "this block is never closed", "end it with a line of "+closing)
	case d.fence.phase == inYAMLOptions:
		p.doc.fail(d.Pos(), "the options of this block are never closed", "end them with a line of ---")
	}
}

func runLength(line []byte, char byte) int {
	n := 0
	for n < len(line) && line[n] == char {
		n++
	}
	return n
}
