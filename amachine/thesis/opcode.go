package thesis

import (
	"slices"
	"strconv"

	"pcflab/pcf/value"
)

// An Opcode is the first byte of a cell. The cell's fields follow it; they are
// four bytes wide, most significant first, unless said otherwise.
type Opcode byte

// The opcodes of Table 4.1.
const (
	BOOL Opcode = 0 // one byte: 1 for True, 0 for False
	INT  Opcode = 1 // the number

	ADD  Opcode = 64
	AND  Opcode = 65
	COND Opcode = 66
	EQ   Opcode = 67
	LEQ  Opcode = 68
	MUL  Opcode = 69
	NOT  Opcode = 70
	OR   Opcode = 71
	SUB  Opcode = 72

	APP Opcode = 128 // the addresses of the function and the argument
	I   Opcode = 129
	K   Opcode = 130
	S   Opcode = 131
	Y   Opcode = 132
	JMP Opcode = 133 // the address of a definition
)

// Our opcodes, in the ranges that Table 4.1 leaves for future constants, operations and instructions.
const (
	DATA Opcode = 2 // an index in [Image.Constructors], then the address of each field
	NAME Opcode = 3 // a free name of an untyped program: an index in [Image.Names]
	NAPP Opcode = 4 // a free name with arguments: the addresses of a NAME or NAPP and of one more argument
	FUN  Opcode = 5 // a function as a result: the address of a combinator with too few arguments

	DIV    Opcode = 73 // an index in [Image.Faults], for a divisor of zero
	MOD    Opcode = 74 // as DIV
	NEG    Opcode = 75
	NEQ    Opcode = 76
	LT     Opcode = 77
	GT     Opcode = 78
	GEQ    Opcode = 79
	CASE   Opcode = 80 // one byte, 1 if there is a default arm; the number of other arms; the constructor of each
	STRICT Opcode = 81

	PACK Opcode = 134 // a constructor that waits for its fields: an index in [Image.Constructors]
	FAIL Opcode = 135 // an index in [Image.Faults]
)

// isConstant is the thesis's opCodeIsConst.
func (op Opcode) isConstant() bool { return op&0b1100_0000 == 0 }

// String is the opcode's name.
func (op Opcode) String() string {
	if name := rules[op].Name; name != "" {
		return name
	}
	return strconv.Itoa(int(op))
}

// operators gives the meaning of each opcode that computes a constant from constants.
var operators = [...]value.Op{
	ADD: value.Add, AND: value.And, EQ: value.Eq, LEQ: value.Le, MUL: value.Mul, NOT: value.Not, OR: value.Or, SUB: value.Sub,
	DIV: value.Div, MOD: value.Rem, NEG: value.Neg, NEQ: value.Ne, LT: value.Lt, GT: value.Gt, GEQ: value.Ge,
}

// opcodeOf is the opcode of an operator.
func opcodeOf(operator value.Op) Opcode {
	return ADD + Opcode(slices.Index(operators[ADD:], operator))
}
