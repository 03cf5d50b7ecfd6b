package rts

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
)

// A printer writes values as [value.Print] does. It gathers the text in a
// buffer, as a value that ends in an error is not shown at all.
type printer struct {
	text, textAt, textEnd Label // variables: the buffer, the next free byte, and the output limit

	print, put, putText, write Label
	exhausted, refused         Label // the ends for lack of memory
	outputFull                 Label
}

// As signed numbers, the bytes of UTF-8 that do not start a character are those below leastLeadByte.
const leastLeadByte = -0x40

func (s *system) declarePrinter() {
	s.printer = printer{
		text: s.quad("text_buffer"), textAt: s.quad("text_at"), textEnd: s.quad("text_end"),
		print: s.Label("print_value"), put: s.Label("print_byte"), putText: s.Label("print_text"), write: s.Label("print_write"),
		exhausted: s.Label("rts_exhausted"), refused: s.Label("rts_refused"), outputFull: s.Label("output_full"),
	}
}

// literal leaves some text in rsi and its length in rdx.
func (s *system) literal(text string) {
	from := s.In(Cold)
	l := s.Here("")
	s.Ascii(text)
	s.In(from)
	s.Mov(ESI, l)
	s.Mov(EDX, Imm(len(text)))
}

func (s *system) putByte(c byte) {
	s.Mov(EBX, Imm(c))
	s.Call(s.put)
}

func (s *system) printing() {
	s.routine(s.put, "Add the byte bl to the text. It changes only r8.")
	s.Mov(R8, Var(s.textAt))
	s.Cmp(R8, Var(s.textEnd))
	s.J(AE, s.outputFull)
	s.Mov(At(R8, 0), BL)
	s.Inc(Var(s.textAt))
	s.Ret()

	s.routine(s.putText, "Add rdx bytes at rsi, at least one, to the text.")
	s.Movzx(EBX, At(RSI, 0).B())
	s.Call(s.put)
	s.Inc(RSI)
	s.Dec(RDX)
	s.J(NZ, s.putText)
	s.Ret()
	s.printValue()
	s.answer()
	s.check()
}

// evaluate makes the word in rax a value.
func (s *system) evaluate() {
	done := s.Label("")
	s.Test(RAX, RAX)
	s.J(NS, done)
	s.Call(s.Force)
	s.Place(done)
}

func (s *system) printValue() {
	number, nullary, function, list, poll := s.Label("print_int"), s.Label(""), s.Label(""), s.Label("print_list"), s.Label("")
	s.routine(s.print, "Print the word in rax. rcx is 1 if it is a field of a named constructor, and otherwise 0.")
	s.keeping([]Reg{RCX}, s.evaluate)
	s.Mov(RDI, RAX)
	s.Shr(RAX, Imm(32))
	s.J(Z, number)
	s.Sub(EAX, Imm(1<<(NullaryBit-32)))
	s.J(AE, nullary)
	s.Test(RDI.B(), Imm(TagMask))
	s.J(Z, function)
	s.Comment("Going into a value is a step, so that the poll sees the stack grow.")
	s.Sub(Fuel, Imm(1))
	s.J(B, poll)
	resume := s.Here("")
	s.Mov(EAX, EDI)
	s.And(EAX, Imm(TagMask))
	s.Sub(RDI, RAX)
	s.Cmp(EAX, Imm(consTag))
	s.J(E, list)
	s.printConstructor()
	s.Place(poll)
	s.Mov(EAX, resume)
	s.Jmp(s.Poll)

	s.Place(nullary)
	s.Shr(EDI, Imm(3))
	s.Add(EAX, EDI)
	s.Imul(EAX, Imm(descriptorSize))
	s.Add(EAX, s.descriptors.Plus(infoTableSize))
	s.nameOf(RAX)
	s.Jmp(s.putText)
	s.Place(function)
	s.literal("<function>")
	s.Jmp(s.putText)
	s.Place(list)
	s.printList()
	s.Place(number)
	s.printInt()
}

func (s *system) nameOf(descriptor Reg) {
	s.Mov(ESI, At(descriptor, descriptorName))
	s.Mov(EDX, At(descriptor, descriptorName+4))
}

// printConstructor prints the object at rdi. It moves the fields to the stack,
// so that those that have been printed can be collected.
func (s *system) printConstructor() {
	named, bare, field, next, done := s.Label(""), s.Label(""), s.Label(""), s.Label(""), s.Label("")
	s.Mov(RAX, At(RDI, 0))
	s.nameOf(RAX)
	s.Test(ESI, ESI)
	s.J(NZ, named)
	s.Inc(ECX)
	s.Place(named)
	s.Push(RCX)
	s.Test(ECX, ECX)
	s.J(Z, bare)
	s.putByte('(')
	s.Place(bare)
	s.Mov(R9.D(), At(RAX, infoSize))
	s.Sub(R9, Imm(Word))
	s.Mov(RAX, R9)
	push := s.Here("")
	s.Push(At(RDI, 0).Index(RAX, 1))
	s.Sub(RAX, Imm(Word))
	s.J(NZ, push)
	s.Xor(ECX, ECX)
	s.Test(ESI, ESI)
	s.J(Z, field)
	s.Inc(ECX)
	s.Call(s.putText)
	s.Place(next)
	s.putByte(' ')
	s.Place(field)
	s.Pop(RAX)
	s.keeping([]Reg{R9, RCX}, func() { s.Call(s.print) })
	s.Sub(R9, Imm(Word))
	s.J(Z, done)
	s.Test(ECX, ECX)
	s.J(NZ, next)
	s.putByte(',')
	s.Jmp(next)
	s.Place(done)
	s.Pop(RCX)
	s.closeIf(RCX)
}

// closeIf returns, after a closing parenthesis if the register is not 0.
func (s *system) closeIf(r Reg) {
	s.Mov(EBX, Imm(')'))
	s.Test(r, r)
	s.J(NZ, s.put)
	s.Ret()
}

// printList prints the list whose first cell is at rdi.
func (s *system) printList() {
	s.putByte('[')
	again, done := s.Here(""), s.Label("")
	s.Push(At(RDI, Word))
	s.Mov(RAX, At(RDI, 0))
	s.Xor(ECX, ECX)
	s.Call(s.print)
	s.Pop(RAX)
	s.evaluate()
	s.Test(AL, Imm(TagMask))
	s.J(Z, done)
	s.Lea(RDI, At(RAX, -consTag))
	s.putByte(',')
	s.putByte(' ')
	s.Jmp(again)
	s.Place(done)
	s.Mov(EBX, Imm(']'))
	s.Jmp(s.put)
}

func (s *system) printInt() {
	positive, bare := s.Label(""), s.Label("")
	s.Xor(R9.D(), R9.D())
	s.Mov(EAX, EDI)
	s.Test(EAX, EAX)
	s.J(NS, positive)
	s.Mov(R9, RCX)
	s.Test(ECX, ECX)
	s.J(Z, bare)
	s.putByte('(')
	s.Place(bare)
	s.putByte('-')
	s.Neg(EAX)
	s.Place(positive)
	s.Mov(RSI, RSP)
	s.Mov(ECX, Imm(10))
	digit := s.Here("")
	s.Xor(EDX, EDX)
	s.Div(ECX)
	s.Push(RDX)
	s.Test(EAX, EAX)
	s.J(NZ, digit)
	out := s.Here("")
	s.Pop(RBX)
	s.Add(EBX, Imm('0'))
	s.Call(s.put)
	s.Cmp(RSP, RSI)
	s.J(NE, out)
	s.closeIf(R9)
}

// printFrom prints the word in rax as a text that starts at the address in a variable.
func (s *system) printFrom(start Label) {
	s.Mov(RDX, Var(start))
	s.store(RDX, s.textAt)
	s.Add(RDX, Var(s.output))
	s.store(RDX, s.textEnd)
	s.Xor(ECX, ECX)
	s.Call(s.print)
}

func (s *system) answer() {
	s.routine(s.Answer, "Print the word in rdi on a line, and exit.")
	s.Mov(Var(s.os.Assert), Imm(0))
	s.Mov(RAX, RDI)
	s.printFrom(s.text)
	s.Call(s.write)
	s.Xor(EDI, EDI)
	s.Jmp(s.Exit)

	s.routine(s.write, "Write the text to standard output, on a line.")
	s.Inc(Var(s.textEnd))
	s.putByte('\n')
	s.Mov(EDI, Imm(1))
	s.Mov(RSI, Var(s.text))
	s.Mov(RDX, Var(s.textAt))
	s.Sub(RDX, RSI)
	s.Call(s.os.Write)
	s.Test(RAX, RAX)
	s.J(Z, s.os.WriteFailed)
	s.Ret()
}

func (s *system) check() {
	second, differ, quote := s.quad("second_text"), s.Label(""), s.Label("print_quoted")
	s.routine(s.Check, "Check that rdi and rsi print the same. The place of the assert is at edx.")
	s.store(RDX, s.os.Assert)
	s.Push(RSI)
	s.Mov(RAX, RDI)
	s.printFrom(s.text)
	s.Mov(RAX, Var(s.textAt))
	s.store(RAX, second)
	s.Pop(RAX)
	s.printFrom(second)
	s.Mov(RSI, Var(s.text))
	s.Mov(RDI, Var(second))
	s.Mov(RCX, RDI)
	s.Sub(RCX, RSI)
	s.Lea(RAX, At(RDI, 0).Index(RCX, 1))
	s.Cmp(RAX, Var(s.textAt))
	s.J(NE, differ)
	s.RepCmpsb()
	s.J(NE, differ)
	s.Ret()

	s.Place(differ)
	s.Mov(EDI, s.assertFailed)
	s.report()
	side := func(label string, from, to Label) {
		s.literal("  " + label)
		s.Call(s.os.Print)
		s.Mov(RSI, Var(from))
		s.Mov(RCX, Var(to))
		s.Call(quote)
	}
	side(fault.ExpectedLabel, second, s.textAt)
	side(fault.ActualLabel, s.text, second)
	s.Mov(EDI, Imm(diag.ExitFault))
	s.Jmp(s.Exit)
	s.quote(quote)
}

func (s *system) quote(entry Label) {
	whole, inside := s.Label(""), s.Label("")
	s.routine(entry, "Print the text from rsi to rcx on a line, cut short if it is long.")
	s.Sub(RCX, RSI)
	s.Mov(RDX, RCX)
	s.Cmp(RCX, Imm(fault.MaxQuoted))
	s.J(BE, whole)
	s.Mov(EDX, Imm(fault.MaxQuoted+1))
	s.Place(inside)
	s.Dec(EDX)
	s.Cmp(At(RSI, 0).Index(RDX, 1).B(), Imm(leastLeadByte))
	s.J(L, inside)
	s.Call(s.os.Print)
	s.literal("…")
	s.Place(whole)
	s.Call(s.os.Print)
	s.Mov(EDI, Imm('\n'))
	s.Jmp(s.os.PrintByte)
}

// report writes the message at rdi to standard error, and leaves its exit status in eax.
func (s *system) report() {
	s.Xor(EDX, EDX)
	s.Call(s.os.Report)
}

func (s *system) endings() {
	hidden := s.Label("")
	s.routine(s.outputFull, "The text has reached the output limit. Show it, unless it is a side of an assert.")
	s.Cmp(Var(s.os.Assert), Imm(0))
	s.J(NE, hidden)
	s.Comment("If the byte in bl goes on with a character, drop the start of that.")
	inside, whole := s.Here(""), s.Label("")
	s.Cmp(BL, Imm(leastLeadByte))
	s.J(GE, whole)
	s.Dec(Var(s.textAt))
	s.Mov(RAX, Var(s.textAt))
	s.Mov(BL, At(RAX, 0))
	s.Jmp(inside)
	s.Place(whole)
	s.Call(s.write)
	s.Place(hidden)
	s.Mov(EDI, s.outputLimit)
	s.Jmp(s.Fail)
	s.Place(s.refused)
	s.Mov(Var(s.full), s.noMemory)
	s.Mov(Heap, Var(s.heapStart))
	s.Place(s.exhausted)
	s.Mov(RDI, Var(s.full))

	s.routine(s.Fail, "End with the message at edi.")
	s.report()
	s.Mov(EDI, EAX)
	s.routine(s.Exit, "Exit with status edi, after a line of statistics if one was asked for.")
	s.Cmp(Var(s.reportStats), Imm(0))
	s.J(E, s.os.Exit)
	s.keeping([]Reg{RDI}, s.statistics)
	s.Jmp(s.os.Exit)
}

func (s *system) statistics() {
	figure := func(name string, from Label) {
		s.literal(name)
		s.Call(s.os.Print)
		s.Mov(RDI, Var(from))
	}
	s.Call(s.os.ToStderr)
	figure("pcf-stats steps=", s.steps)
	s.Sub(RDI, Var(s.stepsLeft))
	s.Sub(RDI, Fuel)
	s.Call(s.os.PrintInt)
	figure(" allocated=", s.allocated)
	s.Add(RDI, Heap)
	s.Sub(RDI, Var(s.heapStart))
	s.Call(s.os.PrintInt)
	s.Cmp(RDI, Var(s.nursery))
	s.Cmov(A, RDI, Var(s.nursery))
	s.Add(Var(s.oldPeak), RDI)
	figure(" collections=", s.collections)
	s.Call(s.os.PrintInt)
	figure(" peak=", s.oldPeak)
	s.Add(RDI, Var(s.heapStart))
	s.Sub(RDI, Var(s.deepest))
	s.Call(s.os.PrintInt)
	s.Mov(EDI, Imm('\n'))
	s.Call(s.os.PrintByte)
}
