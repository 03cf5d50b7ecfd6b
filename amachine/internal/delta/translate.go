package delta

import "pcflab/translate/core"

// Constants tells what the names that [Translate] put into a program stand for.
type Constants struct {
	added map[*core.Const]*Constant
	waits bool
}

// Of is the constant for a *core.Int, a *core.Bool or a *core.Const.
func (c *Constants) Of(e core.Expr) *Constant {
	if name, ok := e.(*core.Const); ok && c.added[name] != nil {
		return c.added[name]
	}
	return Inert(e)
}

// Waits reports whether the program has a built-in function, and so needs a dump.
func (c *Constants) Waits() bool { return c.waits }

// Translate rewrites the definitions of a program with nothing but variables, names,
// constants, lazy λ, rec and application. Each keeps its index.
func Translate(program *core.Program) ([]*core.Def, *Constants) {
	t := translator{Constants: &Constants{added: map[*core.Const]*Constant{}}}
	for _, def := range program.Defs {
		t.defs = append(t.defs, &core.Def{Name: def.Name, Index: def.Index, Span: def.Span})
	}
	for i, def := range program.Defs {
		t.defs[i].Body = t.translate(def.Body)
	}
	return t.defs, t.Constants
}

type translator struct {
	*Constants
	defs []*core.Def
}

func (t *translator) translate(e core.Expr) core.Expr {
	switch e := e.(type) {
	case *core.Global:
		return &core.Global{Def: t.defs[e.Def.Index]}
	case *core.App:
		return &core.App{Fun: t.translate(e.Fun), Arg: t.translate(e.Arg)}
	case *core.Lam:
		if e.Strict {
			return t.call(&Constant{kind: strict, source: e}, lambda(e.Body, e.Param))
		}
		return &core.Lam{Param: e.Param, Body: t.translate(e.Body)}
	case *core.Rec:
		return &core.Rec{Self: e.Self, Body: t.translate(e.Body)}
	case *core.Let:
		return t.translate(&core.App{Fun: lambda(e.Body, e.Name), Arg: e.Value})
	case *core.Prim:
		return t.call(&Constant{kind: operator, source: e}, e.Args...)
	case *core.If:
		return t.call(&Constant{kind: conditional, source: e}, e.Cond, e.Then, e.Else)
	case *core.Con:
		return t.call(&Constant{kind: constructor, con: e.Con}, e.Args...)
	case *core.Case:
		args := core.Children(e)
		for i, alt := range e.Alts {
			args[i+1] = lambda(alt.Body, alt.Fields...)
		}
		return t.call(&Constant{kind: selector, source: e}, args...)
	case *core.Fail:
		return t.call(&Constant{kind: failure, source: e})
	}
	return e
}

func (t *translator) call(k *Constant, args ...core.Expr) core.Expr {
	name := &core.Const{}
	t.added[name] = k
	t.waits = t.waits || k.kind != constructor
	var call core.Expr = name
	for _, arg := range args {
		call = &core.App{Fun: call, Arg: t.translate(arg)}
	}
	return call
}

func lambda(body core.Expr, params ...*core.Binder) core.Expr {
	for i := len(params) - 1; i >= 0; i-- {
		body = &core.Lam{Param: params[i], Body: body}
	}
	return body
}
