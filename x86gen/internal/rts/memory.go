package rts

import . "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names

// spaces are the variables that describe memory. It is one reservation:
//
//	stack ← | nursery | survivors | survivors | old | old
//	        ↑ heapStart                       ↑ OldStart
//
// The memory limit bounds what is in use of all that together, while the
// collector is copying too.
type spaces struct {
	heapStart, youngSpace, oldSpace Label // the last two are the sizes of one space
	survivors, spareSurvivors       Label
	old, oldTop, spareOld           Label
	oldBudget                       Label // the size of the old generation at which it is collected

	updated Label // the old thunks updated since the last collection, linked through their second words
	rescan  Label // from here to oldTop, old objects may point at survivors

	dropping Label // the header of a Kept during a collection that drops them, and otherwise 0

	stackReady Label // the stack is committed down to here
	deepest    Label // the lowest stack pointer at a poll
	touched    Label // the same, since the stack's pages were last given back
	barrier    Label // the newest barrier on the stack, or its bottom
	seen       Label // from here up, the stack is unchanged since the last collection
	clean      Label // and from here since the one before, so it points at nothing young

	allocated, collections Label
	oldPeak                Label
	full                   Label // a message: why there is no more memory
}

const (
	unwatched = Word * mostPollEvery // how far the stack may grow before a poll looks at it
	stackStep = 1 << 20              // how much more of it is committed at a time
)

func (s *system) declareSpaces() {
	q := s.quad
	s.spaces = spaces{
		heapStart: q("heap_start"), youngSpace: q("young_space"), oldSpace: q("old_space"),
		survivors: q("survivor_space"), spareSurvivors: q("spare_survivors"),
		old: q("old_base"), oldTop: q("old_top"), spareOld: q("spare_old"), oldBudget: q("old_budget"),
		updated: q("updated_thunks"), rescan: q("rescan_from"), dropping: q("dropped_header"),
		stackReady: q("stack_ready"), deepest: q("stack_deepest"), touched: q("stack_touched"),
		barrier: q("stack_barrier"), seen: q("stack_seen"), clean: q("stack_clean"),
		allocated: q("bytes_allocated"), collections: q("collection_count"), oldPeak: q("old_peak"), full: q("why_full"),
	}
}

func (s *system) roundUp(r Reg) {
	s.Add(r, Imm(grain-1))
	s.And(r, Imm(-grain))
}

// store copies a register to some variables.
func (s *system) store(r Reg, variables ...Label) {
	for _, l := range variables {
		s.Mov(Var(l), r)
	}
}

// commit makes rsi bytes at rdi usable, or ends the program.
func (s *system) commit() {
	s.Call(s.os.Commit)
	s.Test(RAX, RAX)
	s.J(Z, s.refused)
}

func (s *system) start() {
	s.routine(s.os.Main, "Lay out memory, make a thunk for each constant, and start the program.")
	s.Xor(Fuel.D(), Fuel.D())
	s.Xor(Heap.D(), Heap.D())
	s.Mov(Var(s.full), s.memoryLimit)
	s.Mov(RDI, Var(s.output))
	s.Lea(RDI, At(RDI, Word).Index(RDI, 1))
	s.Call(s.os.Map)
	s.Test(RAX, RAX)
	s.J(Z, s.refused)
	s.store(RAX, s.text)
	s.reserve()
	s.divide()
	s.makeConstants()
	s.Jmp(s.Start)
}

// reserve leaves the start of the heap in Heap, the size of a young space in r8 and of an old one in r9.
func (s *system) reserve() {
	again, refused, done := s.Here(""), s.Label(""), s.Label("")
	s.Mov(R8, Var(s.nurseryMost))
	s.Add(R8, Var(s.heapSlack))
	s.roundUp(R8)
	s.Mov(R9, Var(s.memory))
	s.Shr(R9, Imm(1))
	s.Lea(R9, At(R9, 0).Index(R8, 4))
	s.roundUp(R9)
	s.Mov(R10, Var(s.memory))
	s.Add(R10, Var(s.stackSlack))
	s.Add(R10, Var(s.stackSlack))
	s.Add(R10, Imm(stackStep))
	s.roundUp(R10)
	s.Lea(RDI, At(R8, 0).Index(R8, 2))
	s.Lea(RDI, At(RDI, 0).Index(R9, 2))
	s.Add(RDI, R10)
	s.Call(s.os.Reserve)
	s.Test(RAX, RAX)
	s.J(Z, refused)
	s.Comment("A pointer must not look like an Int. Keep low addresses unused, and ask again.")
	s.Add(RAX, R10)
	s.Mov(RDX, RAX)
	s.Shr(RDX, Imm(32))
	s.J(Z, again)
	s.Jmp(done)
	s.Place(refused)
	s.Comment("The system allows less than the limit: make do with half.")
	s.Mov(Var(s.full), s.noMemory)
	s.Shr(Var(s.nurseryMost), Imm(1))
	s.Shr(Var(s.nursery), Imm(1))
	s.Shr(Var(s.memory), Imm(1))
	s.J(NZ, again)
	s.Jmp(s.refused)
	s.Place(done)
	s.Mov(Heap, RAX)
}

func (s *system) divide() {
	s.store(R8, s.youngSpace)
	s.store(R9, s.oldSpace)
	s.store(RAX, s.heapStart, s.deepest, s.touched)
	s.Add(RAX, R8)
	s.store(RAX, s.survivors)
	s.Add(RAX, R8)
	s.store(RAX, s.spareSurvivors)
	s.Add(RAX, R8)
	s.store(RAX, s.OldStart, s.old, s.oldTop, s.rescan)
	s.Mov(RSI, RAX)
	s.Add(RAX, R9)
	s.store(RAX, s.spareOld)
	s.Mov(RDI, Heap)
	s.Sub(RDI, Var(s.stackSlack))
	s.Sub(RDI, Imm(stackStep))
	s.store(RDI, s.stackReady)
	s.Sub(RSI, RDI)
	s.commit()
	s.Mov(RAX, Var(s.oldLeast))
	s.store(RAX, s.oldBudget)
	s.Mov(RAX, Var(s.nursery))
	s.Add(RAX, Heap)
	s.store(RAX, s.HeapLimit)
	s.Lea(RSP, At(Heap, -Word)) // so that no barrier looks like a pointer into the heap
	s.store(RSP, s.barrier, s.seen, s.clean)
}

func (s *system) makeConstants() {
	s.Mov(RCX, Var(s.constantCount))
	again, done := s.Here(""), s.Label("")
	s.Sub(RCX, Imm(1))
	s.J(B, done)
	slot := Var(s.Constants).Index(RCX, Word)
	s.Mov(RAX, slot)
	s.Add(RAX, Imm(ThunkHeader(0).Offset))
	s.Mov(At(Heap, 0), RAX)
	s.Mov(slot, Heap)
	s.Not(slot)
	s.Add(Heap, Imm(ThunkSize(0)))
	s.Jmp(again)
	s.Place(done)
}

// poll runs every thousand steps or so. As a step pushes a bounded amount, this
// is also the only check on the stack.
func (s *system) poll() {
	outOfSteps, resume := s.Label(""), s.Label("")
	s.routine(s.Poll, "Hand out more steps and look at the stack, then go on at rax. It changes only rdx.")
	s.Mov(Fuel, Var(s.stepsLeft))
	s.Test(Fuel, Fuel)
	s.J(Z, outOfSteps)
	s.Cmp(Fuel, Var(s.pollEvery))
	s.Cmov(A, Fuel, Var(s.pollEvery))
	s.Sub(Var(s.stepsLeft), Fuel)
	s.Dec(Fuel)
	s.Mov(RDX, Var(s.barrier))
	s.Sub(RDX, RSP)
	s.Shr(RDX, Imm(3))
	s.Cmp(RDX, Var(s.pollEvery))
	s.J(B, resume)
	s.watchStack()
	s.Comment("Leave a barrier. Until it is returned through, the frames above it cannot change,")
	s.Comment("so the collector need not read them again and again.")
	s.Push(Var(s.barrier))
	s.Mov(Var(s.barrier), RSP)
	s.Call(RAX)
	s.Pop(RDX)
	s.store(RDX, s.barrier)
	for _, mark := range []Label{s.seen, s.clean} {
		s.Cmp(RDX, Var(mark))
		s.Cmov(B, RDX, Var(mark))
		s.store(RDX, mark)
	}
	s.Ret()
	s.Place(resume)
	s.Jmp(RAX)
	s.Place(outOfSteps)
	s.Mov(EDI, s.stepLimit)
	s.Jmp(s.Fail)
}

// watchStack holds a growing stack to the memory limit, and commits it.
func (s *system) watchStack() {
	for _, lowest := range []Label{s.deepest, s.touched} {
		s.Mov(RDX, Var(lowest))
		s.Cmp(RSP, RDX)
		s.Cmov(B, RDX, RSP)
		s.store(RDX, lowest)
	}
	s.room(RDX)
	s.Add(RDX, Var(s.old))
	s.Cmp(RDX, Var(s.oldTop))
	s.J(L, s.exhausted)

	ready := s.Label("")
	s.Mov(RDX, RSP)
	s.Sub(RDX, Var(s.stackSlack))
	s.Sub(RDX, Imm(unwatched))
	s.Cmp(RDX, Var(s.stackReady))
	s.J(AE, ready)
	s.keeping([]Reg{RAX, RSI, RDI}, func() {
		s.Lea(RDI, At(RDX, -stackStep/2))
		s.And(RDI, Imm(-grain))
		s.Mov(RSI, Var(s.stackReady))
		s.store(RDI, s.stackReady)
		s.Sub(RSI, RDI)
		s.commit()
		s.Mov(RSI, Var(s.memory))
		s.And(RSI, Imm(-grain))
		s.Mov(RDI, Var(s.heapStart))
		s.Sub(RDI, RSI)
		s.Call(s.os.Huge)
	})
	s.Place(ready)
}

// room is how much of the memory limit the stack and the young generation leave.
func (s *system) room(to Reg) {
	s.Imul3(to, Var(s.nursery), -3)
	s.Add(to, Var(s.memory))
	s.Add(to, RSP)
	s.Sub(to, Var(s.heapStart))
}

// keeping saves registers on the stack around some code.
func (s *system) keeping(registers []Reg, body func()) {
	for _, r := range registers {
		s.Push(r)
	}
	body()
	for i := range registers {
		s.Pop(registers[len(registers)-1-i])
	}
}
