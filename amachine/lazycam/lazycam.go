// Package lazycam is Mauny's completely lazy CAM: Table 2 of Asperti, "A categorical
// understanding of environment machines". It passes arguments by name.
//
// Its state is that of package cam, with one more kind of value: ξ; freeze(C), code that
// is put off with its environment. Every argument is frozen, and every use of a variable
// unfreezes it. As in the table, nothing is updated, so each use runs the code again.
package lazycam

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/linear"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

// Load compiles a program for the lazy CAM, by Definition 2.7. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	return linear.New(program, linear.Scheme{
		ByName: true,
		// C(x) = fst; …; fst; snd; unfreeze
		Frozen: func(lam *core.Lam) bool { return !lam.Strict },
		Lambda: lambda,
		// C(M N) = push; C(M); swap; freeze(C(N)); cons; app
		Apply: func(fun, arg linear.Code) linear.Code {
			return linear.Seq(linear.Pairing(fun, linear.Holding(linear.Freeze, arg)), linear.Do(linear.App))
		},
	}, table2), nil
}

// lambda is C(λx. M) = cur(C(M)). For λ!, which this machine does not know, the body
// begins with ⟨fst, snd; unfreeze⟩: the same environment, with the argument evaluated.
func lambda(lam *core.Lam, body linear.Code) linear.Code {
	if lam.Strict {
		evaluated := linear.Seq(linear.Do(linear.Snd), linear.Do(linear.Unfreeze))
		body = linear.Seq(linear.Pairing(linear.Do(linear.Fst), evaluated), body)
	}
	return linear.Holding(linear.Cur, body)
}

// table2 is the two rows that Table 2 adds to Table 1.
func table2(m *linear.Machine, in *linear.Instr) *amachine.Rule {
	switch in.Op {
	case linear.Freeze: // (ξ, freeze(C₁); C₂, S) → (ξ; freeze(C₁), C₂, S)
		m.Env = m.Close(m.Env, linear.Freeze, in.Body)
		return linear.RuleFreeze
	default: // unfreeze: (ξ; freeze(C₁), unfreeze; C₂, S) → (ξ, C₁; C₂, S)
		m.Open()
		return linear.RuleUnfreeze
	}
}
