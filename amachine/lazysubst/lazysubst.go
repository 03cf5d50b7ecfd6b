// Package lazysubst is the λ-calculus with lazy substitutions: section 4.2.1 of Lins,
// "Partial Categorical Multi-Combinators and Church-Rosser Theorems".
//
// The state is one term, with named variables. β-reduction does not substitute: it leaves
// [A/x]a, "a with A for x", in the term. Four more laws carry that inwards, one node at a
// time. The leftmost-outermost redex is rewritten next, so a substitution moves only as
// far as it is needed, and the normal form is found if there is one.
package lazysubst

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/named"
	"pcflab/pcf/budget"
	"pcflab/translate/core"
)

var (
	lawL1       = &amachine.Rule{Name: "l.1", Says: "β-reduction: the argument becomes a substitution on the body.", Call: true}
	lawL2Hidden = &amachine.Rule{Name: "l.2", Says: "This λ binds the same name again, so the substitution ends here."}
	lawL2       = &amachine.Rule{Name: "l.2", Says: "The substitution moves under a λ."}
	lawL2Rename = &amachine.Rule{Name: "l.2", Says: "The substitution moves under a λ, whose variable is renamed so that it captures nothing."}
	lawL3       = &amachine.Rule{Name: "l.3", Says: "The substitution moves into both sides of an application."}
	lawL4       = &amachine.Rule{Name: "l.4", Says: "The substitution has reached its variable, and replaces it."}
	lawL5       = &amachine.Rule{Name: "l.5", Says: "The substitution has reached another name, and vanishes."}
)

// Load starts on a pure term. It is an [amachine.TermLoader].
func Load(term core.Expr, _ *budget.Meter) (amachine.Normalizer, error) {
	return named.New(term, named.Laws{Beta: beta, Substitute: substitute})
}

// beta is l.1: (λx. a) A ⇒ [A/x]a.
func beta(r *named.Reducer, lam *named.Lam) (named.Term, *amachine.Rule) {
	arg, _ := r.Argument()
	return r.Suspend([]named.Pair{{Term: arg, For: lam.Param}}, lam.Body), lawL1
}

func substitute(r *named.Reducer, pairs []named.Pair, body named.Term) (named.Term, *amachine.Rule) {
	switch body := body.(type) {
	case *named.Lam: // l.2
		return under(r, pairs, body)
	case *named.App: // l.3: [A/x](a b) ⇒ ([A/x]a) ([A/x]b)
		return &named.App{Fun: r.Suspend(pairs, body.Fun), Arg: r.Suspend(pairs, body.Arg)}, lawL3
	case *named.Name:
		if body == pairs[0].For { // l.4: [A/x]x ⇒ A
			return pairs[0].Term, lawL4
		}
	}
	return body, lawL5 // l.5: [A/x]z ⇒ z
}

// under is the three cases of l.2, for [A/x]λz. a.
func under(r *named.Reducer, pairs []named.Pair, lam *named.Lam) (named.Term, *amachine.Rule) {
	switch z := lam.Param; {
	case z == pairs[0].For: // λz. a, if z is x
		return lam, lawL2Hidden
	case !named.MayCapture(z, pairs): // λz. [A/x]a, if z is not free in A
		return &named.Lam{Param: z, Body: r.Suspend(pairs, lam.Body)}, lawL2
	default: // λw. [A/x][w/z]a, where w is new
		w := r.NewName(z)
		return &named.Lam{Param: w, Body: r.Suspend(pairs, r.Suspend([]named.Pair{{Term: w, For: z}}, lam.Body))}, lawL2Rename
	}
}
