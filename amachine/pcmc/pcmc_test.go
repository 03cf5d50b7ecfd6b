package pcmc

import (
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/machinetest"
	"pcflab/amachine/internal/multi"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Seeds: 100})
}

func TestConformRightmost(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(LoadRightmost), enginetest.Options{Seeds: 100})
}

const example = `(λa. a a) ((λc. λd. d) B) C`

// Sections 3.1.1 and 3.3.
func TestThePapersRun(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, LoadRightmost, example), 1, `
		    | ⟨L⁰(0 0), ()⟩ (⟨L¹(1), ()⟩ B) C
		P.4 | ⟨L⁰(0 0), ()⟩ ⟨L⁰(⟨1, (B)⟩), ()⟩ C
		P.1 | ⟨L⁰(0 0), ()⟩ ⟨L⁰(0), ()⟩ C
		P.3 | ⟨0 0, (⟨L⁰(0), ()⟩)⟩ C
		P.2 | ⟨0, (⟨L⁰(0), ()⟩)⟩ ⟨0, (⟨L⁰(0), ()⟩)⟩ C
		P.1 | ⟨L⁰(0), ()⟩ ⟨0, (⟨L⁰(0), ()⟩)⟩ C
		P.3 | ⟨0, (⟨0, (⟨L⁰(0), ()⟩)⟩)⟩ C
		P.1 | ⟨0, (⟨L⁰(0), ()⟩)⟩ C
		P.1 | ⟨L⁰(0), ()⟩ C
		P.3 | ⟨0, (C)⟩
		P.1 | C`)
}

// Section 2.3. A multi-β step stands for one β-reduction for each argument that it takes.
func TestReducingThePartialApplicationFirstSavesWork(t *testing.T) {
	betas := func(load amachine.Loader) (n int) {
		m := machinetest.Machine(load)(t, machinetest.Program(t, example).Main.Body).(*machine)
		for rule := machinetest.Step(t, m); rule != nil; rule = machinetest.Step(t, m) {
			switch rule {
			case lawP3:
				n += m.Focus.(*multi.Closure).Frame.Size()
			case lawP4:
				n++ // B
			}
		}
		return n
	}
	if leftmost, rightmost := betas(Load), betas(LoadRightmost); leftmost != 5 || rightmost != 4 {
		t.Errorf("%d β-reductions leftmost and %d rightmost", leftmost, rightmost)
	}
}

func TestAPartialApplicationInABodyIsReducedFirst(t *testing.T) {
	trace := machinetest.Record(t, LoadRightmost, `let add x y = x + y; let twice f x = f (f x); (λn. twice (add n) 1) 10`)
	if n := machinetest.Count(trace, "P.4"); trace.Value != "21" || n != 1 {
		t.Errorf("got %s with %d uses of P.4", trace.Value, n)
	}
}

func TestRightmostDoesNotUnfoldAPartialApplicationThatHoldsItself(t *testing.T) {
	trace := machinetest.Record(t, LoadRightmost, `let k x y z = z; let rec h = k (h 1); (λf. f 2) (h 3)`)
	if trace.Value != "2" {
		t.Errorf("got %q", trace.Value)
	}
}
