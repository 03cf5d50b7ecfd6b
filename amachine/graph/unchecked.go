package graph

import "unsafe"

// The inner loop reads the heap and the stack without bounds checks. Three facts keep it inside them:
//
//   - every ref that is not an atom is a cell below free;
//   - advance gives no more fuel than the nursery has room for, at reserve cells a move;
//   - no move starts at stackLimit or above, and none pushes more than stackSlack entries.

// A rawHeap is the address of cell 0.
type rawHeap struct{ address unsafe.Pointer }

func (h cells) unchecked() rawHeap { return rawHeap{unsafe.Pointer(&h[0])} }

func (h rawHeap) at(r ref) *cell { return (*cell)(unsafe.Add(h.address, uintptr(r)*cellBytes)) }

// after is at(r + n), at one instruction less.
func (h rawHeap) after(r ref, n uintptr) *cell {
	return (*cell)(unsafe.Add(h.address, uintptr(r)*cellBytes+n*cellBytes))
}

// arg is argument number n, from 1, of the spine that ends at top.
func (h rawHeap) arg(top place, n int) ref { return h.at(*top.entry(n)).arg }

// push puts the cell r on the spine, and goes on to its left side.
func (h rawHeap) push(top place, r ref) (ref, place) {
	*top.entry(0) = r
	return h.at(r).fun, top.move(1)
}

// is reports whether r is a cell with this atom for its fun.
func (h rawHeap) is(r, fun ref) bool { return r.isCell() && h.at(r).fun == fun }

// skip passes one indirection, if r is one.
func (h rawHeap) skip(r ref) ref {
	if h.is(r, indirection) {
		return h.at(r).arg
	}
	return r
}

// peek is the cell r, or the one that it is an indirection to. For an atom it is no number or Boolean.
func (h rawHeap) peek(r ref) (c cell) {
	if r.isCell() {
		if c = *h.at(r); c.fun == indirection && c.arg.isCell() {
			c = *h.at(c.arg)
		}
	}
	return c
}

// walk goes down a spine to its head, or for as far as it may.
func (h rawHeap) walk(r ref, most int) (end ref, length int) {
	for ; r.isCell() && length < most; length++ {
		r = h.at(r).fun
	}
	return r, length
}

// A place is the address of an entry of the stack.
type place struct{ address unsafe.Pointer }

func (m *machine) place(i int) place { return place{unsafe.Pointer(&m.stack[i])} }

func (p place) move(n int) place { return place{unsafe.Add(p.address, n*refBytes)} }

// entry is the one n below p.
func (p place) entry(n int) *ref { return (*ref)(p.move(-n).address) }

func (p place) above(q place) int { return int((uintptr(p.address) - uintptr(q.address)) / refBytes) }

func (p place) reaches(limit place) bool { return uintptr(p.address) >= uintptr(limit.address) }

// lacks reports whether there are fewer than n entries from base up to p.
func (p place) lacks(n int, base place) bool {
	return uintptr(p.address) < uintptr(base.address)+uintptr(n)*refBytes
}

// linkTo is the second entry of a frame header at p: the length of the frame below, as an atom.
func (p place) linkTo(base place) ref { return atomBit | ref(p.above(base)) }

func (p place) follow(link ref) place { return p.move(-link.length()) }

// touch is the write barrier: an old cell that changes may now hold the only ref to a new one.
// To mark the cards of new cells as well is quicker than to tell the two apart.
func (m *machine) touch(r ref) {
	*(*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.cards)), r>>cardShift)) = 1
}
