package graph

import (
	"runtime/debug"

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
	maxNurseryGrowth = 64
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
		if err := m.collectCheaply(most); err != nil {
			return err
		}
	}
	m.setLimit(most)
	return nil
}

// collectCheaply picks the kind of collection that should copy less. That can be the major one:
// to a minor one, a dead old cell of a stream keeps all the rest of the stream alive.
func (m *machine) collectCheaply(most int) error {
	old, made := m.old, int(m.free-m.old)
	if float64(m.lastLive+m.sp) < m.survival*float64(made) {
		m.survival *= 15.0 / 16 // so that a minor one gets another try
		err := m.collectAll(most)
		m.resizeNursery(made, m.lastLive)
		return err
	}
	m.collect(old)
	m.survival = float64(m.free-old) / float64(made+1)
	m.resizeNursery(made, int(m.free-old))
	if used := int(m.free); used > m.nextMajor || used > (m.lastLive+most)/2 || used+m.reserve > most {
		return m.collectAll(most)
	}
	return nil
}

// resizeNursery makes collections rarer if they copy much.
func (m *machine) resizeNursery(made, copied int) {
	if copied > made/16 {
		m.nursery = min(2*m.nursery, maxNurseryGrowth*m.leastNursery)
	} else if copied < made/64 {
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
		resize(&m.spare, 0, 0)
		resize(&m.heap, int(m.free), size)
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
	m.stackLimit = place{}
	resize(&m.stack, len(m.stack), size)
	m.stackLimit = m.place(size - stackSlack)
}

// resize replaces a slice with one that starts the same. A large one goes back to the system
// at once, or the process would hold twice its memory limit.
func resize[S ~[]E, E any](slice *S, keep, size int) {
	const large = 1 << 21
	wasLarge := len(*slice) >= large
	*slice = append(make(S, 0, size), (*slice)[:keep]...)[:size]
	if wasLarge {
		debug.FreeOSMemory()
	}
}
