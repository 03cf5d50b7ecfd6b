package ski

import (
	"fmt"
	"strings"

	"pcflab/pcf/phrase"
)

// maxChainBytes is how much text the steps of one chain may hold.
const maxChainBytes = 4 << 20

// A Chain is a term rewritten one rule at a time: a translation or a reduction.
type Chain struct {
	Name  string // of the definition
	Start string // the term before any step
	Sign  string // what stands before each step: = in a translation, → in a reduction
	Steps []Step
	Cut   bool  // there are more steps than were asked for, or than fit in 4 MiB
	Err   error // the fault that ended a reduction, if any

	bytes int
	spelt map[Const]string // for the printer of each step
}

func newChain(name string, start Term, sign string) *Chain {
	return &Chain{Name: name, Start: show(start), Sign: sign, spelt: map[Const]string{}}
}

// A Step is one use of a rule.
type Step struct {
	Rule string // its name
	Law  string // its equation
	Term string // the whole term afterwards

	// Redex is the bytes that the rule rewrote, in the text of the term before.
	// Result is those that they became, in Term.
	Redex, Result struct{ Start, End int }
}

// A rewrite is a step that has been found and not yet made.
type rewrite struct {
	rule
	redex, result Term
	around        func(Term) Term // gives the whole term, with its argument where the redex is
}

// A marked is a subterm whose place the printer reports.
type marked struct{ Term }

func here(redex, result Term, r rule) *rewrite {
	return &rewrite{r, redex, result, func(t Term) Term { return t }}
}

// inside is the same step seen from one level further out. It is nil if r is.
func (r *rewrite) inside(wrap func(Term) Term) *rewrite {
	if r != nil {
		inner := r.around
		r.around = func(t Term) Term { return wrap(inner(t)) }
	}
	return r
}

// take records a step and returns the term after it, or cuts the chain and returns nil.
func (c *Chain) take(r *rewrite, maxSteps int) Term {
	next := r.around(r.result)
	if len(c.Steps) >= maxSteps || c.bytes > maxChainBytes || exceedsBounds(next) {
		c.Cut = true
		return nil
	}
	before, after := printer{spelt: c.spelt}, printer{spelt: c.spelt}
	before.term(r.around(&marked{r.redex}))
	after.term(r.around(&marked{r.result}))
	c.Steps = append(c.Steps, Step{r.name, r.law, after.String(), before.mark, after.mark})
	c.bytes += after.Len()
	return next
}

// String writes a step on each line, after the name of its rule. It leaves out Err.
func (c *Chain) String() string {
	const widestAligned = 16
	width := len([]rune(c.Name))
	for _, step := range c.Steps {
		width = max(width, len([]rune(step.Rule)))
	}
	width = min(width, widestAligned)
	var out strings.Builder
	fmt.Fprintf(&out, "%-*s    %s\n", width, c.Name, c.Start)
	for _, step := range c.Steps {
		fmt.Fprintf(&out, "%-*s  %s %s\n", width, step.Rule, c.Sign, step.Term)
	}
	if c.Cut {
		fmt.Fprintf(&out, "… cut after %s steps\n", phrase.Count(len(c.Steps)))
	}
	return out.String()
}
