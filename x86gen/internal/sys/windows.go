package sys

import . "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names

const (
	memCommit, memReserve, memDecommit = 0x1000, 0x2000, 0x4000

	pageReadWrite = 4
)

// windowsCalls emits routines that call kernel32. They do so on the stack that
// Windows gave the thread, as it checks the stack pointer against its bounds.
type windowsCalls struct {
	*Assembler
	systemStack Label
}

func (w windowsCalls) routine(name, purpose string, body func()) Label {
	keep := []Reg{RBX, RBP, RCX, RDX, RSI, RDI, R8, R9, R10, R11, R12}
	return routine(w.Assembler, name, purpose, keep, func() {
		w.Mov(RBP, RSP)
		w.toSystemStack()
		body()
		w.Mov(RSP, RBP)
	})
}

// toSystemStack leaves rsp aligned, under room for eight arguments.
func (w windowsCalls) toSystemStack() {
	const stackSize = 1 << 20 // the size that the executable's header asks for
	stay := w.Label("")
	w.Mov(RAX, Var(w.systemStack))
	w.Sub(RAX, RSP)
	w.Cmp(RAX, Imm(stackSize))
	w.J(B, stay)
	w.Mov(RSP, Var(w.systemStack))
	w.Sub(RSP, Imm(stackKept))
	w.Place(stay)
	w.And(RSP, Imm(-16))
	w.Sub(RSP, Imm(64))
}

// stackKept is how much of the system's stack survives a call made from another stack.
const stackKept = 2048

func (w windowsCalls) call(function string) { w.Call(w.Import(function)) }

func (l *Layer) windows(a *Assembler) {
	w := windowsCalls{a, a.Variable("system_stack", 8)}
	a.Heading(startPurpose)
	l.start = a.Here("sys_start")
	a.Mov(Var(w.systemStack), RSP)
	a.Jmp(l.Main)

	a.Heading(quitPurpose)
	l.quit = a.Here("sys_quit")
	w.toSystemStack()
	a.Mov(ECX, EDI)
	w.call("ExitProcess")

	l.Write = w.routine("sys_write", writePurpose, func() { w.asUTF8(w.write) })
	l.windowsMemory(w)
}

// asUTF8 has the console, if there is one, read UTF-8 while body writes to it.
// Otherwise a quoted λ would show as two other letters.
func (w windowsCalls) asUTF8(body func()) {
	const utf8 = 65001
	codePage := At(RSP, 56)
	w.Mov(RBX, RDX)
	w.call("GetConsoleOutputCP")
	w.Mov(codePage, EAX)
	w.Mov(ECX, Imm(utf8))
	w.call("SetConsoleOutputCP")
	body()
	w.Mov(EBX, EAX)
	w.Mov(ECX, codePage)
	w.call("SetConsoleOutputCP")
	w.Mov(EAX, EBX)
}

// write takes its length in rbx.
func (w windowsCalls) write() {
	const standardInput, mostAtOnce = -10, 1 << 14 // old consoles refuse long writes
	written := At(RSP, 48)
	w.Mov(ECX, Imm(standardInput))
	w.Sub(ECX, EDI)
	w.call("GetStdHandle")
	w.Mov(R12, RAX)
	again, done := w.Here(""), w.Label("")
	w.Mov(EAX, Imm(1))
	w.Test(RBX, RBX)
	w.J(Z, done)
	w.Mov(RCX, R12)
	w.Mov(RDX, RSI)
	w.Mov(R8, Imm(mostAtOnce))
	w.Cmp(RBX, R8)
	w.Cmov(B, R8, RBX)
	w.Lea(R9, written)
	w.Mov(At(RSP, 32), Imm(0))
	w.call("WriteFile")
	w.Mov(ECX, written)
	w.Add(RSI, RCX)
	w.Sub(RBX, RCX)
	w.And(EAX, EAX)
	w.J(NZ, again)
	w.Place(done)
}

func (l *Layer) windowsMemory(w windowsCalls) {
	virtual := func(function string, address, size Operand, how Imm) {
		w.Mov(RCX, address)
		w.Mov(RDX, size)
		w.Mov(R8, how)
		w.Mov(R9, Imm(pageReadWrite))
		w.call(function)
	}
	l.Map = w.routine("sys_map", mapPurpose, func() { virtual("VirtualAlloc", Imm(0), RDI, memReserve|memCommit) })
	l.Reserve = w.routine("sys_reserve", "Reserve rdi bytes of addresses. rax is the first, or 0.", func() {
		virtual("VirtualAlloc", Imm(0), RDI, memReserve)
	})
	l.Commit = w.routine("sys_commit", "Make rsi reserved bytes at rdi usable. rax is 0 on failure.", func() {
		virtual("VirtualAlloc", RDI, RSI, memCommit)
	})
	l.Discard = w.routine("sys_discard", discardPurpose, func() {
		nothing := w.Label("")
		w.Test(RSI, RSI) // to Windows, a size of 0 means all
		w.J(Z, nothing)
		virtual("VirtualFree", RDI, RSI, memDecommit)
		virtual("VirtualAlloc", RDI, RSI, memCommit)
		w.Place(nothing)
	})
	l.Huge = routine(w.Assembler, "sys_huge", "Windows gives no large pages to an ordinary user.", nil, func() {})
}
