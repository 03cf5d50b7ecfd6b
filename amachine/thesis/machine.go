// Package thesis is the abstract machine of Aktar's "Compiling a Functional
// Programming Language Using Combinators", chapter 4 and Appendix A.1.
//
// The machine has a heap of bytes and two stacks of addresses. The heap starts
// as the program's image, a tree of combinators. It only grows: no cell is
// changed or freed, and no work is shared.
//
// The top of the address stack is the term at work, and below it lie its
// arguments, the first one highest. Each step looks at the opcode on top. An
// operation whose operand is not yet a constant moves to the backup stack, which
// leaves that operand on top; once it is a constant, the operation is restored.
//
// We add opcodes for data, the other operators and strict parameters. We also
// remember where the arguments of each operand begin. The thesis has no need to,
// as its operands never end as functions; with λ! or without types they can.
package thesis

import (
	"encoding/binary"

	"pcflab/amachine"
	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/internal/thesis/store"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

type machine struct {
	store.Memory
	stack, backup []int32
	waiting       []suspension // the operations on the backup stack, the newest last
	base          int          // where on the stack the term at work has its last argument
	halted        bool

	meter     *budget.Meter
	capacity  store.Capacity
	stackRoom int
	stats     amachine.Stats
	says      string // of the last step made by Step
}

// A suspension is what restoring an operation takes. It counts as one entry of the stacks.
type suspension struct{ base, entries int32 }

// Load stores a program in a new machine. It is an [amachine.Loader].
func Load(program *core.Program, meter *budget.Meter) (amachine.Machine, error) {
	image, err := store.NewImage(meter.Context(), program)
	if err != nil {
		return nil, err
	}
	m, err := load(image, meter)
	if err != nil {
		return nil, err
	}
	return m, nil
}

func load(image *store.Image, meter *budget.Meter) (*machine, error) {
	meter.OwnHeap()
	capacity := store.CapacityOf(meter.Limits().Memory)
	if len(image.Bytes) > capacity.Heap() {
		return nil, capacity.HeapFull()
	}
	size := len(image.Bytes)
	return &machine{
		Memory: store.Memory{Image: image, Heap: image.Bytes[:size:size]},
		meter:  meter, capacity: capacity, stackRoom: capacity.Stack(),
	}, nil
}

func (m *machine) Enter(thunk value.Thunk) {
	start, _ := thunk.(int32)
	if def, ok := thunk.(*core.Def); ok {
		start = int32(m.Image.Starts[def.Index])
	}
	m.stack, m.halted = append(m.stack[:0], start), false
	m.stats.MaxStack = max(m.stats.MaxStack, 1)
}

func (m *machine) Head() value.Head      { return m.Value(m.peek(0)) }
func (m *machine) Stats() amachine.Stats { return m.stats }

func (m *machine) Step() (*amachine.Rule, error) {
	if m.halted {
		return nil, nil
	}
	rule, says := m.Opcode(m.peek(0)).Rule(), m.describe()
	if err := m.step(); err != nil {
		return nil, err
	}
	m.says = says
	return rule, nil
}

func (m *machine) Run() error {
	for !m.halted {
		if err := m.step(); err != nil {
			return err
		}
		if err := m.meter.Step(); err != nil {
			return err
		}
	}
	return nil
}

// peek is the entry that lies depth below the top: 0 is the term at work, 1 its first argument.
func (m *machine) peek(depth int) int32 { return m.stack[len(m.stack)-1-depth] }

// arguments is how many the term at work has.
func (m *machine) arguments() int { return len(m.stack) - 1 - m.base }

// replace pops the top n entries and pushes others, the last one on top.
func (m *machine) replace(n int, entries ...int32) {
	m.stack = m.stack[:len(m.stack)-n]
	for _, entry := range entries { //nolint:staticcheck // faster than copying so few
		m.stack = append(m.stack, entry)
	}
}

// checkStack follows every step that can make the stacks grow.
func (m *machine) checkStack() error {
	entries := len(m.stack) + len(m.backup)
	m.stats.MaxStack = max(m.stats.MaxStack, int64(entries))
	if entries+len(m.waiting) > m.stackRoom {
		return m.capacity.StackOverflow()
	}
	return nil
}

// backUp moves the top n entries to the backup stack, to evaluate the operand below them.
func (m *machine) backUp(n int) error {
	for depth := range n {
		m.backup = append(m.backup, m.peek(depth))
	}
	m.replace(n)
	m.waiting = append(m.waiting, suspension{int32(m.base), int32(n)})
	m.base = len(m.stack) - 1
	return m.checkStack()
}

// restore undoes the last backUp.
func (m *machine) restore() {
	last := m.waiting[len(m.waiting)-1]
	m.waiting, m.base = m.waiting[:len(m.waiting)-1], int(last.base)
	for range last.entries {
		m.stack = append(m.stack, m.backup[len(m.backup)-1])
		m.backup = m.backup[:len(m.backup)-1]
	}
}

// allocate appends a cell of size bytes, of which it fills the opcode and the given fields.
func (m *machine) allocate(op Opcode, size int, fields ...int32) (int32, error) {
	address := len(m.Heap)
	if address+size > cap(m.Heap) {
		if err := m.grow(address + size); err != nil {
			return 0, err
		}
	}
	m.Heap = m.Heap[:address+size]
	m.Heap[address] = byte(op)
	for i, field := range fields {
		binary.BigEndian.PutUint32(m.Heap[address+1+4*i:], uint32(field))
	}
	m.stats.Allocated++
	return int32(address), nil
}

// grow moves the heap to a larger array. The sizes are the capacity divided by
// powers of 8, so that the old arrays add little to the limit.
func (m *machine) grow(needed int) error {
	size := m.capacity.Heap()
	if needed > size {
		return m.capacity.HeapFull()
	}
	for size/8 >= needed {
		size /= 8
	}
	m.Heap = append(make([]byte, 0, size), m.Heap...)
	return nil
}
