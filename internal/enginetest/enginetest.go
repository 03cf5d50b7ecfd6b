// Package enginetest holds an engine to the shared test programs and to the reference evaluator.
package enginetest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pcflab/amachine"
	"pcflab/internal/randprog"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/reference"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
)

// Root is the repository's folder.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working folder", err)
	return ""
}

// Read is the text of a file under testdata, such as "golden/fact.pcf".
func Read(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(Root(t), "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Program checks a source that must have no error. Untyped, it is the last bare term.
func Program(t testing.TB, text string, untyped bool) *pcf.Program {
	t.Helper()
	programs, err := pcf.Load(source.NewFile("test.pcf", text), untyped).Programs()
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return programs[len(programs)-1]
}

// Core is [Program], lowered.
func Core(t testing.TB, text string, untyped bool) *core.Program {
	t.Helper()
	return translate.Lower(Program(t, text, untyped))
}

// A Case is a program, and its value or the code of its error.
type Case struct {
	Source string
	Value  string
	Error  diag.Code
	Lazy   bool // a strict machine does not get that result
}

// Cases is the programs of testdata/programs.
func Cases(t testing.TB) []Case {
	t.Helper()
	var cases []Case
	for _, name := range []string{"core", "course", "edges"} {
		for line := range strings.Lines(Read(t, "programs/"+name+".jsonl")) {
			var c Case
			if err := json.Unmarshal([]byte(line), &c); err != nil {
				t.Fatal(name, err)
			}
			cases = append(cases, c)
		}
	}
	return cases
}

// A Run runs a program on the engine under test, and returns what it prints.
type Run func(context.Context, *core.Program, budget.Limits) (string, error)

// Machine is the [Run] of an abstract machine.
func Machine(load amachine.Loader) Run {
	return func(ctx context.Context, p *core.Program, limits budget.Limits) (string, error) {
		result, err := amachine.Run(load, p, budget.NewMeter(ctx, limits))
		return result.Value, err
	}
}

// Options say what may be asked of an engine.
type Options struct {
	Strict   bool // it evaluates arguments first
	NoStrict bool // it refuses λ!
	Shares   bool // it shares work, so it must never run out of steps where the reference does not
	Reorders bool // of two faults in one program, it may meet either first
	Seeds    int  // how many random programs; 0 means 200
}

// Conform is the suite that every engine passes.
func Conform(t *testing.T, run Run, options Options) {
	t.Run("programs", func(t *testing.T) { conformCases(t, run, options) })
	t.Run("random", func(t *testing.T) { conformRandom(t, run, options) })
	t.Run("limits", func(t *testing.T) { conformLimits(t, run, options) })
}

func conformCases(t *testing.T, run Run, options Options) {
	for _, c := range Cases(t) {
		if c.Lazy && options.Strict || options.NoStrict && strings.Contains(c.Source, "!") {
			continue
		}
		got, err := run(t.Context(), Core(t, c.Source, false), budget.Limits{})
		if c.Error == "" && (err != nil || got != c.Value) {
			t.Errorf("%s\ngot %q, %v\nwant %q", c.Source, got, err, c.Value)
		} else if c.Error != "" {
			_, want := Reference(Program(t, c.Source, false), 0)
			if diag.CodeOf(err) != c.Error || err.Error() != want.Error() {
				t.Errorf("%s\ngot %q, %v\nwant %s: %v", c.Source, got, err, c.Error, want)
			}
		}
	}
}

// Reference runs a program on the reference evaluator, within some steps.
func Reference(p *pcf.Program, steps int64) (string, error) {
	text, _, err := reference.Run(p, budget.NewMeter(context.Background(), budget.Limits{Steps: steps}))
	return text, err
}

func conformRandom(t *testing.T, run Run, options Options) {
	const referenceSteps, steps = 20_000, 2_000_000
	seeds, compared := cmp.Or(options.Seeds, 200), 0
	for seed := range uint64(seeds) {
		text := randprog.Program(seed, randprog.Options{Thesis: seed%5 == 0, NoStrict: options.NoStrict, Lazy: !options.Strict && seed%2 == 0})
		program := Program(t, text, false)
		want, wantErr := Reference(program, referenceSteps)
		if diag.ExitStatus(wantErr) == diag.ExitLimit {
			continue
		}
		got, err := run(t.Context(), translate.Lower(program), budget.Limits{Steps: steps})
		limited := diag.ExitStatus(err) == diag.ExitLimit
		switch {
		case wantErr == nil && err == nil && got == want:
		case wantErr != nil && err != nil && err.Error() == wantErr.Error():
		case diag.CodeOf(wantErr) == fault.CodeSelfDependent && limited:
		case wantErr != nil && options.Reorders && (limited || diag.ExitStatus(err) == diag.ExitFault):
		case limited && !options.Shares:
			continue
		default:
			t.Fatalf("seed %d:\n%s\ngot %q, %v\nwant %q, %v", seed, text, got, err, want, wantErr)
		}
		compared++
	}
	if compared < seeds*8/10 {
		t.Errorf("only %d of %d programs ended within the budget", compared, seeds)
	}
}

func conformLimits(t *testing.T, run Run, options Options) {
	const endless = "let rec spin n = if n = 1 then 0 else spin (n * 2); main :: Int = spin 2;"
	const deep = "let rec sum n = if n = 1 then 0 else sum (n * 2) / 3 - n; main :: Int = sum 2;"
	const grows = "let rec grow xs = case xs of { [] -> xs; _ -> grow (1 : xs) }; main :: [Int] = grow [1];"
	long := "main :: [Int] = [" + strings.Repeat("1000000, ", 30) + "1];"
	if !options.Strict {
		long = "main :: [Int] = rec ones. 1 : ones;"
	}
	expect := func(text string, limits budget.Limits, code diag.Code) {
		t.Helper()
		if _, err := run(t.Context(), Core(t, text, false), limits); diag.CodeOf(err) != code || diag.ExitStatus(err) != diag.ExitLimit {
			t.Errorf("%s\ngot %v, want %s", text, err, code)
		}
	}
	expect(endless, budget.Limits{Steps: 10_000}, fault.CodeStepLimit)
	expect(long, budget.Limits{Output: 100}, fault.CodeOutputLimit)
	expect(grows, budget.Limits{Memory: 4 << 20, Steps: 1e10}, fault.CodeMemoryLimit)
	if options.Shares || options.Strict {
		expect(deep, budget.Limits{Memory: 4 << 20, Steps: 1e10}, fault.CodeMemoryLimit)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(20*time.Millisecond, cancel).Stop()
	if _, err := run(ctx, Core(t, endless, false), budget.Limits{Steps: 1e15, Memory: 2 << 30}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}
