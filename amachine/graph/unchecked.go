package graph

import "unsafe"

// The inner loop reads the heap and the stack without bounds checks. Three facts keep it inside them:
//
//   - every ref that is not an atom is a cell below free;
//   - advance gives no more fuel than the nursery has room for, at reserve cells a move;
//   - no move starts above stackLimit, and none pushes more than the stack has beyond that.
type (
	rawHeap  struct{ first unsafe.Pointer }
	rawStack struct{ first unsafe.Pointer }
)

func (h cells) unchecked() rawHeap    { return rawHeap{unsafe.Pointer(&h[0])} }
func uncheckedStack(s []ref) rawStack { return rawStack{unsafe.Pointer(&s[0])} }

func (h rawHeap) at(r ref) *cell { return (*cell)(unsafe.Add(h.first, uintptr(r)*cellBytes)) }
func (s rawStack) at(i int) *ref { return (*ref)(unsafe.Add(s.first, i*refBytes)) }

// arg is the argument in entry i of the spine.
func (h rawHeap) arg(s rawStack, i int) ref { return h.at(*s.at(i)).arg }

// is reports whether r is a cell with this atom for its fun.
func (h rawHeap) is(r, fun ref) bool { return r.isCell() && h.at(r).fun == fun }

// skip passes one indirection, if r is one.
func (h rawHeap) skip(r ref) ref {
	if h.is(r, indirection) {
		return h.at(r).arg
	}
	return r
}

// walk goes down a spine to its head, or for as far as it may.
func (h rawHeap) walk(r ref, most int) (end ref, length int) {
	for ; r.isCell() && length < most; length++ {
		r = h.at(r).fun
	}
	return r, length
}
