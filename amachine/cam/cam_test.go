package cam

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Strict: true})
}

// The two examples after Definition 1.1.
func TestCompilation(t *testing.T) {
	machinetest.Lines(t, machinetest.Record(t, Load, `λx. x x`).Listing, `main ↦ cur(push; snd; swap; snd; cons; app)`)
	machinetest.Lines(t, machinetest.Record(t, Load, `(λx. x) (λx. x)`).Listing, `main ↦ push; cur(snd); swap; cur(snd); cons; app`)
}

// The example after Table 1.
func TestThePapersRun(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λx. x) (λx. x)`), 3, `
		     | id                           | push; cur(snd); swap; cur(snd); cons; app |
		push | id                           | cur(snd); swap; cur(snd); cons; app       | id
		cur  | id; cur(snd)                 | swap; cur(snd); cons; app                 | id
		swap | id                           | cur(snd); cons; app                       | id; cur(snd)
		cur  | id; cur(snd)                 | cons; app                                 | id; cur(snd)
		cons | ⟨id; cur(snd), id; cur(snd)⟩ | app                                       |
		app  | ⟨id, id; cur(snd)⟩           | snd                                       |
		snd  | id; cur(snd)                 |                                           |`)
}

func TestAStepKeepsTheMeaning(t *testing.T) {
	machinetest.Sound(t, machinetest.Machine(Load), "fst", "snd", "cur", "app", "push", "swap", "cons")
}

func TestAnUnusedArgumentIsEvaluated(t *testing.T) {
	if trace := machinetest.Record(t, Load, `(λx. 1) ((λx. x x) (λx. x x))`); !trace.Cut {
		t.Errorf("the run ended with %q", trace.Value)
	}
}

func TestADefinitionIsEvaluatedOnce(t *testing.T) {
	trace := machinetest.Record(t, Load, `let a = 1 + 1; let b = a + a; let c = b + b; c + c`)
	if n := machinetest.Count(trace, "δ (added)"); trace.Value != "16" || n != 4 {
		t.Errorf("got %s with %d additions", trace.Value, n)
	}
}
