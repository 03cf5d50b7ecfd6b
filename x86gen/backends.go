package x86gen

import (
	"cmp"
	"context"

	"pcflab/translate/core"
	"pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/thesis"
)

func (o Options) backend() Backend { return cmp.Or(o.Backend, Native) }

func assemble(ctx context.Context, program *core.Program, o Options, listing bool) (*asm.Assembler, *sys.Layer, error) {
	system, err := o.Target.system()
	if err != nil {
		return nil, nil, err
	}
	switch o.backend() {
	case Thesis:
		return thesis.Compile(ctx, program, thesis.Options{OS: system, Limits: o.Limits, Stats: o.Stats, Listing: listing})
	}
	return nil, nil, unknown("back end", o.backend(), []Backend{Thesis})
}
