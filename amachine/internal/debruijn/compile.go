package debruijn

import (
	"pcflab/amachine/internal/delta"
	"pcflab/translate/core"
)

// CompileProgram compiles each definition of a program, in order.
func CompileProgram(program *core.Program) ([]*Global, *delta.Constants) {
	defs, constants := delta.Translate(program)
	c := compiler{levels: map[*core.Binder]int{}, constants: constants}
	for _, def := range defs {
		c.globals = append(c.globals, &Global{Name: def.Name})
	}
	for i, def := range defs {
		c.globals[i].Body = c.compile(def.Body, 0)
	}
	return c.globals, constants
}

// Compile compiles a pure term with constants. Its variables are [Shifted], or [Index].
func Compile(e core.Expr, shifted bool) Term {
	c := compiler{levels: map[*core.Binder]int{}, constants: &delta.Constants{}, shifted: shifted}
	return c.compile(e, 0)
}

type compiler struct {
	levels    map[*core.Binder]int // how many binders stand outside each
	globals   []*Global
	constants *delta.Constants
	shifted   bool
}

func (c *compiler) compile(e core.Expr, depth int) Term {
	switch e := e.(type) {
	case *core.Var:
		index := depth - 1 - c.levels[e.Binder]
		if c.shifted {
			return Shifted(index)
		}
		return Index(index)
	case *core.App:
		return &App{c.compile(e.Fun, depth), c.compile(e.Arg, depth)}
	case *core.Lam:
		c.levels[e.Param] = depth
		return &Cur{e.Param.Name, c.compile(e.Body, depth+1)}
	case *core.Rec:
		c.levels[e.Self] = depth
		return &Rec{c.compile(e.Body, depth+1)}
	case *core.Global:
		return c.globals[e.Def.Index]
	}
	return Const{c.constants.Of(e)}
}

// Core gives a closed normal form its names back.
func Core(normal Term) core.Expr {
	type task struct {
		term  Term
		into  *core.Expr
		depth int
	}
	var result core.Expr
	var binders []*core.Binder
	for todo := []task{{normal, &result, 0}}; len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch t := next.term.(type) {
		case Index:
			*next.into = &core.Var{Binder: binders[next.depth-1-int(t)]}
		case Shifted:
			todo = append(todo, task{Index(t), next.into, next.depth})
		case Const:
			*next.into = t.Core()
		case *App:
			app := &core.App{}
			*next.into = app
			todo = append(todo, task{t.Arg, &app.Arg, next.depth}, task{t.Fun, &app.Fun, next.depth})
		case *Cur:
			lam := &core.Lam{Param: &core.Binder{Name: t.Name}}
			*next.into = lam
			binders = append(binders[:next.depth], lam.Param)
			todo = append(todo, task{t.Body, &lam.Body, next.depth + 1})
		}
	}
	return result
}
