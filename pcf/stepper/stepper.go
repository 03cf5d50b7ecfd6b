// Package stepper shows evaluation as a student would write it on paper: one rule a step,
// as in Tables 2.3 and 2.4 of the thesis, or as the tree of Table 2.2.
package stepper

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// A Strategy says when an argument is evaluated.
type Strategy string

// The strategies.
const (
	ByName  Strategy = "name"   // each time it is needed, as in the thesis
	ByValue Strategy = "value"  // once, before the call
	ByNeed  Strategy = "need"   // once, when it is first needed
	Normal  Strategy = "normal" // as ByName, and going on under λs to the full normal form
)

// Strategies is the names of the strategies, the default first.
func Strategies() []string {
	return []string{string(ByName), string(ByValue), string(ByNeed), string(Normal)}
}

// The bounds past which a trace is cut.
const (
	maxTermSize   = 10_000 // nodes
	maxTraceBytes = 32 << 20
)

// Marked is a state as text, with the bytes from Start to End marked. Under [ByNeed] the
// shared terms follow the first line, one a line, after a "where".
type Marked struct {
	Text       string
	Start, End int
}

// A Step rewrites one redex.
type Step struct {
	Number        int    // from 1
	Rule          string // such as "Application" or "NamedTerm(fact)"
	Says          string // a sentence on what it does
	Before, After Marked // with the redex marked, and with its result marked
	Arithmetic    bool   // it computes an operator
	Call          bool   // it applies a function
	Folded        int    // how many arithmetic steps just before it were left out
}

// A Trace is a term's steps, as far as they were followed.
type Trace struct {
	Strategy Strategy
	Start    string
	Steps    []Step
	Value    string // as a program prints it, if the steps came to an end
	Cut      string // if they were not followed to the end, a sentence that says so
	Err      error  // the fault that ended them, if any
}

// Run follows a closed, resolved term, none of whose definitions is faulty, for at most
// maxSteps steps. It fails only if cancelled.
func Run(ctx context.Context, term syntax.Term, strategy Strategy, maxSteps int) (*Trace, error) {
	m := newMachine(term, strategy)
	trace := &Trace{Strategy: strategy, Start: syntax.PrintShort(term, maxTermSize)}
	for bytes := 0; ctx.Err() == nil; {
		if !m.fits() {
			trace.Cut = fmt.Sprintf("Cut after %s: the term has more than %s parts.", phrase.Plural(len(trace.Steps), "step"), phrase.Count(maxTermSize))
			return trace, nil
		}
		r, err := m.next()
		switch {
		case err != nil:
			trace.Err = err
			return trace, nil
		case r == nil:
			trace.Value = m.value()
			return trace, nil
		case len(trace.Steps) >= maxSteps || bytes > maxTraceBytes:
			trace.Cut = fmt.Sprintf("Cut after %s: the evaluation goes on, and may never end.", phrase.Plural(len(trace.Steps), "step"))
			return trace, nil
		}
		step := r.Step
		step.Number, step.Before = len(trace.Steps)+1, m.show(r, r.old)
		if m.apply(r); m.fits() {
			step.After = m.show(r, r.new)
			trace.Steps, bytes = append(trace.Steps, step), bytes+len(step.Before.Text)+len(step.After.Text)
		}
	}
	return nil, ctx.Err()
}

// FoldArithmetic is the trace without its arithmetic steps, but for one that comes last.
func (t *Trace) FoldArithmetic() *Trace {
	folded, left := *t, 0
	folded.Steps = nil
	for i, step := range t.Steps {
		if step.Arithmetic && i < len(t.Steps)-1 {
			left++
			continue
		}
		step.Folded, left = left, 0
		folded.Steps = append(folded.Steps, step)
	}
	return &folded
}

// A machine is the term being rewritten and, under ByNeed, the shared terms that it names.
type machine struct {
	strategy Strategy
	main     *cell
	shared   map[string]*cell
	globals  map[*syntax.Def]*cell
	names    map[string]bool // the user's constants, which a shared term cannot be named as
	numbers  map[string]int
}

type cell struct {
	name string
	term syntax.Term
	busy bool // the search for a redex is inside it
}

func newMachine(term syntax.Term, strategy Strategy) *machine {
	return &machine{strategy: strategy, main: &cell{term: term}, shared: map[string]*cell{},
		globals: map[*syntax.Def]*cell{}, names: constants(term), numbers: map[string]int{}}
}

// live is the main cell, and then the shared ones that it reaches. It is not ok if
// they are too large.
func (m *machine) live() (cells []*cell, ok bool) {
	cells, size := []*cell{m.main}, 0
	seen := map[*cell]bool{}
	for i := 0; i < len(cells); i++ {
		for t := range syntax.Subterms(cells[i].term) {
			if size++; size > maxTermSize {
				return nil, false
			}
			if c := m.cellOf(t); c != nil && !seen[c] {
				seen[c], cells = true, append(cells, c)
			}
		}
	}
	return cells, true
}

func (m *machine) fits() bool {
	_, ok := m.live()
	return ok
}

// show prints the state with a term marked in the redex's place.
func (m *machine) show(r *redex, marked syntax.Term) Marked {
	var out strings.Builder
	var shown Marked
	cells, _ := m.live()
	if !slices.Contains(cells, r.cell) {
		cells = append(cells, r.cell)
	}
	for i, c := range cells {
		switch i {
		case 0:
		case 1:
			out.WriteString("\n  where " + c.name + " = ")
		default:
			out.WriteString("\n        " + c.name + " = ")
		}
		if c != r.cell {
			out.WriteString(syntax.Print(c.term))
			continue
		}
		text, start, end := syntax.PrintMarked(syntax.Replace(c.term, r.path, marked), r.path)
		shown.Start, shown.End = out.Len()+start, out.Len()+end
		out.WriteString(text)
	}
	shown.Text = out.String()
	return shown
}

func (m *machine) apply(r *redex) {
	r.cell.term = syntax.Replace(r.cell.term, r.path, r.new)
	if r.then != nil {
		r.then()
	}
}

// value prints the final term: data as a program would, and anything else as it stands.
func (m *machine) value() string {
	plain := true
	text, err := value.Print(m.main.term, func(t value.Thunk) (value.Head, error) {
		head := headOf(t.(syntax.Term))
		plain = plain && head.Kind != value.Function && head.Kind != value.Constant
		return head, nil
	}, maxTraceBytes)
	if err != nil || !plain {
		return syntax.Print(m.main.term)
	}
	return text
}
