package thesis

import (
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/sys"
)

// emitEndings emits every way in which a program stops.
func (r *runtime) emitEndings() {
	r.Heading("The limits.")
	r.Place(r.stepLimit)
	r.Xor(stepsLeft, stepsLeft)
	r.Mov(ESI, r.stepLimitText)
	r.Jmp(r.fail)
	outOfRoom := func(at, text Label) {
		r.Place(at)
		r.Mov(ESI, text)
		r.Cmp(Var(r.cramped), Imm(0))
		r.J(E, r.fail)
		r.Jmp(r.noMemory)
	}
	outOfRoom(r.heapFull, r.heapFullText)
	outOfRoom(r.stackOverflow, r.stackOverflowText)
	outOfRoom(r.outputFull, r.textFullText)
	r.Place(r.noMemory)
	r.Mov(ESI, r.message(sys.NoMemory()))
	r.Jmp(r.fail)

	r.routine(r.stuck[ESI], "An untyped program is stuck: name the constant in the message of the cell on top.")
	r.Mov(ECX, ESI)
	r.Place(r.stuck[ECX])
	r.Push(RCX)
	r.Mov(EAX, entry(0))
	r.Mov(ECX, r.stuckTexts)
	search := r.Here("")
	r.Mov(EDX, At(RCX, 0))
	r.Mov(ESI, At(RCX, 4))
	r.Add(ECX, Imm(8))
	r.Test(EDX, EDX)
	r.Cmov(Z, EDX, EAX)
	r.Remark("the last row is for any other cell")
	r.Cmp(EDX, EAX)
	r.J(NE, search)
	r.Pop(RAX)
	r.Push(RSI)
	r.Call(r.describe)
	r.Pop(RDI)
	report := r.Label("")
	r.Jmp(report)

	r.routine(r.fail, "Report the message at rsi, and exit.")
	r.Mov(RDI, RSI)
	r.Xor(EDX, EDX)
	r.Place(report)
	r.Call(r.os.Report)
	r.Mov(EDI, EAX)
	r.emitFinish()
}

func (r *runtime) emitFinish() {
	r.routine(r.finish, "Exit with status edi, after the line of costs if that was asked for.")
	r.Cmp(Var(r.withStats), Imm(0))
	r.J(E, r.os.Exit)
	r.Push(RDI)
	r.Call(r.os.ToStderr)
	r.sayText("pcf-stats steps=")
	r.Mov(RDI, Var(r.maxSteps))
	r.Sub(RDI, stepsLeft)
	r.Call(r.os.PrintInt)
	r.Mov(RDI, free)
	r.Sub(RDI, r.prog)
	for _, name := range []string{" allocated=", " collections=0 peak="} {
		r.sayText(name)
		r.Call(r.os.PrintInt)
	}
	r.sayText("\n")
	r.Pop(RDI)
	r.Jmp(r.os.Exit)
}
