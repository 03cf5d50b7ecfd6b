package linear

import (
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/notation"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Machine is a state (environment, code, stack). The code is C₁; C₂; … where each C is
// the rest of some closure's body: the first is in code, and the others wait in rest.
type Machine struct {
	Env   Value
	code  *Instr
	done  int      // how many of a run of fst are done
	rest  []*Instr // the next is last
	stack []Value  // the top is last

	own    Rules
	defs   []*definition
	byName bool
	stats  amachine.Stats
	last   event
	shown  notation.Memo[Value]
}

// Rules is the rules that one version of the machine has beyond Table 1. It runs in,
// which has already been taken off the code.
type Rules func(m *Machine, in *Instr) *amachine.Rule

// An event is the last instruction and what it met, kept to tell of it.
type event struct {
	rule  *amachine.Rule
	instr *Instr
	env   Value
}

// New compiles a program for one version of the machine.
func New(program *core.Program, scheme Scheme, own Rules) *Machine {
	return &Machine{own: own, defs: compileProgram(program, scheme), byName: scheme.ByName}
}

// Step runs the first instruction of the code.
func (m *Machine) Step() (*amachine.Rule, error) {
	in := m.code
	if in == nil {
		return nil, nil
	}
	if m.done++; m.done >= in.times {
		m.code, m.done = in.Next, 0
	}
	met := m.Env
	rule, err := m.run(in)
	if m.code == nil && len(m.rest) > 0 {
		m.code, m.rest = m.rest[len(m.rest)-1], m.rest[:len(m.rest)-1]
	}
	m.last = event{rule, in, met}
	m.stats.MaxStack = max(m.stats.MaxStack, int64(len(m.stack)+len(m.rest)))
	return rule, err
}

func (m *Machine) run(in *Instr) (*amachine.Rule, error) {
	switch {
	case in.Op <= Cons:
		return m.table1(in)
	case in.Op >= quote:
		return m.added(in)
	}
	return m.own(m, in), nil
}

// Prepend puts code before the code that is left.
func (m *Machine) Prepend(code *Instr) {
	if m.code != nil {
		m.rest = append(m.rest, m.code)
	}
	m.code = code
}

// Close makes the closure env; op(body).
func (m *Machine) Close(env Value, op Op, body *Instr) *Closure {
	m.stats.Allocated++
	return &Closure{env, op, body}
}

// Top is the top of the stack, which the caller may replace.
func (m *Machine) Top() *Value { return &m.stack[len(m.stack)-1] }

func (m *Machine) pair(left, right Value) *Pair {
	m.stats.Allocated++
	return &Pair{left, right}
}

func (m *Machine) pop() Value {
	top := *m.Top()
	*m.Top() = nil
	m.stack = m.stack[:len(m.stack)-1]
	return top
}

// Enter starts on a definition, or on a field of a value.
func (m *Machine) Enter(thunk value.Thunk) {
	m.Env, m.code, m.done, m.rest, m.stack = thunk, nil, 0, nil, nil
	switch thunk := thunk.(type) {
	case *core.Def:
		m.Env, m.code = nil, m.defs[thunk.Index].code
	case *Closure:
		if thunk.Op == Freeze {
			m.code = &Instr{Op: Unfreeze}
		}
	}
}

// Head is the value that the environment holds when the code has run out.
func (m *Machine) Head() value.Head {
	h := headOf(m.Env)
	if d, ok := m.Env.(*data); ok {
		for _, field := range d.unpack() {
			h.Fields = append(h.Fields, field)
		}
		return h
	}
	for a, ok := m.Env.(*applied); ok; a, ok = a.fun.(*applied) {
		h.Fields = append(h.Fields, a.arg)
	}
	slices.Reverse(h.Fields)
	return h
}

// Stats counts pairs, closures and data values; the stack includes the code that waits.
func (m *Machine) Stats() amachine.Stats { return m.stats }
