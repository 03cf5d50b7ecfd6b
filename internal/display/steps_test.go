package display

import (
	"strings"
	"testing"

	"pcflab/pcf/stepper"
)

func stepped(t *testing.T, term string, strategy stepper.Strategy, steps int) *stepper.Trace {
	return must(stepper.Run(t.Context(), resolved(term), strategy, steps))
}

func TestStepsMarkTheRedexAndTheResult(t *testing.T) {
	wantText(t, Steps(stepped(t, "(λx. x * x) (1 + 2)", stepper.ByValue, 10)), `Call-by-value
                 (λx. x * x) (1 + 2)
                              ^^^^^
Addition       → (λx. x * x) 3
                             ~
                 ^^^^^^^^^^^^^
Application    → 3 * 3
`, "The value is 9, after 3 steps.")
}

func TestFoldedArithmeticLeavesNoGap(t *testing.T) {
	p := Steps(stepped(t, "(λx. if x = 3 then 0 else 1) (1 + 2)", stepper.ByValue, 10).FoldArithmetic())
	wantText(t, p, " →* (λx. if x = 3 then 0 else 1) 3\n", "Application →* if True then 0 else 1\n", "Conditional →  0\n")
	if last := framesOf[string](p)[3]; last.Step != 4 {
		t.Errorf("the last line is step %d", last.Step)
	}
}

func TestEndlessAndFaultyStepsSaySo(t *testing.T) {
	trace := stepped(t, "rec x. 1 + x", stepper.ByName, 1500)
	p := Steps(trace)
	wantNote(t, p, trace.Cut)
	wantNote(t, p, "… stands for text left out")
	if size := len(p.HTML()); size > 500_000 {
		t.Errorf("the output has %d bytes", size)
	}
	wantNote(t, Steps(stepped(t, "1 / (1 - 1)", stepper.ByName, 10)), "Stopped after 1 step: division by zero.")
}

func TestEvaluation(t *testing.T) {
	evaluated := func(term string) Picture { return Evaluation(must(stepper.Evaluate(t.Context(), resolved(term), 400))) }
	wantText(t, evaluated("("+factorial+") 1"), "F₁ 1 ⇓ 1", "where F₁ = "+factorial+"\n      F₂ = λn. if n = 0 then 1 else n * F₁ (n - 1)")
	wantText(t, evaluated("(λx. ("+factorial+") x) 0"), "where F₁ = "+factorial+"\n      F₂ = λx. F₁ x")
	wantText(t, evaluated("1 + 2 / 0"), "Division ✗", "✗ Fails here: division by zero")
	if text := evaluated("rec x. x").Text(); !strings.Contains(strings.ToLower(text), "cut") {
		t.Errorf("an endless evaluation does not say that it is cut:\n%.500s", text[len(text)-500:])
	}
}
