package linear

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/delta"
)

var (
	ruleFst  = &amachine.Rule{Name: "fst", Says: "Take the left of the pair: the environment without its newest variable."}
	ruleSnd  = &amachine.Rule{Name: "snd", Says: "Take the right of the pair: the newest variable."}
	ruleCur  = &amachine.Rule{Name: "cur", Says: "Make a closure: the function's code with the present environment."}
	ruleApp  = &amachine.Rule{Name: "app", Says: "Open the closure: add the argument to its environment, and run its code.", Call: true}
	rulePush = &amachine.Rule{Name: "push", Says: "Save the environment on the stack, as it will be needed again."}
	ruleSwap = &amachine.Rule{Name: "swap", Says: "The left of a pair is done: save it, and take the environment back for the right."}
	ruleCons = &amachine.Rule{Name: "cons", Says: "Both sides are done: pair the saved one with this one."}

	ruleAppConstant = &amachine.Rule{Name: "app (added)", Says: "A constant has no code to run: it keeps its argument."}
)

// table1 is Table 1 of the paper. Tables 2 and 4 repeat it.
func (m *Machine) table1(in *Instr) (*amachine.Rule, error) {
	switch in.Op {
	case Fst: // (⟨α, β⟩, fst; C, S) → (α, C, S)
		m.Env = m.Env.(*Pair).Left
		return ruleFst, nil
	case Snd: // (⟨α, β⟩, snd; C, S) → (β, C, S)
		m.Env = m.Env.(*Pair).Right
		return ruleSnd, nil
	case Cur: // (ξ, cur(C₁); C₂, S) → (ξ; cur(C₁), C₂, S)
		m.Env = m.Close(m.Env, Cur, in.Body)
		return ruleCur, nil
	case App: // (⟨ξ; cur(C₁), α⟩, app; C₂, S) → (⟨ξ, α⟩, C₁; C₂, S)
		operands := m.Env.(*Pair)
		fun, ok := operands.Left.(*Closure)
		if !ok {
			return m.applyConstant(operands)
		}
		m.Env = m.pair(fun.Env, operands.Right)
		m.Prepend(fun.Body)
		return ruleApp, nil
	case Push: // (ξ, push; C, S) → (ξ, C, ξ.S)
		m.stack = append(m.stack, m.Env)
		return rulePush, nil
	case Swap: // (ξ₁, swap; C, ξ₂.S) → (ξ₂, C, ξ₁.S)
		m.Env, *m.Top() = *m.Top(), m.Env
		return ruleSwap, nil
	default: // cons: (ξ₁, cons; C, ξ₂.S) → (⟨ξ₂, ξ₁⟩, C, S)
		m.Env = m.pair(m.pop(), m.Env)
		return ruleCons, nil
	}
}

func (m *Machine) applyConstant(operands *Pair) (*amachine.Rule, error) {
	switch operands.Left.(type) {
	case name, *applied:
		m.stats.Allocated++
		m.Env = &applied{operands.Left, operands.Right}
		return ruleAppConstant, nil
	}
	return nil, delta.NotAFunction(headOf(operands.Left))
}

// RuleUnfreeze is the rule for [Unfreeze], in Tables 2 and 4.
var RuleUnfreeze = &amachine.Rule{Name: "unfreeze", Says: "The value is needed now: run the frozen code in its own environment."}

// RuleFreeze is the rule for [Freeze].
var RuleFreeze = &amachine.Rule{Name: "freeze", Says: "Put this code off: keep it, unevaluated, with the present environment."}

// Open goes on with the code and the environment of the closure that the environment is.
func (m *Machine) Open() {
	frozen := m.Env.(*Closure)
	m.Env = frozen.Env
	m.Prepend(frozen.Body)
}
