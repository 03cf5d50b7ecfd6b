package display

import (
	"fmt"
	"strconv"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
	"pcflab/pcf/diag"
)

// A calculation is a term rewritten line by line, as in Tables 2.3 and 2.4.
type calculation struct {
	title     string
	sign      string // before every line but the first
	highlight bool   // the lines are PCF⁺
	redex     string // what the legend calls the part that a step takes
	lines     []line
}

// A line is a term, and the step that gave it. The term has the result of that
// step marked, and the redex of the next.
type line struct {
	step       int
	term       rich.Text
	rule, says string
	calls      bool
	folds      bool // it stands for several steps
}

// picture plays the steps on the whole calculation, so that a step is seen in its history.
func (c calculation) picture() Picture {
	ruleWidth, shortened := 0, false
	lines := make([]line, min(len(c.lines), maxCalculationLines))
	for i := range lines {
		lines[i] = c.lines[i]
		lines[i].term = c.lines[i].term.Focus(maxTermContext, rich.Redex, rich.Result).Shorten(maxLineLength)
		lines[i].rule = rich.Plain(lines[i].rule).Shorten(24).Plain
		shortened = shortened || lines[i].term.Plain != c.lines[i].term.Plain
		ruleWidth = max(ruleWidth, diag.Width(lines[i].rule))
	}
	p := Picture{title: c.title, text: headed(c.title, c.text(lines, ruleWidth)), body: captionHTML(c.title)}
	if len(lines) == 1 {
		p.body += c.lineHTML(lines[0], 0)
		return p
	}
	r := newReel(header{View: "lines", Title: c.title, Start: 1})
	var still strings.Builder
	stillLines := 0
	for i := 0; i < len(lines) && !r.full(); i++ {
		html := c.lineHTML(lines[i], ruleWidth)
		r.add(frame{Step: int64(lines[i].step), Rule: lines[i].rule, Says: lines[i].says, Calls: lines[i].calls, Shows: html})
		if i <= maxStillSteps && still.Len() < maxStillBytes {
			still.WriteString(html)
			stillLines++
		}
	}
	if stillLines < r.frames {
		still.WriteString(noteHTML(rich.Plain(fmt.Sprintf("This list is cut after step %d.", lines[stillLines-1].step))))
	}
	p.kit = playerKit
	p.body += r.html(still.String()) + noteHTML(rich.Concat(
		rich.Styled("Underlined", rich.Redex), rich.Plain(" is "+c.redex+";\u2002"), rich.Styled("boxed", rich.Result), rich.Plain("\u2002is the result.")))
	if shortened {
		p = p.WithNote("In long terms, … stands for text left out.")
	}
	if r.frames < len(c.lines) {
		p = p.WithNote(fmt.Sprintf("The picture is cut after step %d.", lines[r.frames-1].step))
	}
	return p
}

func (c calculation) signOf(l line) string {
	switch {
	case l.step == 0:
		return ""
	case l.folds:
		return c.sign + "*"
	}
	return c.sign
}

func (c calculation) lineHTML(l line, ruleWidth int) string {
	number := ""
	if l.step > 0 {
		number = strconv.Itoa(l.step)
	}
	if c.highlight {
		l.term = l.term.Highlighted()
	}
	const column = "flex:none;font-size:12px;"
	digits := len(strconv.Itoa(c.lines[len(c.lines)-1].step))
	return div("", "display:flex;flex-wrap:wrap;align-items:baseline;padding:2px 0",
		div("", column+fmt.Sprintf("width:%dpx;text-align:right;opacity:0.68", 6+7*digits), number)+
			div("pcf-rule", codeFont+column+fmt.Sprintf("width:%dpx;margin-left:10px;white-space:pre", 73*ruleWidth/10), scene.Escape(l.rule))+
			div("", column+"width:22px;text-align:center", c.signOf(l))+
			div("", codeLook+";line-height:1.7;flex:1 1 200px;min-width:0;padding:0 5px", l.term.HTML()))
}

func (c calculation) text(lines []line, ruleWidth int) string {
	var b strings.Builder
	indent := ""
	for _, l := range lines {
		indent = rich.Pad(indent, ruleWidth+diag.Width(c.signOf(l))+2)
	}
	for i, l := range lines {
		if i > maxTextSteps || b.Len() > maxStillBytes {
			fmt.Fprintf(&b, "This list is cut after step %d.\n", lines[i-1].step)
			break
		}
		lead := rich.Pad(rich.Pad(l.rule, ruleWidth+1)+c.signOf(l), len(indent))
		for _, part := range l.term.Lines() {
			b.WriteString(lead + part.Plain + "\n")
			for _, marks := range part.Underlines() {
				b.WriteString(indent + marks + "\n")
			}
			lead = indent
		}
	}
	if len(lines) > 1 {
		b.WriteString("^ is " + c.redex + "; ~ is the result.")
	}
	return b.String()
}
