package strong

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
)

func TestRandomTerms(t *testing.T) { machinetest.Normalizes(t, Load) }

func TestCorpus(t *testing.T) { machinetest.Corpus(t, Load) }

func TestAHugeNormalFormIsRefusedEarly(t *testing.T) { machinetest.RefusesEarly(t, Load) }

// The closure of x is made under one λ and opened under two, so its shift turns 0 into 1.
func TestRun(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `λx. (λy. λz. z y) x`), 2, `
		                  | ↑⁰(id) | cur(cur(cur(0 1)) 0)
		rule 7 premise    | ↑⁰⟨↑¹(id), ↑⁰(0)⟩ | cur(cur(0 1)) 0
		rule 1            | ↑⁰⟨↑¹(id), ↑⁰(0)⟩ | cur(cur(0 1))
		rule 2            | ↑⁰⟨↑⁰⟨↑¹(id), ↑⁰(0)⟩, (↑⁰⟨↑¹(id), ↑⁰(0)⟩; 0)⟩ | cur(0 1)
		rule 7 premise    | ↑⁰⟨↑¹⟨↑⁰⟨↑¹(id), ↑⁰(0)⟩, (↑⁰⟨↑¹(id), ↑⁰(0)⟩; 0)⟩, ↑⁰(0)⟩ | 0 1
		rule 1            | ↑⁰⟨↑¹⟨↑⁰⟨↑¹(id), ↑⁰(0)⟩, (↑⁰⟨↑¹(id), ↑⁰(0)⟩; 0)⟩, ↑⁰(0)⟩ | 0
		rule 6 premise    | ↑⁰⟨↑¹⟨↑⁰⟨↑¹(id), ↑⁰(0)⟩, (↑⁰⟨↑¹(id), ↑⁰(0)⟩; 0)⟩, ↑⁰(0)⟩ | 1
		rule 3            | ↑¹⟨↑⁰⟨↑¹(id), ↑⁰(0)⟩, (↑⁰⟨↑¹(id), ↑⁰(0)⟩; 0)⟩ | 0
		rule 4            | ↑¹⟨↑¹(id), ↑⁰(0)⟩ | 0
		rule 5            | 1 | end
		rule 6 conclusion | 0 1 | end
		rule 7 conclusion | cur(0 1) | end
		rule 7 conclusion | cur(cur(0 1)) | end`)
}

// Theorem 10.1, which the paper says "applies as well to the machine in section 8".
func TestAStepKeepsTheMeaning(t *testing.T) {
	machinetest.Sound(t, machinetest.Normalizer(Load), "rule 1", "rule 2", "rule 3", "rule 4", "rule 5",
		"rule 6 premise", "rule 6 conclusion", "rule 7 premise", "rule 7 conclusion")
}
