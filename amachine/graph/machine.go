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
//	… root … last cell of the spine, the operator, a link │ the operand's spine …
//
// To reach a black hole is to need a value in order to compute that value.
package graph

import (
	"cmp"
	"context"

	"pcflab/amachine"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// DefaultSteps is the step limit of a run that names none.
const DefaultSteps = 5_000_000_000

// Load is the `graph` engine. It translates by Turner's scheme, whose code runs fastest, or
// by Kiselyov's if that would be too large.
func Load(p *core.Program, meter *budget.Meter) (amachine.Machine, error) {
	translated, err := ski.Translate(meter.Context(), p, ski.Turner)
	if diag.CodeOf(err) == ski.CodeTooLarge {
		translated, err = ski.Translate(meter.Context(), p, ski.Kiselyov)
	}
	if err != nil {
		return nil, err
	}
	if !p.Untyped { // where an error could name the operator
		for _, def := range translated.Defs {
			def.Body = putLiteralsFirst(def.Body)
		}
	}
	return loaderOf(translated, nurseryCells)(p, meter)
}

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
	heap       cells
	stack      []ref
	head       ref // what the top of the stack applies: where unwinding goes on
	sp         int // entries on the stack
	base       int // where the newest frame starts
	stackLimit place
	idle       int // moves of the last call of reduce that were no rule

	old, free, limit ref    // see heap.go
	cards            []byte // 1 for each run of old cells in which one has changed
	spare            cells
	nursery          int // cells between collections
	reserve          int // the most that one rule takes
	leastNursery     int
	lastLive         int     // old cells after the last major collection
	survival         float64 // the share of the nursery that the last minor collection copied
	nextMajor        int     // the number of old cells at which to collect them too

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
	m.sp, m.base = frameHeader, frameHeader
}

// Run reduces to weak head normal form, in bursts between looks at the meter.
func (m *machine) Run() error {
	const burst = 1 << 18
	for {
		fuel := int(min(burst, m.meter.Remaining()))
		made, done, err := m.advance(fuel)
		if fuel == 0 {
			if done, err = m.toRedex(); !done && err == nil {
				made = 1 // the step that is one too many
			}
		}
		if err := cmp.Or(m.meter.Add(int64(made)), m.meter.Context().Err(), err); done || err != nil {
			return err
		}
	}
}

// advance applies at most so many rules, and reports whether the term is then evaluated.
func (m *machine) advance(rules int) (made int, done bool, err error) {
	for made < rules && !done && err == nil {
		if room := int(m.limit-m.free) / m.reserve; room == 0 {
			err = m.makeRoom()
		} else {
			var n int
			n, done, err = m.move(min(rules-made, room))
			made += n
		}
	}
	return made, done, err
}

// move makes at most fuel moves, and returns how many of them were rules.
func (m *machine) move(fuel int) (rules int, done bool, err error) {
	m.idle = 0
	left, why := m.reduce(fuel)
	switch why {
	case stackFull:
		err = m.growStack()
	case evaluated:
		err = m.misfit()
		done = err == nil
	case failed:
		err = m.failure()
	}
	return fuel - left - m.idle, done, err
}

// toRedex makes idle moves until the next one would apply a rule, or the term is evaluated.
func (m *machine) toRedex() (done bool, err error) {
	for !done && err == nil {
		if m.head.isCell() {
			_, done, err = m.move(0)
		} else if m.atRedex() {
			break
		} else {
			_, done, err = m.move(1)
		}
	}
	return done, err
}

// atRedex reports whether the head has all its arguments, and those that it looks at are evaluated.
func (m *machine) atRedex() bool {
	op, h := m.head.op(), m.heap.unchecked()
	if op >= opInt || m.sp-m.base < ski.Arity(m.term(m.head)) {
		return false
	}
	arg := func(n int) ref { return m.heap[m.stack[m.sp-n]].arg }
	switch {
	case op < opAdd:
		return true
	case op == opStrict:
		return h.is(arg(2), integer)
	case op == opCase:
		end, fields := h.walk(h.skip(arg(1)), m.widest)
		return !end.isCell() && end.op() == opCon && m.atoms[end.index()].arity == fields
	}
	return h.peek(arg(1)).fun == m.head.operands() && (op >= opNeg || h.peek(arg(2)).fun == m.head.operands())
}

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
	if m.head.isGround() && m.isOverApplied(m.head, m.sp-m.base) {
		return fault.Stuck(source.Span{}, "`%s` is not a function", m.shape())
	}
	if waiting := m.stack[m.base-frameHeader]; waiting != driver {
		return mismatch(m.term(waiting), m.shape())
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
		return mismatch(term, value.Head{Kind: value.Data, Con: m.term(con).(ski.Con).Constructor})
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
	return amachine.Stats{Allocated: m.allocated + int64(m.free-m.counted), MaxStack: int64(max(m.deepest-frameHeader, 0))}
}
