package engines_test

import (
	"fmt"
	"runtime/debug"
	"strings"
	"testing"
	"unicode/utf8"

	"pcflab/amachine"
	"pcflab/internal/engines"
	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/translate/core"
)

const (
	paperMachines    = "cam lazy-cam mixed-cam krivine cmc pcmc pcmc-rightmost tim lockstep"
	paperNormalizers = "strong hnf hnf-prime lazy-subst multi-subst"
)

func eachEngine(t *testing.T, names string, test func(*testing.T, *engines.Engine)) {
	for name := range strings.FieldsSeq(names) {
		e, err := engines.Find(name, (*engines.Engine).IsMachine)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(name, func(t *testing.T) { test(t, e) })
	}
}

func TestUntypedTermsAgreeWithTheReference(t *testing.T) {
	terms := []string{
		`F ((λx. x) A) (G 1 [True])`, `(λx. x x) (λy. y) F`, `λx. x`, `[λx. x, 1]`, `1 : 2`, `(λx y. x) A`,
		`(λ!x. x B) (F A)`, `(λ!f. f 2) ((λx y. x - y) 5)`, `(λ!f. f 2) (λ!x. x + 1)`, `(λ!p. (p, p)) (1, F 2)`, `(λ!x y. y) (1 / 0)`,
		`data P a = P a a; (λf. f 2) (P 1)`, `(λ!x. 1) ???`,
		`1 2`, `[1] 2`, `True A`, `1 + True`, `F + 1`, `(λx. x) * 2`, `not 1`, `if 1 then 2 else 3`, `if F then 2 else 3`,
		`case 1 of { [] -> 0; _ -> 1 }`, `case (1, 2) of { [] -> 0; _ -> 1 }`, `case λx. x of { (a, b) -> a }`,
	}
	eachEngine(t, paperMachines, func(t *testing.T, e *engines.Engine) {
		for _, text := range terms {
			program := enginetest.Program(t, text, true)
			want, wantErr := enginetest.Reference(program, 0)
			got, err := e.Run(t.Context(), program, budget.Limits{})
			if diag.CodeOf(err) != diag.CodeOf(wantErr) || err == nil && got.Value != want {
				t.Errorf("%s\ngot %q, %v\nwant %q, %v", text, got.Value, err, want, wantErr)
			}
		}
	})
}

// With so small a stack, any recursion over what a run has built would end the test.
func withSmallStack(t *testing.T) {
	old := debug.SetMaxStack(512 << 10)
	t.Cleanup(func() { debug.SetMaxStack(old) })
}

func TestDeepDataNeedsNoGoStack(t *testing.T) {
	withSmallStack(t)
	const text = `data N = Z | S N;
		let rec build = λ!n. if n = 0 then Z else S (build (n - 1));
		let rec count n = case n of { Z -> 0; S m -> 1 + count m };
		let rec chain = λ!n. λa. if n = 0 then a else chain (n - 1) (a + 1);
		(count (build 7000), chain 7000 0)`
	eachEngine(t, paperMachines, func(t *testing.T, e *engines.Engine) {
		if got, err := e.Run(t.Context(), enginetest.Program(t, text, true), budget.Limits{}); got.Value != "(7000, 7000)" {
			t.Errorf("got %q, %v", got.Value, err)
		}
	})
}

func TestADeepNormalFormNeedsNoGoStack(t *testing.T) {
	withSmallStack(t)
	const text = `let two f x = f (f x); let four = two two; let big f = four four (four (four (two f))); big F A`
	eachEngine(t, paperNormalizers, func(t *testing.T, e *engines.Engine) {
		term, _ := core.PureTerm(enginetest.Core(t, text, true).Main)
		n, err := e.LoadTerm(term, e.Meter(t.Context(), budget.Limits{}))
		for rule, step := (&amachine.Rule{}), 0; rule != nil && err == nil; step++ {
			if rule, err = n.Step(); step%10_000 == 0 {
				checkState(t, n.State())
			}
		}
		normal, _ := n.Result()
		depth := 0
		for app, ok := normal.(*core.App); ok; app, ok = app.Arg.(*core.App) {
			depth++
		}
		if err != nil || depth != 256*32 {
			t.Errorf("got %d applications, %v", depth, err)
		}
	})
}

func TestAnInfiniteNormalFormIsRefused(t *testing.T) {
	eachEngine(t, paperNormalizers, func(t *testing.T, e *engines.Engine) {
		_, err := e.Normalize(t.Context(), enginetest.Program(t, `(λx. F (x x)) (λx. F (x x))`, true), budget.Limits{Steps: 200_000})
		if diag.ExitStatus(err) != diag.ExitLimit {
			t.Errorf("got %v", err)
		}
	})
}

func checkState(t *testing.T, state amachine.State) (names string) {
	for _, part := range state.Parts {
		names += part.Name + ";"
		for _, item := range part.Items {
			if len(part.Items) > 13 || utf8.RuneCountInString(item) > 160 {
				t.Fatalf("%s has %d items, among them %s", part.Name, len(part.Items), item)
			}
		}
	}
	return names
}

func TestEveryStateIsBoundedAndEveryStepIsTold(t *testing.T) {
	check := func(t *testing.T, e *engines.Engine, text string, untyped bool) {
		trace, err := e.Record(t.Context(), enginetest.Program(t, text, untyped), budget.Limits{}, 80)
		if err != nil {
			t.Fatal(err)
		}
		parts := checkState(t, trace.Frames[0].State)
		for _, frame := range trace.Frames {
			if got := checkState(t, frame.State); got != parts || !strings.HasSuffix(frame.Rule.Says, ".") {
				t.Fatalf("%s\nstep %d has the parts %s and says %q", text, frame.Step, got, frame.Rule.Says)
			}
		}
	}
	eachEngine(t, paperMachines+" "+paperNormalizers, func(t *testing.T, e *engines.Engine) {
		check(t, e, `(λx. x x x) (λx. x x x)`, true)
		check(t, e, fmt.Sprintf("(λx. x%[1]s) (λy. F%[1]s)", strings.Repeat(" (λz. z)", 100)), true)
		for seed := uint64(0); seed < 4 && e.Runs(); seed++ {
			check(t, e, randprog.Program(seed, randprog.Options{Lazy: true}), false)
		}
	})
}
