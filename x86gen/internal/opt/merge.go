package opt

import "slices"

// A call is compared with the last maxCompared calls before it, if they have at most maxMerged nodes.
const maxCompared, maxMerged = 8, 60

// A merger eliminates common subexpressions: a call whose value is there already
// is not made again. It takes only calls that give an Int or a Bool, as to keep a
// list for its second use may take more room than the program has.
type merger struct {
	made []madeCall // on the way to the present place
}

type madeCall struct {
	fun    expr
	shape  []any
	result *variable
}

// mergeCalls works on a global that is not simplified yet.
func mergeCalls(g *global) { new(merger).visit(&g.body) }

func (m *merger) visit(place *expr) {
	switch e := (*place).(type) {
	case *construct:
		m.all(e.args)
	case *lambda:
		m.visit(&e.body)
	case *app:
		m.visit(&e.fun)
		m.all(e.args)
		if result := m.resultOf(e); result != nil {
			*place = result
		}
	case *let:
		m.visit(&e.value)
		m.visit(&e.body)
	case *match:
		e = unnest(e)
		*place = e
		m.match(e)
	}
}

func (m *merger) all(exprs []expr) {
	for i := range exprs {
		m.visit(&exprs[i])
	}
}

// unnest moves the strict lets of a scrutinee in front of its match, so that the branches can see them.
func unnest(e *match) *match {
	for {
		inner, ok := e.scrutinee.(*match)
		if !ok || len(inner.arms) > 0 {
			return e
		}
		e.scrutinee, inner.fallback, e = inner.fallback, e, inner
	}
}

func (m *merger) match(e *match) {
	m.visit(&e.scrutinee)
	before := len(m.made)
	if call, ok := e.scrutinee.(*app); ok && e.binder.scalar {
		if shape := shapeOf(call); shape != nil {
			m.made = append(m.made, madeCall{call.fun, shape, e.binder})
		}
	}
	e.branches(m.visit)
	m.made = m.made[:before]
}

func (m *merger) resultOf(call *app) *variable {
	for _, made := range m.made[max(0, len(m.made)-maxCompared):] {
		if made.fun == call.fun && slices.Equal(made.shape, shapeOf(call)) {
			return made.result
		}
	}
	return nil
}

// shapeOf lists the nodes of a call, so that calls which mean the same have equal
// lists. It is nil if the call is large, or has more in it than calls, data and arithmetic.
func shapeOf(call *app) (shape []any) {
	type (
		arguments int
		bound     int // the number of a strict let inside the call
		evaluate  struct{}
	)
	var binders []*variable
	ok := walk(call, func(e expr) bool {
		var node any
		switch e := e.(type) {
		case *variable:
			if node = e; slices.Contains(binders, e) {
				node = bound(slices.Index(binders, e))
			}
		case *literal:
			node = e.n
		case *prim:
			node = e.op
		case *construct:
			node = e.con
		case *app:
			node = arguments(len(e.args))
		case *match:
			if len(e.arms) == 0 {
				node, binders = evaluate{}, append(binders, e.binder)
			}
		}
		shape = append(shape, node)
		return node != nil && len(shape) <= maxMerged
	})
	if !ok {
		return nil
	}
	return shape
}
