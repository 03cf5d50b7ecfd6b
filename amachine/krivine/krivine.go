// Package krivine is Krivine's machine: Table 3 of Asperti, "A categorical understanding
// of environment machines". It passes arguments by name.
//
// A state is a triple (ξ, C, S). The code C is a λ-term with De Bruijn numbers for
// variables. A closure (ξ; N) is a term with the environment that it was met in. The
// environment ξ is id, or a pair ⟨ξ′, α⟩ whose α is the closure of the variable 0. The
// stack S holds the closures of the arguments that C is applied to. When the machine
// reaches a constant c, the state is (c, END, S).
//
// The five rules are numbered as in the proof of Theorem 4.2. We add definitions, rec, and
// the constants and dump of amachine/internal/delta.
package krivine

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

var (
	rule1 = &amachine.Rule{Name: "rule 1", Says: "The variable is n+1: drop the newest binding, and look for n."}
	rule2 = &amachine.Rule{Name: "rule 2", Says: "The variable is 0: open its closure, and go on with that code and environment."}
	rule3 = &amachine.Rule{Name: "rule 3", Says: "The variable is 0, and stands for a constant: the code is at its END."}
	rule4 = &amachine.Rule{Name: "rule 4", Says: "An abstraction moves its argument from the stack to the environment.", Call: true}
	rule5 = &amachine.Rule{Name: "rule 5", Says: "An application pushes its argument, unevaluated, and goes on with the function."}

	ruleConstant = &amachine.Rule{Name: "constant (added)", Says: "A constant needs no environment: the code is at its END."}
	ruleRec      = &amachine.Rule{Name: "rec (added)", Says: "Bind the variable 0 to this very term, and go on with its body."}
	ruleName     = &amachine.Rule{Name: "name (added)", Says: "Replace a name by its definition, which needs no environment."}
)

// A pair is an environment; nil is id.
type pair struct {
	rest *pair
	top  debruijn.Term // a *closure or a debruijn.Const
}

type closure struct {
	env  *pair
	code debruijn.Term
}

type machine struct {
	env   *pair
	code  debruijn.Term
	ended bool // the state is (code, END, stack), and code is a constant
	stack delta.Stack[debruijn.Term]

	globals   []*debruijn.Global
	hasDump   bool
	last      *amachine.Rule
	allocated int64
	shown     notation.Memo[debruijn.Term]
}

// Load compiles a program for Krivine's machine. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	globals, constants := debruijn.CompileProgram(program)
	m := &machine{globals: globals, hasDump: constants.Waits()}
	m.stack = delta.NewStack[debruijn.Term](m)
	return m, nil
}

func (m *machine) Step() (rule *amachine.Rule, err error) {
	m.last, err = m.step()
	return m.last, err
}

func (m *machine) step() (*amachine.Rule, error) {
	switch code := m.code.(type) {
	case debruijn.Index:
		return m.lookUp(code), nil
	case *debruijn.Cur: // rule 4: (ξ, cur(M), α.S) → (⟨ξ, α⟩, M, S)
		if m.stack.Len() == 0 {
			return m.builtin(nil, &closure{m.env, code})
		}
		m.env, m.code = m.bind(m.env, m.stack.Pop()), code.Body
		return rule4, nil
	case *debruijn.App: // rule 5: (ξ, M N, S) → (ξ, M, (ξ; N).S)
		m.stack.Push(m.close(m.env, code.Arg))
		m.code = code.Fun
		return rule5, nil
	case *debruijn.Rec: // (ξ, rec(M), S) → (⟨ξ, (ξ; rec(M))⟩, M, S)
		m.env, m.code = m.bind(m.env, m.close(m.env, code)), code.Body
		return ruleRec, nil
	case *debruijn.Global: // (ξ, name, S) → (id, M, S)
		m.env, m.code = nil, code.Body
		return ruleName, nil
	}
	if !m.ended { // (ξ, c, S) → (c, END, S)
		m.open(m.code)
		return ruleConstant, nil
	}
	return m.builtin(m.code.(debruijn.Const).Constant, m.code)
}

func (m *machine) lookUp(n debruijn.Index) *amachine.Rule {
	switch _, isClosure := m.env.top.(*closure); {
	case n > 0: // rule 1: (⟨α, β⟩, n+1, S) → (α, n, S)
		m.env, m.code = m.env.rest, n-1
		return rule1
	case isClosure: // rule 2: (⟨α, (ξ; N)⟩, 0, S) → (ξ, N, S)
		m.open(m.env.top)
		return rule2
	default: // rule 3: (⟨α, β⟩, 0, S) → (β, END, S)
		m.open(m.env.top)
		return rule3
	}
}

func (m *machine) builtin(k *delta.Constant, self debruijn.Term) (*amachine.Rule, error) {
	next, rule, err := m.stack.Step(k, self)
	if rule != nil && err == nil {
		m.open(next)
	}
	return rule, err
}

func (m *machine) open(item debruijn.Term) {
	if c, ok := item.(*closure); ok {
		m.env, m.code, m.ended = c.env, c.code, false
	} else {
		m.env, m.code, m.ended = nil, item, true
	}
}

// close makes the closure (env; code). A constant stays bare: it is the β of rule 3.
func (m *machine) close(env *pair, code debruijn.Term) debruijn.Term {
	if _, ok := code.(debruijn.Const); ok {
		return code
	}
	m.allocated++
	return &closure{env, code}
}

func (m *machine) bind(env *pair, item debruijn.Term) *pair {
	m.allocated++
	return &pair{env, item}
}

func (m *machine) Constant(k *delta.Constant) debruijn.Term { return debruijn.Const{Constant: k} }

func (m *machine) Applied(fun debruijn.Term, args []debruijn.Term) debruijn.Term {
	// Only a constant can hold arguments and be a value, so fun is code too.
	var env *pair
	for i, arg := range args {
		env, fun = m.bind(env, arg), &debruijn.App{Fun: fun, Arg: debruijn.Index(len(args) - 1 - i)}
	}
	return m.close(env, fun)
}

func (m *machine) Enter(thunk value.Thunk) {
	m.stack.Reset()
	if def, ok := thunk.(*core.Def); ok {
		thunk = &closure{nil, m.globals[def.Index].Body}
	}
	m.open(thunk.(debruijn.Term))
}

func (m *machine) Head() value.Head {
	k, _ := m.code.(debruijn.Const)
	return m.stack.Head(k.Constant)
}

func (m *machine) Stats() amachine.Stats {
	return amachine.Stats{Allocated: m.allocated, MaxStack: m.stack.Deepest()}
}
