package graph

import (
	"cmp"

	"pcflab/amachine"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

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
	leastNursery     int
	reserve          int     // the most cells that one rule takes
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

// entries is the definitions that the driver will start on.
func entries(p *ski.Program) (defs []*ski.Def) {
	for _, check := range p.Checks {
		defs = append(defs, check.Actual, check.Expected)
	}
	if p.Main != nil {
		defs = append(defs, p.Main)
	}
	return defs
}

func (m *machine) holdEntries() {
	m.entries, m.visits = make([]ref, len(m.program.Defs)), make([]int, len(m.program.Defs))
	for _, def := range entries(m.program) {
		m.entries[def.Index] = ref(firstCell + def.Index)
		m.visits[def.Index]++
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
	burst := int64(max(1, 1<<20/m.reserve))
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

func (m *machine) Stats() amachine.Stats {
	for m.deepest < len(m.stack) && m.stack[m.deepest] != 0 {
		m.deepest++
	}
	return amachine.Stats{Allocated: m.allocated + int64(m.free-m.counted), MaxStack: int64(max(m.deepest-frameHeader, 0))}
}
