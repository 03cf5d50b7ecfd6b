package hnf

import (
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/machinetest"
)

func TestRandomTerms(t *testing.T) { machinetest.Normalizes(t, Load) }

func TestCorpus(t *testing.T) { machinetest.Corpus(t, Load) }

func TestRandomTermsPrime(t *testing.T) { machinetest.Normalizes(t, LoadPrime) }

func TestCorpusPrime(t *testing.T) { machinetest.Corpus(t, LoadPrime) }

func TestRule2ReducesTheFunctionFirst(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `(λx. x) A`), 3, `
		                      | ↑⁰(id)                  | cur(↑⁰(0)) A |
		rule 1                | ↑⁰(id)                  | cur(↑⁰(0))   | (↑⁰(id); A)
		rule 2 premise        | ↑⁰(id)                  | cur(↑⁰(0))   |
		rule 7 premise        | ↑⁰⟨↑¹(id), ↑⁰(0)⟩       | ↑⁰(0)        |
		rule 5                | ↑⁰(id)                  | ↑⁰(0)        |
		rule 3                | ↑⁰(0)                   | end          |
		rule 7 conclusion     | cur(↑⁰(0))              | end          |
		rule 2 conclusion     | ↑⁰⟨↑⁰(id), (↑⁰(id); A)⟩ | ↑⁰(0)        |
		rule 5                | ↑⁰(id)                  | (↑⁰(id); A)  |
		rule 6 premise        | ↑⁰(id)                  | A            |
		constant (added)      | A                       | end          |
		rule 6 conclusion     | ↑⁰(id)                  | A            |
		constant (added)      | A                       | end          |
		NF closure conclusion |                         | NF(A)        |
		NF variable           | A                       | end          |`)
}

// The argument holds one redex, and is used three times.
func TestAClosureIsReducedOnce(t *testing.T) {
	trace := machinetest.RecordNormalize(t, LoadPrime, `(λx. F x x x) ((λy. y) A)`)
	if n := machinetest.Count(trace, "rule 2′"); trace.Value != "F A A A" || n != 2 {
		t.Errorf("got %s with %d β-reductions", trace.Value, n)
	}
}

func TestANumeralTakesLinearTime(t *testing.T) {
	const n = 1000
	text := "(λf x. " + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n) + ") (λy. G y) A"
	for _, load := range []amachine.TermLoader{Load, LoadPrime} {
		if _, err := amachine.Normalize(load, machinetest.Program(t, text), machinetest.Meter(t, 50*n)); err != nil {
			t.Error(err)
		}
	}
}

func TestAHugeNormalFormIsRefusedEarly(t *testing.T) { machinetest.RefusesEarly(t, LoadPrime) }

// Theorem 10.1, and the soundness of the controller.
func TestAStepKeepsTheMeaning(t *testing.T) {
	common := []string{
		"rule 1", "rule 1 shared", "rule 3", "rule 4", "rule 5", "rule 6 premise", "rule 6 conclusion", "rule 6 shared", "rule 7 premise", "rule 7 conclusion",
		"NF variable", "NF cur premise", "NF cur conclusion", "NF app premise", "NF app conclusion", "NF closure premise", "NF closure conclusion",
	}
	machinetest.Sound(t, machinetest.Normalizer(Load), append(common, "rule 2 premise", "rule 2 conclusion")...)
	machinetest.Sound(t, machinetest.Normalizer(LoadPrime), append(common, "rule 2′")...)
}
