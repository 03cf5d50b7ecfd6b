// Package cmc rewrites Categorical Multi-Combinators, from Lins, Thompson and Peyton Jones,
// "On the Equivalence Between CMC and TIM", with law M*.4 from Lins, "Partial Categorical
// Multi-Combinators". It passes arguments by name.
//
// The state is one expression, and a fixed script that links names to code. A function of
// n+1 arguments is ⟨Lⁿ(y), ()⟩. It takes them all at once, into a frame (x₀, …, xₙ), and
// becomes the closure ⟨y, (x₀, …, xₙ)⟩. A variable is a De Bruijn number, so 0 is the last
// item of the frame. The law that applies at the far left of the expression fires next.
//
// Programs are lambda lifted first. We add the constants and dump of amachine/internal/delta.
package cmc

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/multi"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	lawM1 = &amachine.Rule{Name: "M*.1", Says: "Look-up: a variable fetches its item from the frame, counting from 0 at the right."}
	lawM2 = &amachine.Rule{Name: "M*.2", Says: "Distribution: each part of an application gets the frame."}
	lawM3 = &amachine.Rule{Name: "M*.3", Says: "Multi-β: a function takes all its arguments at once, as a new frame.", Call: true}
	lawM4 = &amachine.Rule{Name: "M*.4", Says: "A constant or a combinator has no variables, so it drops the frame."}
)

type machine struct{ multi.Machine }

// Load compiles a program by rules T.1 to T.4. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	m := &machine{}
	deBruijn := func(position, arity int) multi.Var { return multi.Var(arity - 1 - position) }
	if err := m.Load(program, multi.Scheme{Number: deBruijn, Labels: true}); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *machine) Step() (rule *amachine.Rule, err error) {
	switch focus := m.Focus.(type) {
	case *multi.Closure:
		m.Last, err = m.rewrite(focus.Code, focus.Frame)
	case *multi.Entry: // c ⇒ cᵣ
		m.Put(focus.Code)
		m.Last = multi.RuleScript
	default:
		m.Last, err = m.Builtin()
	}
	return m.Last, err
}

// rewrite applies the law for ⟨code, frame⟩.
func (m *machine) rewrite(code multi.Expr, frame *multi.Frame) (*amachine.Rule, error) {
	switch code := code.(type) {
	case multi.Var: // M*.1: ⟨n, (xₘ, …, x₁, x₀)⟩ ⇒ xₙ
		m.Put(frame.Items[frame.Size()-1-int(code)])
		return lawM1, nil
	case *multi.App: // M*.2: ⟨x₀ x₁ … xₙ, y⟩ ⇒ ⟨x₀, y⟩ … ⟨xₙ, y⟩
		m.Allocated += int64(1 + len(code.Args))
		m.Put(multi.Distribute(code, frame))
		return lawM2, nil
	case *multi.Abs: // M*.3: ⟨Lⁿ(y), w⟩ x₀ … xₙ xₙ₊₁ … ⇒ ⟨y, (x₀, …, xₙ)⟩ xₙ₊₁ …
		if m.Stack.Len() < code.Arity {
			return m.Builtin()
		}
		m.Allocated += 2
		m.Put(&multi.Closure{Code: code.Body, Frame: &multi.Frame{Items: m.Stack.Take(code.Arity)}})
		return lawM3, nil
	case *multi.Entry:
		if code.Label { // ⟨l, y⟩ ⇒ ⟨lᵣ, y⟩
			m.Allocated++
			m.Put(&multi.Closure{Code: code.Code, Frame: frame})
			return multi.RuleScript, nil
		}
	}
	m.Put(code) // M*.4: ⟨k, y⟩ ⇒ k
	return lawM4, nil
}
