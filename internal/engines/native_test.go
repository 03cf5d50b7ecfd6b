package engines

import (
	"context"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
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
