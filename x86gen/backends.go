package x86gen

import (
	"cmp"
	"context"

	"pcflab/translate/core"
	"pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/native"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/thesis"
)

// NativeSteps is the step limit of the native back end if none is given.
const NativeSteps = native.DefaultSteps

func (o Options) backend() Backend { return cmp.Or(o.Backend, Native) }

func assemble(ctx context.Context, program *core.Program, o Options, listing bool) (*asm.Assembler, *sys.Layer, error) {
	system, err := o.Target.system()
	if err != nil {
		return nil, nil, err
	}
	switch o.backend() {
	case Native:
		options := native.Options{OS: system, Limits: o.Limits, Stats: o.Stats, Listing: listing}
		options.KeepRepeats = o.KeepRepeats
		return native.Compile(ctx, program, options)
	case Thesis:
		return thesis.Compile(ctx, program, thesis.Options{OS: system, Limits: o.Limits, Stats: o.Stats, Listing: listing})
	}
	return nil, nil, unknown("back end", o.backend(), []Backend{Native, Thesis})
}

// Forms names the native back end's intermediate forms, in the order that a program takes them.
func Forms() []string { return native.Forms() }

// Form is the text of a program in one of the [Forms].
func Form(ctx context.Context, program *core.Program, name string) (string, error) {
	return native.Emit(ctx, program, name)
}
