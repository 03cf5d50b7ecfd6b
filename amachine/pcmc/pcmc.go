// Package pcmc rewrites Partial Categorical Multi-Combinators, from Lins, "Partial
// Categorical Multi-Combinators and Church-Rosser Theorems".
//
// The state is one expression, as in package cmc, with two differences. A variable is a
// co-De Bruijn number: 0 is the first argument. And so a function can take fewer arguments
// than it needs (law P.4): they go into a frame under a smaller L, and laws P.1, P.2 and
// P.5 then carry that frame through the body, which leaves a new closed function.
//
// The laws may fire in any order, and there are two here. Programs are lambda lifted
// first. We add named combinators, and the constants and dump of amachine/internal/delta.
package pcmc

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/multi"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

type machine struct {
	multi.Machine
	rightmost bool
}

// Load compiles a program by rules T′.1 to T′.6, to be rewritten leftmost-outermost.
// It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	return load(program, false)
}

// LoadRightmost is [Load] for the order of section 3.3. Before a function copies its
// arguments, those that are partial applications are reduced, the rightmost first.
// All else is rewritten leftmost-outermost, so every program that ends still does.
func LoadRightmost(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	return load(program, true)
}

func load(program *core.Program, rightmost bool) (amachine.Machine, error) {
	m := &machine{rightmost: rightmost}
	coDeBruijn := func(position, _ int) multi.Var { return multi.Var(position) }
	if err := m.Load(program, multi.Scheme{Number: coDeBruijn}); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *machine) Step() (rule *amachine.Rule, err error) {
	m.Last, err = m.step()
	return m.Last, err
}

func (m *machine) step() (*amachine.Rule, error) {
	if next, rule := m.uncover(m.Focus); rule != nil {
		m.Put(next)
		return rule, nil
	}
	closure, ok := m.Focus.(*multi.Closure)
	if !ok || m.Stack.Len() == 0 {
		return m.Builtin()
	}
	function := closure.Code.(*multi.Abs)
	taken := min(m.Stack.Len(), function.Arity)
	for i := taken - 1; i >= 0 && m.rightmost; i-- {
		if arg, rule := m.reducePartial(m.Stack.At(i)); rule != nil {
			m.Stack.Set(i, arg)
			return rule, nil
		}
	}
	next, rule := m.apply(function, m.Stack.Take(taken))
	m.Put(next)
	return rule, nil
}

// uncover rewrites an expression in function position. It returns no law for a constant,
// or for a function that is ready to be applied.
func (m *machine) uncover(e multi.Expr) (multi.Expr, *amachine.Rule) {
	switch e := e.(type) {
	case *multi.Entry:
		return e.Code, multi.RuleScript
	case *multi.Closure:
		function, ok := e.Code.(*multi.Abs)
		if !ok {
			return m.open(e)
		}
		if function.Pending {
			if body, rule := m.carry(function.Body); rule != nil {
				return &multi.Closure{Code: &multi.Abs{Arity: function.Arity, Body: body, Pending: true}}, rule
			}
			function.Pending = false
		}
	}
	return e, nil
}

// carry takes the leftmost partial frame in a function's body one step further in.
// It enters no other closure, so it goes no deeper than the program does.
func (m *machine) carry(e multi.Expr) (multi.Expr, *amachine.Rule) {
	switch e := e.(type) {
	case *multi.Closure:
		if isPartial(e) {
			return m.open(e)
		}
	case *multi.App:
		if fun, rule := m.carry(e.Fun); rule != nil {
			return &multi.App{Fun: fun, Args: e.Args}, rule
		}
		for i := range e.Args {
			if arg, rule := m.carry(e.Args[i]); rule != nil {
				return withArgument(e, i, arg), rule
			}
		}
	}
	return e, nil
}
