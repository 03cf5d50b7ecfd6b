// Package opcode is the instruction set of the thesis machine, for the machine in Go and
// for the one in x86 code.
package opcode

import (
	"slices"
	"strconv"

	"pcflab/amachine"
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
	DATA Opcode = 2 // an index in the image's constructors, then the address of each field
	NAME Opcode = 3 // a free name of an untyped program: an index in the image's names
	NAPP Opcode = 4 // a free name with arguments: the addresses of a NAME or NAPP and of one more argument
	FUN  Opcode = 5 // a function as a result: the address of a combinator with too few arguments

	DIV    Opcode = 73 // an index in the image's faults, for a divisor of zero
	MOD    Opcode = 74 // as DIV
	NEG    Opcode = 75
	NEQ    Opcode = 76
	LT     Opcode = 77
	GT     Opcode = 78
	GEQ    Opcode = 79
	CASE   Opcode = 80 // one byte, 1 if there is a default arm; the number of other arms; the constructor of each
	STRICT Opcode = 81

	PACK Opcode = 134 // a constructor that waits for its fields: an index in the image's constructors
	FAIL Opcode = 135 // an index in the image's faults
)

// IsConstant is the thesis's opCodeIsConst.
func (op Opcode) IsConstant() bool { return op&0b1100_0000 == 0 }

// String is the opcode's name.
func (op Opcode) String() string {
	if name := rules[op].Name; name != "" {
		return name
	}
	return strconv.Itoa(int(op))
}

var operators = [...]value.Op{
	ADD: value.Add, AND: value.And, EQ: value.Eq, LEQ: value.Le, MUL: value.Mul, NOT: value.Not, OR: value.Or, SUB: value.Sub,
	DIV: value.Div, MOD: value.Rem, NEG: value.Neg, NEQ: value.Ne, LT: value.Lt, GT: value.Gt, GEQ: value.Ge,
}

// Operator is the meaning of an opcode that computes a constant from constants.
func (op Opcode) Operator() value.Op { return operators[op] }

// OpcodeOf is the opcode of an operator.
func OpcodeOf(operator value.Op) Opcode {
	return ADD + Opcode(slices.Index(operators[ADD:], operator))
}

// Rule names the opcode, and says what it does once it has its arguments.
func (op Opcode) Rule() *amachine.Rule { return &rules[op] }

var rules = [256]amachine.Rule{
	BOOL: {Name: "BOOL", Says: "A Boolean is a result."},
	INT:  {Name: "INT", Says: "An integer is a result."},
	ADD:  {Name: "ADD", Says: "Add two integers."},
	AND:  {Name: "AND", Says: "Take the conjunction of two Booleans."},
	COND: {Name: "COND", Says: "Keep one of two branches, as a Boolean says."},
	EQ:   {Name: "EQ", Says: "Compare two integers with =."},
	LEQ:  {Name: "LEQ", Says: "Compare two integers with <=."},
	MUL:  {Name: "MUL", Says: "Multiply two integers."},
	NOT:  {Name: "NOT", Says: "Negate a Boolean."},
	OR:   {Name: "OR", Says: "Take the disjunction of two Booleans."},
	SUB:  {Name: "SUB", Says: "Subtract two integers."},
	APP:  {Name: "APP", Says: "Push the argument, then the function."},
	I:    {Name: "I", Says: "I x becomes x."},
	K:    {Name: "K", Says: "K x y becomes x."},
	S:    {Name: "S", Says: "S x y z becomes x z (y z)."},
	Y:    {Name: "Y", Says: "Y g becomes g (Y g).", Call: true},
	JMP:  {Name: "JMP", Says: "Go to a definition.", Call: true},

	DATA:   {Name: "DATA", Says: "A constructor with its fields is a result."},
	NAME:   {Name: "NAME", Says: "A free name takes in its arguments, and is a result."},
	NAPP:   {Name: "NAPP", Says: "A free name takes in more arguments, and is a result."},
	FUN:    {Name: "FUN", Says: "A function is a result until it gets an argument."},
	DIV:    {Name: "DIV", Says: "Divide two integers."},
	MOD:    {Name: "MOD", Says: "Take the remainder of two integers."},
	NEG:    {Name: "NEG", Says: "Negate an integer."},
	NEQ:    {Name: "NEQ", Says: "Compare two integers with /=."},
	LT:     {Name: "LT", Says: "Compare two integers with <."},
	GT:     {Name: "GT", Says: "Compare two integers with >."},
	GEQ:    {Name: "GEQ", Says: "Compare two integers with >=."},
	CASE:   {Name: "CASE", Says: "Give a constructor's fields to its arm."},
	STRICT: {Name: "STRICT", Says: "STRICT f x becomes f x, once x is a result."},
	PACK:   {Name: "PACK", Says: "Put a constructor and its fields in a cell."},
	FAIL:   {Name: "FAIL", Says: "Stop with an error."},
}
