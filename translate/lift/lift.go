// Package lift turns a program into a script of supercombinators, by lambda lifting.
//
// Each inner λ becomes a definition of its own. The variables that it used from outside
// become its first parameters, and the place where it stood passes them:
//
//	twice = λf. map (λx. f (f x))      ⇒      twice = λf. map (c1 f)
//	                                          c1 = λf. λx. f (f x)
//
// A rec becomes a definition that uses its own name, and a let becomes a redex.
// That keeps every value, but not the sharing of a lazy engine: it is for machines that
// pass arguments by name.
package lift

import (
	"strconv"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/translate/core"
)

// maxPassed is how many variables lifting may pass on, over the whole program. The
// number can grow with the square of a program's size.
const maxPassed = 1_000_000

// Program lifts a program. In the result a λ stands only at the start of a definition,
// and there is no rec and no let. The program's definitions keep their indexes, and the
// new ones follow them. A *core.Const of the program is the same pointer in the result.
func Program(program *core.Program) (*core.Program, error) {
	l := lifter{taken: map[string]bool{}, numbers: map[string]int{}}
	for _, def := range program.Defs {
		l.defs = append(l.defs, &core.Def{Name: def.Name, Index: def.Index, Span: def.Span})
		l.taken[def.Name] = true
		l.reserveConstants(def.Body)
	}
	for i, def := range program.Defs {
		l.span = def.Span
		l.define(l.defs[i], def.Body)
		if l.passed > maxPassed {
			return nil, diag.Limitf("term-too-large", def.Span, "lambda lifting would pass more than %s variables to inner functions",
				phrase.Count(maxPassed)).Hintf("move some local functions to the top level, or use an engine that does not lift, such as `krivine`")
		}
	}
	lifted := &core.Program{Defs: l.defs, Untyped: program.Untyped}
	for _, check := range program.Checks {
		lifted.Checks = append(lifted.Checks, core.Check{Span: check.Span, Actual: l.defs[check.Actual.Index], Expected: l.defs[check.Expected.Index]})
	}
	if program.Main != nil {
		lifted.Main = l.defs[program.Main.Index]
	}
	return lifted, nil
}

type lifter struct {
	defs    []*core.Def
	taken   map[string]bool // the names of definitions and constants
	numbers map[string]int  // the last number given to each name
	span    source.Span     // of the definition at hand
	passed  int
}

// A combinator is a definition whose body is being lifted.
type combinator struct {
	own      map[*core.Binder]*core.Binder // from each variable met so far to its copy here
	captured []*core.Binder                // those that are bound outside, in order
}

func (l *lifter) reserveConstants(e core.Expr) {
	if k, ok := e.(*core.Const); ok {
		l.taken[k.Name] = true
	}
	for _, child := range core.Children(e) {
		l.reserveConstants(child)
	}
}

// define gives def the closed body `λcaptured. e`, and returns the variables that it captured.
func (l *lifter) define(def *core.Def, e core.Expr) []*core.Binder {
	c := &combinator{own: map[*core.Binder]*core.Binder{}}
	var self *core.Binder
	if rec, ok := e.(*core.Rec); ok {
		self, e = c.bind(rec.Self), rec.Body
	}
	body := l.abstraction(c, e)
	params := make([]*core.Binder, len(c.captured))
	for i, outer := range c.captured {
		params[i] = c.own[outer]
	}
	if self != nil {
		body = replace(body, self, func() core.Expr { return l.call(def, params) })
	}
	for i := len(params) - 1; i >= 0; i-- {
		body = &core.Lam{Param: params[i], Body: body}
	}
	def.Body = body
	return c.captured
}

// abstraction keeps the λs at the start of e, and lifts what follows them.
func (l *lifter) abstraction(c *combinator, e core.Expr) core.Expr {
	lam, ok := e.(*core.Lam)
	if !ok {
		return l.lift(c, e)
	}
	param := c.bind(lam.Param)
	return &core.Lam{Param: param, Strict: lam.Strict, Body: l.abstraction(c, lam.Body), Span: lam.Span}
}

func (l *lifter) lift(c *combinator, e core.Expr) core.Expr {
	switch e := e.(type) {
	case *core.Var:
		return &core.Var{Binder: c.use(e.Binder)}
	case *core.Global:
		return &core.Global{Def: l.defs[e.Def.Index]}
	case *core.Lam:
		return l.extract(c, "", e)
	case *core.Rec:
		return l.extract(c, e.Self.Name, e)
	case *core.Let:
		return &core.App{Fun: l.extract(c, "", &core.Lam{Param: e.Name, Body: e.Body}), Arg: l.lift(c, e.Value)}
	}
	return rebuild(e, c.bind, func(child core.Expr) core.Expr { return l.lift(c, child) })
}

// extract makes e a new definition, and returns what stands in its place.
func (l *lifter) extract(c *combinator, name string, e core.Expr) core.Expr {
	def := &core.Def{Name: l.newName(name), Index: len(l.defs), Span: l.span}
	l.defs = append(l.defs, def)
	captured := l.define(def, e)
	if l.passed > maxPassed {
		return &core.Global{Def: def} // the program will be refused, so waste no more on it
	}
	for i, variable := range captured {
		captured[i] = c.use(variable)
	}
	return l.call(def, captured)
}

func (l *lifter) call(def *core.Def, variables []*core.Binder) core.Expr {
	var call core.Expr = &core.Global{Def: def}
	if l.passed += len(variables); l.passed > maxPassed {
		return call
	}
	for _, variable := range variables {
		call = &core.App{Fun: call, Arg: &core.Var{Binder: variable}}
	}
	return call
}

// newName is wish if that is free, or else wish with a number. With no wish it is c1, c2 and so on.
func (l *lifter) newName(wish string) string {
	name := wish
	if wish == "" || wish == "_" {
		wish, name = "c", ""
	}
	for name == "" || l.taken[name] {
		l.numbers[wish]++
		name = wish + strconv.Itoa(l.numbers[wish])
	}
	l.taken[name] = true
	return name
}

func (c *combinator) bind(variable *core.Binder) *core.Binder {
	c.own[variable] = &core.Binder{Name: variable.Name}
	return c.own[variable]
}

// use is the copy of a variable, which is captured if it is not bound here.
func (c *combinator) use(variable *core.Binder) *core.Binder {
	if own := c.own[variable]; own != nil {
		return own
	}
	c.captured = append(c.captured, variable)
	return c.bind(variable)
}
