package engines

import (
	"context"
	"errors"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/internal/enginetest"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/translate/core"
	"pcflab/x86gen"
)

func TestNativeConforms(t *testing.T) {
	enginetest.Conform(t, func(ctx context.Context, p *core.Program, limits budget.Limits) (string, error) {
		executable, err := x86gen.Compile(ctx, p, x86gen.Options{Limits: limits})
		if err != nil {
			return "", err
		}
		result, err := executable.Run(ctx)
		return result.Value, err
	}, enginetest.Options{Shares: true, Reorders: true, Seeds: 500})
}

func TestAutoIsNativeOnlyForTypedPrograms(t *testing.T) {
	for untyped, isNative := range map[bool]bool{false: true, true: false} {
		if e, err := Runner(Auto, untyped); err != nil || (e.Name == "native") != isNative {
			t.Errorf("untyped %v: got %v, %v", untyped, e, err)
		}
	}
}

func TestAutoFallsBackOnGraph(t *testing.T) {
	program := enginetest.Program(t, "main :: Int = 6 * 7;", false)
	crowded := diag.Limitf("too-many-live-values", source.Span{}, "too many")
	for cause, fallsBack := range map[error]bool{crowded: true, errors.ErrUnsupported: true, fault.StepLimit(1): false} {
		e := auto(false)
		e.run = func(*pcf.Program, *budget.Meter) (amachine.Result, error) { return amachine.Result{}, cause }
		if result, err := e.Run(t.Context(), program, budget.Limits{}); (err == nil && result.Value == "42") != fallsBack {
			t.Errorf("after %v: got %q, %v", cause, result.Value, err)
		}
	}
}

// A test of efficiency must catch the recursion that an executable would be spared.
func TestNativeCountsTheStepsOfRepeatedCalls(t *testing.T) {
	const text = "let rec f n = if n = 0 then 1 else f (n - 1) * f (n - 1); main :: Int = f 30;"
	_, err := auto(false).Run(t.Context(), enginetest.Program(t, text, false), budget.Limits{Steps: 100_000})
	if diag.CodeOf(err) != fault.CodeStepLimit {
		t.Errorf("got %v", err)
	}
}

func TestAStuckApplicationHasAPlace(t *testing.T) {
	program := enginetest.Program(t, "let twice f x = f (f x);\ntwice 1 2", true)
	for _, name := range Names(func(e *Engine) bool { return e.Load != nil }) {
		trace, err := named(name).Record(t.Context(), program, budget.Limits{}, 1000)
		if err != nil {
			t.Fatal(err)
		}
		_, err = named(name).Run(t.Context(), program, budget.Limits{})
		for _, err := range []error{err, trace.Err} {
			if err == nil || !strings.Contains(err.Error(), ": error[stuck]") {
				t.Errorf("%s: got %v", name, err)
			}
		}
	}
}

func TestNativeReportsItsCosts(t *testing.T) {
	e, err := Runner("native", false)
	if err != nil {
		t.Fatal(err)
	}
	const text = "let rec upTo n = if n = 0 then [] else n : upTo (n - 1); main :: [Int] = upTo 3;"
	result, err := e.Run(t.Context(), enginetest.Program(t, text, false), budget.Limits{})
	if err != nil || result.Value != "[3, 2, 1]" || result.Stats.Steps < 4 || result.Stats.Allocated < 48 {
		t.Errorf("got %+v, %v", result, err)
	}
}
