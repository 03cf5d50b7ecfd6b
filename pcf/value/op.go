package value

import (
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
)

// An Op is a primitive operator. Each evaluates all its operands, the left one first.
type Op uint8

// The operators. Those up to Or are the thesis's.
const (
	Add Op = iota
	Sub
	Mul
	Eq
	Le
	Not
	And
	Or
	Div // truncates toward zero
	Rem
	Neg
	Ne
	Lt
	Gt
	Ge
)

var spellings = [...]string{"+", "-", "*", "=", "<=", "not", "and", "or", "/", "%", "-", "/=", "<", ">", ">="}

// String is the operator as PCF⁺ spells it.
func (op Op) String() string { return spellings[op] }

// Arity is 1 or 2.
func (op Op) Arity() int {
	if op == Not || op == Neg {
		return 1
	}
	return 2
}

// Operand is the kind of every operand: Int or Bool.
func (op Op) Operand() Kind {
	if op == Not || op == And || op == Or {
		return Bool
	}
	return Int
}

// Result is the kind of the result: Int or Bool.
func (op Op) Result() Kind {
	switch op {
	case Add, Sub, Mul, Div, Rem, Neg:
		return Int
	}
	return Bool
}

// Compute applies op to numbers, with 1 for True and 0 for False; a unary operator
// ignores y. It is not ok to divide by zero.
func (op Op) Compute(x, y int32) (result int32, ok bool) {
	var holds bool
	switch op {
	case Add:
		return x + y, true
	case Sub:
		return x - y, true
	case Mul:
		return x * y, true
	case Div, Rem:
		if y == 0 {
			return 0, false
		} else if op == Div {
			return x / y, true
		}
		return x % y, true
	case Neg:
		return -x, true
	case Not:
		holds = x == 0
	case And:
		holds = x != 0 && y != 0
	case Or:
		holds = x != 0 || y != 0
	case Eq:
		holds = x == y
	case Ne:
		holds = x != y
	case Le:
		holds = x <= y
	case Lt:
		holds = x < y
	case Gt:
		holds = x > y
	case Ge:
		holds = x >= y
	}
	return OfBool(holds).Int, true
}

// Apply is [Op.Compute] on heads, with the errors of a zero divisor and, as can
// happen in untyped mode, of an operand of the wrong kind.
func (op Op) Apply(at source.Span, operands ...Head) (Head, error) {
	var numbers [2]int32
	for i, operand := range operands {
		if operand.Kind != op.Operand() {
			return Head{}, fault.Stuck(at, "`%s` cannot work on `%s`", op, operand.String())
		}
		numbers[i] = operand.Int
	}
	result, ok := op.Compute(numbers[0], numbers[1])
	if !ok {
		return Head{}, fault.DivisionByZero(at)
	}
	return Head{Kind: op.Result(), Int: result}, nil
}
