package pcmc

import (
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/multi"
)

// A partial is an argument that is being reduced to a function.
type partial struct {
	slot   *multi.Expr
	unseen int // how many of its own arguments, from the left, have not been looked at
}

// findPartial starts on the argument in slot if it is a partial application, and reports whether it is.
func (m *machine) findPartial(slot *multi.Expr) bool {
	code, frame := multi.Apart(*slot)
	app, ok := code.(*multi.App)
	if !ok || arity(app.Fun, frame) <= len(app.Args) {
		return false
	}
	if code == *slot { // the script holds this application too
		*slot = &multi.App{Fun: app.Fun, Args: slices.Clone(app.Args)}
	}
	m.partials = append(m.partials, partial{slot, len(app.Args)})
	return true
}

// reducePartial rewrites the rightmost redex of the partial applications that have been found.
func (m *machine) reducePartial() (rule *amachine.Rule) {
	for rule == nil && len(m.partials) > 0 {
		p := &m.partials[len(m.partials)-1]
		app, distributed := (*p.slot).(*multi.App)
		switch {
		case !distributed:
			*p.slot, rule = m.uncover(*p.slot)
		case p.unseen > 0:
			p.unseen--
			m.findPartial(&app.Args[p.unseen])
		default:
			if app.Fun, rule = m.uncover(app.Fun); rule == nil {
				*p.slot, rule = m.call(app.Fun.(*multi.Closure), app.Args)
				m.partials = m.partials[:len(m.partials)-1]
			}
		}
	}
	return rule
}

// maxLookUps is how far arity follows variables and names.
const maxLookUps = 16

// arity is how many arguments ⟨e, frame⟩ takes, if look-ups alone show it to be a function.
// Otherwise it is 0: finding out could mean a computation that never ends.
func arity(e multi.Expr, frame *multi.Frame) int {
	for range maxLookUps {
		switch known := e.(type) {
		case multi.Var:
			e = frame.Items[known]
		case *multi.Entry:
			e = known.Code
		case *multi.Closure:
			e, frame = known.Code, known.Frame
		case *multi.Abs:
			return known.Arity
		default:
			return 0
		}
	}
	return 0
}
