package mixedcam

import (
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
	"pcflab/translate/core"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Seeds: 100})
}

// Definition 7.1 and Table 4: freeze? finds a strict closure, and drops its mark.
func TestStrictRun(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λ!x. x) A`), 3, `
		                 | id                | push; cur_s(snd); swap; freeze?(quote(A)); cons; app |
		push             | id                | cur_s(snd); swap; freeze?(quote(A)); cons; app | id
		cur_s            | id; cur_s(snd)    | swap; freeze?(quote(A)); cons; app | id
		swap             | id                | freeze?(quote(A)); cons; app | id; cur_s(snd)
		freeze? (strict) | id                | quote(A); cons; app | id; cur(snd)
		quote (added)    | A                 | cons; app | id; cur(snd)
		cons             | ⟨id; cur(snd), A⟩ | app |
		app              | ⟨id, A⟩           | snd |
		snd              | A                 | |`)
}

func TestTheFunctionChoosesHowOftenItsArgumentIsEvaluated(t *testing.T) {
	for function, want := range map[string]int{`λx. 0`: 0, `λ!x. 0`: 1, `λx. (x, x)`: 2, `λ!x. (x, x)`: 1} {
		trace := machinetest.Record(t, Load, `(λf. f (2 * 3)) (`+function+`)`)
		if got := machinetest.Count(trace, "δ (added)"); got != want {
			t.Errorf("%s multiplies %d times, not %d", function, got, want)
		}
	}
}

func TestAStepKeepsTheMeaning(t *testing.T) {
	start := func(t testing.TB, term core.Expr) amachine.Stepper {
		markStrict(term)
		return machinetest.Machine(Load)(t, term)
	}
	machinetest.Sound(t, start, "cur_s", "cur_l", "freeze? (strict)", "freeze? (lazy)", "unfreeze", "app")
}

// markStrict makes about half the λs strict.
func markStrict(e core.Expr) {
	if lam, ok := e.(*core.Lam); ok {
		lam.Strict = lam.Param.Name < "y"
	}
	for _, child := range core.Children(e) {
		markStrict(child)
	}
}
