package reference_test

import (
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/reference"
)

func TestPrograms(t *testing.T) {
	for _, c := range enginetest.Cases(t) {
		got, err := enginetest.Reference(enginetest.Program(t, c.Source, false), 0)
		if diag.CodeOf(err) != c.Error || err == nil && got != c.Value {
			t.Errorf("%s\ngot %q, %v\nwant %q, %s", c.Source, got, err, c.Value, c.Error)
		}
	}
}

func TestWellTypedProgramsAreNeverStuck(t *testing.T) {
	values := 0
	for seed := range uint64(1000) {
		text := randprog.Program(seed, randprog.Options{Lazy: seed%2 == 0, Thesis: seed%5 == 0})
		_, err := enginetest.Reference(enginetest.Program(t, text, false), 20_000)
		if err == nil {
			values++
		} else if seed%2 == 1 && diag.ExitStatus(err) != diag.ExitLimit || diag.CodeOf(err) == fault.CodeStuck {
			t.Fatalf("%s\n%v", text, err)
		}
	}
	if values < 800 {
		t.Errorf("only %d programs of 1000 have a value", values)
	}
}

func TestRecursionAMillionDeep(t *testing.T) {
	const text = "let rec count n = if n = 0 then 0 else 1 + count (n - 1); main :: Int = count 1000000;"
	if got, err := enginetest.Reference(enginetest.Program(t, text, false), 0); got != "1000000" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLimits(t *testing.T) {
	for text, code := range map[string]diag.Code{
		"let rec f n = 1 + f n; main :: Int = f 0;": fault.CodeMemoryLimit,
		"let rec f n = f n; main :: Int = f 0;":     fault.CodeStepLimit,
		"main :: [Int] = rec ones. 1 : ones;":       fault.CodeOutputLimit,
		"main :: Int = rec x. x + 1;":               fault.CodeSelfDependent,
	} {
		meter := budget.NewMeter(t.Context(), budget.Limits{Steps: 3e6, Memory: 4 << 20, Output: 1000})
		if _, _, err := reference.Run(enginetest.Program(t, text, false), meter); diag.CodeOf(err) != code {
			t.Errorf("%s: got %v, want %s", text, err, code)
		}
	}
}

func TestNormalize(t *testing.T) {
	for text, want := range map[string]string{
		"(λf x. f (f x)) (λf x. f (f x))":                "λx. λx_1. x (x (x (x x_1)))",
		"(λx y. y) ((λx. x x) (λx. x x))":                "λy. y",
		"λx. (λy x. y x) x":                              "λx. λx_1. x x_1",
		"λb. (if b then λx. x else f) (1 + 1)":           "λb. (if b then λx. x else f) 2",
		"λx. case x of { x : _ -> (λy. y) x; _ -> 2*3 }": "λx. case x of { x_1 : _ -> x_1; _ -> 6 }",
		"data P = P a b; (P 1, [True])":                  "(P 1, True : [])",
	} {
		got, _, err := reference.Normalize(enginetest.Program(t, text, true), budget.NewMeter(t.Context(), budget.Limits{}))
		if got != want {
			t.Errorf("%s: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestANormalFormThatDoublesIsRefusedWithinTheMemoryLimit(t *testing.T) {
	program := enginetest.Program(t, "let x = a in "+strings.Repeat("let x = f x x in ", 60)+"x", true)
	if _, _, err := reference.Normalize(program, budget.NewMeter(t.Context(), budget.Limits{Memory: 400 << 20})); diag.CodeOf(err) != "term-too-large" {
		t.Error(err)
	}
}

func TestAnAssertGivesItsPlaceToAnErrorThatHasNone(t *testing.T) {
	for assert, want := range map[string]string{
		"(rec f. λn. f n) 0":   "2:1: error[step-limit]",
		"rec x. x + 1":         "2:1: error[self-dependent]",
		"[λx. x] => [λx y. x]": "2:1: error[stuck]",
		"(λx. x) => A":         "2:1: error[assert-failed]",
		"1 / 0":                "2:8: error[division-by-zero]",
	} {
		_, err := enginetest.Reference(enginetest.Program(t, "assert True;\nassert "+assert+";\n0", true), 1000)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", assert, err, want)
		}
	}
}
