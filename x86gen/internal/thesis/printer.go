package thesis

import (
	"pcflab/internal/thesis/opcode"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/sys"
)

// The printer is value.Print in machine code. A task is a term to print, a
// text to write before it, and the place where the term stands.
const taskTerm, taskText, taskPlace, taskSize = 0, 4, 8, 12

// The places.
const (
	alone Imm = iota
	argument
	listTail
	nothing // the task is only its text
)

// The shapes of constructors.
const (
	named Imm = iota
	listCons
	listNil
	tuple
)

// A printer emits the routines that turn a value into text. They keep the text
// in memory, since a run that fails prints no part of its value.
type printer struct {
	*runtime
	write, writeText, pushTask, pushFields, tooLong, cutText Label
	texts                                                    map[string]Label
}

func (r *runtime) emitPrinter() {
	p := printer{
		r, r.Label("write_bytes"), r.Label("write_text"), r.Label("push_task"), r.Label("push_fields"),
		r.Label("text_too_long"), r.Label("cut_text"), map[string]Label{},
	}
	p.emitLoop()
	p.emitHelpers()
	p.emitDescribe()
	p.emitPrintMain()
	p.emitAssert()
}

// load points esi at a text.
func (p printer) load(text string) {
	if p.texts[text] == 0 {
		p.texts[text] = p.text(text)
	}
	p.Mov(ESI, p.texts[text])
	p.Remark(`"` + text + `"`)
}

// later pushes a task for the term at edi.
func (p printer) later(before string, at Imm) {
	p.load(before)
	p.Mov(EDX, at)
	p.Call(p.pushTask)
}

func (p printer) now(text string) {
	p.load(text)
	p.Call(p.writeText)
}

func (p printer) bracket(opening, closing string) {
	p.now(opening)
	p.later(closing, nothing)
}

// fields pushes tasks for the ecx fields of the DATA cell at eax.
func (p printer) fields(separator string, at Imm) {
	p.load(separator)
	p.Mov(EDX, at)
	p.Call(p.pushFields)
}

func (p printer) emitLoop() {
	check := p.Label("print_check")
	p.routine(p.print, "Evaluate the term at edi all the way down, and write it from r14 on.")
	p.Mov(Var(p.textStart), textEnd)
	p.Mov(todo, Var(p.todoStart))
	p.later("", alone)
	next := p.Here("print_next")
	p.Sub(todo, Imm(taskSize))
	p.Mov(ESI, At(todo, taskText))
	p.Call(p.writeText)
	p.Cmp(At(todo, taskPlace).D(), nothing)
	p.J(E, check)
	p.Mov(EAX, At(todo, taskTerm))
	p.Call(p.evaluate)
	p.Cmp(cell(RAX, 0).B(), Imm(opcode.FUN))
	p.Set(E, CL)
	p.Or(Var(p.sawFunction), CL)
	p.emitHead(check)

	p.Place(check)
	p.Comment("Each waiting task will write a byte at least.")
	p.Mov(RAX, Var(p.maxText))
	p.Add(RAX, Var(p.textStart))
	p.Sub(RAX, textEnd)
	p.Imul(RAX, Imm(taskSize))
	p.Mov(RCX, todo)
	p.Sub(RCX, Var(p.todoStart))
	p.Cmp(RCX, RAX)
	p.J(G, p.tooLong)
	p.Test(RCX, RCX)
	p.J(NZ, next)
	p.Ret()
}

// emitHead writes the constant at eax. While it does, the machine is at rest,
// and two of its registers are free.
func (p printer) emitHead(done Label) {
	place, shape := top.D(), base.D()
	notData, notCons, notTail, improper, plain := p.Label(""), p.Label(""), p.Label(""), p.Label(""), p.Label("print_named")
	p.Mov(place, At(todo, taskPlace))
	p.Mov(shape, named)
	p.Cmp(cell(RAX, 0).B(), Imm(opcode.DATA))
	p.J(NE, notData)
	p.constructor(RCX, cell(RAX, 1))
	p.Mov(shape, At(RCX, conShape))
	p.Place(notData)

	p.Cmp(shape, listCons)
	p.J(NE, notCons)
	p.Mov(EDI, cell(RAX, 9))
	p.later("", listTail)
	p.Mov(EDI, cell(RAX, 5))
	p.later(", ", alone)
	p.Cmp(place, listTail)
	p.J(E, done)
	p.retitle("[")
	p.Jmp(done)

	p.Place(notCons)
	p.Cmp(place, listTail)
	p.J(NE, notTail)
	p.Cmp(shape, listNil)
	p.J(NE, improper)
	p.now("]")
	p.Jmp(done)
	p.Place(improper)
	p.bracket(" | ", "]")

	p.Place(notTail)
	p.Cmp(shape, tuple)
	p.J(NE, plain)
	p.bracket("(", ")")
	p.fields(", ", alone)
	p.retitle("")
	p.Jmp(done)
	p.Place(plain)
	p.emitNamed(place, done)
}

// retitle changes the text of the newest task.
func (p printer) retitle(before string) {
	p.load(before)
	p.Mov(At(todo, taskText-taskSize), ESI)
}

// emitNamed writes a number or a name with its fields, in brackets if an argument needs them.
func (p printer) emitNamed(place Reg, done Label) {
	bare, bracketed, notInt, applied := p.Label(""), p.Label(""), p.Label(""), p.Label("")
	kind := cell(RAX, 0).B()
	p.Cmp(place, argument)
	p.J(NE, bare)
	p.Cmp(kind, Imm(opcode.NAPP))
	p.J(E, bracketed)
	p.Cmp(kind, Imm(opcode.INT))
	p.J(NE, notInt)
	p.Cmp(cell(RAX, 1).D(), Imm(0))
	p.J(L, bracketed)
	p.Place(notInt)
	p.Cmp(kind, Imm(opcode.DATA))
	p.J(NE, bare)
	p.constructor(RCX, cell(RAX, 1))
	p.Cmp(At(RCX, conArity).D(), Imm(0))
	p.J(E, bare)
	p.Place(bracketed)
	p.bracket("(", ")")

	p.Place(bare)
	p.Push(RAX)
	p.Call(p.describe)
	p.Call(p.write)
	p.Pop(RAX)
	p.Cmp(kind, Imm(opcode.DATA))
	p.J(NE, applied)
	p.fields(" ", argument)
	p.Place(applied)
	p.Cmp(kind, Imm(opcode.NAPP))
	p.J(NE, done)
	p.Mov(EDI, cell(RAX, 5))
	p.later(" ", argument)
	p.Mov(EAX, cell(RAX, 1))
	p.Jmp(applied)
}

func (p printer) emitHelpers() {
	p.routine(p.writeText, "Write the text at rsi, or the rdx bytes at rsi.")
	p.Mov(EDX, At(RSI, 0))
	p.Add(RSI, Imm(4))
	p.Place(p.write)
	p.Mov(RCX, RDX)
	p.Mov(RDI, textEnd)
	p.RepMovsb()
	p.Mov(textEnd, RDI)
	p.Ret()

	const spare = 4 // brackets may pass the limit before their head is written
	p.routine(p.pushTask, "Push a task: the term at edi, after the text at esi, in place edx.")
	p.Mov(At(todo, taskTerm), EDI)
	p.Mov(At(todo, taskText), ESI)
	p.Mov(At(todo, taskPlace), EDX)
	p.Add(todo, Imm(taskSize))
	p.Imul3(RDI, Var(p.maxText), taskSize)
	p.Add(RDI, Var(p.todoStart))
	p.Add(RDI, Imm(spare*taskSize))
	p.Cmp(todo, RDI)
	p.J(A, p.tooLong)
	done := p.Here("")
	p.Ret()

	p.routine(p.pushFields, "Push such a task for each field of the DATA cell at eax, the last one first.")
	p.constructor(RCX, cell(RAX, 1))
	p.Mov(ECX, At(RCX, conArity))
	field := p.Here("")
	p.Sub(ECX, Imm(1))
	p.J(B, done)
	p.Lea(RDI, cell(RAX, 5))
	p.Mov(EDI, At(RDI, 0).Index(RCX, 4))
	p.Call(p.pushTask)
	p.Jmp(field)

	p.routine(p.cutText, "Cut the rdx bytes at rsi to at most rcx, between two characters.")
	p.Cmp(RDX, RCX)
	p.J(BE, done)
	p.Lea(RDX, At(RCX, 1))
	back := p.Here("")
	p.Dec(RDX)
	p.Cmp(At(RSI, 0).Index(RDX, 1).B(), Imm(-0x40))
	p.J(L, back)
	p.Remark("a later byte of a character")
	p.Ret()
}

// emitDescribe is value.Head.String.
func (p printer) emitDescribe() {
	text := p.Label("")
	unless := func(op opcode.Opcode, body func()) {
		other := p.Label("")
		p.Cmp(cell(RAX, 0).B(), Imm(op))
		p.J(NE, other)
		p.Remark("not " + op.String())
		body()
		p.Place(other)
	}
	p.routine(p.describe, "Name the constant at eax, without its fields, in the rdx bytes at rsi.")
	unless(opcode.INT, func() {
		p.Movsx(RDI, cell(RAX, 1).D())
		p.Mov(ESI, p.Variable("int_digits", sys.IntSize).Plus(sys.IntSize))
		p.Call(p.os.FormatInt)
		p.Mov(RDX, RSI)
		p.Sub(RDX, RAX)
		p.Mov(RSI, RAX)
		p.Ret()
	})
	unless(opcode.NAPP, func() {
		p.Mov(EAX, cell(RAX, 1))
		p.Jmp(p.describe)
	})
	p.load("<function>")
	unless(opcode.BOOL, func() {
		p.load("False")
		p.Cmp(cell(RAX, 1).B(), Imm(0))
		p.J(E, text)
		p.load("True")
	})
	unless(opcode.DATA, func() {
		p.constructor(RSI, cell(RAX, 1))
		p.Mov(ESI, At(RSI, conName))
	})
	unless(opcode.NAME, func() {
		p.Mov(ESI, cell(RAX, 1))
		p.Mov(ESI, Var(p.names).Index(RSI, 4))
	})
	p.Place(text)
	p.Mov(EDX, At(RSI, 0))
	p.Add(RSI, Imm(4))
	p.Ret()
}

// written points rsi and rdx at the value that was printed last.
func (p printer) written() {
	p.Mov(RSI, Var(p.textStart))
	p.Mov(RDX, textEnd)
	p.Sub(RDX, RSI)
}

func (p printer) emitPrintMain() {
	send := p.Label("send_text")
	p.routine(p.printMain, "Print the value of the term at edi on standard output.")
	p.Mov(Var(p.os.Assert), Imm(0))
	p.Call(p.print)
	p.Place(send)
	p.written()
	p.Mov(RCX, Var(p.maxText))
	p.Call(p.cutText)
	p.Call(p.os.Print)
	p.Mov(EDI, Imm('\n'))
	p.Jmp(p.os.PrintByte)

	p.routine(p.tooLong, "At the output limit, main is shown as far as it got.")
	p.Cmp(Var(p.os.Assert), Imm(0))
	p.J(NE, p.outputFull)
	p.Call(send)
	p.Jmp(p.outputFull)
}

// emitAssert is value.Compare. The stack holds the start
// and the length of each side's text.
func (p printer) emitAssert() {
	differ := p.Label("assert_failed")
	p.routine(p.assert, "The terms at edi and edx must print the same. The place of the assert is at esi.")
	p.Mov(Var(p.os.Assert), RSI)
	p.Push(RDX)
	p.Call(p.print)
	p.Pop(RDI)
	p.written()
	p.Push(RSI)
	p.Push(RDX)
	p.Call(p.print)
	p.written()
	p.Cmp(RDX, At(RSP, 0))
	p.J(NE, differ)
	p.Mov(RCX, RDX)
	p.Mov(RDI, At(RSP, 8))
	p.RepCmpsb()
	p.J(NE, differ)
	p.Mov(ESI, p.message(fault.FunctionsCompared(source.Span{})))
	p.Cmp(Var(p.sawFunction), Imm(0))
	p.J(NE, p.fail)
	p.Mov(textEnd, At(RSP, 8))
	p.Add(RSP, Imm(16))
	p.Ret()

	p.Place(differ)
	p.Mov(EDI, p.message(fault.Assert(source.Span{})))
	p.Xor(EDX, EDX)
	p.Call(p.os.Report)
	p.sayText("  " + fault.ExpectedLabel)
	p.written()
	p.quote()
	p.sayText("\n  " + fault.ActualLabel)
	p.Pop(RDX)
	p.Pop(RSI)
	p.quote()
	p.sayText("\n")
	p.Mov(EDI, Imm(diag.ExitFault))
	p.Jmp(p.finish)
}

// quote prints the start of the rdx bytes at rsi.
func (p printer) quote() {
	whole := p.Label("")
	p.Mov(RDI, RDX)
	p.Mov(ECX, Imm(fault.MaxQuoted))
	p.Call(p.cutText)
	p.Call(p.os.Print)
	p.Cmp(RDX, RDI)
	p.J(E, whole)
	p.sayText("…")
	p.Place(whole)
}
