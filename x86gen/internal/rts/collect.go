package rts

import (
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
)

// A collector has two generations. What survives the nursery waits in a survivor
// space for one more collection before it is old. Without that wait, the end of
// a lazy stream would always be old, and would pull all that follows it along.
// But what an old object points at becomes old at once, as it would anyway.
type collector struct {
	*system
	promote, drain, age Label // scanners
	youngScan, oldScan  Label // variables
	done                Label // a variable: the constants that have been kept so far
}

const (
	oldGrowth      = 1       // the old generation may grow by this many times what was live
	spareShortcuts = 256     // beyond those that the size of the heap allows
	keptOld        = 2 << 20 // bytes of a spare old space that are not given back
)

func (s *system) collector() {
	c := collector{system: s, youngScan: s.quad("young_scan"), oldScan: s.quad("old_scan"), done: s.quad("constants_kept")}
	c.promote = s.scanner("gc_promote", "Make old what the words from rsi to rdi point at.", scanEnd, false)
	c.drain = s.scanner("gc_drain", "Make old all that the old objects from rsi on lead to.", oldFree, false)
	c.age = s.scanner("gc_age", "Keep what the words from rsi to rdi point at, one generation older.", scanEnd, true)

	major, finish := s.Label("gc_major"), s.Label("gc_finish")
	s.routine(s.Collect, "Collect garbage. The roots are the stack and the constants.")
	c.begin()
	s.Mov(RBX, Var(s.oldTop))
	s.Sub(RBX, Var(s.old))
	s.Mov(RAX, Var(s.oldPeak))
	s.Cmp(RAX, RBX)
	s.Cmov(B, RAX, RBX)
	s.store(RAX, s.oldPeak)
	s.Cmp(RBX, Var(s.oldBudget))
	s.J(A, major)
	c.oldRoom(RAX)
	s.Cmp(RBX, RAX)
	s.J(G, major)
	c.minor()
	s.Jmp(finish)
	s.Place(major)
	c.major()
	s.Place(finish)
	c.finish()
}

// oldRoom is how large the old generation may be and still be copied within the limit.
func (c collector) oldRoom(to Reg) {
	c.room(to)
	c.Sar(to, Imm(1))
}

func (c collector) begin() {
	c.Mov(base, Var(c.heapStart))
	c.Sub(Heap, base)
	c.Add(Var(c.allocated), Heap)
	c.Inc(Var(c.collections))
	c.Mov(young, Var(c.youngSpace))
	c.Mov(moved, Imm(1<<movedBit))
	c.Mov(youngFree, Var(c.spareSurvivors))
	c.store(youngFree, c.youngScan)
	c.Xor(kept.D(), kept.D())
	c.Mov(condemned, Var(c.OldStart))
	c.Sub(condemned, base)
	c.Mov(shortcuts, Var(c.nursery))
	c.Shr(shortcuts, Imm(2))
	c.Add(shortcuts, Imm(spareShortcuts))
}

// scanWith runs a scanner over a range.
func (c collector) scanWith(scanner Label, from, to Operand) {
	c.Mov(scan, from)
	c.Mov(scanEnd, to)
	c.Call(scanner)
}

// commitOld makes room at oldFree for rsi bytes and the young generation.
func (c collector) commitOld() {
	c.Lea(RSI, At(RSI, 0).Index(young, 2))
	c.Mov(RDI, oldFree)
	c.commit()
}

func (c collector) minor() {
	c.Comment("A minor collection. First, all that the old generation and the deep stack lead to.")
	c.Mov(oldFree, Var(c.oldTop))
	c.Xor(ESI, ESI)
	c.commitOld()
	again, done := c.Here(""), c.Label("")
	c.Mov(scan, Var(c.updated))
	c.Test(scan, scan)
	c.J(Z, done)
	c.Mov(RAX, At(scan, Word))
	c.store(RAX, c.updated)
	c.Prefetch(At(RAX, 0))
	c.Lea(scanEnd, At(scan, Word))
	c.Call(c.promote)
	c.Jmp(again)
	c.Place(done)
	c.scanWith(c.promote, Var(c.seen), Var(c.clean))
	c.Mov(scan, Var(c.rescan))
	c.topOfStack()
	c.Mov(scan, c.Constants)
	c.Mov(scanEnd, Var(c.constantCount))
	c.Lea(scanEnd, At(scan, 0).Index(scanEnd, Word))
	c.Call(c.age)
	c.settle()
	c.growNursery()
}

// topOfStack finishes the promotion from scan on, then keeps what the newest frames point at.
func (c collector) topOfStack() {
	c.Mov(Var(c.rescan), Imm(-1))
	c.Call(c.drain)
	c.store(scan, c.oldScan)
	c.scanWith(c.age, RSP, Var(c.seen))
}

// settle scans what has been copied, until that copies nothing more.
func (c collector) settle() {
	again := c.Here("")
	c.scanWith(c.age, Var(c.youngScan), youngFree)
	c.store(scan, c.youngScan)
	c.Cmp(scan, youngFree)
	c.J(B, again)
	c.Mov(scan, Var(c.oldScan))
	c.Call(c.drain)
	c.store(scan, c.oldScan)
}

// growNursery doubles the nursery if much of it survived, within a bound that
// follows the size of the program's data.
func (c collector) growNursery() {
	const survivalShift, freeBound = 5, 3 << 20
	done := c.Label("")
	c.Lea(RAX, At(oldFree, 0).Index(youngFree, 1))
	c.Sub(RAX, Var(c.oldTop))
	c.Sub(RAX, Var(c.spareSurvivors))
	c.Shl(RAX, Imm(survivalShift))
	c.Mov(RDX, Var(c.nursery))
	c.Cmp(RAX, RDX)
	c.J(B, done)
	c.Add(RDX, RDX)
	c.Cmp(RDX, Var(c.nurseryMost))
	c.J(A, done)
	c.Mov(RAX, Var(c.oldBudget))
	c.Shr(RAX, Imm(3))
	c.Add(RAX, Imm(freeBound))
	c.Cmp(RDX, RAX)
	c.J(A, done)
	c.store(RDX, c.nursery)
	c.Mov(RDI, base)
	c.Mov(RSI, young)
	c.Call(c.os.Huge)
	c.Place(done)
}

func (c collector) major() {
	c.Comment("A major collection, into the spare old space.")
	c.Comment("If the heap is large, drop what was only kept to save work.")
	c.Mov(EAX, newTypes(c.descriptors).Shape(proc.Kept).Header)
	c.Cmp(RBX, Var(c.keepUpTo))
	c.Cmov(BE, RAX, Var(c.dropping))
	c.store(RAX, c.dropping)
	c.Mov(oldFree, Var(c.spareOld))
	c.Add(shortcuts, RBX)
	c.Mov(RSI, RBX)
	c.commitOld()
	c.Mov(RDI, Var(c.OldStart))
	c.Mov(RSI, Var(c.oldSpace))
	c.Add(RSI, RSI)
	c.Add(condemned, RSI)
	c.Call(c.os.Huge)
	c.Mov(Var(c.updated), Imm(0))
	c.framesKeep()
	c.scanWith(c.promote, Var(c.seen), base)
	c.Mov(scan, Var(c.spareOld))
	c.topOfStack()
	c.keepConstants()
	c.Mov(Var(c.dropping), Imm(0))
	c.swapOld()
}

// framesKeep finds the constants that the stack's return addresses need. A call
// after which any are needed is followed by a tag. An Int that happens to equal
// such an address only keeps more than it must.
func (c collector) framesKeep() {
	const tagOpcode = 0x801f0f00
	c.Mov(scan, RSP)
	again, done := c.Here(""), c.Label("")
	c.Cmp(scan, base)
	c.J(AE, done)
	c.Mov(RAX, At(scan, 0))
	c.Add(scan, Imm(Word))
	c.Cmp(RAX, c.CodeEnd)
	c.J(AE, again)
	c.Cmp(RAX, c.CodeStart)
	c.J(B, again)
	c.Mov(EDX, At(RAX, 0))
	c.Shl(EDX, Imm(8))
	c.Cmp(EDX, Imm(tagOpcode))
	c.J(NE, again)
	c.Or(kept.D(), At(RAX, 3))
	c.Jmp(again)
	c.Place(done)
}

// keepConstants keeps the constants that some reachable code may need, which
// may reach more code, and clears the others.
func (c collector) keepConstants() {
	wanted := c.quad("constants_wanted")
	c.Mov(Var(c.done), Imm(0))
	again, settled := c.Here(""), c.Label("")
	c.settle()
	c.Mov(RAX, kept)
	c.Xor(RAX, Var(c.done))
	c.J(Z, settled)
	c.store(RAX, wanted)
	c.store(kept, c.done)
	c.eachConstant(wanted, func() {
		c.Lea(scanEnd, At(scan, Word))
		c.Call(c.age)
	})
	c.Jmp(again)
	c.Place(settled)
	c.Not(Var(c.done))
	c.eachConstant(c.done, func() {
		c.Mov(At(scan, 0), Imm(0))
		c.Add(scan, Imm(Word))
	})
}

// eachConstant runs body, which moves scan on, with scan at each constant in a set.
func (c collector) eachConstant(set Label, body func()) {
	c.Mov(scan, c.Constants)
	again, skip, done := c.Here(""), c.Label(""), c.Label("")
	c.Mov(RAX, scan)
	c.Sub(RAX, c.Constants)
	c.Shr(RAX, Imm(3))
	c.Cmp(RAX, Var(c.constantCount))
	c.J(AE, done)
	c.Mov(EDX, Var(set))
	c.Bt(EDX, EAX)
	c.J(NC, skip)
	body()
	c.Jmp(again)
	c.Place(skip)
	c.Add(scan, Imm(Word))
	c.Jmp(again)
	c.Place(done)
}

// swapOld gives back the old space and the unused stack, and holds what is live to the limit.
func (c collector) swapOld() {
	c.Mov(Heap, base)
	c.Mov(RDI, Var(c.old))
	c.Mov(RBX, Var(c.spareOld))
	c.store(RDI, c.spareOld)
	c.store(RBX, c.old)
	c.Mov(RAX, Var(c.nurseryMost))
	c.Mov(EDX, Imm(keptOld))
	c.Cmp(RAX, RDX)
	c.Cmov(A, RAX, RDX)
	c.Add(RDI, RAX)
	c.Mov(RSI, Var(c.oldTop))
	c.Add(RSI, Imm(grain-1))
	c.discard()
	c.Mov(RDI, Var(c.touched))
	c.Lea(RSI, At(RSP, -stackStep))
	c.store(RSP, c.touched)
	c.discard()

	c.Neg(RBX)
	c.Add(RBX, oldFree)
	c.Comment("Leave an eighth free, or the program would do nothing but collect.")
	c.oldRoom(RAX)
	c.Mov(RDX, RBX)
	c.Shr(RDX, Imm(3))
	c.Add(RDX, RBX)
	c.Cmp(RDX, RAX)
	c.J(G, c.exhausted)
	c.Imul(RBX, Imm(1+oldGrowth))
	c.Add(RBX, Var(c.oldLeast))
	c.Add(RBX, base)
	c.Sub(RBX, RSP)
	c.store(RBX, c.oldBudget)
}

// discard gives back the whole grains from rdi to rsi, if there are any.
func (c collector) discard() {
	none := c.Label("")
	c.roundUp(RDI)
	c.And(RSI, Imm(-grain))
	c.Sub(RSI, RDI)
	c.J(LE, none)
	c.Call(c.os.Discard)
	c.Place(none)
}

func (c collector) finish() {
	c.store(oldFree, c.oldTop)
	c.Cmp(oldFree, Var(c.rescan))
	c.Cmov(A, oldFree, Var(c.rescan))
	c.store(oldFree, c.rescan)
	c.Mov(RAX, Var(c.survivors))
	c.Mov(RDX, Var(c.spareSurvivors))
	c.store(RAX, c.spareSurvivors)
	c.store(RDX, c.survivors)
	c.Mov(RAX, Var(c.seen))
	c.store(RAX, c.clean)
	c.Mov(RAX, Var(c.barrier))
	c.store(RAX, c.seen)
	c.Mov(Heap, base)
	c.Add(base, Var(c.nursery))
	c.store(base, c.HeapLimit)
	c.Ret()
}
