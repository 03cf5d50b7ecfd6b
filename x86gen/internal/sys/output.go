package sys

import . "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names

const (
	bufferSize = 1 << 14

	writeFailed       = "error: cannot write the output\n"
	writeFailedStatus = 2
)

// An output is the buffer and where it goes.
type output struct {
	*Assembler
	*Layer
	buffer, used, toStderr Label
}

func (l *Layer) output(a *Assembler) {
	o := output{a, l, a.Variable("output_buffer", bufferSize), a.Variable("output_used", 8), a.Variable("output_to_stderr", 8)}
	l.WriteFailed = a.Label("sys_write_failed")
	l.Flush = routine(a, "sys_flush", "Write out the buffer.", []Reg{RDX, RSI, RDI}, o.flush)
	o.printByte()
	l.Print = routine(a, "sys_print", "Print rdx bytes at rsi.", []Reg{RDX, RSI, RDI}, o.print)
	l.FormatInt = routine(a, "sys_format_int", "Store rdi in decimal just before rsi. rax is its start.", []Reg{RCX, RDX, RSI}, o.formatInt)
	l.PrintInt = routine(a, "sys_print_int", "Print rdi in decimal.", []Reg{RDX, RSI}, o.printInt)
	l.ToStderr = routine(a, "sys_to_stderr", "Send later output to standard error.", nil, func() {
		a.Call(l.Flush)
		a.Mov(Var(o.toStderr), Imm(1))
	})

	a.Heading("Write out the buffer, and exit with status edi.")
	l.Exit = a.Here("sys_exit")
	a.Call(l.Flush)
	a.Jmp(l.quit)
}

func (o output) flush() {
	done := o.Label("")
	o.Mov(EDI, Var(o.toStderr))
	o.Inc(EDI)
	o.Mov(RSI, o.buffer)
	o.Mov(RDX, Var(o.used))
	o.Mov(Var(o.used), Imm(0))
	o.Call(o.Write)
	o.Or(RAX, Var(o.toStderr))
	o.J(NZ, done)

	o.In(Data)
	message := o.Here("write_failed")
	o.Ascii(writeFailed)
	o.In(Text)
	o.Place(o.WriteFailed)
	o.Mov(EDI, Imm(2))
	o.Mov(RSI, message)
	o.Mov(EDX, Imm(len(writeFailed)))
	o.Call(o.Write)
	o.Mov(EDI, Imm(writeFailedStatus))
	o.Jmp(o.quit)
	o.Place(done)
}

func (o output) printByte() {
	o.Heading("Print the byte in dil.")
	o.PrintByte = o.Here("sys_print_byte")
	o.Mov(RAX, Var(o.used))
	o.Mov(Var(o.buffer).Index(RAX, 1), RDI.B())
	o.Inc(RAX)
	o.Mov(Var(o.used), RAX)
	o.Cmp(RAX, Imm(bufferSize))
	o.J(E, o.Flush)
	o.Ret()
}

func (o output) print() {
	again, done := o.Here(""), o.Label("")
	o.Sub(RDX, Imm(1))
	o.J(B, done)
	o.Movzx(EDI, At(RSI, 0).B())
	o.Call(o.PrintByte)
	o.Inc(RSI)
	o.Jmp(again)
	o.Place(done)
}

func (o output) printInt() {
	o.Mov(RSI, RSP)
	o.Sub(RSP, Imm(IntSize))
	o.Call(o.FormatInt)
	o.Mov(RDX, RSI)
	o.Sub(RDX, RAX)
	o.Mov(RSI, RAX)
	o.Call(o.Print)
	o.Add(RSP, Imm(IntSize))
}

func (o output) formatInt() {
	o.Mov(RAX, RDI)
	o.Neg(RAX)
	o.Cmov(S, RAX, RDI)
	o.Mov(ECX, Imm(10))
	digit, done := o.Here(""), o.Label("")
	o.Xor(EDX, EDX)
	o.Div(RCX)
	o.Add(DL, Imm('0'))
	o.Dec(RSI)
	o.Mov(At(RSI, 0), DL)
	o.Test(RAX, RAX)
	o.J(NZ, digit)
	o.Test(RDI, RDI)
	o.J(NS, done)
	o.Dec(RSI)
	o.Mov(At(RSI, 0).B(), Imm('-'))
	o.Place(done)
	o.Mov(RAX, RSI)
}
