package ski

import (
	"slices"

	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A variable is a term only until its λ is translated. Its level counts the binders
// around it, its own included.
type variable struct {
	name  string
	level int32
	outer *variable // of the level before
}

func (x *variable) String() string    { return x.name }
func (x *variable) measured() measure { return measure{size: 1, innermost: x.level} }
func (*variable) isTerm()             {}

// occursIn takes constant time, because the variable being removed is always the innermost.
func (x *variable) occursIn(t Term) bool { return measureOf(t).innermost == x.level }

// An intermediate makes the "intermediate terms" of section 3.2, in which everything but λ
// is an application of a combinator. What becomes of each λ is up to abstract.
type intermediate struct {
	defs     []*Def
	bound    map[*core.Binder]*variable
	scope    *variable // the innermost
	abstract func(x *variable, body Term, mayBeForced bool) Term
}

func newIntermediate(p *core.Program, abstract func(*variable, Term, bool) Term) *intermediate {
	m := &intermediate{bound: map[*core.Binder]*variable{}, scope: &variable{}, abstract: abstract}
	taken := map[string]bool{}
	for _, def := range p.Defs {
		taken[def.Name] = true
	}
	for i, def := range p.Defs {
		name := def.Name
		for isReserved(name) || name != def.Name && taken[name] { // an untyped program may define its own S
			name += "_"
		}
		m.defs = append(m.defs, &Def{Name: name, Index: i})
	}
	return m
}

func (m *intermediate) term(e core.Expr) Term {
	switch e := e.(type) {
	case *core.Var:
		return m.bound[e.Binder]
	case *core.App:
		return Apply(m.term(e.Fun), m.term(e.Arg))
	case *core.Global: // rule 1
		return m.defs[e.Def.Index]
	case *core.Bool: // rules 2 and 3
		return Bool(e.Value)
	case *core.Int: // rule 4
		return Int(e.Value)
	case *core.Prim: // rules 5 to 12
		return m.applied(&Prim{e.Op, e.Span}, e.Args...)
	case *core.If: // rule 13
		return m.applied(&If{e.Span}, e.Cond, e.Then, e.Else)
	case *core.Rec: // rule 14
		return Apply(Y, m.lambda(e.Body, false, e.Self))
	case *core.Lam:
		if e.Strict {
			return Apply(Strict, m.lambda(e.Body, false, e.Param))
		}
		_, curried := e.Body.(*core.Lam)
		return m.lambda(e.Body, !curried, e.Param)
	case *core.Let:
		return Apply(m.lambda(e.Body, false, e.Name), m.term(e.Value))
	case *core.Const:
		return Const(e.Name)
	case *core.Con:
		return m.applied(Con{e.Con}, e.Args...)
	case *core.Case:
		return m.match(e)
	default:
		return &Fail{*e.(*core.Fail)}
	}
}

func (m *intermediate) applied(f Term, args ...core.Expr) Term {
	for _, arg := range args {
		f = Apply(f, m.term(arg))
	}
	return f
}

// lambda is λparams. body. It mayBeForced if the program can evaluate it without applying it.
func (m *intermediate) lambda(body core.Expr, mayBeForced bool, params ...*core.Binder) Term {
	if len(params) == 0 {
		return m.term(body)
	}
	x := &variable{params[0].Name, m.scope.level + 1, m.scope}
	m.bound[params[0]], m.scope = x, x
	inner := m.lambda(body, mayBeForced, params[1:]...)
	delete(m.bound, params[0])
	m.scope = x.outer
	return m.abstract(x, inner, mayBeForced)
}

func (m *intermediate) match(e *core.Case) Term {
	cons := make([]*value.Constructor, len(e.Alts))
	t := m.applied(&Case{cons, e.Default != nil, e.Span}, e.Scrutinee)
	for i, alt := range e.Alts {
		cons[i] = alt.Con
		t = Apply(t, m.lambda(alt.Body, false, alt.Fields...))
	}
	if e.Default != nil {
		t = Apply(t, m.term(e.Default))
	}
	return t
}

// canTellEta reports whether p could tell λx. f x from f. A strict parameter can, when f
// has no value, and so can the printer of untyped values.
func canTellEta(p *core.Program) bool {
	return p.Untyped || slices.ContainsFunc(p.Defs, func(def *core.Def) bool { return hasStrictLambda(def.Body) })
}

func hasStrictLambda(e core.Expr) bool {
	if lam, ok := e.(*core.Lam); ok && lam.Strict {
		return true
	}
	return slices.ContainsFunc(core.Children(e), hasStrictLambda)
}

// isPartial reports whether t is plainly a function: an atom with too few arguments for its rule.
func isPartial(t Term) bool {
	given := 0
	for app, ok := t.(*App); ok; app, ok = t.(*App) {
		t = app.Fun
		given++
	}
	return given < Arity(t)
}

// losesLambda reports whether the η rule would turn λx. body into what may not be a function.
func losesLambda(x *variable, body Term) bool {
	app, ok := body.(*App)
	return ok && app.Arg == Term(x) && !x.occursIn(app.Fun) && !isPartial(app.Fun)
}
