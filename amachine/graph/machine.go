// Package graph is Turner's graph reduction of combinator terms: the `graph` engine.
//
// The program is a graph of two-field cells. The machine walks down the left spine, keeping
// it on a stack, to the combinator at its head; that and its arguments are the redex. A rule
// overwrites the root of the redex with the result, so work is done once however many
// places share it. Y makes a cycle. A constructor with its fields is a value.
//
// An operator such as ADD first needs its operands. Its root becomes a black hole, and the
// operand's spine goes on the same stack, in a new frame:
//
//	… root … last cell of the spine, the operator, the old base │ the operand's spine …
//
// To reach a black hole is to need a value in order to compute that value.
package graph

import (
	"cmp"
	"context"

	"pcflab/amachine"
	"pcflab/pcf/budget"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// DefaultSteps is the step limit of a run that names none.
const DefaultSteps = 10_000_000_000

// Loader loads programs as scheme translates them.
func Loader(scheme ski.Scheme) amachine.Loader {
	return func(p *core.Program, meter *budget.Meter) (amachine.Machine, error) {
		translated, err := ski.Translate(meter.Context(), p, scheme)
		if err != nil {
			return nil, err
		}
		return loaderOf(translated, nurseryCells)(p, meter)
	}
}

// Run runs the checks of a combinator program and prints its main.
func Run(ctx context.Context, p *ski.Program, limits budget.Limits) (amachine.Result, error) {
	return amachine.Run(loaderOf(p, nurseryCells), outline(p), budget.NewMeter(ctx, limits.OrDefaults(DefaultSteps)))
}

func loaderOf(p *ski.Program, nursery int) amachine.Loader {
	return func(_ *core.Program, meter *budget.Meter) (amachine.Machine, error) {
		m, err := load(p, meter, nursery)
		if err != nil {
			return nil, err
		}
		return m, nil
	}
}

// outline is as much of a core program as the driver needs: what to run, in what order.
func outline(p *ski.Program) *core.Program {
	stub := func(def *ski.Def) *core.Def { return &core.Def{Name: def.Name, Index: def.Index} }
	out := &core.Program{}
	for _, check := range p.Checks {
		out.Checks = append(out.Checks, core.Check{Span: check.Span, Actual: stub(check.Actual), Expected: stub(check.Expected)})
	}
	if p.Main != nil {
		out.Main = stub(p.Main)
	}
	return out
}

type machine struct {
	heap  cells
	stack []ref
	head  ref // what the top of the stack applies: where unwinding goes on
	sp    int // entries on the stack
	base  int // where the newest frame starts

	old, free, limit ref    // see heap.go
	cards            []byte // 1 for each run of old cells in which one has changed
	lowWater         int    // below this, the stack has not changed since the last collection
	spare            cells
	nursery          int // cells between collections
	reserve          int // the most that one rule takes
	nextMajor        int // the number of old cells at which to collect them too

	atoms  []atomInfo
	widest int // the most fields of any constructor

	// The other roots of a collection. The definitions are none: once main has let go
	// of an infinite list, the part that it has passed is garbage.
	entries   []ref // by definition, for those that the driver has yet to start on
	visits    []int // how often it will
	fields    []ref // of the values being printed, the next one last
	fieldsOld int   // how many of those have not changed since the last collection

	trace

	program   *ski.Program
	meter     *budget.Meter
	allocated int64 // up to the cell counted
	counted   ref
	deepest   int
}

// A field is the driver's handle on machine.fields[i].
type field int

func (m *machine) holdEntries() {
	m.entries, m.visits = make([]ref, len(m.program.Defs)), make([]int, len(m.program.Defs))
	hold := func(def *ski.Def) {
		m.entries[def.Index] = ref(firstCell + def.Index)
		m.visits[def.Index]++
	}
	for _, check := range m.program.Checks {
		hold(check.Actual)
		hold(check.Expected)
	}
	if m.program.Main != nil {
		hold(m.program.Main)
	}
}

func (m *machine) Enter(thunk value.Thunk) {
	switch thunk := thunk.(type) {
	case *core.Def:
		m.head, m.fields = m.entries[thunk.Index], m.fields[:0]
		m.top = m.head
		if m.visits[thunk.Index]--; m.visits[thunk.Index] == 0 {
			m.entries[thunk.Index] = 0
		}
	case field:
		m.head, m.fields = m.fields[thunk], m.fields[:thunk]
	}
	m.fieldsOld, m.last = min(m.fieldsOld, len(m.fields)), lastStep{}
	m.sp, m.base, m.lowWater = 0, 0, 0
}

// Run reduces to weak head normal form, in bursts between looks at the meter.
func (m *machine) Run() error {
	const burst = 1 << 18
	for {
		fuel := int(min(burst, m.meter.Remaining()))
		made, done, err := m.advance(fuel)
		if fuel == 0 && !done && err == nil {
			made++ // the step that is one too many
		}
		if err := cmp.Or(m.meter.Add(int64(made)), m.meter.Context().Err(), err); done || err != nil {
			return err
		}
	}
}

// advance applies at most fuel rules, and stops before the next redex or when it is done.
func (m *machine) advance(fuel int) (made int, done bool, err error) {
	for left := fuel; err == nil; {
		var why halt
		left, why = m.reduce(left)
		made = fuel - left
		switch {
		case why == finished:
			return made, true, nil
		case why == stackFull:
			err = m.growStack()
		case why != paused:
			err = m.explain(why)
		case left == 0:
			return made, false, nil
		default:
			err = m.makeRoom()
		}
	}
	return made, false, err
}

func (m *machine) Head() value.Head {
	head := m.shape(m.head, m.stack[m.base:m.sp])
	if head.Kind == value.Data || head.Kind == value.Constant {
		head.Fields = make([]value.Thunk, m.sp)
		for i, r := range m.stack[:m.sp] {
			head.Fields[m.sp-1-i] = field(len(m.fields))
			m.fields = append(m.fields, m.heap[r].arg)
		}
	}
	return head
}

// shape describes a value from its spine and the atom at the end of that.
func (m *machine) shape(head ref, spine []ref) value.Head {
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

// spineOf unwinds a term that is evaluated.
func (m *machine) spineOf(r ref) (head ref, spine []ref) {
	for r = m.follow(m.heap, r); r.isCell(); r = m.follow(m.heap, m.heap[r].fun) {
		spine = append(spine, r)
	}
	return r, spine
}

func (m *machine) explain(why halt) error {
	switch why {
	case circular:
		return fault.SelfDependent()
	case notFunction:
		return fault.Stuck(source.Span{}, "`%s` is applied to an argument, but it is not a function", m.shape(m.head, m.stack[m.base:m.sp]))
	case wrongKind:
		return mismatch(m.term(m.stack[m.base-2]), m.shape(m.head, m.stack[m.base:m.sp]))
	}
	switch term := m.term(m.head).(type) {
	case *ski.Fail:
		return term.Fault()
	case *ski.Prim:
		return fault.DivisionByZero(term.Span)
	default:
		return mismatch(term, m.shape(m.spineOf(m.heap[m.stack[m.sp-1]].arg)))
	}
}

func mismatch(operator ski.Term, operand value.Head) error {
	switch operator := operator.(type) {
	case *ski.Prim:
		_, err := operator.Op.Apply(operator.Span, operand)
		return err
	case *ski.If:
		return operator.Stuck(operand)
	default:
		return operator.(*ski.Case).Mismatch(operand)
	}
}

func (m *machine) Stats() amachine.Stats {
	for m.deepest < len(m.stack) && m.stack[m.deepest] != 0 {
		m.deepest++
	}
	return amachine.Stats{Allocated: m.allocated + int64(m.free-m.counted), MaxStack: int64(m.deepest)}
}
