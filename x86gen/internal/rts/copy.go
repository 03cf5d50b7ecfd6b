package rts

import (
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
)

// The collector's registers. Besides them, it uses rax, rbx, rcx and rdx.
const (
	scan      = RSI // the next word to look at
	scanEnd   = RDI
	base      = R8  // the start of the heap
	condemned = R9  // how many bytes from base are being collected
	oldFree   = R10 // where the next promoted object goes
	youngFree = R11 // where the next survivor goes
	shortcuts = R12 // how many more thunks may be short-circuited; it ends a cycle of them
	kept      = R13 // the constants that the code seen so far may need
	moved     = RBP // 2⁶²
	young     = R15 // the size of the young generation, or of the nursery
)

// A scanner is one version of Cheney's loop. It looks at each word from scan
// to end. If that points at a condemned object, it copies the object, unless
// that has been done, and corrects the word.
type scanner struct {
	*system
	end   Reg
	aging bool // objects from the nursery become survivors; otherwise all become old

	next, again Label
}

func (s *system) scanner(name, purpose string, end Reg, aging bool) Label {
	c := scanner{s, end, aging, s.Label(""), s.Label("")}
	thunk, done := s.Label(""), s.Label("")
	s.Heading(purpose)
	s.Align(16)
	entry := s.Here(name)
	s.Place(c.next)
	s.Cmp(scan, end)
	s.J(AE, done)
	c.prefetch()
	s.Mov(RAX, At(scan, 0))
	s.Add(scan, Imm(Word))
	s.Place(c.again)
	c.locate(c.next)
	s.Test(RAX, RAX)
	s.J(S, thunk)
	c.value()
	s.Place(done)
	s.Ret()
	s.Place(thunk)
	c.thunk()
	return entry
}

// prefetch asks for the object that a later word points at, as copying mostly waits for memory.
func (c scanner) prefetch() {
	const ahead = 24 * Word
	c.Mov(RAX, At(scan, ahead))
	c.Cqo()
	c.Xor(RAX, RDX)
	c.Sub(RAX, base)
	c.Cmp(RAX, condemned)
	c.Cmov(AE, RAX, young)
	c.Prefetch(At(base, 0).Index(RAX, 1))
}

// locate puts the address in the word rax in rcx, and its offset in rbx, or jumps if it is not condemned.
func (c scanner) locate(elsewhere Label) {
	c.Cqo()
	c.Mov(RCX, RAX)
	c.Xor(RCX, RDX)
	c.Mov(RBX, RCX)
	c.Sub(RBX, base)
	c.Cmp(RBX, condemned)
	c.J(AE, elsewhere)
}

// byAge emits some copying code for each place that an object may go to.
func (c scanner) byAge(copyTo func(free Reg)) {
	if c.aging {
		older := c.Label("")
		c.Cmp(RBX, young)
		c.J(AE, older)
		copyTo(youngFree)
		c.Place(older)
	}
	copyTo(oldFree)
}

func (c scanner) value() {
	gone, drop := c.Label(""), c.Label("")
	c.And(RCX, Imm(^TagMask))
	c.And(EAX, Imm(TagMask))
	c.Mov(RDX, At(RCX, 0))
	c.Cmp(RDX, moved)
	c.J(GE, gone)
	c.byAge(func(free Reg) {
		headed := c.Label("")
		c.Cmp(EAX, Imm(consTag))
		c.Lea(RAX, At(RAX, 0).Index(free, 1))
		c.J(NE, headed)
		c.Movups(XMM0, At(RCX, 0))
		c.Movups(At(free, 0), XMM0)
		c.Add(free, Imm(2*Word))
		c.leaveAddress(false)
		c.Place(headed)
		c.Cmp(RDX, Var(c.dropping))
		c.J(E, drop)
		c.copyHeaded(free)
		c.leaveAddress(false)
	})
	c.Place(gone)
	c.follow(false)
	c.Place(drop)
	c.Mov(RAX, newTypes(c.descriptors).Shape(proc.Dropped).Word)
	c.Mov(At(scan, -Word), RAX)
	c.Jmp(c.next)
}

// copyHeaded copies the object at rcx, whose info table is at rdx. It may write
// past the copy, where there is nothing yet.
func (c scanner) copyHeaded(free Reg) {
	const chunk = 32
	more := c.Label("")
	c.Or(kept.D(), At(RDX, infoKeeps))
	c.Mov(EDX, At(RDX, infoSize))
	c.Xor(EBX, EBX)
	c.Place(more)
	c.Movups(XMM0, At(RCX, 0).Index(RBX, 1))
	c.Movups(XMM1, At(RCX, chunk/2).Index(RBX, 1))
	c.Movups(At(free, 0).Index(RBX, 1), XMM0)
	c.Movups(At(free, chunk/2).Index(RBX, 1), XMM1)
	c.Add(EBX, Imm(chunk))
	c.Cmp(EBX, EDX)
	c.J(B, more)
	c.Add(free, RDX)
}

// leaveAddress records in the object at rcx, and in the scanned word, that it is now at rax.
func (c scanner) leaveAddress(thunk bool) {
	c.Lea(RDX, At(RAX, 0).Index(moved, 1))
	c.Mov(At(RCX, 0), RDX)
	if thunk {
		c.Not(RAX)
	}
	c.Mov(At(scan, -Word), RAX)
	c.Jmp(c.next)
}

// follow corrects the scanned word, given the first word rdx of an object that has moved.
func (c scanner) follow(thunk bool) {
	c.Sub(RDX, moved)
	c.Mov(RAX, RDX)
	if thunk {
		c.Not(RAX)
	}
	c.Mov(At(scan, -Word), RAX)
	if c.end == oldFree {
		c.Comment("An old object may be left pointing at a survivor. The next collection must see that.")
		c.Cmp(RDX, Var(c.OldStart))
		c.J(AE, c.next)
		c.Lea(RAX, At(scan, -Word))
		c.Cmp(RAX, Var(c.rescan))
		c.J(AE, c.next)
		c.store(RAX, c.rescan)
	}
	c.Jmp(c.next)
}

func (c scanner) thunk() {
	gone, unevaluated, special, replace, ordinary := c.Label(""), c.Label(""), c.Label(""), c.Label(""), c.Label("")
	c.Mov(RDX, At(RCX, 0))
	c.Test(RDX, RDX)
	c.J(S, unevaluated)
	c.Cmp(RDX, moved)
	c.J(GE, gone)
	c.Comment("The thunk has a value: use that instead.")
	c.Mov(RAX, RDX)
	c.Place(replace)
	c.Mov(At(scan, -Word), RAX)
	c.Jmp(c.again)
	c.Place(gone)
	c.follow(true)

	c.Place(unevaluated)
	ThunkCode(c.Assembler, RDX)
	c.Cmp(At(RDX, infoKind).D(), Imm(0))
	c.J(NE, special)
	c.Place(ordinary)
	c.byAge(func(free Reg) {
		c.Mov(RAX, free)
		c.copyHeaded(free)
		c.leaveAddress(true)
	})
	c.Place(special)
	c.specialThunk(replace, ordinary)
}

// specialThunk jumps to replace with what the thunk stands for in rax, or else to ordinary.
func (c scanner) specialThunk(replace, ordinary Label) {
	selector, evaluated := c.Label(""), c.Label("")
	c.Mov(RAX, At(RCX, Word))
	c.J(G, selector)
	c.Cmp(At(RDX, infoKind).D(), Imm(kindForward))
	c.J(E, replace)
	c.Comment("A black hole no longer needs what it captured.")
	c.Mov(At(RCX, Word), Imm(0))
	c.Jmp(ordinary)

	c.Place(selector)
	c.Comment("Select the field now if the value is there, so that the other fields can go.")
	c.Sub(shortcuts, Imm(1))
	c.J(L, ordinary)
	c.Test(RAX, RAX)
	c.J(NS, evaluated)
	c.Not(RAX)
	c.unlessCondemned(ordinary)
	c.Mov(RAX, At(RAX, 0))
	c.Place(evaluated)
	c.unlessCondemned(ordinary)
	c.Mov(EDX, At(RDX, infoKind))
	c.Mov(RAX, At(RAX, -firstTag).Index(RDX, 1))
	c.Jmp(replace)
}

// unlessCondemned jumps unless rax is the address of a condemned object. Only
// such an object still has its fields as they were before the collection.
func (c scanner) unlessCondemned(to Label) {
	c.Sub(RAX, base)
	c.Cmp(RAX, condemned)
	c.Lea(RAX, At(RAX, 0).Index(base, 1))
	c.J(AE, to)
}
