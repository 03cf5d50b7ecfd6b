package named

import (
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

// Laws are the rewriting laws of one calculus. Each returns what takes the place of a redex.
type Laws struct {
	// Beta is for an abstraction that has arguments. It takes those that it wants with [Reducer.Argument].
	Beta func(r *Reducer, lam *Lam) (Term, *amachine.Rule)
	// Substitute is for [pairs]body, where body is no substitution.
	Substitute func(r *Reducer, pairs []Pair, body Term) (Term, *amachine.Rule)
}

// A Reducer holds a term open at its leftmost-outermost redex. All that lies to the left
// of that is normal already, so the search for the next goes on from there.
type Reducer struct {
	laws     Laws
	focus    Term
	context  []layer // from the outermost to the one just around the focus
	normal   bool
	skipping bool // the next step is by ruleSkip
	size     int  // nodes known to be in the normal form
	names    int  // new variables made
	stats    amachine.Stats
}

// A layer is one node of the term around the focus, which is in the place that it names.
type layer struct {
	place place
	other Term // the other side of an application
	param *Name
	pairs []Pair
}

type place uint8

const (
	inFunction place = iota
	inArgument
	inAbstraction
	inSubstitution
)

// New starts on a pure term.
func New(term core.Expr, laws Laws) (amachine.Normalizer, error) {
	r := &Reducer{laws: laws, focus: compile(term)}
	return r, r.seek()
}

// Step rewrites the redex, and finds the next.
func (r *Reducer) Step() (rule *amachine.Rule, err error) {
	switch {
	case r.normal:
		return nil, nil
	case r.skipping:
		for r.within(inSubstitution) {
			r.leave()
		}
		r.skipping, rule = false, ruleSkip
	case r.within(inSubstitution):
		_, onVariable := r.focus.(*Name)
		r.focus, rule = r.laws.Substitute(r, r.leave().pairs, r.focus)
		if r.skipping = onVariable && r.worthSkipping(); r.skipping {
			return rule, nil
		}
	default:
		r.focus, rule = r.laws.Beta(r, r.focus.(*Lam))
	}
	return rule, r.seek()
}

var ruleSkip = &amachine.Rule{
	Name: "skip (added)",
	Says: "The many substitutions around the argument just put in have no variable of it, so they all vanish at once.",
}

// maxCarried is the most substitutions that are carried through an argument by the paper's laws.
const maxCarried = 8

// worthSkipping is asked when a variable has just been replaced.
//
// The substitutions that still wait around its argument cannot change it: each comes from
// a λ that the argument passed under without capture. The paper carries them through it
// all the same, and then they pile up so fast that 5! in Church numerals is out of reach.
func (r *Reducer) worthSkipping() bool {
	switch r.focus.(type) {
	case *Name, constant: // a name may be a renamed variable, which is still to be replaced
		return false
	}
	waiting := r.context[max(len(r.context)-maxCarried-1, 0):]
	return len(waiting) > maxCarried && !slices.ContainsFunc(waiting, func(l layer) bool { return l.place != inSubstitution })
}

// Argument takes the next argument of the abstraction at the focus, if it has one.
func (r *Reducer) Argument() (Term, bool) {
	if !r.within(inFunction) {
		return nil, false
	}
	return r.leave().other, true
}

// Suspend makes the term [pairs]body.
func (r *Reducer) Suspend(pairs []Pair, body Term) Term {
	r.stats.Allocated++
	return &Subst{pairs, body}
}

// NewName is a variable that occurs nowhere, spelt like old.
func (r *Reducer) NewName(old *Name) *Name {
	r.names++
	return &Name{text: old.text, number: r.names}
}

// maxSearched is how many nodes [MayCapture] looks at before it says yes to be safe.
const maxSearched = 200

// MayCapture reports whether a λz would capture a variable of the terms in pairs.
//
// Those terms were arguments at the leftmost redex, so their free variables belong to
// λs that the search is still under. Most often z is none of them, and that settles it.
func MayCapture(z *Name, pairs []Pair) bool {
	if z.open == 0 {
		return false
	}
	fuel := maxSearched
	return slices.ContainsFunc(pairs, func(p Pair) bool { return mayBeFree(z, p.Term, &fuel) })
}

func mayBeFree(z *Name, t Term, fuel *int) bool {
	if *fuel--; *fuel < 0 {
		return true
	}
	switch t := t.(type) {
	case *Name:
		return t == z
	case *Lam:
		return t.Param != z && mayBeFree(z, t.Body, fuel)
	case *App:
		return mayBeFree(z, t.Fun, fuel) || mayBeFree(z, t.Arg, fuel)
	case *Subst:
		replaced := false
		for _, p := range t.Pairs {
			if replaced = replaced || p.For == z; mayBeFree(z, p.Term, fuel) {
				return true
			}
		}
		return !replaced && mayBeFree(z, t.Body, fuel)
	}
	return false
}

// seek moves to the next redex: a substitution on anything but another substitution, or
// an abstraction with an argument. The focus is then its body, or the abstraction.
func (r *Reducer) seek() error {
	for !r.normal {
		if subst, ok := r.focus.(*Subst); ok {
			r.enter(layer{place: inSubstitution, pairs: subst.Pairs}, subst.Body)
			continue
		}
		if r.within(inSubstitution) {
			return nil
		}
		switch t := r.focus.(type) {
		case *App:
			r.enter(layer{place: inFunction, other: t.Arg}, t.Fun)
		case *Lam:
			if r.within(inFunction) {
				return nil
			}
			t.Param.open++
			r.size++
			r.enter(layer{place: inAbstraction, param: t.Param}, t.Body)
		default:
			r.size++
			r.climb()
		}
		if r.size > core.MaxTermSize {
			return delta.TooLarge()
		}
	}
	return nil
}

// climb leaves a focus that is normal for the next argument to its right, if there is one.
func (r *Reducer) climb() {
	for len(r.context) > 0 {
		around := r.leave()
		if around.place == inFunction {
			r.size++
			r.enter(layer{place: inArgument, other: r.focus}, around.other)
			return
		}
		if around.place == inAbstraction {
			around.param.open--
		}
		r.focus = around.fill(r.focus)
	}
	r.normal = true
}

func (r *Reducer) within(p place) bool {
	return len(r.context) > 0 && r.context[len(r.context)-1].place == p
}

func (r *Reducer) enter(around layer, focus Term) {
	r.context, r.focus = append(r.context, around), focus
	r.stats.MaxStack = max(r.stats.MaxStack, int64(len(r.context)))
}

func (r *Reducer) leave() layer {
	last := len(r.context) - 1
	around := r.context[last]
	r.context[last] = layer{}
	r.context = r.context[:last]
	return around
}

func (l layer) fill(t Term) Term {
	switch l.place {
	case inFunction:
		return &App{t, l.other}
	case inArgument:
		return &App{l.other, t}
	case inAbstraction:
		return &Lam{l.param, t}
	}
	return &Subst{l.pairs, t}
}

// State is the whole term, and the redex in it that is rewritten next.
func (r *Reducer) State() amachine.State {
	whole, shown := r.focus, r.context
	if len(shown) > notation.Width { // the focus lies deeper than a formula goes
		whole, shown = elided{}, shown[:notation.Width]
	}
	for _, around := range slices.Backward(shown) {
		whole = around.fill(whole)
	}
	next := amachine.Part{Name: "Next redex"}
	if !r.normal {
		next = notation.Register(next.Name, r.context[len(r.context)-1].fill(r.focus).Write)
	}
	return amachine.State{Parts: []amachine.Part{notation.Register("Term", whole.Write), next}}
}

// Stats counts substitutions, and how deep in the term a redex was.
func (r *Reducer) Stats() amachine.Stats { return r.stats }

// Result is the normal form.
func (r *Reducer) Result() (core.Expr, error) { return toCore(r.focus), nil }
