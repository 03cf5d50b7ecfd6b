// Package mixedcam is the CAM with strict and lazy abstraction: Table 4 of Asperti,
// "A categorical understanding of environment machines". The argument of λ! is passed
// by value, and that of λ by name.
//
// Its state is that of package lazycam, but a closure is marked: ξ; cur_s(C) is strict and
// ξ; cur_l(C) lazy. An application cannot know which it will meet, so its argument is
// compiled as freeze?(C), which looks at the closure on the stack. After that test the
// mark is no longer needed, and is dropped.
package mixedcam

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/linear"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	ruleCurStrict    = &amachine.Rule{Name: "cur_s", Says: "Make a closure, marked as strict: it will take its argument by value."}
	ruleCurLazy      = &amachine.Rule{Name: "cur_l", Says: "Make a closure, marked as lazy: it will take its argument by name."}
	ruleFreezeStrict = &amachine.Rule{Name: "freeze? (strict)", Says: "The function on the stack is strict: evaluate its argument now."}
	ruleFreezeLazy   = &amachine.Rule{Name: "freeze? (lazy)", Says: "The function on the stack is lazy: put its argument off."}
)

// Load compiles a program for the mixed CAM, by Definition 7.1. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	return linear.New(program, linear.Scheme{
		ByName: true,
		// Cam(x_s) = fst; …; fst; snd, and Cam(x_l) = fst; …; fst; snd; unfreeze
		Frozen: func(lam *core.Lam) bool { return !lam.Strict },
		// Cam(λx_s. M) = cur_s(Cam(M)), and Cam(λx_l. M) = cur_l(Cam(M))
		Lambda: func(lam *core.Lam, body linear.Code) linear.Code {
			if lam.Strict {
				return linear.Holding(linear.CurStrict, body)
			}
			return linear.Holding(linear.CurLazy, body)
		},
		// Cam(M N) = push; Cam(M); swap; freeze?(Cam(N)); cons; app
		Apply: func(fun, arg linear.Code) linear.Code {
			return linear.Seq(linear.Pairing(fun, linear.Holding(linear.FreezeIf, arg)), linear.Do(linear.App))
		},
	}, table4), nil
}

// table4 is the five rows that Table 4 adds to Table 1, and freeze for the fields of data.
func table4(m *linear.Machine, in *linear.Instr) *amachine.Rule {
	switch in.Op {
	case linear.CurStrict: // (ξ, cur_s(C₁); C₂, S) → (ξ; cur_s(C₁), C₂, S)
		m.Env = m.Close(m.Env, in.Op, in.Body)
		return ruleCurStrict
	case linear.CurLazy: // (ξ, cur_l(C₁); C₂, S) → (ξ; cur_l(C₁), C₂, S)
		m.Env = m.Close(m.Env, in.Op, in.Body)
		return ruleCurLazy
	case linear.FreezeIf:
		if takeMark(m.Top()) == linear.CurStrict {
			// (ξ₁, freeze?(C₁); C₂, ξ₂; cur_s(C).S) → (ξ₁, C₁; C₂, ξ₂; cur(C).S)
			m.Prepend(in.Body)
			return ruleFreezeStrict
		}
		// (ξ₁, freeze?(C₁); C₂, ξ₂; cur_l(C).S) → (ξ₁; freeze(C₁), C₂, ξ₂; cur(C).S)
		m.Env = m.Close(m.Env, linear.Freeze, in.Body)
		return ruleFreezeLazy
	case linear.Freeze:
		m.Env = m.Close(m.Env, linear.Freeze, in.Body)
		return linear.RuleFreeze
	default: // unfreeze: (ξ; freeze(C₁), unfreeze; C₂, S) → (ξ, C₁; C₂, S)
		m.Open()
		return linear.RuleUnfreeze
	}
}

// takeMark returns the mark of a function and leaves a plain closure in its place.
// A constant is lazy.
func takeMark(fun *linear.Value) linear.Op {
	marked, ok := (*fun).(*linear.Closure)
	if !ok {
		return linear.CurLazy
	}
	*fun = &linear.Closure{Env: marked.Env, Op: linear.Cur, Body: marked.Body}
	return marked.Op
}
