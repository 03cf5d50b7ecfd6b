package engines_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"pcflab/internal/engines"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
)

func compare(t *testing.T, text string, limits budget.Limits) map[string]engines.Row {
	t.Helper()
	rows, err := engines.Compare(t.Context(), enginetest.Program(t, text, true), limits)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]engines.Row{}
	for _, row := range rows {
		byName[row.Engine.Name] = row
	}
	return byName
}

func TestCompareGivesEachMachinesOwnCosts(t *testing.T) {
	const text = `(λf. f (f 1)) (λx. x + x)`
	rows := compare(t, text, budget.Limits{})
	for _, name := range []string{"cam", "lazy-cam", "mixed-cam", "krivine", "cmc", "pcmc", "pcmc-rightmost", "tim"} {
		row := rows[name]
		alone, err := row.Engine.Run(t.Context(), enginetest.Program(t, text, true), budget.Limits{})
		if err != nil || row.Outcome() != "4" || row.Stats != alone.Stats || min(row.Stats.Steps, row.Stats.Allocated, row.Stats.MaxStack) == 0 {
			t.Errorf("%s: %+v, but alone %+v, %v", name, row, alone, err)
		}
	}
	if _, listed := rows["strong"]; listed {
		t.Error("a normalizer was given arithmetic")
	}
}

func TestCompareNormalizesAPureTerm(t *testing.T) {
	rows := compare(t, `(λx y. x y) F`, budget.Limits{})
	if weak, strong := rows["krivine"].Outcome(), rows["multi-subst"].Outcome(); weak != "<function>" || strong != "λy. F y" {
		t.Errorf("got %s and %s", weak, strong)
	}
}

func TestCompareBlamesStrictnessOnlyWhenItIsToBlame(t *testing.T) {
	for text, want := range map[string]string{
		`(λx. 1) (rec y. y)`: "diverges, because it is strict",
		`let rec ones = 1 : ones; case ones of { x : _ -> x }`: "diverges, because it is strict",
		`(λx. 1) (1 / 0)`: "division by zero, because it is strict",
		`1 / 0`:           "division by zero",
		`rec y. y`:        "stopped at the step limit of 20,000",
		`let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); fib 16`: "stopped at the step limit of 20,000",
	} {
		if got := compare(t, text, budget.Limits{Steps: 20_000})["cam"].Outcome(); got != want {
			t.Errorf("%s\ngot %q, want %q", text, got, want)
		}
	}
}

func TestCompareDoesNotWaitForCamUnderAHighLimit(t *testing.T) {
	cam := compare(t, `(λx. 1) (rec y. y)`, budget.Limits{Steps: 1e12})["cam"]
	if !cam.Strict || cam.Stats.Steps != engines.CompareSteps {
		t.Errorf("got %+v", cam)
	}
}

func TestCompareCutsALongValue(t *testing.T) {
	got := compare(t, "["+strings.Repeat("1, ", 100)+"1]", budget.Limits{})["tim"].Outcome()
	if want := "[" + strings.Repeat("1, ", 19) + "1…"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestCompareCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := engines.Compare(ctx, enginetest.Program(t, `rec y. y`, true), budget.Limits{Steps: 1e12}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
