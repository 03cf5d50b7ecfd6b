package x86gen_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pcflab/amachine/thesis"
	"pcflab/internal/enginetest"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/x86gen"
	"pcflab/x86gen/internal/x86test"
)

func Example() {
	ctx := context.Background()
	programs, _ := pcf.Load(source.NewFile("answer.pcf", "main :: [Int] = [6 * 7];"), false).Programs()
	executable, _ := x86gen.Compile(ctx, translate.Lower(programs[0]), x86gen.Options{})
	result, err := executable.Run(ctx)
	fmt.Println(result.Value, err)
	// Output: [42] <nil>
}

func runner(backend x86gen.Backend) enginetest.Run {
	return func(ctx context.Context, program *core.Program, limits budget.Limits) (string, error) {
		executable, err := x86gen.Compile(ctx, program, x86gen.Options{Backend: backend, Limits: limits, Stats: true})
		if err != nil {
			return "", err
		}
		result, err := executable.Run(ctx)
		return result.Value, err
	}
}

func TestThesisBackEndConforms(t *testing.T) {
	enginetest.Conform(t, runner(x86gen.Thesis), enginetest.Options{})
}

func TestErrorsComeBackAsDiagnostics(t *testing.T) {
	limits := budget.Limits{Steps: 10_000, Memory: 64 << 10, Output: 200}
	for _, name := range []string{"a.pcf", "error[x]: 1:1: \n  hint: | é", ""} {
		for _, text := range []string{
			"1 / 1 +\n\t2 / 0 -- error[no]: hint: |", "case [] of { [x] -> x }", "???", "assert 1 : 2 = [1]; 0",
			"rec x. x + 1", "main :: Int = main", "rec xs. 1 : xs", "not 1", "1 2",
			"assert (rec x. x + 1) = 1; 0", "assert 1 2 = 1; 0", "assert (λx. x) => (λx. x); 0",
		} {
			programs, err := pcf.Load(source.NewFile(name, text), true).Programs()
			if err != nil {
				t.Fatal(err)
			}
			program := translate.Lower(programs[0])
			_, want := enginetest.Machine(thesis.Load)(t.Context(), program, limits)
			_, got := runner(x86gen.Thesis)(t.Context(), program, limits)
			if _, ok := errors.AsType[*diag.Diagnostic](got); !ok || !reflect.DeepEqual(got, want) {
				t.Errorf("%s\ngot  %#v\nwant %#v", text, got, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	program := enginetest.Core(t, "main :: Int = 1;", false)
	for want, options := range map[string]x86gen.Options{
		`no back end "llvm"`:      {Backend: "llvm"},
		`no target "macos"`:       {Target: "macos"},
		"windows cannot run here": {Backend: x86gen.Thesis, Target: x86gen.Windows},
	} {
		executable, err := x86gen.Compile(t.Context(), program, options)
		if err == nil {
			_, err = executable.Run(t.Context())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// TestOnWindows builds a small program that uses this package, and runs it under Wine.
func TestOnWindows(t *testing.T) {
	const want = "[42] <nil>\n division-by-zero\ncontext deadline exceeded\n0 files left\n"
	if got := x86test.GoUnderWine(t, "./testdata/host"); got != (x86test.Outcome{Stdout: want}) {
		t.Errorf("got %#v", got)
	}
}

// BenchmarkCompileAndRun is the grader's load: many small programs, at once.
func BenchmarkCompileAndRun(b *testing.B) {
	program := enginetest.Core(b, enginetest.Read(b, "golden/fact.pcf"), false)
	for _, backend := range []x86gen.Backend{x86gen.Native, x86gen.Thesis} {
		b.Run(string(backend), func(b *testing.B) {
			b.RunParallel(func(pb *testing.PB) {
				for pb.Next() {
					if value, err := runner(backend)(b.Context(), program, budget.Limits{}); value != "120" {
						b.Errorf("got %q, %v", value, err)
					}
				}
			})
		})
	}
}
