package graph

import (
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

func (m *machine) Head() value.Head {
	head, spine := m.shape(), m.stack[m.base:m.sp]
	if head.Kind == value.Data || head.Kind == value.Constant {
		head.Fields = make([]value.Thunk, len(spine))
		for i, r := range spine {
			head.Fields[len(spine)-1-i] = field(len(m.fields))
			m.fields = append(m.fields, m.heap[r].arg)
		}
	}
	return head
}

// shape describes the value in the newest frame.
func (m *machine) shape() value.Head {
	head, spine := m.head, m.stack[m.base:m.sp]
	switch head.op() {
	case opInt:
		return value.OfInt(int32(m.heap[spine[len(spine)-1]].arg))
	case opBool:
		return value.OfBool(m.heap[spine[len(spine)-1]].arg != 0)
	}
	switch term := m.term(head).(type) {
	case ski.Const:
		return value.Head{Kind: value.Constant, Name: string(term)}
	case ski.Con:
		if len(spine) >= term.Arity {
			return value.Head{Kind: value.Data, Con: term.Constructor}
		}
	}
	return value.Head{Kind: value.Function}
}

// misfit is the error, if any, of the value in the newest frame.
func (m *machine) misfit() error {
	op, spine := m.head.op(), m.sp-m.base
	if (op == opInt || op == opBool) && spine > 1 || op == opCon && spine > m.atoms[m.head.index()].arity {
		return fault.Stuck(source.Span{}, "`%s` is not a function", m.shape())
	}
	if waiting := m.stack[m.base-frameHeader]; waiting != caller {
		return ski.Mismatch(m.term(waiting), m.shape())
	}
	return nil
}

// failure is the error of the atom at the head.
func (m *machine) failure() error {
	if m.head == blackHole {
		return fault.SelfDependent()
	}
	switch term := m.term(m.head).(type) {
	case *ski.Fail:
		return term.Fault()
	case *ski.Prim:
		return fault.DivisionByZero(term.Span)
	default:
		h := m.heap.unchecked()
		con, _ := h.walk(h.skip(m.heap[m.stack[m.sp-1]].arg), m.widest)
		return ski.Mismatch(term, value.Head{Kind: value.Data, Con: m.term(con).(ski.Con).Constructor})
	}
}
