package graph

import (
	"bytes"

	"pcflab/pcf/fault"
)

// The heap is one slice. The old cells come first and the nursery after them:
//
//	0 … old … free … limit
//
// A collection copies what is live above some boundary to a spare slice and back again, packed.
// With the boundary at old it is a minor one, and at the start of the heap a major one.

const (
	firstCell    = 1       // no ref is 0, so a stack entry that is 0 has never been used
	nurseryCells = 1 << 16 // half a megabyte, to stay in the processor's cache
	firstStack   = 1 << 10
	frameHeader  = 2 // the waiting operator and its base
	cardShift    = 4 // a card is 16 cells
	maxEntries   = 1<<31 - 1
)

// touch is the write barrier: an old cell that changes may now hold the only ref to a new one.
func (m *machine) touch(r ref) {
	if r < m.old {
		m.cards[r>>cardShift] = 1
	}
}

// maxCells is the largest heap that the memory limit allows beside a stack of this size.
// Each cell counts twice, for the spare slice.
func (m *machine) maxCells(stack int) int {
	room := m.meter.Limits().Memory - int64(stack)*refBytes
	return int(min(room/(2*cellBytes), maxEntries/2))
}

func (m *machine) outOfMemory() error { return fault.MemoryLimit(m.meter.Limits().Memory) }

// makeRoom frees enough cells for many more rules.
func (m *machine) makeRoom() error {
	// A long spine is scanned by every collection, which must then be that much rarer.
	nursery, most := max(m.nursery, m.sp-m.base)+m.reserve, m.maxCells(len(m.stack))
	if !m.keepPlaces || int(m.free)+nursery > most {
		m.collect(m.old)
		if used := int(m.free); used > m.nextMajor || used+nursery > most {
			if err := m.collectAll(most); err != nil {
				return err
			}
		}
	}
	m.setLimit(min(int(m.free)+nursery, most), most)
	return nil
}

// collectAll makes a major collection, after which what is live must fit in most cells.
func (m *machine) collectAll(most int) error {
	m.collect(firstCell)
	live := int(m.free)
	m.nextMajor = 2*live + m.sp/2 + m.nursery/2
	// A heap that is nearly full would be collected after every few steps.
	if live+live/8+m.reserve > most {
		return m.outOfMemory()
	}
	return nil
}

// setLimit lets the nursery reach up to end, in a heap of at most so many cells.
func (m *machine) setLimit(end, most int) {
	if end > len(m.heap) || len(m.heap) > most {
		size := end
		if len(m.heap) > 0 {
			size = min(2*end, most)
		}
		m.spare = nil
		m.heap = append(make(cells, 0, size), m.heap[:m.free]...)[:size]
		m.cards = make([]byte, size>>cardShift+1) // none is marked, as nothing is young or nothing old
	}
	m.limit = ref(end)
}

func (m *machine) growStack() error {
	// Without a repeat, a spine has no more entries than the heap has cells.
	if m.sp-m.base > int(m.free) {
		return fault.SelfDependent()
	}
	size := min(2*len(m.stack), maxEntries)
	if len(m.heap) > m.maxCells(size) {
		if err := m.collectAll(m.maxCells(len(m.stack))); err != nil {
			return err
		}
		// The stack and the heap share what is left in the proportion in which they are used.
		used := int64(m.sp)*refBytes + int64(int(m.free)+m.reserve)*2*cellBytes
		size = min(size, int(float64(m.sp)*float64(m.meter.Limits().Memory)/float64(used)))
		if size < len(m.stack)+len(m.stack)/8 {
			return m.outOfMemory()
		}
		most := m.maxCells(size)
		m.setLimit(min(int(m.free)+m.nursery+m.reserve, most), most)
	}
	m.setStack(size)
	return nil
}

func (m *machine) setStack(size int) {
	m.stack = append(make([]ref, 0, size), m.stack...)[:size]
	m.stackLimit = size - max(frameHeader, m.widest)
}

// collect keeps what can be reached of the cells from boundary on, and makes it old.
func (m *machine) collect(boundary ref) {
	if need := int(m.free - boundary); need > len(m.spare) {
		m.spare = make(cells, min(2*need, len(m.heap)))
	}
	if m.head == indirection { // which must not be on the stack, as it will be gone
		m.sp--
		m.head = m.stack[m.sp]
	}
	c := copier{heap: m.heap[:m.free], spare: m.spare[:0], boundary: boundary}
	if boundary == firstCell {
		m.lowWater, m.fieldsOld = 0, 0
		clear(m.cards)
	}
	c.roots(m.stack[m.lowWater:m.sp])
	c.roots(m.entries)
	c.roots(m.fields[m.fieldsOld:])
	m.head = c.keep(m.head)
	c.markedCards(m.cards[:boundary>>cardShift+1])
	for i := 0; i < len(c.spare); i++ {
		c.scan(&c.spare[i])
	}
	m.allocated += int64(m.free - m.counted)
	m.free = boundary + ref(copy(m.heap[boundary:], c.spare))
	m.old, m.counted, m.lowWater, m.fieldsOld = m.free, m.free, m.base, len(m.fields)
	m.trace = trace{hasMoved: true}
}

// A copier is Cheney's algorithm. It leaves indirections behind.
type copier struct {
	heap, spare cells
	boundary    ref
}

func (c *copier) moves(r ref) bool { return r >= c.boundary && uint(r) < uint(len(c.heap)) }

// keep copies the cell r, if it has not been copied yet, and says where it will be.
func (c *copier) keep(r ref) ref {
	if !c.moves(r) {
		return r
	}
	switch from := &c.heap[r]; from.fun {
	case moved:
		return from.arg
	case indirection:
		return c.keepTarget(r)
	default:
		n := len(c.spare)
		c.spare = c.spare[:n+1]
		c.spare[n], *from = *from, cell{moved, c.boundary + ref(n)}
		return from.arg
	}
}

func (c *copier) keepTarget(r ref) ref {
	end := r
	for c.moves(end) && c.heap[end].fun == indirection {
		end = c.heap[end].arg
	}
	place := c.keep(end)
	for r != end {
		r, c.heap[r] = c.heap[r].arg, cell{moved, place}
	}
	return place
}

func (c *copier) scan(at *cell) {
	if at.holdsRef() {
		at.fun, at.arg = c.keep(at.fun), c.keep(at.arg)
	}
}

func (c *copier) roots(refs []ref) {
	for i, r := range refs {
		refs[i] = c.keep(r)
	}
}

func (c *copier) markedCards(cards []byte) {
	for card := 0; ; card++ {
		skipped := bytes.IndexByte(cards[card:], 1)
		if skipped < 0 {
			return
		}
		card += skipped
		cards[card] = 0
		for r := ref(card) << cardShift; r < min(ref(card+1)<<cardShift, c.boundary); r++ {
			c.scan(&c.heap[r])
		}
	}
}
