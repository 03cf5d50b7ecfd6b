package thesis

import (
	"slices"

	"pcflab/internal/thesis/opcode"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
)

// The fields of an entry of the constructor table.
const (
	conName, conArity, conType, conShape = 0, 4, 8, 12
	conSizeLog                           = 4
)

// emitMachine emits the loop of Appendix A.1, and a routine for each of its cases.
func (r *runtime) emitMachine() {
	table := r.Label("opcode_table")
	r.Heading(registersNote)
	r.routine(r.evaluate, "Run the machine on the term at eax, and return the constant that it ends with in eax.")
	r.Mov(top, bottom)
	r.Mov(base, bottom)
	r.Mov(entry(0), EAX)
	r.Jmp(r.dispatch)
	r.Place(r.step)
	r.countStep()
	r.Place(r.dispatch)
	r.Mov(EAX, entry(0))
	r.Remark("every case starts with the top address in eax")
	r.Movzx(ECX, cell(RAX, 0).B())
	r.Jmp(Var(table).Index(RCX, 8))

	cases := slices.Repeat([]Operand{Imm(0)}, int(opcode.FAIL)+1)
	on := func(purpose string, ops ...opcode.Opcode) {
		r.Heading(purpose)
		for _, op := range ops {
			cases[op] = r.Here("case_" + op.String())
		}
	}
	r.emitConstants(on)
	r.emitOperators(on)
	r.emitInstructions(on)
	r.emitData(on)
	r.emitBackUp()
	r.emitWrapFunction()
	r.emitAllocate()

	r.Heading("Where each opcode's case is.")
	r.Align(8)
	r.Place(table)
	for row := range slices.Chunk(cases, 8) {
		r.Quad(row...)
	}
}

// A caseStarter starts the code for some opcodes.
type caseStarter func(purpose string, ops ...opcode.Opcode)

func (r *runtime) countStep() {
	r.Sub(stepsLeft, Imm(1))
	r.J(B, r.stepLimit)
}

// need leaves the case unless there are n arguments.
func (r *runtime) need(n int) {
	r.Lea(RDX, At(base, 4*n))
	r.Cmp(top, RDX)
	r.J(B, r.wrapFunction)
}

// evaluated loads the nth argument, or backs up what lies above it if it is no constant.
func (r *runtime) evaluated(n int, into Reg) {
	r.Mov(into, entry(n))
	r.Test(cell(into, 0).B(), Imm(0b1100_0000))
	r.J(NZ, []Label{1: r.backUpOne, 2: r.backUpTwo}[n])
}

// expect is stuck unless the cell at address, in ecx or esi, has the wanted opcode.
func (r *runtime) expect(address Reg, wanted opcode.Opcode) {
	r.Cmp(cell(address, 0).B(), Imm(wanted))
	r.J(NE, r.stuck[address])
}

// newCell allocates a cell at eax with the given four-byte fields, which are not in eax or edi.
func (r *runtime) newCell(op opcode.Opcode, size int, fields ...Reg) {
	r.Mov(EDI, Imm(size))
	r.Call(r.allocate)
	r.Mov(cell(RAX, 0).B(), Imm(op))
	r.Remark(op.String())
	for i, field := range fields {
		r.Mov(cell(RAX, 1+4*i), field)
	}
}

// replace ends a step: it pops n entries and pushes others, the last one on top.
func (r *runtime) replace(n int, entries ...Reg) {
	for i, e := range entries {
		r.Mov(entry(n-1-i), e)
	}
	if growth := len(entries) - n; growth > 0 {
		r.Add(top, Imm(4*growth))
		r.checkStack()
	} else if growth < 0 {
		r.Sub(top, Imm(-4*growth))
	}
	r.Jmp(r.step)
}

func (r *runtime) checkStack() {
	r.Cmp(top, backup)
	r.J(AE, r.stackOverflow)
}

func (r *runtime) emitConstants(on caseStarter) {
	applied, restore, follow := r.Label("constant_applied"), r.Label("restore_operation"), r.Label("")
	on("A constant halts the machine, or restores the operation that waits for it.",
		opcode.BOOL, opcode.INT, opcode.DATA, opcode.NAME, opcode.NAPP, opcode.FUN)
	r.Cmp(top, base)
	r.J(A, applied)
	r.Cmp(backup, Var(r.backupEnd))
	r.J(B, restore)
	r.countStep()
	r.Ret()

	r.Place(restore)
	r.Mov(ECX, At(backup, 0))
	r.Remark("the old base, and whether two entries wait")
	r.Btr(ECX, Imm(0))
	r.Lea(base, At(bottom, 0).Index(RCX, 1))
	r.Mov(EDX, At(backup, 4))
	r.Mov(entry(-1), EDX)
	r.Lea(top, At(top, 4))
	r.Lea(backup, At(backup, 8))
	r.J(NC, r.step)
	r.Mov(EDX, At(backup, 0))
	r.Add(backup, Imm(4))
	r.replace(0, EDX)

	r.Place(applied)
	r.Cmp(ECX, Imm(opcode.FUN))
	r.J(E, follow)
	r.Cmp(ECX, Imm(opcode.NAME))
	r.Mov(ECX, EAX)
	r.J(B, r.stuck[ECX])
	r.Mov(EDX, entry(1))
	r.newCell(opcode.NAPP, 9, ECX, EDX)
	r.replace(2, EAX)

	on("JMP goes to a definition, and a FUN with an argument to its function.", opcode.JMP)
	r.Place(follow)
	r.Mov(EAX, cell(RAX, 1))
	r.replace(1, EAX)
}

func (r *runtime) emitInstructions(on caseStarter) {
	on("APP pushes its argument, then its function.", opcode.APP)
	r.Mov(ECX, cell(RAX, 5))
	r.Mov(EDX, cell(RAX, 1))
	r.replace(1, ECX, EDX)

	on("I x becomes x.", opcode.I)
	r.need(1)
	r.replace(1)

	on("K x y becomes x.", opcode.K)
	r.need(2)
	r.Mov(ECX, entry(1))
	r.replace(3, ECX)

	on("S x y z becomes x z (y z).", opcode.S)
	r.need(3)
	r.Mov(ESI, entry(1))
	r.Mov(ECX, entry(2))
	r.Mov(EDX, entry(3))
	r.newCell(opcode.APP, 9, ECX, EDX)
	r.replace(4, EAX, EDX, ESI)

	on("Y g becomes g (Y g).", opcode.Y)
	r.need(1)
	r.Mov(ECX, EAX)
	r.Mov(EDX, entry(1))
	r.newCell(opcode.APP, 9, ECX, EDX)
	r.replace(2, EAX, EDX)

	on("COND c x y becomes x or y, once c is a constant.", opcode.COND)
	r.need(3)
	r.evaluated(1, ECX)
	r.expect(ECX, opcode.BOOL)
	r.Mov(EDX, entry(3))
	r.Cmp(cell(RCX, 1).B(), Imm(0))
	r.Cmov(NE, EDX, entry(2))
	r.replace(4, EDX)

	on("STRICT f x becomes f x, once x is a constant.", opcode.STRICT)
	r.need(2)
	r.evaluated(2, ECX)
	r.replace(1)
}

// emitBackUp moves entries to the backup stack, and one more entry with them:
// the old base, plus 1 if there are two.
func (r *runtime) emitBackUp() {
	for n, l := range []Label{r.backUpOne, r.backUpTwo} {
		r.routine(l, []string{"Back up the operation, to evaluate its first operand.", "Back up two entries, to evaluate the second operand."}[n])
		r.Mov(EDX, entry(n))
		r.Lea(RCX, At(base, n))
		r.Sub(RCX, bottom)
		r.Sub(top, Imm(4*(n+1)))
		r.Sub(backup, Imm(4*(n+2)))
		r.checkStack()
		r.Mov(At(backup, 4*(n+1)), EAX)
		if n == 1 {
			r.Mov(At(backup, 4), EDX)
		}
		r.Mov(At(backup, 0), ECX)
		r.Mov(base, top)
		r.Jmp(r.step)
	}
}

func (r *runtime) emitWrapFunction() {
	r.routine(r.wrapFunction, "A combinator with too few arguments is a function: apply it to them again, inside a FUN.")
	wrap := r.Label("")
	r.Mov(ECX, EAX)
	r.Cmp(top, base)
	r.J(E, wrap)
	r.Sub(top, Imm(4))
	r.Mov(EDX, entry(0))
	r.newCell(opcode.APP, 9, ECX, EDX)
	r.Jmp(r.wrapFunction)
	r.Place(wrap)
	r.newCell(opcode.FUN, 5, ECX)
	r.replace(1, EAX)
}

func (r *runtime) emitAllocate() {
	const chunk = 16 << 20
	grow, roomy := r.Label("heap_grow"), r.Label("")
	r.routine(r.allocate, "Allocate rdi bytes, and return their address in eax.")
	r.Mov(RAX, free)
	r.Add(free, RDI)
	r.Cmp(free, heapEnd)
	r.J(A, grow)
	r.Ret()

	r.Place(grow)
	r.Cmp(free, Var(r.heapLimit))
	r.J(BE, roomy)
	r.Mov(free, RAX)
	r.Jmp(r.heapFull)
	r.Place(roomy)
	kept := []Reg{RAX, RDI, RSI}
	for _, reg := range kept {
		r.Push(reg)
	}
	r.Lea(RDI, cell(RAX, 0))
	r.Lea(heapEnd, At(free, chunk))
	r.Cmp(heapEnd, Var(r.heapLimit))
	r.Cmov(A, heapEnd, Var(r.heapLimit))
	r.Mov(RSI, heapEnd)
	r.Sub(RSI, RAX)
	r.Call(r.os.Commit)
	r.Test(RAX, RAX)
	r.J(Z, r.noMemory)
	for _, reg := range slices.Backward(kept) {
		r.Pop(reg)
	}
	r.Ret()
}
