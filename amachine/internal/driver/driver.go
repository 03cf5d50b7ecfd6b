// Package driver is what every way of running a machine shares: the order in which a program
// is evaluated, and the ways in which a recorded run ends.
package driver

import (
	"errors"

	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// Evaluate runs a program's checks and prints its main. It gives each thunk to force, which
// takes it to weak head normal form.
func Evaluate(program *core.Program, meter *budget.Meter, force func(value.Thunk) (value.Head, error)) (string, error) {
	for _, check := range program.Checks {
		err := value.Compare(check.Span, check.Actual, check.Expected, force, meter.Limits().Output)
		if err != nil {
			return "", err
		}
	}
	if program.Main == nil {
		return "", nil
	}
	return value.Print(program.Main, force, meter.Limits().Output)
}

// Outline is as much of a combinator program as [Evaluate] needs: what to run, in what order.
func Outline(p *ski.Program) *core.Program {
	stub := func(def *ski.Def) *core.Def { return &core.Def{Name: def.Name, Index: def.Index} }
	out := &core.Program{}
	for _, check := range p.Checks {
		out.Checks = append(out.Checks, core.Check{Span: check.Span, Actual: stub(check.Actual), Expected: stub(check.Expected)})
	}
	if p.Main != nil {
		out.Main = stub(p.Main)
	}
	return out
}

// Starting tells of a machine that is started on a thunk.
func Starting(thunk value.Thunk) string {
	if def, ok := thunk.(*core.Def); ok {
		return "Start on " + def.Name + "."
	}
	return "Start on the next part of the value, to print it."
}

// MaxTraceBytes is how much text one recording may hold; it is cut there.
const MaxTraceBytes = 64 << 20

// ErrCut is how a recorder that is full stops a run.
var ErrCut = errors.New("recording cut")

// Ending reads what a recorded run returned: it has a value, or was cut, or met a fault or a limit.
func Ending(text string, err error) (printed string, cut bool, fault error) {
	switch {
	case err == nil:
		return text, false, nil
	case errors.Is(err, ErrCut):
		return "", true, nil
	}
	return "", false, err
}
