package thesis

import (
	"fmt"

	"pcflab/internal/thesis/opcode"
	"pcflab/internal/thesis/store"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
)

// An operator computes ecx from its operands in ecx and esi.
type operator struct {
	op              opcode.Opcode
	arity           int
	operand, result opcode.Opcode
	compute         func()
}

func (r *runtime) operators() []operator {
	const integer, boolean = opcode.INT, opcode.BOOL
	compare := func(c Cond) func() {
		return func() {
			r.Cmp(ECX, ESI)
			r.Set(c, CL)
		}
	}
	return []operator{
		{opcode.ADD, 2, integer, integer, func() { r.Add(ECX, ESI) }},
		{opcode.SUB, 2, integer, integer, func() { r.Sub(ECX, ESI) }},
		{opcode.MUL, 2, integer, integer, func() { r.Imul(ECX, ESI) }},
		{opcode.EQ, 2, integer, boolean, compare(E)},
		{opcode.LEQ, 2, integer, boolean, compare(LE)},
		{opcode.AND, 2, boolean, boolean, func() { r.And(ECX, ESI) }},
		{opcode.OR, 2, boolean, boolean, func() { r.Or(ECX, ESI) }},
		{opcode.NOT, 1, boolean, boolean, func() { r.Xor(ECX, Imm(1)) }},
		{opcode.DIV, 2, integer, integer, func() { r.divide(EAX) }},
		{opcode.MOD, 2, integer, integer, func() { r.divide(EDX) }},
		{opcode.NEG, 1, integer, integer, func() { r.Neg(ECX) }},
		{opcode.NEQ, 2, integer, boolean, compare(NE)},
		{opcode.LT, 2, integer, boolean, compare(L)},
		{opcode.GT, 2, integer, boolean, compare(G)},
		{opcode.GEQ, 2, integer, boolean, compare(GE)},
	}
}

func (r *runtime) emitOperators(on caseStarter) {
	for _, o := range r.operators() {
		on(fmt.Sprintf("%v evaluates its operands, and allocates its %v result.", o.op, o.result), o.op)
		operands := []Reg{ECX, ESI}[:o.arity]
		r.need(o.arity)
		for i, operand := range operands {
			r.evaluated(i+1, operand)
		}
		for _, operand := range operands {
			r.expect(operand, o.operand)
			if o.operand == opcode.INT {
				r.Mov(operand, cell(operand, 1))
			} else {
				r.Movzx(operand, cell(operand, 1).B())
			}
		}
		o.compute()
		if o.result == opcode.INT {
			r.newCell(opcode.INT, 5, ECX)
		} else {
			r.newCell(opcode.BOOL, 2, CL)
		}
		r.replace(1+o.arity, EAX)
	}
}

func (r *runtime) divide(result Reg) {
	r.Test(ESI, ESI)
	r.J(Z, r.cellFault)
	r.Movsx(RAX, ECX)
	r.Remark("in 64 bits, the least Int divided by -1 does not trap")
	r.Movsx(RSI, ESI)
	r.Cqo()
	r.Idiv(RSI)
	r.Mov(ECX, result)
}

func (r *runtime) emitData(on caseStarter) {
	on("FAIL, and a division by zero, stop with the error that their cell names.", opcode.FAIL)
	r.Place(r.cellFault)
	r.Mov(EAX, cell(RAX, 1))
	r.Mov(ESI, Var(r.faults).Index(RAX, 4))
	r.Jmp(r.fail)

	on("PACK moves a constructor's fields from the stack to a DATA cell.", opcode.PACK)
	r.emitPack()

	on("CASE (C f1 .. fk) a1 .. an becomes ai f1 .. fk, where ai is the arm of C.", opcode.CASE)
	r.emitMatch()
}

// constructor points into at the table's entry for the constructor that a field names.
func (r *runtime) constructor(into Reg, field Mem) {
	r.Mov(into.D(), field)
	r.Shl(into.D(), Imm(conSizeLog))
	r.Add(into.D(), r.constructors)
}

func (r *runtime) emitPack() {
	r.constructor(RCX, cell(RAX, 1))
	r.Mov(ECX, At(RCX, conArity))
	r.Lea(RDX, At(base, 0).Index(RCX, 4))
	r.Cmp(top, RDX)
	r.J(B, r.wrapFunction)
	r.Mov(EDX, cell(RAX, 1))
	r.Lea(RDI, At(0, 5).Index(RCX, 4))
	r.Call(r.allocate)
	r.Mov(cell(RAX, 0).B(), Imm(opcode.DATA))
	r.Mov(cell(RAX, 1), EDX)
	r.Lea(RDI, cell(RAX, 5))
	field := r.Here("")
	r.Sub(top, Imm(4))
	r.Mov(EDX, entry(0))
	r.Mov(At(RDI, 0), EDX)
	r.Add(RDI, Imm(4))
	r.Dec(ECX)
	r.J(NZ, field)
	r.replace(1, EAX)
}

func (r *runtime) emitMatch() {
	const data, index, rest = RSI, RCX, RDI // rest is the entry that the whole CASE turns into
	r.Movzx(ECX, cell(RAX, store.CaseDefault).B())
	r.Add(ECX, cell(RAX, store.CaseCount))
	r.Not(RCX)
	r.Lea(rest, At(top, 0).Index(RCX, 4))
	r.Remark("its last argument")
	r.Cmp(rest, base)
	r.J(B, r.wrapFunction)
	r.evaluated(1, data.D())
	r.expect(data.D(), opcode.DATA)

	found, take := r.Label(""), r.Label("")
	r.Mov(EDX, cell(data, 1))
	r.Add(RAX, heap)
	r.Xor(index.D(), index.D())
	search := r.Here("")
	r.Cmp(EDX, At(RAX, store.CaseArms).Index(index, 4))
	r.J(E, found)
	r.Inc(index.D())
	r.Cmp(index.D(), At(RAX, store.CaseCount))
	r.J(B, search)
	r.Comment("The default arm takes no fields, and only a value of the right type.")
	r.constructor(RAX, At(RAX, store.CaseArms))
	r.constructor(RDX, cell(data, 1))
	r.Mov(EAX, At(RAX, conType))
	r.Cmp(EAX, At(RDX, conType))
	r.J(NE, r.stuck[data.D()])
	r.Xor(EDX, EDX)
	r.Jmp(take)
	r.Place(found)
	r.constructor(RDX, cell(data, 1))
	r.Mov(EDX, At(RDX, conArity))

	r.Place(take)
	r.Neg(index)
	r.Mov(EAX, At(top, -8).Index(index, 4))
	r.Lea(top, At(rest, 0).Index(RDX, 4))
	r.checkStack()
	r.Mov(entry(0), EAX)
	r.Add(data, heap)
	field := r.Here("")
	r.Sub(EDX, Imm(1))
	r.J(B, r.step)
	r.Mov(EAX, At(data, 5).Index(RDX, 4))
	r.Mov(At(rest, 0), EAX)
	r.Add(rest, Imm(4))
	r.Jmp(field)
}
