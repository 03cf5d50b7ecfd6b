package cmc

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{})
}

const skki = `let s a b c = a c (b c); let k x y = x; let i x = x; s k k i`

// Section 1.1.1 of "On the Equivalence Between CMC and TIM", and the run of its code.
func TestSKKI(t *testing.T) {
	trace := machinetest.Record(t, Load, skki)
	machinetest.Lines(t, trace.Listing, `
		s ↦ ⟨L²(2 0 l₁), ()⟩
		k ↦ ⟨L¹(1), ()⟩
		i ↦ ⟨L⁰(0), ()⟩
		main ↦ s k k i
		l₁ ↦ 1 0`)
	machinetest.States(t, trace, 1, `
		       | s k k i
		script | ⟨L²(2 0 l₁), ()⟩ k k i
		M*.3   | ⟨2 0 l₁, (k, k, i)⟩
		M*.2   | ⟨2, (k, k, i)⟩ ⟨0, (k, k, i)⟩ ⟨l₁, (k, k, i)⟩
		M*.1   | k ⟨0, (k, k, i)⟩ ⟨l₁, (k, k, i)⟩
		script | ⟨L¹(1), ()⟩ ⟨0, (k, k, i)⟩ ⟨l₁, (k, k, i)⟩
		M*.3   | ⟨1, (⟨0, (k, k, i)⟩, ⟨l₁, (k, k, i)⟩)⟩
		M*.1   | ⟨0, (k, k, i)⟩
		M*.1   | i
		script | ⟨L⁰(0), ()⟩`)
}

// Section 2.2 of "Partial Categorical Multi-Combinators". Its text runs the sixth and
// seventh steps together.
func TestACopiedPartialApplication(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λa. a a) ((λc. λd. d) B) C`), 1, `
		     | ⟨L⁰(0 0), ()⟩ (⟨L¹(0), ()⟩ B) C
		M*.3 | ⟨0 0, (⟨L¹(0), ()⟩ B)⟩ C
		M*.2 | ⟨0, (⟨L¹(0), ()⟩ B)⟩ ⟨0, (⟨L¹(0), ()⟩ B)⟩ C
		M*.1 | ⟨L¹(0), ()⟩ B ⟨0, (⟨L¹(0), ()⟩ B)⟩ C
		M*.3 | ⟨0, (B, ⟨0, (⟨L¹(0), ()⟩ B)⟩)⟩ C
		M*.1 | ⟨0, (⟨L¹(0), ()⟩ B)⟩ C
		M*.1 | ⟨L¹(0), ()⟩ B C
		M*.3 | ⟨0, (B, C)⟩
		M*.1 | C`)
}

func TestAConstantDropsItsFrame(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λx. A) B`), 1, `
		     | ⟨L⁰(A), ()⟩ B
		M*.3 | ⟨A, (B)⟩
		M*.4 | A`)
}
