package lazycam

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Seeds: 100})
}

// Definition 2.7 and Table 2: the argument is frozen, and unfrozen where it is used.
func TestRun(t *testing.T) {
	machinetest.States(t, machinetest.Record(t, Load, `(λx. x) A`), 3, `
		              | id                                             | push; cur(snd; unfreeze); swap; freeze(quote(A)); cons; app |
		push          | id                                             | cur(snd; unfreeze); swap; freeze(quote(A)); cons; app | id
		cur           | id; cur(snd; unfreeze)                         | swap; freeze(quote(A)); cons; app | id
		swap          | id                                             | freeze(quote(A)); cons; app | id; cur(snd; unfreeze)
		freeze        | id; freeze(quote(A))                           | cons; app | id; cur(snd; unfreeze)
		cons          | ⟨id; cur(snd; unfreeze), id; freeze(quote(A))⟩ | app |
		app           | ⟨id, id; freeze(quote(A))⟩                     | snd; unfreeze |
		snd           | id; freeze(quote(A))                           | unfreeze |
		unfreeze      | id                                             | quote(A) |
		quote (added) | A                                              | |`)
}

func TestAStepKeepsTheMeaning(t *testing.T) {
	machinetest.Sound(t, machinetest.Machine(Load), "fst", "snd", "cur", "app", "push", "swap", "cons", "freeze", "unfreeze")
}
