package rts

import (
	"strconv"

	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
)

// Update emits the code that follows a thunk's return: it pops the thunk and
// overwrites it with the value in rax. It changes rbx and rdx.
func (e *Entries) Update(a *Assembler) {
	young := a.Label("")
	a.Pop(Closure)
	a.Not(Closure)
	a.Mov(At(Closure, 0), Result)
	a.Cmp(Closure, Var(e.OldStart))
	a.J(B, young)
	a.Call(e.Remember)
	a.Place(young)
}

func (s *system) force() {
	run, framed, returned := s.Label(""), s.Label(""), s.Label("force_returned")
	s.forward = s.Label("forward_thunk")
	s.routine(s.Force, "Evaluate the thunk in rax.")
	s.Mov(Closure, RAX)
	s.Not(Closure)
	s.Mov(RDX, At(Closure, 0))
	s.Test(RDX, RDX)
	s.J(S, run)
	s.Mov(RAX, RDX)
	s.Ret()
	s.Place(run)
	ThunkCode(s.Assembler, RDX)
	s.squeeze(returned, framed)
	s.Place(framed)
	s.Push(RAX)
	s.Call(RDX)
	s.Place(returned)
	s.Update(s.Assembler)
	s.Ret()

	s.routine(s.Remember, "Tell the collector that the old thunk at rbx may now point at something young.")
	s.Mov(RDX, Var(s.updated))
	s.Mov(At(Closure, Word), RDX)
	s.store(Closure, s.updated)
	s.Ret()
	s.specialThunks()
}

// squeeze keeps a chain of thunks, each of which ends by forcing the next, from filling the stack.
func (s *system) squeeze(returned, otherwise Label) {
	s.Cmp(At(RSP, 0), returned)
	s.J(NE, otherwise)
	s.Cmp(At(RSP, 2*Word), returned)
	s.J(NE, otherwise)
	s.Mov(RCX, At(RSP, Word))
	s.Not(RCX)
	s.Cmp(RCX, Var(s.OldStart))
	s.J(AE, otherwise)
	s.Comment("Two thunks wait for the same value. Let the inner stand for the outer, and take its frame.")
	s.Mov(At(RCX, 0), ThunkHeader(s.forward))
	s.Mov(RSI, At(RSP, 3*Word))
	s.Mov(At(RCX, Word), RSI)
	s.Mov(At(RSP, Word), RAX)
	s.Jmp(RDX)
}

func (s *system) specialThunks() {
	s.Heading("A thunk that stands for another.")
	Info(s.Assembler, s.forward, ThunkSize(1), kindForward, 0)
	s.Mov(RAX, At(Closure, Word))
	s.Jmp(s.Force)

	s.Heading("A thunk that is being evaluated. To enter it is to need its value for its value.")
	Info(s.Assembler, s.BlackHole, ThunkSize(0), kindBlackHole, 0)
	s.Mov(EDI, s.cycle)
	s.Jmp(s.Fail)
}

// mismatch is the slow half of eval/apply. The caller of an unknown function
// says how many arguments it has, and the function compares that with its arity.
func (s *system) mismatch() {
	const fewest = 1
	var partial, over []Operand
	for held := fewest; held < proc.MaxClosureParams; held++ {
		partial = append(partial, s.partial(held))
	}
	for arity := fewest; arity <= proc.MaxClosureParams; arity++ {
		for extra := fewest; extra < proc.MaxApplied; extra++ {
			over = append(over, s.overApplied(arity, extra))
		}
	}
	tooFew, tooMany, many := s.Label("partial_table"), s.Label("over_table"), s.Label("")
	s.routine(s.Mismatch, "The function in rbx has been given eax arguments, which is not its arity.")
	s.Mov(RDX, At(Closure, 0))
	s.Mov(EDX, At(RDX, infoArity))
	s.Cmp(EAX, EDX)
	s.J(A, many)
	s.Jmp(Var(tooFew).Index(RAX, Word).Plus(-Word))
	s.Place(many)
	s.Sub(EAX, EDX)
	s.Imul(EDX, Imm(proc.MaxApplied-1))
	s.Add(EAX, EDX)
	s.Jmp(Var(tooMany).Index(RAX, Word).Plus(-Word * proc.MaxApplied))
	s.Align(Word)
	s.Place(tooFew)
	s.Quad(partial...)
	s.Place(tooMany)
	s.Quad(over...)
}

// partial emits the code of a partial application that holds some arguments,
// and returns the code that makes one.
func (s *system) partial(held int) Label {
	count, size := strconv.Itoa(held), Word*(2+held)
	code := s.Label("partial_" + count)
	s.Heading("A function with " + count + " of its arguments: put them before the new ones.")
	Info(s.Assembler, code, size, 0, 0)
	for i := proc.MaxApplied - 1; i >= 0; i-- {
		s.Mov(Registers[held+i], Registers[i])
	}
	for i, r := range Registers[:held] {
		s.Mov(r, At(Closure, Word*(2+i)))
	}
	s.Add(EAX, Imm(held))
	s.Mov(Closure, At(Closure, Word))
	s.Jmp(At(Closure, 0))

	maker, roomy := s.Here("make_partial_"+count), s.Label("")
	parts := append([]Reg{Closure}, Registers[:held]...)
	s.Cmp(Heap, Var(s.HeapLimit))
	s.J(BE, roomy)
	s.keeping(parts, func() { s.Call(s.Collect) })
	s.Place(roomy)
	s.Mov(At(Heap, 0), code)
	for i, r := range parts {
		s.Mov(At(Heap, Word*(1+i)), r)
	}
	s.Mov(Result, Heap)
	s.Add(Heap, Imm(size))
	s.Ret()
	return maker
}

// overApplied calls a function, and applies its result to the extra arguments.
func (s *system) overApplied(arity, extra int) Label {
	entry := s.Here("over_" + strconv.Itoa(arity) + "_" + strconv.Itoa(extra))
	for _, r := range Registers[arity : arity+extra] {
		s.Push(r)
	}
	s.Mov(EAX, Imm(arity))
	s.Call(At(Closure, 0))
	for i := extra - 1; i >= 0; i-- {
		s.Pop(Registers[i])
	}
	s.Mov(Closure, Result)
	s.Mov(EAX, Imm(extra))
	s.Jmp(At(Closure, 0))
	return entry
}
