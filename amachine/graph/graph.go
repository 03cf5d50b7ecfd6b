// Package graph is Turner's graph reduction of combinator terms: the `graph` engine.
//
// The program is a graph of two-field cells. The machine walks down the left spine, keeping
// it on a stack, to the combinator at its head; that and its arguments are the redex. A rule
// overwrites the root of the redex with the result, so work is done once however many
// places share it. Y makes a cycle. A constructor with its fields is a value.
//
// An operator such as ADD first needs its operands. Its root becomes a black hole, and the
// operand's spine goes on the same stack, in a new frame:
//
//	… root … last cell of the spine, the operator, a link │ the operand's spine …
//
// To reach a black hole is to need a value in order to compute that value.
package graph

import (
	"context"

	"pcflab/amachine"
	"pcflab/amachine/internal/driver"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// DefaultSteps is the step limit of a run that names none.
const DefaultSteps = 5_000_000_000

// Load is the `graph` engine. It translates by Turner's scheme, whose code runs fastest, or
// by Kiselyov's if that would be too large.
func Load(p *core.Program, meter *budget.Meter) (amachine.Machine, error) {
	translated, err := ski.Translate(meter.Context(), p, ski.Turner)
	if diag.CodeOf(err) == ski.CodeTooLarge {
		translated, err = ski.Translate(meter.Context(), p, ski.Kiselyov)
	}
	if err != nil {
		return nil, err
	}
	if !p.Untyped { // an untyped program may get stuck, and its error must name the operator as written
		for _, def := range translated.Defs {
			def.Body = putLiteralsFirst(def.Body)
		}
	}
	return loaderOf(translated, nurseryCells)(p, meter)
}

// Run runs the checks of a combinator program and prints its main.
func Run(ctx context.Context, p *ski.Program, limits budget.Limits) (amachine.Result, error) {
	return amachine.Run(loaderOf(p, nurseryCells), driver.Outline(p), budget.NewMeter(ctx, limits.OrDefaults(DefaultSteps)))
}

func loaderOf(p *ski.Program, nursery int) amachine.Loader {
	return func(_ *core.Program, meter *budget.Meter) (amachine.Machine, error) {
		m, err := load(p, meter, nursery)
		if err != nil {
			return nil, err
		}
		return m, nil
	}
}
