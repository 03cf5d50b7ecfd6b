package hnf

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/shifted"
)

// The paper does not name the controller's rules, so each goes by what NF is applied to.
var (
	nfVariable          = &amachine.Rule{Name: "NF variable", Says: "A variable or a constant is a normal form."}
	nfCurPremise        = &amachine.Rule{Name: "NF cur premise", Says: "The controller goes under an abstraction."}
	nfCurConclusion     = &amachine.Rule{Name: "NF cur conclusion", Says: "The body is normal: put its cur back around it."}
	nfAppFunction       = &amachine.Rule{Name: "NF app premise", Says: "The controller normalizes the function of an application."}
	nfAppArgument       = &amachine.Rule{Name: "NF app premise", Says: "The function is normal: now normalize its argument."}
	nfAppConclusion     = &amachine.Rule{Name: "NF app conclusion", Says: "Both sides are normal: put the application back together."}
	nfClosurePremise    = &amachine.Rule{Name: "NF closure premise", Says: "The controller meets a closure, and starts the machine on it."}
	nfClosureConclusion = &amachine.Rule{Name: "NF closure conclusion", Says: "The machine has found a head normal form: the controller looks inside it."}
	nfClosureShared     = &amachine.Rule{Name: "NF closure shared", Says: "This closure has been reduced before: look inside the head normal form that it keeps."}
)

// control is one step of NF(term).
func (m *machine) control(term debruijn.Term) *amachine.Rule {
	if _, isClosure := term.(*shifted.Closure); !isClosure {
		m.Found(1)
	}
	switch term := term.(type) {
	case *debruijn.Cur: // NF(cur(C)) → cur(C′), where NF(C) → C′
		m.Await(shifted.Premise{Rule: nfCurConclusion, Context: &debruijn.Cur{Name: term.Name, Body: shifted.Hole}})
		m.normalize(term.Body)
		return nfCurPremise
	case *debruijn.App: // NF(A B) → A′ B′, where NF(A) → A′ and NF(B) → B′
		m.Await(shifted.Premise{Rule: nfAppArgument, Context: &debruijn.App{Fun: shifted.Hole, Arg: shifted.NF{Term: term.Arg}}})
		m.normalize(term.Fun)
		return nfAppFunction
	case *shifted.Closure: // NF(ξ; C) → A′, where (ξ, C, ∅) → (A, end, ∅) and NF(A) → A′
		if term.Reduced != nil {
			m.normalize(term.Reduced)
			return nfClosureShared
		}
		m.unwindClosure(term)
		return nfClosurePremise
	default: // NF(↑ᵐ(0)) → ↑ᵐ(0)
		m.End(term)
		return nfVariable
	}
}

func (m *machine) normalize(term debruijn.Term) { m.Go(shifted.Env{}, shifted.NF{Term: term}) }

func (m *machine) unwindClosure(closure *shifted.Closure) {
	m.Await(shifted.Premise{Rule: nfClosureConclusion, Context: shifted.NF{Term: shifted.Hole}, Shared: closure})
	m.Go(closure.Env, closure.Code)
}
