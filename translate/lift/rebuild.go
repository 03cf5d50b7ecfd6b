package lift

import "pcflab/translate/core"

// replace puts a new term in place of each use of a variable, in a body that is already lifted.
func replace(e core.Expr, variable *core.Binder, with func() core.Expr) core.Expr {
	switch e := e.(type) {
	case *core.Var:
		if e.Binder == variable {
			return with()
		}
	case *core.Lam:
		return &core.Lam{Param: e.Param, Strict: e.Strict, Body: replace(e.Body, variable, with), Span: e.Span}
	}
	same := func(b *core.Binder) *core.Binder { return b }
	return rebuild(e, same, func(child core.Expr) core.Expr { return replace(child, variable, with) })
}

// rebuild copies one node that lifting keeps, with new children and new binders for the
// fields of a case. It returns a leaf as it is.
func rebuild(e core.Expr, bind func(*core.Binder) *core.Binder, child func(core.Expr) core.Expr) core.Expr {
	switch e := e.(type) {
	case *core.App:
		return &core.App{Fun: child(e.Fun), Arg: child(e.Arg), Span: e.Span}
	case *core.Prim:
		return &core.Prim{Op: e.Op, Args: each(e.Args, child), Span: e.Span}
	case *core.If:
		return &core.If{Cond: child(e.Cond), Then: child(e.Then), Else: child(e.Else), Span: e.Span}
	case *core.Con:
		return &core.Con{Con: e.Con, Args: each(e.Args, child), Span: e.Span}
	case *core.Case:
		copied := &core.Case{Scrutinee: child(e.Scrutinee), Span: e.Span}
		for _, alt := range e.Alts {
			fields := each(alt.Fields, bind)
			copied.Alts = append(copied.Alts, core.Alt{Con: alt.Con, Fields: fields, Body: child(alt.Body)})
		}
		if e.Default != nil {
			copied.Default = child(e.Default)
		}
		return copied
	}
	return e
}

func each[T any](items []T, change func(T) T) []T {
	changed := make([]T, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
