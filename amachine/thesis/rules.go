package thesis

import (
	"slices"

	"pcflab/amachine"
	"pcflab/pcf/value"
)

// rules names each opcode, and says what it does once it has its arguments.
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

// step is one turn of the loop of execute, in Appendix A.1.
func (m *machine) step() error {
	address := m.peek(0)
	if m.arguments() < m.arity(address) {
		return m.wrapFunction()
	}
	switch op := m.opcode(address); op {
	case INT, BOOL, DATA, NAME, NAPP, FUN:
		return m.constant(address)
	case ADD, MUL, SUB, AND, OR, EQ, LEQ, NOT, DIV, MOD, NEG, NEQ, LT, GT, GEQ:
		return m.operate(op)
	case COND:
		return m.choose()
	case APP:
		m.replace(1, m.getInt(address+5), m.getInt(address+1))
		return m.checkStack()
	case I:
		m.replace(1)
	case K:
		m.replace(3, m.peek(1))
	case S:
		x, y, z := m.peek(1), m.peek(2), m.peek(3)
		yz, err := m.allocate(APP, 9, y, z)
		m.replace(4, yz, z, x)
		return err
	case Y:
		g := m.peek(1)
		yg, err := m.allocate(APP, 9, address, g)
		m.replace(2, yg, g)
		return err
	case JMP:
		m.replace(1, m.getInt(address+1))

	case CASE:
		return m.match(address)
	case STRICT:
		if !m.evaluated(2) {
			return m.backUp(2)
		}
		m.replace(1)
	case PACK:
		return m.pack(address)
	case FAIL:
		return m.image.Faults[m.getInt(address+1)]
	}
	return nil
}

// evaluated reports whether the nth argument is a constant.
func (m *machine) evaluated(n int) bool { return m.opcode(m.peek(n)).isConstant() }

// constant halts, or restores the operation that waits. A run of restores is
// one step, as in section 4.2.2.
func (m *machine) constant(address int32) error {
	switch op := m.opcode(address); {
	case m.arguments() == 0 && len(m.waiting) == 0:
		m.halted = true
	case m.arguments() == 0:
		m.restore()
	case op == FUN:
		m.replace(1, m.getInt(address+1))
	case op == NAME || op == NAPP:
		applied, err := m.allocate(NAPP, 9, address, m.peek(1))
		m.replace(2, applied)
		return err
	default:
		return m.stuck(address)
	}
	return nil
}

func (m *machine) stuck(constant int32) error {
	return m.image.Stuck(int(m.peek(0)), m.head(constant))
}

// operate evaluates the operands from left to right, then allocates the result.
func (m *machine) operate(op Opcode) error {
	operator := operators[op]
	for n := 1; n <= operator.Arity(); n++ {
		if !m.evaluated(n) {
			return m.backUp(n)
		}
	}
	var operands [2]int32
	for i := range operator.Arity() {
		switch address := m.peek(i + 1); {
		case m.opcode(address) == INT && operator.Operand() == value.Int:
			operands[i] = m.getInt(address + 1)
		case m.opcode(address) == BOOL && operator.Operand() == value.Bool:
			operands[i] = int32(m.heap[address+1])
		default:
			return m.stuck(address)
		}
	}
	result, ok := operator.Compute(operands[0], operands[1])
	if !ok {
		return m.image.Faults[m.getInt(m.peek(0)+1)]
	}
	cell, err := m.allocateResult(operator.Result(), result)
	m.replace(1+operator.Arity(), cell)
	return err
}

func (m *machine) allocateResult(kind value.Kind, n int32) (int32, error) {
	if kind == value.Int {
		return m.allocate(INT, 5, n)
	}
	cell, err := m.allocate(BOOL, 2)
	if err == nil {
		m.heap[cell+1] = byte(n)
	}
	return cell, err
}

func (m *machine) choose() error {
	switch condition := m.peek(1); {
	case !m.evaluated(1):
		return m.backUp(1)
	case m.opcode(condition) != BOOL:
		return m.stuck(condition)
	case m.heap[condition+1] == 1:
		m.replace(4, m.peek(2))
	default:
		m.replace(3)
	}
	return nil
}

// match turns CASE (C f1 … fk) a1 … an into ai f1 … fk, where ai is the arm of C.
// A default arm takes no fields.
func (m *machine) match(address int32) error {
	if !m.evaluated(1) {
		return m.backUp(1)
	}
	data := m.peek(1)
	index, fields, ok := m.findArm(address, data)
	if !ok {
		return m.stuck(data)
	}
	arm := m.peek(2 + index)
	m.replace(1 + m.arity(address))
	for i := int32(fields); i > 0; i-- {
		m.stack = append(m.stack, m.getInt(data+1+4*i))
	}
	m.stack = append(m.stack, arm)
	return m.checkStack()
}

// findArm is the index of the arm for the constant at data, and how many fields it takes.
func (m *machine) findArm(address, data int32) (index, fields int, ok bool) {
	if m.opcode(data) != DATA {
		return 0, 0, false
	}
	con, count := m.constructor(data+1), m.getInt(address+caseCount)
	for i := range count {
		if m.constructor(address+caseArms+4*i) == con {
			return int(i), con.Arity, true
		}
	}
	return int(count), 0, m.heap[address+caseDefault] == 1 && con.Type == m.constructor(address+caseArms).Type
}

func (m *machine) pack(address int32) error {
	n := m.arity(address)
	m.replace(1, m.getInt(address+1))
	fields := m.stack[len(m.stack)-1-n:]
	slices.Reverse(fields)
	cell, err := m.allocate(DATA, 5+4*n, fields...)
	m.replace(1+n, cell)
	return err
}

// wrapFunction makes a constant of a combinator that has too few arguments.
func (m *machine) wrapFunction() (err error) {
	function, n := m.peek(0), m.arguments()
	for i := 1; i <= n && err == nil; i++ {
		function, err = m.allocate(APP, 9, function, m.peek(i))
	}
	if err == nil {
		function, err = m.allocate(FUN, 5, function)
	}
	m.replace(1+n, function)
	return err
}
