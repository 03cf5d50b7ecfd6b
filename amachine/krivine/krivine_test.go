package krivine

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Seeds: 100})
}

// Each rule of Table 3, with the reading of Definition 4.1.
func TestRun(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λx. λy. x) ((λz. z) A) B`), 4, `
		       | id                           | cur(cur(1)) (cur(0) A) B |                    | id; ⟨⟨cur(cur(fst; snd)), ⟨cur(snd), A⟩; app⟩; app, B⟩; app
		rule 5 | id                           | cur(cur(1)) (cur(0) A)   | B                  | ⟨id; ⟨cur(cur(fst; snd)), ⟨cur(snd), A⟩; app⟩; app, B⟩; app
		rule 5 | id                           | cur(cur(1))              | (id; cur(0) A) . B | ⟨⟨id; cur(cur(fst; snd)), id; ⟨cur(snd), A⟩; app⟩; app, B⟩; app
		rule 4 | ⟨id, (id; cur(0) A)⟩         | cur(1)                   | B                  | ⟨⟨id, id; ⟨cur(snd), A⟩; app⟩; cur(fst; snd), B⟩; app
		rule 4 | ⟨⟨id, (id; cur(0) A)⟩, B⟩    | 1                        |                    | ⟨⟨id, id; ⟨cur(snd), A⟩; app⟩, B⟩; fst; snd
		rule 1 | ⟨id, (id; cur(0) A)⟩         | 0                        |                    | ⟨id, id; ⟨cur(snd), A⟩; app⟩; snd
		rule 2 | id                           | cur(0) A                 |                    | id; ⟨cur(snd), A⟩; app
		rule 5 | id                           | cur(0)                   | A                  | ⟨id; cur(snd), A⟩; app
		rule 4 | ⟨id, A⟩                      | 0                        |                    | ⟨id, A⟩; snd
		rule 3 | A                            | END                      |                    | A`)
}

func TestAnOperatorWaitsOnTheDump(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λx. x - 1) 5`), 4, `
		                 | id       | cur(- 0 '1) '5 |                   |
		rule 5           | id       | cur(- 0 '1)    | '5                |
		rule 4           | ⟨id, '5⟩ | - 0 '1         |                   |
		rule 5           | ⟨id, '5⟩ | - 0            | '1                |
		rule 5           | ⟨id, '5⟩ | -              | (⟨id, '5⟩; 0) . '1 |
		constant (added) | -        | END            | (⟨id, '5⟩; 0) . '1 |
		eval (added)     | ⟨id, '5⟩ | 0              |                   | - □ '1
		rule 3           | '5       | END            |                   | - □ '1
		eval (added)     | '1       | END            |                   | - '5 □
		δ (added)        | '4       | END            |                   |`)
}

// Theorem 4.2.
func TestAStepKeepsTheMeaning(t *testing.T) {
	machinetest.Sound(t, machinetest.Machine(Load), "rule 1", "rule 2", "rule 3", "rule 4", "rule 5")
}
