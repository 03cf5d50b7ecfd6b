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
	firstCell        = 1       // no ref is 0, so a stack entry that is 0 has never been used
	nurseryCells     = 1 << 16 // half a megabyte, to stay in the processor's cache
	maxNurseryGrowth = 32
	firstStack       = 1 << 10
	frameHeader      = 2 // the waiting operator, and a link to the frame below
	stackSlack       = 4 + frameHeader
	cardShift        = 4 // a card is 16 cells
	maxEntries       = 1<<30 - 1
)

// maxCells is the largest heap that the memory limit allows beside a stack of this size.
// Each cell counts twice, for the spare slice.
func (m *machine) maxCells(stack int) int {
	room := m.meter.Limits().Memory - int64(stack)*refBytes
	return int(min(room/(2*cellBytes), maxEntries))
}

func (m *machine) outOfMemory() error { return fault.MemoryLimit(m.meter.Limits().Memory) }

// makeRoom frees enough cells for many more rules.
func (m *machine) makeRoom() error {
	most := m.maxCells(len(m.stack))
	if !m.keepPlaces || m.nurseryEnd() > most {
		old, made := m.old, m.free-m.old
		m.collect(old)
		m.resizeNursery(int(made), int(m.free-old))
		if int(m.free) > m.nextMajor || int(m.free) > (m.lastLive+most)/2 || int(m.free)+m.reserve > most {
			if err := m.collectAll(most); err != nil {
				return err
			}
		}
	}
	m.setLimit(most)
	return nil
}

// resizeNursery gives cells longer to die if many of them did not.
func (m *machine) resizeNursery(made, survived int) {
	if survived > made/32 {
		m.nursery = min(2*m.nursery, maxNurseryGrowth*m.leastNursery)
	} else if survived < made/256 {
		m.nursery = max(m.nursery/2, m.leastNursery)
	}
}

// nurseryEnd allows for a long spine: each collection scans it, and must be that much rarer.
func (m *machine) nurseryEnd() int { return int(m.free) + max(m.nursery, m.sp-m.base) + m.reserve }

// collectAll makes a major collection, after which what is live must fit in most cells.
func (m *machine) collectAll(most int) error {
	m.collect(firstCell)
	live := int(m.free)
	m.lastLive, m.nextMajor = live, 2*live+m.sp/2+m.nursery/2
	// A heap that is nearly full would be collected after every few steps.
	if live+live/8+2*m.reserve > most {
		return m.outOfMemory()
	}
	return nil
}

// setLimit starts a nursery, in a heap of at most so many cells.
func (m *machine) setLimit(most int) {
	end := min(m.nurseryEnd(), most)
	if end > len(m.heap) || len(m.heap) > most {
		size := min(max(end, 3*len(m.heap)), most)
		m.spare = nil
		m.heap = append(make(cells, 0, size), m.heap[:m.free]...)[:size]
		m.cards = make([]byte, size>>cardShift+1) // none matters now, as nothing is young or nothing old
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
		used := int64(m.sp)*refBytes + int64(int(m.free)+2*m.reserve)*2*cellBytes
		size = min(size, int(float64(m.sp)*float64(m.meter.Limits().Memory)/float64(used)))
		if size < len(m.stack)+len(m.stack)/8 {
			return m.outOfMemory()
		}
		m.setLimit(m.maxCells(size))
	}
	m.setStack(size)
	return nil
}

func (m *machine) setStack(size int) {
	m.stack = append(make([]ref, 0, size), m.stack...)[:size]
	m.stackLimit = m.place(size - stackSlack)
}

// collect keeps what can be reached of the cells from boundary on, and makes it old.
func (m *machine) collect(boundary ref) {
	if m.spare == nil {
		m.spare = make(cells, len(m.heap)) // the system lends only the pages that get used
	}
	if m.head == indirection { // which must not be on the stack, as it will be gone
		m.sp--
		m.head = m.stack[m.sp]
	}
	c := copier{heap: m.heap[:m.free], spare: m.spare[:0], boundary: boundary}
	changed := m.markFrames()
	if boundary == firstCell {
		changed, m.fieldsOld = 0, 0
	}
	c.roots(m.stack[changed:m.sp])
	c.roots(m.entries)
	c.roots(m.fields[m.fieldsOld:])
	m.head = c.keep(m.head)
	c.markedCards(m.cards[:boundary>>cardShift+1])
	for done := 0; done < len(c.spare); {
		batch := c.spare[done:]
		c.scan(batch)
		done += len(batch)
	}
	clear(m.cards[boundary>>cardShift : m.free>>cardShift+1])
	m.allocated += int64(m.free - m.counted)
	m.free = boundary + ref(copy(m.heap[boundary:], c.spare))
	m.old, m.counted, m.fieldsOld = m.free, m.free, len(m.fields)
	m.trace = trace{hasMoved: true}
}

// markFrames returns where the part of the stack starts that has changed since it was last called.
func (m *machine) markFrames() int {
	base := m.base
	for m.stack[base-1]&scannedBit == 0 {
		m.stack[base-1] |= scannedBit
		base -= frameHeader + m.stack[base-1].length()
	}
	return base
}

// A copier is Cheney's algorithm. It leaves indirections behind.
type copier struct {
	heap, spare cells
	boundary    ref
}

func (c *copier) moves(r ref) bool { return int32(r) >= int32(c.boundary) }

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

func (c *copier) scan(batch cells) {
	for i := range batch {
		at := &batch[i]
		if c.moves(at.arg) && at.holdsRef() {
			at.arg = c.keep(at.arg)
		}
		if c.moves(at.fun) {
			at.fun = c.keep(at.fun)
		}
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
		c.scan(c.heap[card<<cardShift : min((card+1)<<cardShift, int(c.boundary))])
	}
}
