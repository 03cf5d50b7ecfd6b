package shifted

import (
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

// Hole marks the place of a premise's result in a [Premise].
const Hole = debruijn.Mark(notation.Hole)

// A Machine is a state (Env, Code, stack), and the rules that are pending. If Ended is
// set, the state is (Code, end, ∅). The package that embeds it brings the rules.
type Machine struct {
	Env   Env
	Code  debruijn.Term
	Ended bool

	args    []debruijn.Term // the top is last; those below base belong to pending rules
	base    int
	pending []Premise
	found   int // nodes known to be in the normal form
	stats   amachine.Stats
}

// A Premise is a rule that waits for the end of its premise.
type Premise struct {
	// Rule is the step that will conclude it.
	Rule *amachine.Rule
	// Context is what it will make of the result, which it has Hole for, at most one level down.
	Context debruijn.Term
	// Shared is the closure that the premise reduces, if the result is to be kept there.
	Shared *Closure
	base   int
}

// Len is the number of closures on the stack.
func (m *Machine) Len() int { return len(m.args) - m.base }

// Push adds a closure to the stack.
func (m *Machine) Push(arg *Closure) {
	m.args = append(m.args, arg)
	m.measure()
}

// Pop takes the top of the stack.
func (m *Machine) Pop() debruijn.Term {
	top := m.args[len(m.args)-1]
	m.args[len(m.args)-1] = nil
	m.args = m.args[:len(m.args)-1]
	return top
}

// The rules that sections 8 and 9 have in common.
var (
	Rule1           = &amachine.Rule{Name: "rule 1", Says: "An application pushes its argument, unevaluated, and goes on with the function."}
	Rule7Premise    = &amachine.Rule{Name: "rule 7 premise", Says: "An abstraction has no argument: go under it, with the environment shifted by one."}
	Rule7Conclusion = &amachine.Rule{Name: "rule 7 conclusion", Says: "The body is done: put its cur back around it."}
)

// Unwind is rule 1: (↑ⁿ(ξ), C′ C″, S) → (↑ⁿ(ξ), C′, (↑ⁿ(ξ); C″).S).
func (m *Machine) Unwind(app *debruijn.App) {
	m.stats.Allocated++
	m.Push(&Closure{Env: m.Env, Code: app.Arg})
	m.Code = app.Fun
}

// Under starts the premise of rule 7: (↑⁰⟨↑ⁿ⁺¹(ξ), ↑⁰(0)⟩, C, ∅).
func (m *Machine) Under(cur *debruijn.Cur) {
	m.Await(Premise{Rule: Rule7Conclusion, Context: &debruijn.Cur{Name: cur.Name, Body: Hole}})
	m.Go(m.Bind(m.Env.By(1), debruijn.Shifted(0)), cur.Body)
}

// Bind is ↑⁰⟨rest, top⟩.
func (m *Machine) Bind(rest Env, top debruijn.Term) Env {
	m.stats.Allocated++
	return Env{Pair: &Pair{rest, top}}
}

// Go goes on with code in env.
func (m *Machine) Go(env Env, code debruijn.Term) { m.Env, m.Code, m.Ended = env, code, false }

// End enters the state (result, end, ∅).
func (m *Machine) End(result debruijn.Term) { m.Env, m.Code, m.Ended = Env{}, result, true }

// Await makes a rule pending. Its premise has an empty stack.
func (m *Machine) Await(p Premise) {
	p.base, m.base = m.base, len(m.args)
	m.pending = append(m.pending, p)
	m.measure()
}

// Resume takes the newest pending rule, and its stack, back. It is not ok if there is none.
func (m *Machine) Resume() (p Premise, ok bool) {
	last := len(m.pending) - 1
	if last < 0 {
		return p, false
	}
	p, m.pending[last] = m.pending[last], Premise{}
	m.pending, m.base = m.pending[:last], p.base
	return p, true
}

// Found counts nodes that will be in the normal form.
func (m *Machine) Found(nodes int) { m.found += nodes }

// CheckSize is for when each pending rule is a level of the normal form. It ends a run
// whose result would be refused, as an infinite one must be.
func (m *Machine) CheckSize() error {
	if len(m.pending) > core.MaxTermDepth || m.found > core.MaxTermSize {
		return delta.TooLarge()
	}
	return nil
}

func (m *Machine) measure() {
	m.stats.MaxStack = max(m.stats.MaxStack, int64(len(m.args)+len(m.pending)))
}

// Fill is the context of p with result in its hole.
func (p Premise) Fill(result debruijn.Term) debruijn.Term {
	switch context := p.Context.(type) {
	case *debruijn.Cur:
		return &debruijn.Cur{Name: context.Name, Body: result}
	case *debruijn.App:
		if context.Fun == Hole {
			return &debruijn.App{Fun: result, Arg: context.Arg}
		}
		return &debruijn.App{Fun: context.Fun, Arg: result}
	case *Closure:
		return &Closure{Env: context.Env, Code: result}
	case NF:
		return NF{result}
	}
	return result
}

// Result is the normal form.
func (m *Machine) Result() (core.Expr, error) { return debruijn.Core(m.Code), nil }

// Stats counts closures and pairs; the stack includes the pending rules.
func (m *Machine) Stats() amachine.Stats { return m.stats }

// State is the triple, the pending rules, and the categorical reading of it all.
func (m *Machine) State() amachine.State {
	env, code := notation.Doc(m.Env.Write), notation.Doc(m.Code.Write)
	if m.Ended {
		env, code = code, notation.Text("end")
	} else if _, inController := m.Code.(NF); inController {
		env = notation.Text("")
	}
	return amachine.State{Parts: []amachine.Part{
		notation.Register("Environment", env),
		notation.Register("Code", code),
		notation.Column("Stack", m.Len(), func(i int) notation.Doc { return m.args[len(m.args)-1-i].Write }),
		notation.Column("Pending", len(m.pending), func(i int) notation.Doc { return m.around(len(m.pending)-1-i, Hole).Write }),
		notation.Register(notation.ReadingName, m.Reading()),
	}}
}

// Reading is the state as a categorical term, by section 10, inside each pending rule's context.
func (m *Machine) Reading() notation.Doc {
	term := m.Code
	if _, inController := term.(NF); !m.Ended && !inController {
		term = &Closure{Env: m.Env, Code: term}
	}
	term = applied(term, m.args[m.base:])
	if len(m.args)+len(m.pending) > delta.MaxShown {
		return notation.Unfinished(term.Arrow)
	}
	for i := len(m.pending) - 1; i >= 0; i-- {
		term = m.around(i, term)
	}
	return term.Arrow
}

// around is the ith pending rule, with result in its hole, applied to the stack that it had.
func (m *Machine) around(i int, result debruijn.Term) debruijn.Term {
	top := m.base
	if i+1 < len(m.pending) {
		top = m.pending[i+1].base
	}
	return applied(m.pending[i].Fill(result), m.args[m.pending[i].base:top])
}

func applied(fun debruijn.Term, stack []debruijn.Term) debruijn.Term {
	args := slices.Clone(stack[max(len(stack)-delta.MaxShown, 0):])
	slices.Reverse(args)
	return debruijn.Apply(fun, args)
}
