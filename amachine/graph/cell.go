package graph

import "pcflab/pcf/value"

// A cell is a node of the graph: fun applied to arg. Four atoms in fun make it something
// else: an integer or a Boolean held in arg, an indirection to arg, or a black hole.
type cell struct{ fun, arg ref }

const cellBytes, refBytes = 8, 4

// A ref is the index of a cell, or an atom. An atom has the top bit set and an opcode in
// its low six bits. Bits 8 to 30 are its index in the machine's atoms, or the N of a bulk combinator.
type ref uint32

const (
	atomBit ref = 1 << 31
	// These mark the atom of a kind of cell, and each operator that works on that kind.
	booleanBit ref = 1 << 7
	integerBit ref = 1 << 6
)

func atom(op opcode, index int) ref { return atomBit | ref(index)<<8 | ref(op) }

func (r ref) isCell() bool { return int32(r) >= 0 }
func (r ref) op() opcode   { return opcode(r & 63) }
func (r ref) index() int   { return int(r &^ atomBit >> 8) }

// scannedBit marks the link in a frame header below which the stack holds only old cells.
const scannedBit ref = 1 << 30

// length is that of the frame below a link.
func (r ref) length() int { return int(r & (scannedBit - 1)) }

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
	opAnd
	opOr
	opNeg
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
	opCaller    // waits below the first frame
	opMoved     // only during a collection
)

const (
	integer     = atomBit | integerBit | ref(opInt)
	boolean     = atomBit | booleanBit | ref(opBool)
	indirection = atomBit | ref(opIndirection)
	blackHole   = atomBit | ref(opBlackHole)
	moved       = atomBit | ref(opMoved)
	caller      = atomBit | ref(opCaller)
	strict      = atomBit | ref(opStrict)
	strictReady = atomBit | ref(opStrictReady)
)

var operators = [...]opcode{
	value.Add: opAdd, value.Sub: opSub, value.Mul: opMul, value.Div: opDiv, value.Rem: opRem, value.Neg: opNeg,
	value.Eq: opEq, value.Ne: opNe, value.Le: opLe, value.Lt: opLt, value.Ge: opGe, value.Gt: opGt,
	value.And: opAnd, value.Or: opOr, value.Not: opNot,
}

// takes reports whether an operator can work on a cell with this atom for its fun.
func (r ref) takes(kind ref) bool { return r&kind&(integerBit|booleanBit) != 0 }

// operands is the atom of the cells that an operator takes.
func (r ref) operands() ref {
	if r.takes(integer) {
		return integer
	}
	return boolean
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

func (h cells) isIndirection(r ref) bool { return r.isCell() && h[r].fun == indirection }
