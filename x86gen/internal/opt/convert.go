package opt

import (
	"math"
	"slices"

	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/proc"
)

// A converter turns core into the optimiser's own form. It takes only the
// definitions that the checks and main can reach.
type converter struct {
	globals map[*core.Def]*variable
	locals  map[*core.Binder]*variable
	reached []*core.Def
	waiting int // operands that have been evaluated, and wait for the present one
}

// These keep the values that are alive at once few, however long a formula is.
const (
	maxWaiting    = 64 // past this many, an operand becomes a function of its own
	maxLogicDepth = 8  // of a formula that is turned into branches as a whole
)

// convert returns the program's globals, each with the fewest arguments that it is given.
func convert(p *core.Program) (*converter, []*variable) {
	c := &converter{globals: map[*core.Def]*variable{}, locals: map[*core.Binder]*variable{}}
	for _, check := range p.Checks {
		c.global(check.Actual, 0)
		c.global(check.Expected, 0)
	}
	if p.Main != nil {
		c.global(p.Main, 0)
	}
	var globals []*variable
	for i := 0; i < len(c.reached); i++ {
		g, body := c.globals[c.reached[i]], c.reached[i].Body
		for rec, ok := body.(*core.Rec); ok; rec, ok = body.(*core.Rec) {
			c.locals[rec.Self], body = g, rec.Body
		}
		g.global.body = c.expr(body)
		globals = append(globals, g)
	}
	return c, globals
}

func (c *converter) global(def *core.Def, args int) *variable {
	g := c.globals[def]
	if g == nil {
		g = &variable{name: def.Name, global: &global{span: def.Span}, use: usage{minArgs: math.MaxInt32}}
		c.globals[def], c.reached = g, append(c.reached, def)
	}
	g.use.minArgs = min(g.use.minArgs, int32(args))
	return g
}

func (c *converter) bind(b *core.Binder) *variable {
	v := &variable{name: b.Name}
	c.locals[b] = v
	return v
}

// applied converts an expression that is given some arguments.
func (c *converter) applied(e core.Expr, args int) expr {
	switch e := e.(type) {
	case *core.Global:
		return c.global(e.Def, args)
	case *core.Var:
		v := c.locals[e.Binder]
		v.use.minArgs = min(v.use.minArgs, int32(args))
		return v
	}
	return c.expr(e)
}

func (c *converter) expr(e core.Expr) expr {
	switch e := e.(type) {
	case *core.Var, *core.Global:
		return c.applied(e, 0)
	case *core.Int:
		return &literal{e.Value}
	case *core.Bool:
		return boolean(e.Value)
	case *core.Prim:
		return c.prim(e)
	case *core.If:
		m := choose(c.expr(e.Cond), c.expr(e.Then), c.expr(e.Else))
		m.span = e.Span
		return m
	case *core.Lam:
		return c.lambda(e)
	case *core.App:
		return c.app(e)
	case *core.Rec:
		self := c.bind(e.Self)
		return &let{self, c.expr(e.Body), self, true}
	case *core.Let:
		return c.let(e)
	case *core.Con:
		args := make([]expr, len(e.Args))
		for i, arg := range e.Args {
			args[i] = c.expr(arg)
		}
		return &construct{e.Con, args, e.Span}
	case *core.Case:
		return c.match(e)
	case *core.Fail:
		return &failure{e.Fault()}
	}
	panic("opt: an untyped term")
}

// let makes one binding of a `let rec`, which in core is a let and a rec.
func (c *converter) let(e *core.Let) *let {
	name, bound := c.bind(e.Name), e.Value
	rec, recursive := bound.(*core.Rec)
	if recursive {
		c.locals[rec.Self], bound = name, rec.Body
	}
	return &let{name, c.expr(bound), c.expr(e.Body), recursive}
}

func choose(condition, then, otherwise expr) *match {
	arms := []arm{{con: proc.True, body: then}, {con: proc.False, body: otherwise}}
	return &match{scrutinee: condition, binder: &variable{name: "b", scalar: true}, arms: arms}
}

// lambda gathers nested λs. It stops at a strict parameter, as a partial
// application must already evaluate that.
func (c *converter) lambda(e *core.Lam) *lambda {
	f := &lambda{span: e.Span}
	for {
		param := c.bind(e.Param)
		f.params = append(f.params, param)
		if e.Strict {
			f.body = strictLet(c.bind(e.Param), param, c.expr(e.Body))
			return f
		}
		inner, ok := e.Body.(*core.Lam)
		if !ok || len(f.params) == proc.MaxParams {
			f.body = c.expr(e.Body)
			return f
		}
		e = inner
	}
}

func (c *converter) app(e *core.App) *app {
	a := &app{span: e.Span}
	var fun core.Expr = e
	for inner, ok := e, true; ok; inner, ok = fun.(*core.App) {
		a.args, fun = append(a.args, c.expr(inner.Arg)), inner.Fun
	}
	slices.Reverse(a.args)
	a.fun = c.applied(fun, len(a.args))
	return a
}

func (c *converter) match(e *core.Case) *match {
	m := &match{scrutinee: c.expr(e.Scrutinee), binder: &variable{name: "v"}, span: e.Span}
	m.arms = make([]arm, len(e.Alts))
	for i, alt := range e.Alts {
		fields := make([]*variable, len(alt.Fields))
		for j, field := range alt.Fields {
			fields[j] = c.bind(field)
		}
		m.arms[i] = arm{alt.Con, fields, c.expr(alt.Body)}
	}
	if e.Default != nil {
		m.fallback = c.expr(e.Default)
	}
	return m
}

// prim evaluates the operands from left to right, then operates on their values.
func (c *converter) prim(e *core.Prim) expr {
	var first expr
	hole, waiting := &first, c.waiting
	defer func() { c.waiting = waiting }()
	operand := func(arg core.Expr) expr {
		converted := c.operand(arg)
		if isValue(converted) {
			return converted
		}
		if v, ok := converted.(*variable); ok {
			v.scalar = true
		}
		c.waiting++
		m := strictLet(&variable{name: "t", scalar: true}, converted, nil)
		*hole, hole = m, &m.fallback
		return m.binder
	}
	var result expr
	switch {
	case e.Op == value.Not:
		return choose(c.expr(e.Args[0]), boolean(false), boolean(true))
	case e.Op.Operand() == value.Bool:
		result = logic(e, operand, 0)
	default:
		p := &prim{e.Op, make([]expr, len(e.Args)), e.Span}
		for i, arg := range e.Args {
			p.args[i] = operand(arg)
		}
		result = p
	}
	*hole = result
	return first
}

func (c *converter) operand(e core.Expr) expr {
	p, nested := e.(*core.Prim)
	if !nested || c.waiting < maxWaiting {
		return c.expr(e)
	}
	defer func(waiting int) { c.waiting = waiting }(c.waiting)
	c.waiting = 0
	name := &variable{name: "rest"}
	rest := &lambda{params: freshVariables("_", 1), body: c.expr(e), span: p.Span, opaque: true}
	return &let{name: name, value: rest, body: &app{name, []expr{&literal{}}, p.Span}}
}

// logic turns a formula into branches. As `and` and `or` evaluate both sides,
// all its operands are evaluated before the first branch.
func logic(e core.Expr, operand func(core.Expr) expr, depth int) expr {
	p, ok := e.(*core.Prim)
	if !ok || p.Op.Operand() != value.Bool || depth == maxLogicDepth {
		return operand(e)
	}
	left := logic(p.Args[0], operand, depth+1)
	switch p.Op {
	case value.And:
		return choose(left, logic(p.Args[1], operand, depth+1), boolean(false))
	case value.Or:
		return choose(left, boolean(true), logic(p.Args[1], operand, depth+1))
	}
	return choose(left, boolean(false), boolean(true))
}
