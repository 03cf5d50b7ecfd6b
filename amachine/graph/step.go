package graph

import (
	"pcflab/amachine"
	"pcflab/translate/ski"
)

// A trace is what the machine keeps only to be watched. A collection clears it.
type trace struct {
	keepPlaces bool // grow the heap while that is allowed, so that each cell keeps its number
	hasMoved   bool
	top        ref // the root of the definition being printed
	last       lastStep
	fault      error // met on the way to the next redex, and still to be reported

	shown, drawn cellSet        // of the last snapshot
	labels       map[ref]string // of the atoms drawn so far
}

type lastStep struct {
	root     ref // which the step overwrote
	parent   ref // the cell above it on its spine, if any
	firstNew ref
}

// settle goes on to the next redex without reducing it, and reports whether there is one.
func (m *machine) settle() bool {
	if m.fault != nil {
		return false
	}
	m.keepPlaces = !m.hasMoved
	done, err := m.toRedex()
	m.fault = err
	return !done && err == nil
}

func (m *machine) Step() (*amachine.Rule, error) {
	if !m.settle() {
		return nil, m.fault
	}
	combinator := m.term(m.head)
	rootAt := m.sp - ski.Arity(combinator)
	m.last = lastStep{root: m.stack[rootAt], firstNew: m.free}
	if rootAt > m.base {
		m.last.parent = m.stack[rootAt-1]
	}
	made, _, err := m.advance(1)
	if m.fault = err; made == 0 {
		return nil, err
	}
	return ruleOf(combinator), nil
}

func ruleName(combinator ski.Term) string {
	if _, isCase := combinator.(*ski.Case); isCase {
		return "CASE" // without its list of constructors
	}
	return combinator.String()
}

func ruleOf(combinator ski.Term) *amachine.Rule {
	effect := "The root of the redex is overwritten with the result."
	switch c := combinator.(type) {
	case *ski.If:
		effect = "The root of the redex becomes an indirection to the branch."
	case ski.Bulk:
		if c.Comb == ski.S {
			effect = "Both sides share each x."
		}
	case ski.Comb:
		switch c {
		case ski.K, ski.I:
			effect = "The root of the redex becomes an indirection to x."
		case ski.S, ski.SPrime, ski.W:
			effect = "The two uses share one x."
		case ski.Y:
			effect = "Y f is the root itself, so the graph now has a cycle."
		}
	}
	return &amachine.Rule{Name: ruleName(combinator), Says: ski.Law(combinator) + ". " + effect}
}
