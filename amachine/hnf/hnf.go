// Package hnf is the machine of section 9 of Asperti, "A categorical understanding of
// environment machines". It computes head normal forms, and a controller runs it again on
// their arguments until the whole term is normal.
//
// A state is a triple (↑ⁿ(ξ), C, S), as in package strong, but closures are code too. A
// head normal form is cur(… cur(↑ᵐ(0) χ₁ … χᵣ)), whose arguments χ are closures that have
// not been looked at. So a result can be run again, in another environment. The head
// normal form of a closure is kept in it, and is not computed twice. A variable m is
// written ↑ᵐ(0).
//
// Rules 2, 6 and 7, and the controller's, have premises, which amachine/internal/shifted
// keeps as a list.
package hnf

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/shifted"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	rule1Shared     = &amachine.Rule{Name: "rule 1 shared", Says: "The argument is a closure, and the environment is the identity: push that closure itself."}
	rule2Premise    = &amachine.Rule{Name: "rule 2 premise", Says: "An abstraction has an argument: first reduce the abstraction by itself."}
	rule2Conclusion = &amachine.Rule{Name: "rule 2 conclusion", Says: "The abstraction is in head normal form: run its body with only the argument bound.", Call: true}
	rule2Prime      = &amachine.Rule{Name: "rule 2′", Says: "An abstraction moves its argument from the stack to the environment.", Call: true}
	rule3           = &amachine.Rule{Name: "rule 3", Says: "No environment is left, so this is the head variable: shift it, and keep its arguments as they are."}
	rule4           = &amachine.Rule{Name: "rule 4", Says: "The variable is m+1: drop the newest binding, add up the shifts, and look for m."}
	rule5           = &amachine.Rule{Name: "rule 5", Says: "The variable is 0: run what it is bound to, with only the shift for an environment."}
	rule6Premise    = &amachine.Rule{Name: "rule 6 premise", Says: "The code is a closure: first reduce it by itself."}
	rule6Conclusion = &amachine.Rule{Name: "rule 6 conclusion", Says: "Keep the head normal form in the closure, and run it in the closure's place."}
	rule6Shared     = &amachine.Rule{Name: "rule 6 shared", Says: "This closure has been reduced before: run the head normal form that it keeps."}

	ruleConstant = &amachine.Rule{Name: "constant (added)", Says: "A constant is the head: keep its arguments as they are."}
)

type machine struct {
	shifted.Machine
	prime bool
}

// Load compiles a pure term for the machine with rule 2, which reduces a function before
// it applies it. It is an [amachine.TermLoader].
func Load(term core.Expr, _ *budget.Meter) (amachine.Normalizer, error) {
	return start(term, false), nil
}

// LoadPrime is [Load] with Crégut's rule 2′, which applies a function as it is.
func LoadPrime(term core.Expr, _ *budget.Meter) (amachine.Normalizer, error) {
	return start(term, true), nil
}

// start is N(C) = NF(↑⁰(id); C), whose premise is the state (↑⁰(id), C, ∅).
func start(term core.Expr, prime bool) *machine {
	m := &machine{prime: prime}
	m.unwindClosure(&shifted.Closure{Code: debruijn.Compile(term, true)})
	return m
}

func (m *machine) Step() (*amachine.Rule, error) {
	if m.Ended {
		return m.conclude(), nil
	}
	switch code := m.Code.(type) {
	case *debruijn.App:
		return m.application(code), nil
	case *debruijn.Cur:
		return m.abstraction(code), nil
	case debruijn.Shifted:
		return m.lookUp(code), nil
	case *shifted.Closure: // rule 6: (ξ′, (ξ″; C), S) → (ξ′, N, S), where (ξ″, C, ∅) → (N, end, ∅)
		if code.Reduced != nil {
			m.Code = code.Reduced
			return rule6Shared, nil
		}
		m.Await(shifted.Premise{Rule: rule6Conclusion, Context: &shifted.Closure{Env: m.Env, Code: shifted.Hole}, Shared: code})
		m.Go(code.Env, code.Code)
		return rule6Premise, nil
	case shifted.NF:
		return m.control(code.Term), m.CheckSize()
	}
	m.endWith(m.Code)
	return ruleConstant, nil
}

func (m *machine) application(app *debruijn.App) *amachine.Rule {
	switch closure, isClosure := app.Arg.(*shifted.Closure); {
	case isClosure && m.Env == shifted.Env{}:
		// Rule 1, with χ for ↑⁰(id); χ. Were it wrapped at each use, the layers would pile up.
		m.Push(closure)
		m.Code = app.Fun
		return rule1Shared
	default: // rule 1
		m.Unwind(app)
		return shifted.Rule1
	}
}

func (m *machine) abstraction(cur *debruijn.Cur) *amachine.Rule {
	switch {
	case m.Len() == 0: // rule 7
		m.Under(cur)
		return shifted.Rule7Premise
	case m.prime: // rule 2′: (↑ⁿ(ξ), cur(C), χ.S) → (↑⁰⟨↑ⁿ(ξ), χ⟩, C, S)
		m.Go(m.Bind(m.Env, m.Pop()), cur.Body)
		return rule2Prime
	default: // rule 2: (ξ, cur(C), χ.S) → (↑⁰⟨↑⁰(id), χ⟩, M, S), where (ξ, cur(C), ∅) → (cur(M), end, ∅)
		m.Await(shifted.Premise{Rule: rule2Conclusion, Context: shifted.Hole})
		return rule2Premise
	}
}

func (m *machine) lookUp(index debruijn.Shifted) *amachine.Rule {
	switch n, pair := m.Env.Shift, m.Env.Pair; {
	case pair == nil: // rule 3: (↑ⁿ(id), ↑ᵐ(0), χ₁ … χᵣ) → (↑ᵐ⁺ⁿ(0) χ₁ … χᵣ, end, ∅)
		m.endWith(index + debruijn.Shifted(n))
		return rule3
	case index > 0: // rule 4: (↑ⁿ⟨↑ᵖ(ξ), χ⟩, ↑ᵐ⁺¹(0), S) → (↑ⁿ⁺ᵖ(ξ), ↑ᵐ(0), S)
		m.Go(pair.Rest.By(n), index-1)
		return rule4
	default: // rule 5: (↑ⁿ⟨ξ, χ⟩, ↑⁰(0), S) → (↑ⁿ(id), χ, S)
		m.Go(shifted.Env{Shift: n}, pair.Top)
		return rule5
	}
}

// endWith ends with head applied to the whole stack.
func (m *machine) endWith(head debruijn.Term) {
	for m.Len() > 0 {
		head = &debruijn.App{Fun: head, Arg: m.Pop()}
	}
	m.End(head)
}

// conclude finishes the newest pending rule, whose premise has ended with m.Code.
func (m *machine) conclude() *amachine.Rule {
	premise, ok := m.Resume()
	if !ok {
		return nil
	}
	result := m.Code
	if premise.Shared != nil {
		*premise.Shared = shifted.Closure{Reduced: result}
	}
	switch premise.Rule {
	case rule2Conclusion:
		m.Go(m.Bind(shifted.Env{}, m.Pop()), result.(*debruijn.Cur).Body)
	case rule6Conclusion:
		m.Go(premise.Context.(*shifted.Closure).Env, result)
	case nfClosureConclusion:
		m.normalize(result)
	case nfAppArgument:
		m.Await(shifted.Premise{Rule: nfAppConclusion, Context: &debruijn.App{Fun: result, Arg: shifted.Hole}})
		m.Go(shifted.Env{}, premise.Context.(*debruijn.App).Arg)
	default: // rule 7, and the controller's cur and application
		m.End(premise.Fill(result))
	}
	return premise.Rule
}
