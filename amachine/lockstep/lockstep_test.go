package lockstep

import (
	"testing"

	"pcflab/amachine/cmc"
	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
)

// The view checks Property II at each step, so this holds it for arithmetic and data too.
func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Seeds: 25})
}

func TestALoopRunsInConstantSpace(t *testing.T) {
	p := enginetest.Core(t, "let rec go = λ!n. if n = 0 then 7 else go (n - 1); main :: Int = go 20000", false)
	if got, err := enginetest.Machine(Load)(t.Context(), p, budget.Limits{Memory: 2 << 20}); got != "7" {
		t.Errorf("got %q, %v", got, err)
	}
}

const skki = `let s a b c = a c (b c); let k x y = x; let i x = x; s k k i`

func TestSKKI(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, skki), 2, `
		                     | ⟨s k k i, ()⟩                           | ⟨s k k i, ()⟩
		M*.2 ∥ s.4, s.4, s.4 | ⟨s, ()⟩ ⟨k, ()⟩ ⟨k, ()⟩ ⟨i, ()⟩         | ⟨s, ()⟩ k k i
		M*.4                 | s ⟨k, ()⟩ ⟨k, ()⟩ ⟨i, ()⟩               | ⟨s, ()⟩ k k i
		script ∥ s.6         | ⟨L²(2 0 l₁), ()⟩ ⟨k, ()⟩ ⟨k, ()⟩ ⟨i, ()⟩ | ⟨L²(2 0 l₁), ()⟩ k k i
		M*.3 ∥ s.1           | ⟨2 0 l₁, `+frame+`⟩                     | ⟨2 0 l₁, (k, k, i)⟩
		M*.2 ∥ s.3, s.2      | ⟨2, `+frame+`⟩ `+rest+`                 | ⟨2, (k, k, i)⟩ i ⟨l₁, (k, k, i)⟩
		M*.1 ∥ s.5           | ⟨k, ()⟩ `+rest+`                        | ⟨L¹(1), ()⟩ i ⟨l₁, (k, k, i)⟩
		M*.4                 | k `+rest+`                              | ⟨L¹(1), ()⟩ i ⟨l₁, (k, k, i)⟩
		script               | ⟨L¹(1), ()⟩ `+rest+`                    | ⟨L¹(1), ()⟩ i ⟨l₁, (k, k, i)⟩
		M*.3 ∥ s.1           | ⟨1, (⟨0, `+frame+`⟩, ⟨l₁, `+frame+`⟩)⟩  | ⟨1, (i, ⟨l₁, (k, k, i)⟩)⟩
		M*.1 ∥ s.5           | ⟨0, `+frame+`⟩                          | ⟨L⁰(0), ()⟩
		M*.1                 | ⟨i, ()⟩                                 | ⟨L⁰(0), ()⟩
		M*.4                 | i                                       | ⟨L⁰(0), ()⟩
		script               | ⟨L⁰(0), ()⟩                             | ⟨L⁰(0), ()⟩`)
}

const (
	frame = "(⟨k, ()⟩, ⟨k, ()⟩, ⟨i, ()⟩)"
	rest  = "⟨0, " + frame + "⟩ ⟨l₁, " + frame + "⟩"
)

func TestTheTranslatedScriptIsTheOneThatCMCCompiles(t *testing.T) {
	const want = `
		s ↦ ⟨L²(2 0 l₁), ()⟩
		k ↦ ⟨L¹(1), ()⟩
		i ↦ ⟨L⁰(0), ()⟩`
	machinetest.Lines(t, machinetest.Record(t, cmc.Load, skki).Listing[:3], want)
	machinetest.Lines(t, machinetest.Record(t, Load, skki).Listing[6:9], want)
}

func TestMachinesThatPartAreCaught(t *testing.T) {
	m := machinetest.Machine(Load)(t, machinetest.Program(t, `(λx. λy. x) A B`).Main.Body).(*machine)
	machinetest.Step(t, m)
	*m.state.Stack.Slot(0) = m.state.Stack.At(1)
	for {
		if rule, err := m.Step(); err != nil {
			return
		} else if rule == nil {
			t.Fatal("TIM had the wrong argument, and the view did not notice")
		}
	}
}
