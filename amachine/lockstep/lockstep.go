// Package lockstep runs Categorical Multi-Combinators and TIM side by side, to show that
// they are one machine: Lins, Thompson and Peyton Jones, "On the Equivalence Between CMC and TIM".
//
// The state is a CMC expression M and a TIM state T. The program is compiled for TIM, and
// CMC gets the translation of that script. In a step, CMC rewrites once, and then TIM runs
// until it is in the state 𝒯(M) again, which is the paper's Property II. That may take no
// instruction at all: TIM looks a variable up when it pushes it, and CMC only when it
// reaches the left, so TIM can be ahead by some look-ups and wait.
//
// The machines are those of packages cmc and tim. Neither is told what the other does.
package lockstep

import (
	"errors"
	"strings"

	"pcflab/amachine"
	"pcflab/amachine/cmc"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/multi"
	"pcflab/amachine/internal/notation"
	"pcflab/amachine/internal/timcode"
	"pcflab/amachine/tim"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

type machine struct {
	cmc, tim amachine.Machine
	expr     *multi.Machine
	state    *timcode.Registers
	script   []*multi.Entry

	toCMC    *toCMC
	toTIM    *toTIM
	comparer comparer
}

// A field is a part of a value, as each machine holds it.
type field struct{ cmc, tim value.Thunk }

// Load compiles a program for both machines. It is an [amachine.Loader].
func Load(program *core.Program, meter *budget.Meter) (amachine.Machine, error) {
	m := &machine{toCMC: newToCMC(), toTIM: newToTIM()}
	var err error
	if m.tim, err = tim.Load(program, meter); err != nil {
		return nil, err
	}
	if m.cmc, err = cmc.Load(program, meter); err != nil {
		return nil, err
	}
	m.state = m.tim.(interface{ Registers() *timcode.Registers }).Registers()
	m.expr = m.cmc.(interface{ Registers() *multi.Machine }).Registers()
	m.script = m.toCMC.script(m.state.Script)
	return m, nil
}

func (m *machine) Enter(thunk value.Thunk) {
	both, ok := thunk.(field)
	if !ok {
		both = field{m.script[thunk.(*core.Def).Index].Code, thunk}
	}
	m.cmc.Enter(both.cmc)
	m.tim.Enter(both.tim)
}

var errApart = errors.New("TIM did not reach the translation of the CMC expression; this is a fault in pcflab, not in the program")

func (m *machine) Step() (*amachine.Rule, error) {
	height := m.expr.Stack.Height()
	law, err := m.cmc.Step()
	if law == nil || err != nil {
		return nil, err
	}
	pushed := max(m.expr.Stack.Height()-height, 0)
	var laws []*amachine.Rule
	// A loop can come back to the very same state, so TIM must move unless CMC only looked something up.
	for moved := isLookUp(law); !moved || !m.agree(pushed); moved = true {
		next, err := m.tim.Step()
		if next == nil || err != nil || len(laws) > pushed {
			return nil, errors.Join(errApart, err)
		}
		laws = append(laws, next)
	}
	return together(law, laws), nil
}

func isLookUp(law *amachine.Rule) bool {
	return law == multi.RuleScript || law.Name == "M*.1" || law.Name == "M*.4"
}

// together is one CMC law with the TIM laws that matched it.
func together(law *amachine.Rule, laws []*amachine.Rule) *amachine.Rule {
	const mostNamed = 6
	rule := *law
	switch {
	case len(laws) == 0:
		rule.Says += " TIM has no need to, and waits."
		return &rule
	case laws[0] == law: // an added rule, which the two share
		return law
	case len(laws) == 1:
		rule.Says += " In TIM, " + laws[0].Says
	default:
		rule.Says += " TIM pushes the arguments, the last one first."
	}
	var names []string
	for _, law := range laws[:min(len(laws), mostNamed)] {
		names = append(names, law.Name)
	}
	if len(laws) > mostNamed {
		names = append(names, notation.Ellipsis)
	}
	rule.Name += " ∥ " + strings.Join(names, ", ")
	return &rule
}

// agree reports whether TIM is in the state 𝒯(M), or past it by the look-ups at the left of M.
// Of the stack it compares the entries that this step added, and one more: the others were compared when they came.
func (m *machine) agree(pushed int) bool {
	theirs, ours := &m.state.Stack, &m.expr.Stack
	if theirs.Height() != ours.Height() || theirs.Len() != ours.Len() || theirs.Waiting() != ours.Waiting() {
		return false
	}
	n := min(ours.Len(), pushed+1)
	actual, wanted := m.timState(n), m.toTIM.state(m.expr.Expression(n))
	if m.comparer.states(actual, wanted) {
		return true
	}
	ahead := m.toTIM.argument(m.expr.Focus)
	return m.comparer.states(actual, timState{ahead.Code, ahead.Frame, wanted.stack})
}

// timState is TIM's state with at most most entries of its stack.
func (m *machine) timState(most int) timState {
	return timState{m.state.Code, m.state.Frame, m.state.Stack.Top(min(m.state.Stack.Len(), most))}
}

func (m *machine) Head() value.Head {
	head, theirs := m.cmc.Head(), m.tim.Head()
	for i := range head.Fields {
		head.Fields[i] = field{head.Fields[i], theirs.Fields[i]}
	}
	return head
}

// Stats is CMC's, as the steps are.
func (m *machine) Stats() amachine.Stats { return m.cmc.Stats() }

// State is both states, and TIM's translated into CMC.
func (m *machine) State() amachine.State {
	parts := []amachine.Part{
		notation.Register("CMC", m.expr.Expression(delta.MaxShown).Write),
		notation.Register("𝒞(TIM)", m.toCMC.state(m.timState(delta.MaxShown)).Write),
	}
	for _, part := range m.tim.State().Parts {
		parts = append(parts, amachine.Part{Name: "TIM " + strings.ToLower(part.Name), Items: part.Items})
	}
	return amachine.State{Parts: parts, Says: m.expr.Stack.Says(m.expr.Last)}
}

// Listing is TIM's script, and then its translation.
func (m *machine) Listing() []string {
	return append(append(m.tim.(amachine.Lister).Listing(), ""), multi.Listing(m.script)...)
}
