package delta

import (
	"slices"

	"pcflab/translate/core"
	"pcflab/translate/lift"
)

// A Combinator is a definition of a lifted program, taken apart.
type Combinator struct {
	Name   string
	Params map[*core.Binder]int // the position of each, from 0 for the first
	Body   core.Expr            // applications of variables, names and constants
}

// Script is [Translate] and then lambda lifting: the source language of Lins's papers.
// A *core.Global in it names the combinator at its definition's index. The combinators
// that lifting made come after those of the program.
func Script(program *core.Program) ([]Combinator, *Constants, error) {
	defs, constants := Translate(program)
	lifted, err := lift.Program(&core.Program{Defs: defs})
	if err != nil {
		return nil, nil, err
	}
	var script []Combinator
	for _, def := range lifted.Defs {
		c := Combinator{Name: def.Name, Params: map[*core.Binder]int{}, Body: def.Body}
		for lam, ok := c.Body.(*core.Lam); ok; lam, ok = c.Body.(*core.Lam) {
			position := len(c.Params)
			c.Params[lam.Param], c.Body = position, lam.Body
		}
		script = append(script, c)
	}
	return script, constants, nil
}

// Spine takes f a₁ … aₙ apart.
func Spine(e core.Expr) (fun core.Expr, args []core.Expr) {
	for app, ok := e.(*core.App); ok; app, ok = e.(*core.App) {
		e, args = app.Fun, append(args, app.Arg)
	}
	slices.Reverse(args)
	return e, args
}
