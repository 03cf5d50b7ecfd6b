package sys

import . "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names

const (
	sysWrite, sysPoll, sysMmap, sysSigaction, sysMadvise, sysExitGroup = 1, 7, 9, 13, 28, 231

	interrupted, tryAgain = -4, -11
)

func syscall(a *Assembler, number Imm, name string) {
	a.Mov(EAX, number)
	a.Remark(name)
	a.Syscall()
}

func (l *Layer) linux(a *Assembler) {
	a.Heading(startPurpose)
	l.start = a.Here("sys_start")
	ignoreWriteSignals(a)
	a.Jmp(l.Main)

	a.Heading(quitPurpose)
	l.quit = a.Here("sys_quit")
	syscall(a, sysExitGroup, "exit_group")

	l.Write = routine(a, "sys_write", writePurpose, []Reg{RCX, RDX, RSI, R11}, func() { linuxWrite(a) })
	l.linuxMemory(a)
}

// ignoreWriteSignals makes a write fail where a signal would end the program:
// to a closed pipe, or past the largest file that the user may have.
func ignoreWriteSignals(a *Assembler) {
	const sigPipe, sigFileSize, ignore, maskSize = 13, 25, 1, 8
	for _, field := range []Imm{0, 0, 0, ignore} {
		a.Push(field)
	}
	a.Mov(EDI, Imm(sigPipe))
	a.Mov(RSI, RSP)
	a.Xor(EDX, EDX)
	a.Mov(R10, Imm(maskSize))
	syscall(a, sysSigaction, "rt_sigaction: ignore SIGPIPE")
	a.Mov(EDI, Imm(sigFileSize))
	syscall(a, sysSigaction, "rt_sigaction: ignore SIGXFSZ")
}

func linuxWrite(a *Assembler) {
	again, wait, done := a.Here(""), a.Label(""), a.Label("")
	a.Mov(EAX, Imm(1))
	a.Test(RDX, RDX)
	a.J(Z, done)
	syscall(a, sysWrite, "write")
	a.Cmp(RAX, Imm(interrupted))
	a.J(E, again)
	a.Cmp(RAX, Imm(tryAgain))
	a.J(E, wait)
	a.Add(RSI, RAX)
	a.Sub(RDX, RAX)
	a.Test(RAX, RAX)
	a.J(G, again)
	a.Xor(EAX, EAX)
	a.Jmp(done)

	a.Place(wait)
	a.Comment("The stream does not block, and is full: wait until it has room.")
	const pollOut = 4
	a.Push(RDX)
	a.Push(RSI)
	a.Push(RDI)
	a.Push(RDI)
	a.Mov(At(RSP, 4).D(), Imm(pollOut))
	a.Mov(RDI, RSP)
	a.Mov(ESI, Imm(1))
	a.Mov(RDX, Imm(-1))
	syscall(a, sysPoll, "poll")
	a.Pop(RDI)
	a.Pop(RDI)
	a.Pop(RSI)
	a.Pop(RDX)
	a.Jmp(again)
	a.Place(done)
}

func (l *Layer) linuxMemory(a *Assembler) {
	const readWrite, privateAnonymousUnreserved, dontNeed, hugePage = 3, 0x4022, 4, 14
	l.Map = routine(a, "sys_map", mapPurpose, []Reg{RCX, RDX, RSI, RDI, R8, R9, R10, R11}, func() {
		a.Mov(RSI, RDI)
		a.Xor(EDI, EDI)
		a.Mov(EDX, Imm(readWrite))
		a.Mov(R10, Imm(privateAnonymousUnreserved))
		a.Mov(R8, Imm(-1))
		a.Xor(R9, R9)
		syscall(a, sysMmap, "mmap")
		a.Test(RAX, RAX)
		a.Cmov(S, RAX, RDI)
	})
	l.Reserve = l.Map
	l.Commit = routine(a, "sys_commit", "Linux commits a page when it is first used.", nil, func() { a.Mov(RAX, RDI) })
	advise := func(advice Imm) func() {
		return func() {
			a.Mov(EDX, advice)
			syscall(a, sysMadvise, "madvise")
		}
	}
	keep := []Reg{RCX, RDX, R11}
	l.Discard = routine(a, "sys_discard", discardPurpose, keep, advise(dontNeed))
	l.Huge = routine(a, "sys_huge", "Ask for large pages for rsi bytes at rdi.", keep, advise(hugePage))
}
