// Package multisubst is the λ-calculus with multiple substitutions: section 4.2.2 of Lins,
// "Partial Categorical Multi-Combinators and Church-Rosser Theorems".
//
// The state is one term, as in package lazysubst, but a run of λs takes all the arguments
// that it can in one step. They form one substitution [A₁/x₁, …, Aₙ/xₙ], which replaces its
// variables at the same time. That is what a frame of multi-combinators does, with names.
package multisubst

import (
	"math"
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/named"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	lawM1       = &amachine.Rule{Name: "m.1", Says: "There are fewer arguments than λs: they become one substitution, under the λs that are left.", Call: true}
	lawM2       = &amachine.Rule{Name: "m.2", Says: "Each λ has its argument: together they become one substitution on the body.", Call: true}
	lawM3       = &amachine.Rule{Name: "m.3", Says: "The substitution moves under a λ."}
	lawM3Rename = &amachine.Rule{Name: "m.3", Says: "The substitution moves under a λ, whose variable is renamed so that it clashes with nothing."}
	lawM4       = &amachine.Rule{Name: "m.4", Says: "The substitution moves into every part of an application."}
	lawM5       = &amachine.Rule{Name: "m.5", Says: "The substitution has reached one of its variables, and replaces it."}
	lawM6       = &amachine.Rule{Name: "m.6", Says: "The substitution has reached another name, and vanishes."}
)

// Load starts on a pure term. It is an [amachine.TermLoader].
func Load(term core.Expr, _ *budget.Meter) (amachine.Normalizer, error) {
	return named.New(term, named.Laws{Beta: beta, Substitute: substitute})
}

// beta rewrites (λx₁ … λxₙ. a) A₁ … Aₘ.
func beta(r *named.Reducer, lam *named.Lam) (named.Term, *amachine.Rule) {
	var pairs []named.Pair
	var body named.Term = lam
	for lam, ok := body.(*named.Lam); ok; lam, ok = body.(*named.Lam) {
		arg, given := r.Argument()
		if !given { // m.1: λxₘ₊₁ … λxₙ. [A₁/x₁, …, Aₘ/xₘ]a, if m < n
			return underAll(r, pairs, lam), lawM1
		}
		pairs, body = append(pairs, named.Pair{Term: arg, For: lam.Param}), lam.Body
	}
	return r.Suspend(pairs, body), lawM2 // m.2: ([A₁/x₁, …, Aₙ/xₙ]a) Aₙ₊₁ …
}

func substitute(r *named.Reducer, pairs []named.Pair, body named.Term) (named.Term, *amachine.Rule) {
	switch body := body.(type) {
	case *named.Lam: // m.3: [σ]λz. a ⇒ λz. [σ]a
		param, inner := pass(r, slices.Clip(pairs), body.Param)
		moved := &named.Lam{Param: param, Body: r.Suspend(inner, body.Body)}
		if param != body.Param {
			return moved, lawM3Rename
		}
		return moved, lawM3
	case *named.App: // m.4: [σ](a … b) ⇒ ([σ]a) … ([σ]b)
		fun, args := named.Spine(body, math.MaxInt)
		moved := r.Suspend(pairs, fun)
		for _, arg := range args {
			moved = &named.App{Fun: moved, Arg: r.Suspend(pairs, arg)}
		}
		return moved, lawM4
	case *named.Name:
		for _, pair := range slices.Backward(pairs) { // a later λx hides an earlier
			if pair.For == body { // m.5: [A₁/x₁, …, Aₙ/xₙ]xᵢ ⇒ Aᵢ
				return pair.Term, lawM5
			}
		}
	}
	return body, lawM6 // m.6: [σ]z ⇒ z
}

// pass takes a substitution under λz. The paper asks for α-conversion first if z is one of
// its variables, or free in one of its terms; the renaming then joins the substitution.
func pass(r *named.Reducer, pairs []named.Pair, z *named.Name) (*named.Name, []named.Pair) {
	if !slices.ContainsFunc(pairs, func(p named.Pair) bool { return p.For == z }) && !named.MayCapture(z, pairs) {
		return z, pairs
	}
	w := r.NewName(z)
	return w, append(pairs, named.Pair{Term: w, For: z})
}

// underAll takes a substitution under a whole run of λs.
func underAll(r *named.Reducer, pairs []named.Pair, lam *named.Lam) named.Term {
	var result named.Term
	into, body := &result, named.Term(lam)
	for lam, ok := body.(*named.Lam); ok; lam, ok = body.(*named.Lam) {
		moved := &named.Lam{}
		moved.Param, pairs = pass(r, pairs, lam.Param)
		*into, into, body = moved, &moved.Body, lam.Body
	}
	*into = r.Suspend(pairs, body)
	return result
}
