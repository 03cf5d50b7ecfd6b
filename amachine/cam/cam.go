// Package cam is the Categorical Abstract Machine: Table 1 of Asperti, "A categorical
// understanding of environment machines". It passes arguments by value, and evaluates
// the fields of data at once, so it does not end on a program that needs laziness.
//
// A state is an environment, code and a stack. The environment is the one value being
// worked on: id, a pair ⟨α, β⟩, or a closure ξ; cur(C). The variables in scope are nested
// pairs, the newest on the right. The code is a sequence of instructions, each of which
// takes the environment to a new one. The stack saves an environment while the left of a
// pair is computed, and then that left while the right is. The machine stops when the code
// runs out, with the result in the environment.
//
// The rules of Table 1, which the lazy and the mixed machines repeat, are in
// amachine/internal/linear/table1.go.
package cam

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/linear"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

// Load compiles a program for the CAM, by Definition 1.1. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	return linear.New(program, linear.Scheme{
		// Cam(x) = fst; …; fst; snd
		Frozen: func(*core.Lam) bool { return false },
		// Cam(λx. M) = cur(Cam(M))
		Lambda: func(_ *core.Lam, body linear.Code) linear.Code { return linear.Holding(linear.Cur, body) },
		// Cam(M N) = push; Cam(M); swap; Cam(N); cons; app
		Apply: func(fun, arg linear.Code) linear.Code {
			return linear.Seq(linear.Pairing(fun, arg), linear.Do(linear.App))
		},
	}, nil), nil
}
