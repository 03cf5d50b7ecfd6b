package graph

import "pcflab/pcf/value"

// A cell is a node of the graph: fun applied to arg. Four atoms in fun make it something
// else: an integer or a Boolean held in arg, an indirection to arg, or a black hole.
type cell struct{ fun, arg ref }

const cellBytes, refBytes = 8, 4

// A ref is the index of a cell, or an atom. An atom has the top bit set, and its other bits are
//
//	30 … 9   its index in the machine's atoms, or the N of a bulk combinator
//	 8 … 6   how many arguments it needs, up to 7
//	 5 … 0   its opcode
type ref uint32

const atomBit ref = 1 << 31

func atom(op opcode, needs, index int) ref {
	return atomBit | ref(index)<<9 | ref(min(needs, 7))<<6 | ref(op)
}

func (r ref) isCell() bool        { return r < atomBit }
func (r ref) isConstructor() bool { return r&(atomBit|63) == atomBit|ref(opCon) }
func (r ref) op() opcode          { return opcode(r & 63) }
func (r ref) needs() int          { return int(r >> 6 & 7) }
func (r ref) index() int          { return int(r &^ atomBit >> 9) }

type opcode uint8

const (
	// These fire as soon as they have their arguments.
	opS opcode = iota
	opK
	opI
	opY
	opB
	opC
	opW
	opSPrime
	opBStar
	opCPrime
	opBulkS
	opBulkB
	opBulkC
	opStrictReady // STRICT, back from evaluating its argument

	// These look at their operands.
	opAdd
	opSub
	opMul
	opDiv
	opRem
	opEq
	opNe
	opLe
	opLt
	opGe
	opGt
	opNeg
	opAnd
	opOr
	opNot
	opIf
	opCase
	opStrict

	// These have no rule.
	opInt
	opBool
	opCon
	opConst
	opFail
	opIndirection
	opBlackHole // the root of a redex that waits for an operand
	opMoved     // only during a collection
)

const (
	integer     = atomBit | ref(opInt)
	boolean     = atomBit | ref(opBool)
	indirection = atomBit | ref(opIndirection)
	blackHole   = atomBit | ref(opBlackHole)
	moved       = atomBit | ref(opMoved)
	strict      = atomBit | 2<<6 | ref(opStrict)
	strictReady = atomBit | 2<<6 | ref(opStrictReady)
)

var operators = [...]opcode{
	value.Add: opAdd, value.Sub: opSub, value.Mul: opMul, value.Div: opDiv, value.Rem: opRem, value.Neg: opNeg,
	value.Eq: opEq, value.Ne: opNe, value.Le: opLe, value.Lt: opLt, value.Ge: opGe, value.Gt: opGt,
	value.And: opAnd, value.Or: opOr, value.Not: opNot,
}

// wants is the atom in the cells of the operands that an operator evaluates, or 0.
func (r ref) wants() ref { return wanted[r.op()] }

var wanted = [64]ref{
	opAdd: integer, opSub: integer, opMul: integer, opDiv: integer, opRem: integer, opNeg: integer,
	opEq: integer, opNe: integer, opLe: integer, opLt: integer, opGe: integer, opGt: integer,
	opAnd: boolean, opOr: boolean, opNot: boolean, opIf: boolean,
}

func number(n int32) cell { return cell{integer, ref(n)} }

func truth(b bool) cell {
	c := cell{fun: boolean}
	if b {
		c.arg = 1
	}
	return c
}

// holdsRef reports whether arg is a ref, and not a number.
func (c cell) holdsRef() bool { return c.fun != integer && c.fun != boolean }

// cells is a heap.
type cells []cell

// is reports whether r is a cell with this atom for its fun.
func (h cells) is(r, fun ref) bool { return uint(r) < uint(len(h)) && h[r].fun == fun }
