package display

import (
	"fmt"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

// Unification plays the steps of Martelli and Montanari's algorithm on a set of equations.
func Unification(u *types.Unification) Picture {
	c := calculation{title: "Unification", sign: "⇒", highlight: true, redex: "the equation chosen"}
	set, before := u.Start, []syntax.Equation(nil)
	l := line{says: "These are the equations to solve."}
	for i, step := range u.Steps {
		l.term = equationSet(set, before, step.Chosen, i > 0)
		c.lines = append(c.lines, l)
		set, before, l = step.Result, set, line{step: i + 1, rule: step.Rule, says: step.Says}
	}
	l.term = equationSet(set, before, -1, len(u.Steps) > 0)
	if u.Failed {
		l.term = rich.Styled("⊥", rich.Fault)
	}
	c.lines = append(c.lines, l)
	switch p := c.picture(); {
	case u.Failed:
		return p.WithNote(l.says)
	case u.Solved != nil:
		return p.WithNote(fmt.Sprintf("Solved in %s. The term's type, %s, becomes %s.",
			phrase.Plural(len(u.Steps), "step"), u.Unsolved.Short(maxTermContext), u.Solved.Short(maxTermContext)))
	default:
		return p.WithNote(fmt.Sprintf("Solved in %s.", phrase.Plural(len(u.Steps), "step")))
	}
}

// equationSet writes a set with one equation chosen and, if it follows a step, the new ones marked.
func equationSet(set, before []syntax.Equation, chosen int, follows bool) rich.Text {
	written := func(e syntax.Equation) string {
		return e.Left.Short(maxCellLength) + " = " + e.Right.Short(maxCellLength)
	}
	old := map[string]int{}
	for _, e := range before {
		old[written(e)]++
	}
	equations := make([]rich.Text, len(set))
	for i, e := range set {
		text := rich.Plain(written(e))
		if old[text.Plain]--; follows && old[text.Plain] < 0 {
			text = text.All(rich.Result)
		}
		if i == chosen {
			text = text.All(rich.Redex)
		}
		if i < len(set)-1 {
			text = rich.Concat(text, rich.Plain(","))
		}
		equations[i] = text.All(rich.Unbroken)
	}
	return rich.Concat(rich.Plain("{ "), rich.Join(equations, "  "), rich.Plain(" }"))
}
