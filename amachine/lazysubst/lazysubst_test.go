package lazysubst

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
)

func TestRandomTerms(t *testing.T) { machinetest.Normalizes(t, Load) }

func TestCorpus(t *testing.T) { machinetest.Corpus(t, Load) }

// The sequence of section 4.2.2, and its end.
func TestThePapersRun(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `(λx. λy. λz. a) T U V`), 1, `
		    | (λx. λy. λz. a) T U V
		l.1 | ([T/x]λy. λz. a) U V
		l.2 | (λy. [T/x]λz. a) U V
		l.1 | ([U/y][T/x]λz. a) V
		l.2 | ([U/y]λz. [T/x]a) V
		l.2 | (λz. [U/y][T/x]a) V
		l.1 | [V/z][U/y][T/x]a
		l.5 | [V/z][U/y]a
		l.5 | [V/z]a
		l.5 | a`)
}

func TestRenamingAvoidsCapture(t *testing.T) {
	machinetest.States(t, machinetest.RecordNormalize(t, Load, `λz. (λx. λz. x z) z`), 2, `
		    | λz. (λx. λz. x z) z                  | (λx. λz. x z) z
		l.1 | λz. [z/x]λz. x z                     | [z/x]λz. x z
		l.2 | λz. λz₁. [z/x][z₁/z](x z)            | [z₁/z](x z)
		l.3 | λz. λz₁. [z/x](([z₁/z]x) ([z₁/z]z))  | [z/x](([z₁/z]x) ([z₁/z]z))
		l.3 | λz. λz₁. ([z/x][z₁/z]x) ([z/x][z₁/z]z) | [z₁/z]x
		l.5 | λz. λz₁. ([z/x]x) ([z/x][z₁/z]z)     | [z/x]x
		l.4 | λz. λz₁. z ([z/x][z₁/z]z)            | [z₁/z]z
		l.4 | λz. λz₁. z ([z/x]z₁)                 | [z/x]z₁
		l.5 | λz. λz₁. z z₁                        |`)
}
