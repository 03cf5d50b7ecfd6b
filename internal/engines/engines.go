// Package engines is the list of the ways to run a program, for every front to choose from.
package engines

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/reference"
	"pcflab/translate"
)

// An Engine runs programs, normalises terms, or both.
type Engine struct {
	Name    string
	Summary string
	Steps   int64 // its default step limit; zero for [budget.DefaultSteps]

	passes passing

	// An abstract machine has one of these, and can be traced.
	Load     amachine.Loader
	LoadTerm amachine.TermLoader

	// Any other engine has these.
	run, normalize func(*pcf.Program, *budget.Meter) (amachine.Result, error)
	// unfit, if set, says why the engine cannot run a program on this computer.
	unfit func(untyped bool) error
	// fallback, if set, takes a program that the engine turns out unable to start.
	fallback *Engine
}

// passing is how an engine passes arguments, which explains some of its failures.
type passing uint8

const (
	byNeed passing = iota
	byName
	byValue
)

func direct(run func(*pcf.Program, *budget.Meter) (string, reference.Stats, error)) func(*pcf.Program, *budget.Meter) (amachine.Result, error) {
	return func(p *pcf.Program, meter *budget.Meter) (amachine.Result, error) {
		text, stats, err := run(p, meter)
		steps := min(meter.Steps(), meter.Limits().Steps)
		return amachine.Result{Value: text, Stats: amachine.Stats{Steps: steps, Allocated: stats.Thunks, MaxStack: stats.MaxStack}}, err
	}
}

// Auto names the fastest engine that can run a program here.
const Auto = "auto"

// All is every engine.
func All() []*Engine { return slices.Clone(list) }

// Runs reports whether e runs programs.
func (e *Engine) Runs() bool { return e.run != nil || e.Load != nil }

// Normalizes reports whether e finds normal forms.
func (e *Engine) Normalizes() bool { return e.normalize != nil || e.LoadTerm != nil }

// IsMachine reports whether e is an abstract machine, which [Engine.Record] can trace.
func (e *Engine) IsMachine() bool { return e.Load != nil || e.LoadTerm != nil }

// Names is the names of the engines that pass a test, such as [Engine.Runs].
func Names(test func(*Engine) bool) []string {
	var names []string
	for _, e := range list {
		if test(e) {
			names = append(names, e.Name)
		}
	}
	return names
}

// Find is the engine of a name, which must be among those that pass a test.
func Find(name string, test func(*Engine) bool) (*Engine, error) {
	e := named(name)
	if e != nil && test(e) {
		return e, nil
	}
	names := Names(test)
	problem := fmt.Sprintf("there is no engine %q", name)
	if e != nil || name == Auto {
		problem = fmt.Sprintf("the engine %q cannot do this", name)
	} else if near := diag.Nearest(name, slices.Values(names)); near != "" {
		problem += fmt.Sprintf(" (did you mean %q?)", near)
	}
	return nil, fmt.Errorf("%s; choose from %s", problem, strings.Join(names, ", "))
}

// Runner is the engine of a name, or of [Auto], for running typed or untyped programs here.
func Runner(name string, untyped bool) (e *Engine, err error) {
	if name == Auto {
		return auto(untyped), nil
	}
	if e, err = Find(name, (*Engine).Runs); err == nil && e.unfit != nil {
		err = e.unfit(untyped)
	}
	return e, err
}

// auto is native where that can run, with graph behind it.
func auto(untyped bool) *Engine {
	if nativeUnfit(untyped) != nil {
		return named("graph")
	}
	e := *named("native")
	e.fallback = named("graph")
	return &e
}

// named is nil if there is no such engine.
func named(name string) *Engine {
	if i := slices.IndexFunc(list, func(e *Engine) bool { return e.Name == name }); i >= 0 {
		return list[i]
	}
	return nil
}

// Meter starts a run on e, with its default for any limit that is zero.
func (e *Engine) Meter(ctx context.Context, limits budget.Limits) *budget.Meter {
	return budget.NewMeter(ctx, limits.OrDefaults(e.Steps))
}

// Run runs a program's asserts and prints its main. The engine must be one that [Engine.Runs].
func (e *Engine) Run(ctx context.Context, p *pcf.Program, limits budget.Limits) (amachine.Result, error) {
	if e.run != nil {
		result, err := e.run(p, e.Meter(ctx, limits))
		if e.fallback != nil && neverStarted(err) {
			return e.fallback.Run(ctx, p, limits)
		}
		return result, err
	}
	result, err := amachine.Run(e.Load, translate.Lower(p), e.Meter(ctx, limits))
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		d.Hints = append(d.Hints, e.excuses(d.Code)...)
	}
	locate(ctx, err, p, limits)
	return result, err
}

// locate gives a place to a stuck application. No machine knows it, as its
// applications are made while it runs, but the reference evaluator gets stuck in the same way.
func locate(ctx context.Context, stuck error, p *pcf.Program, limits budget.Limits) {
	const mostSteps = 10_000_000 // the place is not worth a long wait
	d, ok := errors.AsType[*diag.Diagnostic](stuck)
	if !ok || d.Code != fault.CodeStuck || d.Span.File != nil {
		return
	}
	limits.Steps = mostSteps
	_, err := named("reference").Run(ctx, p, limits)
	if same, ok := errors.AsType[*diag.Diagnostic](err); ok && same.Message == d.Message {
		d.Span = same.Span
	}
}

// excuses says how an error may be the engine's doing and not the program's.
func (e *Engine) excuses(code diag.Code) []string {
	exhausted := code == fault.CodeStepLimit || code == fault.CodeMemoryLimit
	switch {
	case e.passes == byName && exhausted:
		return []string{e.Name + " passes arguments by name, so it repeats work: try `λ!`, or the engine " + Auto}
	case e.passes == byValue && (exhausted || code == fault.CodeSelfDependent):
		return []string{e.Name + " is strict: it evaluates every argument and field, needed or not, so try lazy-cam"}
	}
	return nil
}

// Normalize prints the normal form of a program's main. The engine must be one that [Engine.Normalizes].
func (e *Engine) Normalize(ctx context.Context, p *pcf.Program, limits budget.Limits) (amachine.Result, error) {
	if e.normalize != nil {
		return e.normalize(p, e.Meter(ctx, limits))
	}
	return amachine.Normalize(e.LoadTerm, translate.Lower(p), e.Meter(ctx, limits))
}

// Record traces a program for at most maxSteps steps. The engine must be one that [Engine.IsMachine].
func (e *Engine) Record(ctx context.Context, p *pcf.Program, limits budget.Limits, maxSteps int) (*amachine.Trace, error) {
	if e.Load == nil {
		return amachine.RecordNormalize(e.LoadTerm, translate.Lower(p), e.Meter(ctx, limits), maxSteps)
	}
	trace, err := amachine.Record(e.Load, translate.Lower(p), e.Meter(ctx, limits), maxSteps)
	if err == nil {
		locate(ctx, trace.Err, p, limits)
	}
	return trace, err
}
