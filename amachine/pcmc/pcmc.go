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
	// Two kinds of redex lie away from the far left. Both are rewritten in place, in
	// parts of the expression that have just been made and so are not shared.
	carrying []*multi.Expr // the closures with a partial frame, the leftmost last
	partials []partial     // the partial applications being reduced, the innermost last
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
	if len(m.carrying) > 0 {
		return m.carry(), nil
	}
	if rule := m.reducePartial(); rule != nil {
		return rule, nil
	}
	if next, rule := m.uncover(m.Focus); rule != nil {
		m.Put(next)
		return rule, nil
	}
	function, ok := m.Focus.(*multi.Closure)
	if !ok || m.Stack.Len() == 0 {
		return m.Builtin()
	}
	taken := min(m.Stack.Len(), function.Code.(*multi.Abs).Arity)
	for i := taken - 1; i >= 0 && m.rightmost; i-- {
		if m.findPartial(m.Stack.Slot(i)) {
			return m.reducePartial(), nil
		}
	}
	next, rule := m.call(function, m.Stack.Take(taken))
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
		return m.open(e)
	}
	return e, nil
}

// call applies a function. After P.4, the next steps carry its frame through the body.
func (m *machine) call(function *multi.Closure, args []multi.Expr) (multi.Expr, *amachine.Rule) {
	result, rule := m.apply(function.Code.(*multi.Abs), args)
	if rule == lawP4 {
		m.carrying = append(m.carrying, &result.(*multi.Closure).Code.(*multi.Abs).Body)
	}
	return result, rule
}

// carry takes the leftmost partial frame one step further in.
func (m *machine) carry() (rule *amachine.Rule) {
	slot := m.carrying[len(m.carrying)-1]
	m.carrying = m.carrying[:len(m.carrying)-1]
	if *slot, rule = m.open((*slot).(*multi.Closure)); rule == lawP2 {
		app := (*slot).(*multi.App)
		for i := len(app.Args) - 1; i >= 0; i-- {
			m.carrying = append(m.carrying, &app.Args[i])
		}
		m.carrying = append(m.carrying, &app.Fun)
	}
	return rule
}
