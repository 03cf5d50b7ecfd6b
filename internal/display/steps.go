package display

import (
	"fmt"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/phrase"
	"pcflab/pcf/stepper"
)

// Steps plays a source-level reduction, as in Tables 2.3 and 2.4: each step
// with its rule, its redex and its result.
func Steps(trace *stepper.Trace) Picture {
	c := calculation{title: "Call-by-" + string(trace.Strategy), sign: "→", highlight: true, redex: "the redex"}
	if trace.Strategy == stepper.Normal {
		c.title = "Normal order"
	}
	l := line{term: rich.Plain(trace.Start), says: "This is the term at the start."}
	for i, step := range trace.Steps {
		if step.Folded > 0 && i == 0 {
			c.lines, l = append(c.lines, l), line{}
		}
		l = l.upTo(step)
		c.lines = append(c.lines, l)
		after := rich.Plain(step.After.Text).Mark(step.After.Start, step.After.End, rich.Result)
		l = line{step: step.Number, term: after, rule: step.Rule, says: step.Says, calls: step.Call}
	}
	c.lines = append(c.lines, l)
	if trace.Cut != "" {
		return c.picture().WithNote(trace.Cut)
	}
	return c.picture().WithNote(ending(l.step, false, trace.Value, trace.Err))
}

// upTo makes a line end where the next step starts, by taking in the arithmetic folded between them.
func (l line) upTo(next stepper.Step) line {
	term := rich.Plain(next.Before.Text)
	for _, result := range l.term.Spans {
		prefix, suffix := l.term.Plain[:result.From], l.term.Plain[result.To:]
		if strings.HasPrefix(term.Plain, prefix) && strings.HasSuffix(term.Plain, suffix) {
			term = term.Mark(len(prefix), len(term.Plain)-len(suffix), rich.Result)
		}
	}
	l.term = term.Mark(next.Before.Start, next.Before.End, rich.Redex)
	if next.Folded > 0 {
		l.step, l.folds = next.Number-1, true
		l.says = strings.TrimSpace(fmt.Sprintf("%s %s folded into this line.", l.says, phrase.Plural(next.Folded, "arithmetic step")))
	}
	return l
}
