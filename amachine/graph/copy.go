package graph

import "bytes"

// collect keeps what can be reached of the cells from boundary on, and makes it old.
func (m *machine) collect(boundary ref) {
	if len(m.spare) == 0 {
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
