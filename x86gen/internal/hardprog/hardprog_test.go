package hardprog_test

import (
	"flag"
	"fmt"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/hardprog"
	"pcflab/x86gen/internal/native"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/x86test"
)

var (
	first = flag.Uint64("first", 0, "the first seed")
	seeds = flag.Uint64("seeds", 150, "how many programs to try")
)

func runNative(t *testing.T, program *core.Program, options native.Options) x86test.Outcome {
	t.Helper()
	options.Limits = budget.Limits{Steps: 20_000_000}
	code, layer, err := native.Compile(t.Context(), program, options)
	if err != nil {
		t.Fatal(err)
	}
	if options.Listing {
		return x86test.Run(t, options.OS, x86test.Assemble(t, options.OS, layer.Listing(code, "")))
	}
	executable, err := layer.Executable(code, false)
	if err != nil {
		t.Fatal(err)
	}
	return x86test.Run(t, options.OS, executable)
}

func TestNativeAgreesWithTheReference(t *testing.T) {
	values := uint64(0)
	for seed := *first; seed < *first+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			program := enginetest.Program(t, hardprog.Program(seed), false)
			want, err := enginetest.Reference(program, 1_000_000)
			if diag.ExitStatus(err) == diag.ExitLimit {
				return
			}
			ways := []native.Options{{}, {TinyHeap: 1 << (seed % 4 * 4)}}
			if seed%100 == 1 {
				ways = append(ways, native.Options{TinyHeap: 1, OS: sys.Windows}, native.Options{Listing: true})
			}
			for _, options := range ways {
				// Of two faults, optimised code may meet either first.
				got := runNative(t, translate.Lower(program), options)
				if err == nil && got != (x86test.Outcome{Stdout: want + "\n"}) || err != nil && got.Status != diag.ExitFault {
					t.Errorf("with %+v got %+v, want %q, %v", options, got, want, err)
				}
			}
			if err == nil {
				values++
			}
		})
	}
	if !t.Failed() && values < *seeds/2 {
		t.Errorf("only %d of %d programs have a value", values, *seeds)
	}
}
