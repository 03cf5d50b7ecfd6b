// Package strong is the machine of section 8 of Asperti, "A categorical understanding of
// environment machines": Krivine's machine, carried on under λ to the full normal form.
// It reduces the leftmost redex first, and shares no work.
//
// A state is a triple (↑ⁿ(ξ), C, S). The code C is a λ-term with De Bruijn numbers, and the
// stack S holds the closures of its arguments. The environment binds each variable to a
// closure or, if the machine has gone under its λ, to ↑⁰(0). Going under a λ should add one
// to every variable in the environment; the shift ↑ⁿ notes that, to be done on look-up. A
// finished normal form N is the state (N, end, ∅).
//
// Rules 6 and 7 have premises, which amachine/internal/shifted keeps as a list.
package strong

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/shifted"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	rule2           = &amachine.Rule{Name: "rule 2", Says: "An abstraction moves its argument from the stack to the environment.", Call: true}
	rule3           = &amachine.Rule{Name: "rule 3", Says: "The variable is m+1: drop the newest binding, add up the shifts, and look for m."}
	rule4           = &amachine.Rule{Name: "rule 4", Says: "The variable is 0, bound to a closure: open that, and add up the shifts."}
	rule5           = &amachine.Rule{Name: "rule 5", Says: "The variable belongs to a λ that stays, and has no arguments: its number is the sum of the shifts."}
	rule6First      = &amachine.Rule{Name: "rule 6 premise", Says: "The head can never be reduced: normalize its first argument."}
	rule6Next       = &amachine.Rule{Name: "rule 6 premise", Says: "That argument is done: normalize the next."}
	rule6Conclusion = &amachine.Rule{Name: "rule 6 conclusion", Says: "All the arguments are done: apply the head to them."}

	ruleConstant = &amachine.Rule{Name: "constant (added)", Says: "A constant with no arguments is a normal form."}
)

type machine struct{ shifted.Machine }

// Load compiles a pure term, and starts in (↑⁰(id), C, ∅). It is an [amachine.TermLoader].
func Load(term core.Expr, _ *budget.Meter) (amachine.Normalizer, error) {
	m := &machine{}
	m.Go(shifted.Env{}, debruijn.Compile(term, false))
	return m, nil
}

func (m *machine) Step() (*amachine.Rule, error) {
	if m.Ended {
		return m.conclude(), nil
	}
	return m.reduce(), m.CheckSize()
}

func (m *machine) reduce() *amachine.Rule {
	switch code := m.Code.(type) {
	case *debruijn.App: // rule 1
		m.Unwind(code)
		return shifted.Rule1
	case *debruijn.Cur:
		if m.Len() == 0 { // rule 7
			m.Under(code)
			m.Found(1)
			return shifted.Rule7Premise
		}
		// rule 2: (↑ⁿ(ξ), cur(C), χ.S) → (↑⁰⟨↑ⁿ(ξ), χ⟩, C, S)
		m.Go(m.Bind(m.Env, m.Pop()), code.Body)
		return rule2
	case debruijn.Index:
		return m.lookUp(code)
	}
	if m.Len() == 0 { // a constant is like the variable of rules 5 and 6
		m.End(m.Code)
		return ruleConstant
	}
	m.nextArgument(m.Code)
	return rule6First
}

func (m *machine) lookUp(index debruijn.Index) *amachine.Rule {
	n, pair := m.Env.Shift, m.Env.Pair
	switch closure, isClosure := pair.Top.(*shifted.Closure); {
	case index > 0: // rule 3: (↑ⁿ⟨↑ᵖ(ξ), χ⟩, m+1, S) → (↑ⁿ⁺ᵖ(ξ), m, S)
		m.Go(pair.Rest.By(n), index-1)
		return rule3
	case isClosure: // rule 4: (↑ⁿ⟨ξ, (↑ᵖ(ξ″); C)⟩, 0, S) → (↑ⁿ⁺ᵖ(ξ″), C, S)
		m.Go(closure.Env.By(n), closure.Code)
		return rule4
	case m.Len() == 0: // rule 5: (↑ⁿ⟨ξ, ↑⁰(0)⟩, 0, ∅) → (n, end, ∅)
		m.End(debruijn.Index(n))
		return rule5
	default: // rule 6: (↑ⁿ⟨ξ, ↑⁰(0)⟩, 0, χ₁ … χᵣ) → (n N₁ … Nᵣ, end, ∅), where χᵢ normalizes to Nᵢ
		m.nextArgument(debruijn.Index(n))
		return rule6First
	}
}

// nextArgument starts a premise of rule 6, for the argument that head is applied to next.
func (m *machine) nextArgument(head debruijn.Term) {
	arg := m.Pop().(*shifted.Closure)
	m.Await(shifted.Premise{Rule: rule6Conclusion, Context: &debruijn.App{Fun: head, Arg: shifted.Hole}})
	m.Go(arg.Env, arg.Code)
	m.Found(2) // the application, and the head of its argument
}

func (m *machine) conclude() *amachine.Rule {
	premise, ok := m.Resume()
	if !ok {
		return nil
	}
	m.End(premise.Fill(m.Code))
	if m.Len() > 0 {
		m.nextArgument(m.Code)
		return rule6Next
	}
	return premise.Rule
}
