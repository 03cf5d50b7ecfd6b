// Package native is the optimising back end. Package opt turns core into the
// procedures of package proc; this one turns those into machine code, after
// the run-time system of package rts.
package native

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/opt"
	"pcflab/x86gen/internal/rts"
	"pcflab/x86gen/internal/sys"
)

// DefaultSteps is the step limit if none is given. A step is one entry to a
// procedure or a thunk, or one constructor with fields that is printed.
const DefaultSteps = 5_000_000_000

// CodeNeedsTypes is the refusal of an untyped program.
const CodeNeedsTypes diag.Code = "needs-types"

// Options say what to build.
type Options struct {
	opt.Options
	OS       sys.OS
	Limits   budget.Limits
	Stats    bool // end standard error with a line of costs
	Listing  bool
	TinyHeap int // if not 0, collect garbage after so many bytes, to test the collector
}

func refuseUntyped(p *core.Program) error {
	if !p.Untyped {
		return nil
	}
	return diag.Errorf(CodeNeedsTypes, source.Span{}, "native code has no run-time type checks, so it cannot run an untyped program").
		Hintf("use the `auto`, `graph` or `reference` engine")
}

// Compile assembles a typed program.
func Compile(ctx context.Context, p *core.Program, o Options) (*asm.Assembler, *sys.Layer, error) {
	if err := refuseUntyped(p); err != nil {
		return nil, nil, err
	}
	program, err := opt.Compile(ctx, p, o.Options)
	if err != nil {
		return nil, nil, err
	}
	u := newUnit(rts.NewProgram(o.OS, o.Listing), program)
	u.Place(u.CodeStart)
	u.start()
	for _, p := range program.Procs {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		u.procedure(p)
	}
	u.Place(u.CodeEnd)
	u.needs.Limits, u.needs.Stats, u.needs.TinyHeap = o.Limits.OrDefaults(DefaultSteps), o.Stats, o.TinyHeap
	u.Finish(u.needs)
	return u.Assembler, u.Layer, nil
}

// Forms names the intermediate forms, in the order that a program takes them.
func Forms() []string { return []string{"core", "explicit", "simplified", "strict", "procedures"} }

// Emit is the text of a program in one of the Forms.
func Emit(ctx context.Context, p *core.Program, form string) (string, error) {
	stage := slices.Index(Forms(), form)
	switch {
	case stage < 0:
		return "", fmt.Errorf("there is no form %q: choose from %s", form, strings.Join(Forms(), ", "))
	case form == "core":
		return p.String(), nil
	case p.Untyped:
		return "", refuseUntyped(p)
	case form != "procedures":
		return opt.Text(ctx, p, opt.Stage(stage-1))
	}
	program, err := opt.Compile(ctx, p, opt.Options{})
	if err != nil {
		return "", err
	}
	return program.String(), nil
}
