package myst

import (
	"bytes"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"pcflab/lessons/internal/tex"
)

const (
	dollars = "$$"
	// These need no dollars around them, as in MyST's amsmath extension.
	environments = "equation gather align alignat matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix"
)

// displayMathParser reads TeX between two $$, which "(label)" may follow, or one of the environments.
type displayMathParser struct{ doc *Document }

func (displayMathParser) Trigger() []byte             { return []byte(`$\`) }
func (displayMathParser) CanInterruptParagraph() bool { return true }
func (displayMathParser) CanAcceptIndentedLine() bool { return false }

func (displayMathParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	whole, _ := reader.PeekLine()
	line := string(whole[max(pc.BlockOffset(), 0):])
	d := &directive{form: formMath}
	if rest, ok := strings.CutPrefix(line, dollars); ok {
		line, d.mathEnd = rest, dollars
	} else if d.mathEnd = environmentEnd(line); d.mathEnd == "" {
		return nil, parser.NoChildren
	}
	if after := d.takeMath(line); after != "" {
		return nil, parser.NoChildren // prose follows, so this is a paragraph
	}
	reader.AdvanceToEOL()
	return d, parser.NoChildren
}

// environmentEnd is what closes the environment that line opens, or "".
func environmentEnd(line string) string {
	rest, opens := strings.CutPrefix(line, `\begin{`)
	if name, _, _ := strings.Cut(rest, "}"); opens && among(environments, strings.TrimSuffix(name, "*")) {
		return `\end{` + name + "}"
	}
	return ""
}

// takeMath adds a line to the formula and returns any prose after its end.
func (d *directive) takeMath(line string) string {
	formula, after, closed := strings.Cut(line, d.mathEnd)
	if d.argument += formula; closed && d.mathEnd != dollars {
		d.argument += d.mathEnd
	}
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
		p.doc.fail(segment.Start, "text follows the closing "+d.mathEnd, "move it to a line of its own")
	}
	reader.AdvanceToEOL()
	return parser.Continue | parser.NoChildren
}

func (p displayMathParser) Close(node ast.Node, _ text.Reader, _ parser.Context) {
	if d := node.(*directive); !d.fence.closed {
		p.doc.fail(d.Pos(), "this formula is never closed", "end it with "+d.mathEnd+" before the next blank line")
	}
}

// formula returns the TeX of a block of mathematics. As in Sphinx, a blank line
// parts two equations, and & and \\ need no environment around them.
func (doc *Document) formula(d *directive) string {
	var equations []string
	for equation := range strings.SplitSeq(d.argument+"\n"+doc.body(d), "\n\n") {
		if equation = strings.TrimSpace(equation); equation != "" {
			equations = append(equations, equation)
		}
	}
	if whole := strings.Join(equations, "\n"); d.has("nowrap") || !tex.AllBalanced(equations) {
		return whole
	}
	for i := range equations {
		equations[i] = tex.Enclose(equations[i])
	}
	return tex.Enclose(strings.Join(equations, ` \\`+"\n"))
}

// mathHTML holds a readable form, which KaTeX replaces where the site has it.
func mathHTML(formula string, display bool) string {
	class := "math"
	if display {
		class = "math math-display"
	}
	return "<span" + attribute("class", class) + attribute("data-tex", formula) + ">" + tex.HTML(formula) + "</span>"
}
