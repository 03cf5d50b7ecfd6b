package multisubst

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
)

func TestRandomTerms(t *testing.T) { machinetest.Normalizes(t, Load) }

func TestCorpus(t *testing.T) { machinetest.Corpus(t, Load) }

// Section 4.2.2: one step does what takes six with lazy substitutions.
func TestThePapersRun(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `(λx. λy. λz. a) T U V`), 1, `
		    | (λx. λy. λz. a) T U V
		m.2 | [T/x, U/y, V/z]a
		m.6 | a`)
}

func TestTooFewArguments(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `(λx. λy. y x (λz. x)) T`), 1, `
		    | (λx. λy. y x (λz. x)) T
		m.1 | λy. [T/x](y x (λz. x))
		m.4 | λy. ([T/x]y) ([T/x]x) ([T/x]λz. x)
		m.6 | λy. y ([T/x]x) ([T/x]λz. x)
		m.5 | λy. y T ([T/x]λz. x)
		m.3 | λy. y T (λz. [T/x]x)
		m.5 | λy. y T (λz. T)`)
}
