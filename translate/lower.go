// Package translate takes checked programs to lower forms. [Lower] removes the course
// extensions' sugar, once for every engine; the packages below go on from its result.
package translate

import (
	"slices"
	"strconv"

	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// Lower is a program in the core language. The sides of its asserts become the last definitions.
func Lower(p *pcf.Program) *core.Program {
	l := &lowerer{
		program: &core.Program{Untyped: p.Untyped},
		globals: make(map[*syntax.Def]*core.Def, len(p.Defs)),
		locals:  map[string][]*core.Binder{},
	}
	for _, def := range p.Defs {
		l.globals[def] = l.define(def.Name.Text, def.Span)
	}
	for _, def := range p.Defs {
		l.globals[def].Body = l.term(def.Body)
	}
	for i, assert := range p.Asserts {
		number := strconv.Itoa(i + 1)
		check := core.Check{Span: assert.Span, Actual: l.define("actual"+number, assert.Span), Expected: l.define("expected"+number, assert.Span)}
		actual, expected := assert.Sides()
		check.Actual.Body, check.Expected.Body = l.term(actual), l.term(expected)
		l.program.Checks = append(l.program.Checks, check)
	}
	l.program.Main = l.globals[p.Main]
	renameShadowed(l.program.Defs, len(p.Defs))
	return l.program
}

type lowerer struct {
	program *core.Program
	globals map[*syntax.Def]*core.Def
	locals  map[string][]*core.Binder
}

func (l *lowerer) define(name string, at source.Span) *core.Def {
	def := &core.Def{Name: name, Index: len(l.program.Defs), Span: at}
	l.program.Defs = append(l.program.Defs, def)
	return def
}

// renameShadowed makes names unique. Of the first n, which are the user's, the last
// with each name keeps it.
func renameShadowed(defs []*core.Def, n int) {
	owner := make(map[string]*core.Def, len(defs))
	for _, def := range slices.Concat(defs[n:], defs[:n]) {
		owner[def.Name] = def
	}
	numbers := map[string]int{}
	for _, def := range defs {
		for name := def.Name; owner[def.Name] != def; {
			numbers[name]++
			if def.Name = name + "_" + strconv.Itoa(numbers[name]); owner[def.Name] == nil {
				owner[def.Name] = def
			}
		}
	}
}

// An alias is a source name for a binder.
type alias struct {
	name   string
	binder *core.Binder
}

func (l *lowerer) within(aliases []alias, t syntax.Term) core.Expr {
	for _, a := range aliases {
		l.locals[a.name] = append(l.locals[a.name], a.binder)
	}
	e := l.term(t)
	for _, a := range aliases {
		l.locals[a.name] = l.locals[a.name][:len(l.locals[a.name])-1]
	}
	return e
}

// under lowers t in the scope of a new binder.
func (l *lowerer) under(name syntax.Name, t syntax.Term) (*core.Binder, core.Expr) {
	binder := &core.Binder{Name: name.Text}
	return binder, l.within([]alias{{name.Text, binder}}, t)
}

func (l *lowerer) terms(terms ...syntax.Term) []core.Expr {
	exprs := make([]core.Expr, len(terms))
	for i, t := range terms {
		exprs[i] = l.term(t)
	}
	return exprs
}

func (l *lowerer) term(t syntax.Term) core.Expr {
	switch t := t.(type) {
	case *syntax.Var:
		return &core.Var{Binder: l.locals[t.Name][len(l.locals[t.Name])-1]}
	case *syntax.Global:
		return &core.Global{Def: l.globals[t.Def]}
	case *syntax.Const:
		return &core.Const{Name: t.Name}
	case *syntax.Int:
		return &core.Int{Value: t.Value}
	case *syntax.Bool:
		return &core.Bool{Value: t.Value}
	case *syntax.Prim:
		return &core.Prim{Op: t.Op, Args: l.terms(t.Args...), Span: t.Span}
	case *syntax.If:
		return &core.If{Cond: l.term(t.Cond), Then: l.term(t.Then), Else: l.term(t.Else), Span: t.Span}
	case *syntax.Lambda:
		param, body := l.under(t.Param, t.Body)
		return &core.Lam{Param: param, Strict: t.Strict, Body: body, Span: t.Span}
	case *syntax.Rec:
		self, body := l.under(t.Self, t.Body)
		return &core.Rec{Self: self, Body: body}
	case *syntax.App, *syntax.Con:
		return l.application(t)
	case *syntax.Let:
		bound := t.Value
		if t.Recursive {
			bound = &syntax.Rec{Self: t.Name, Body: t.Value}
		}
		name, body := l.under(t.Name, t.Body)
		return &core.Let{Name: name, Value: l.term(bound), Body: body}
	case *syntax.Cons:
		return &core.Con{Con: value.Cons, Args: l.terms(t.Head, t.Tail), Span: t.Span}
	case *syntax.List:
		list := &core.Con{Con: value.Nil, Span: t.Span}
		for _, item := range slices.Backward(t.Items) {
			list = &core.Con{Con: value.Cons, Args: []core.Expr{l.term(item), list}, Span: item.Where().To(t.Span)}
		}
		return list
	case *syntax.Tuple:
		return &core.Con{Con: value.Tuple(len(t.Items)), Args: l.terms(t.Items...), Span: t.Span}
	case *syntax.Case:
		return l.caseOf(t)
	}
	return &core.Fail{Span: t.Where(), Hole: true}
}

// application lowers a call. A constructor takes its fields at once, or is wrapped in λs.
func (l *lowerer) application(t syntax.Term) core.Expr {
	head, args := syntax.Spine(t)
	var e core.Expr
	if con, ok := head.(*syntax.Con); !ok {
		e = l.term(head)
	} else if c := con.Variant.Con; len(args) >= c.Arity {
		e, args = &core.Con{Con: c, Args: l.terms(args[:c.Arity]...), Span: t.Where()}, args[c.Arity:]
	} else {
		e = constructorFunction(c, con.Span)
	}
	for _, arg := range args {
		at := t.Where()
		at.End = max(at.Start, arg.Where().End)
		e = &core.App{Fun: e, Arg: l.term(arg), Span: at}
	}
	return e
}

func constructorFunction(c *value.Constructor, at source.Span) core.Expr {
	con := &core.Con{Con: c, Args: make([]core.Expr, c.Arity), Span: at}
	var e core.Expr = con
	for i := c.Arity - 1; i >= 0; i-- {
		field := &core.Binder{Name: "x" + strconv.Itoa(i+1)}
		con.Args[i], e = &core.Var{Binder: field}, &core.Lam{Param: field, Body: e, Span: at}
	}
	return e
}
