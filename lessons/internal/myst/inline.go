package myst

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/yuin/goldmark/ast"
	east "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// inlineMathParser reads $…$ by Pandoc's rule, under which "$5 and $6" is not
// mathematics: no space stands inside either sign and no digit follows the second.
// Spaces are allowed, as in MyST, around what can only be TeX.
type inlineMathParser struct{}

func (inlineMathParser) Trigger() []byte { return []byte("$") }

func (inlineMathParser) Parse(parent ast.Node, block text.Reader, _ parser.Context) ast.Node {
	line, _ := block.PeekLine()
	signs := min(runLength(line, '$'), 2)
	block.Advance(signs)
	tex, found := readUntil(block, "$`")
	rest, _ := block.PeekLine()
	if !found || tex == "" || runLength(rest, '$') < signs {
		return nil
	}
	digitFollows := len(rest) > 1 && util.IsNumeric(rest[1])
	padded := tex != strings.TrimSpace(tex)
	if surelyTeX := tex[0] == ' ' && strings.HasSuffix(tex, " ") && strings.ContainsAny(tex, `\^_`); signs == 1 && (digitFollows || padded && !surelyTeX) {
		return nil
	}
	block.Advance(signs)
	if parent.Kind() == east.KindTableCell { // there the backslash only keeps the cell whole
		tex = strings.ReplaceAll(tex, `\|`, "|")
	}
	return &inlineMath{tex: strings.TrimSpace(tex), display: signs == 2}
}

// bracketMathFinder warns of LaTeX's \(…\), which Markdown reads as plain brackets.
type bracketMathFinder struct{ doc *Document }

func (bracketMathFinder) Trigger() []byte { return []byte(`\`) }

func (p bracketMathFinder) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	const longest = 200
	line, segment := block.PeekLine()
	if bytes.HasPrefix(line, []byte(`\(`)) && bytes.Contains(line[:min(len(line), longest)], []byte(`\)`)) {
		p.doc.warn(segment.Start, `\( and \) are shown as plain brackets`, "write mathematics between dollar signs")
	}
	return nil
}

// readUntil advances, across lines, to the next unescaped byte among stops.
func readUntil(block text.Reader, stops string) (read string, found bool) {
	var b strings.Builder
	for line, _ := block.PeekLine(); line != nil; line, _ = block.PeekLine() {
		for i := 0; i < len(line); i++ {
			if strings.IndexByte(stops, line[i]) >= 0 {
				b.Write(line[:i])
				block.Advance(i)
				return b.String(), true
			}
			if line[i] == '\\' && i+1 < len(line) && line[i+1] != '`' {
				i++
			}
		}
		b.Write(line)
		block.AdvanceLine()
	}
	return "", false
}

// roleParser reads {name}`content`.
type roleParser struct{}

func (roleParser) Trigger() []byte { return []byte("{") }

func (roleParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	line, _ := block.PeekLine()
	end := 1
	for end < len(line) && (util.IsAlphaNumeric(line[end]) || line[end] == '-' || line[end] == ':') {
		end++
	}
	if end == 1 || !bytes.HasPrefix(line[end:], []byte("}`")) {
		return nil
	}
	block.Advance(end + 2)
	content, found := readUntil(block, "`")
	if !found {
		return nil
	}
	block.Advance(1)
	name := string(line[1:end])
	if name == "math" {
		return &inlineMath{tex: content}
	}
	return &role{name: name, content: strings.ReplaceAll(content, "\n", " ")}
}

// missingFootnote comes after goldmark's footnote parser, and reports what that one declined.
type missingFootnote struct{ doc *Document }

func (missingFootnote) Trigger() []byte { return []byte("[") }

func (p missingFootnote) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	const longestLabel = 64
	line, segment := block.PeekLine()
	rest, opened := bytes.CutPrefix(line[:min(len(line), longestLabel)], []byte("[^"))
	if label, _, closed := bytes.Cut(rest, []byte("]")); opened && closed && len(label) > 0 && !bytes.ContainsAny(label, " [") {
		p.doc.fail(segment.Start, fmt.Sprintf("the footnote [^%s] has no text", label), fmt.Sprintf("add a line \"[^%s]: …\"", label))
	}
	return nil
}
