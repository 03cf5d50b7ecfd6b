package ski

import (
	"fmt"
	"slices"
	"strings"
)

// A Scheme is a way to remove variables from a term.
type Scheme uint8

// The schemes.
const (
	Thesis   Scheme = iota // S, K and I, by the six rules of section 3.2
	BCKW                   // with Curry's B, C and W
	Turner                 // with B, C, S', B* and C'
	Kiselyov               // with bulk combinators
)

var schemeNames = [...]string{"thesis", "bckw", "turner", "kiselyov"}

// Schemes is all of them.
func Schemes() []Scheme { return []Scheme{Thesis, BCKW, Turner, Kiselyov} }

// String is the name by which users choose the scheme.
func (s Scheme) String() string { return schemeNames[s] }

// ParseScheme finds a scheme by its name.
func ParseScheme(name string) (Scheme, error) {
	if i := slices.Index(schemeNames[:], strings.ToLower(name)); i >= 0 {
		return Scheme(i), nil
	}
	return 0, fmt.Errorf("there is no scheme %q: choose one of %s", name, strings.Join(schemeNames[:], ", "))
}

// A rule is the name and the equation of one step of a translation or a reduction.
type rule struct{ name, law string }

// An abstraction applies the one rule of a scheme that fits T[λx. t]. It leaves
// each smaller T[λx. u] to T, which finishes it or, in an explanation, only writes it down.
type abstraction func(x *variable, t Term, T func(u Term) Term) (Term, rule)

func (s Scheme) abstraction() abstraction {
	switch s {
	case BCKW:
		return abstractCurry
	case Turner:
		return abstractTurner
	}
	return abstractThesis
}

func abstractThesis(x *variable, t Term, T func(Term) Term) (Term, rule) {
	app, isApp := t.(*App)
	switch {
	case !x.occursIn(t):
		return Apply(K, t), rule{"rule 3", "T[λx. t] ⇒ K T[t], if x is not free in t"}
	case !isApp:
		return I, rule{"rule 4", "T[λx. x] ⇒ I"}
	default:
		return Apply(S, T(app.Fun), T(app.Arg)), rule{"rule 6", "T[λx. t1 t2] ⇒ S T[λx. t1] T[λx. t2]"}
	}
}

// In the laws below, x is free in P, Q and R, and not in p, q and r.

func abstractCurry(x *variable, t Term, T func(Term) Term) (Term, rule) {
	if app, ok := t.(*App); ok && app.Arg == Term(x) && x.occursIn(app.Fun) {
		return Apply(W, T(app.Fun)), rule{"W", "T[λx. P x] ⇒ W T[λx. P]"}
	}
	return abstractBC(x, t, T)
}

// abstractBC is the rules that Curry's scheme and Turner's have in common.
func abstractBC(x *variable, t Term, T func(Term) Term) (Term, rule) {
	app, isApp := t.(*App)
	switch {
	case !x.occursIn(t):
		return Apply(K, t), rule{"K", "T[λx. p] ⇒ K p, if x is not free in p"}
	case !isApp:
		return I, rule{"I", "T[λx. x] ⇒ I"}
	case !x.occursIn(app.Fun) && app.Arg == Term(x):
		return app.Fun, rule{"η", "T[λx. p x] ⇒ p, if x is not free in p"}
	case !x.occursIn(app.Fun):
		return Apply(B, app.Fun, T(app.Arg)), rule{"B", "T[λx. p Q] ⇒ B p T[λx. Q], if x is not free in p"}
	case !x.occursIn(app.Arg):
		return Apply(C, T(app.Fun), app.Arg), rule{"C", "T[λx. P q] ⇒ C T[λx. P] q, if x is not free in q"}
	default:
		return Apply(S, T(app.Fun), T(app.Arg)), rule{"S", "T[λx. P Q] ⇒ S T[λx. P] T[λx. Q]"}
	}
}

func abstractTurner(x *variable, t Term, T func(Term) Term) (Term, rule) {
	app, isApp := t.(*App)
	if !isApp {
		return abstractBC(x, t, T)
	}
	left, reachesLeft := x.passesOver(app.Fun)
	right, reachesRight := x.passesOver(app.Arg)
	switch {
	case reachesLeft && x.occursIn(app.Arg):
		return Apply(SPrime, left.Fun, T(left.Arg), T(app.Arg)),
			rule{"S'", "T[λx. p Q R] ⇒ S' p T[λx. Q] T[λx. R], if x is not free in p"}
	case reachesLeft:
		return Apply(CPrime, left.Fun, T(left.Arg), app.Arg),
			rule{"C'", "T[λx. p Q r] ⇒ C' p T[λx. Q] r, if x is not free in p or r"}
	case reachesRight && !x.occursIn(app.Fun):
		return Apply(BStar, app.Fun, right.Fun, T(right.Arg)),
			rule{"B*", "T[λx. p (q R)] ⇒ B* p q T[λx. R], if x is not free in p or q"}
	default:
		return abstractBC(x, t, T)
	}
}

// passesOver reports whether t is p Q with x free in Q alone, and Q more than x itself.
func (x *variable) passesOver(t Term) (*App, bool) {
	app, ok := t.(*App)
	return app, ok && !x.occursIn(app.Fun) && x.occursIn(app.Arg) && app.Arg != Term(x)
}
