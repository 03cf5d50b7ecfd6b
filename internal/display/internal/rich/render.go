package rich

import (
	"slices"
	"strings"

	"pcflab/internal/draw/scene"
	"pcflab/pcf/diag"
)

// An untrusted notebook loses its stylesheets but keeps style attributes. So a
// mark carries its look with it, in translucent colours that suit either theme,
// and differs from the other marks in shape as well as in colour.
const (
	redexLook  = "background-color:rgba(245,158,11,0.22);border-bottom:2px solid #d97706"
	resultLook = "background-color:rgba(20,184,166,0.16);border:1px solid #0d9488;border-radius:3px;padding:0 1px;margin:0 -2px"
	faultLook  = "background-color:rgba(239,68,68,0.16);border:1px dashed #e5484d;border-radius:3px;padding:0 1px;margin:0 -2px"
)

var tags = [...]struct{ open, shut string }{
	Unbroken:    {"<span style='display:inline-block'>", "</span>"},
	Result:      {"<span class='pcf-result' style='" + resultLook + "'>", "</span>"},
	Changed:     {"<span class='pcf-changed' style='" + resultLook + "'>", "</span>"},
	Redex:       {"<span class='pcf-redex' style='" + redexLook + "'>", "</span>"},
	Fault:       {"<span class='pcf-fault' style='" + faultLook + "'>", "</span>"},
	Faint:       {"<span style='opacity:0.68'>", "</span>"},
	Keyword:     {"<b class='pcf-keyword'>", "</b>"},
	Variable:    {"<i>", "</i>"},
	Constructor: {"<span class='pcf-constructor'>", "</span>"},
	Number:      {"<span class='pcf-number'>", "</span>"},
	Comment:     {"<i class='pcf-comment'>", "</i>"},
	Command:     {"<b class='pcf-command'>", "</b>"},
}

// HTML is the text as inline markup.
func (t Text) HTML() string {
	var b strings.Builder
	t.walk(
		func(s Style) { b.WriteString(tags[s].open) },
		func(s Style) { b.WriteString(tags[s].shut) },
		func(text string) { b.WriteString(scene.Escape(text)) })
	return b.String()
}

// Runs is the text as the runs of a label.
func (t Text) Runs() []scene.Run {
	var runs []scene.Run
	styles := []scene.Run{{}}
	t.walk(
		func(s Style) { styles = append(styles, restyle(styles[len(styles)-1], s)) },
		func(Style) { styles = styles[:len(styles)-1] },
		func(text string) {
			run := styles[len(styles)-1]
			run.Text = text
			runs = append(runs, run)
		})
	return runs
}

func restyle(run scene.Run, s Style) scene.Run {
	switch s {
	case Keyword, Command:
		run.Bold = true
	case Variable:
		run.Italic = true
	case Faint, Comment:
		run.Ink = scene.Grey
	case Fault:
		run.Ink, run.Bold = scene.Red, true
	case Result, Changed:
		run.Ink, run.Bold = scene.Green, true
	case Redex:
		run.Ink, run.Bold = scene.Amber, true
	}
	return run
}

// Underlines are the lines to print below the text, with ~ under a result and ^
// under a redex. There are two only if those overlap.
func (t Text) Underlines() []string {
	result, redex := t.underline(Result, "~"), t.underline(Redex, "^")
	both := []byte(Pad(result, len(redex)))
	for i := range redex {
		if redex[i] != ' ' && both[i] != ' ' {
			return []string{result, redex}
		}
		both[i] = max(both[i], redex[i])
	}
	if len(both) == 0 {
		return nil
	}
	return []string{string(both)}
}

func (t Text) underline(style Style, fill string) string {
	line := ""
	for _, s := range t.Spans {
		if s.Style == style {
			line = Pad(line, diag.Width(t.Plain[:s.From])) + strings.Repeat(fill, diag.Width(t.Plain[s.From:s.To]))
		}
	}
	return line
}

// Highlighted is the text, which is PCF⁺, with the spans of [Code] as well.
func (t Text) Highlighted() Text {
	return Text{t.Plain, slices.Concat(t.Spans, Code(t.Plain).Spans)}
}
