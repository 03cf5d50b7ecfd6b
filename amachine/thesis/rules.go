package thesis

import (
	"slices"

	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/internal/thesis/store"
	"pcflab/pcf/value"
)

// step is one turn of the loop of execute, in Appendix A.1.
func (m *machine) step() error {
	address := m.peek(0)
	if m.arguments() < m.Arity(address) {
		return m.wrapFunction()
	}
	switch op := m.Opcode(address); op {
	case INT, BOOL, DATA, NAME, NAPP, FUN:
		return m.constant(address)
	case ADD, MUL, SUB, AND, OR, EQ, LEQ, NOT, DIV, MOD, NEG, NEQ, LT, GT, GEQ:
		return m.operate(op)
	case COND:
		return m.choose()
	case APP:
		m.replace(1, m.Int(address+5), m.Int(address+1))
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
		m.replace(1, m.Int(address+1))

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
		return m.Image.Faults[m.Int(address+1)]
	}
	return nil
}

// evaluated reports whether the nth argument is a constant.
func (m *machine) evaluated(n int) bool { return m.Opcode(m.peek(n)).IsConstant() }

// constant halts, or restores the operation that waits. A run of restores is
// one step, as in section 4.2.2.
func (m *machine) constant(address int32) error {
	switch op := m.Opcode(address); {
	case m.arguments() == 0 && len(m.waiting) == 0:
		m.halted = true
	case m.arguments() == 0:
		m.restore()
	case op == FUN:
		m.replace(1, m.Int(address+1))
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
	return m.Image.Stuck(int(m.peek(0)), m.Value(constant))
}

// operate evaluates the operands from left to right, then allocates the result.
func (m *machine) operate(op Opcode) error {
	operator := op.Operator()
	for n := 1; n <= operator.Arity(); n++ {
		if !m.evaluated(n) {
			return m.backUp(n)
		}
	}
	var operands [2]int32
	for i := range operator.Arity() {
		switch address := m.peek(i + 1); {
		case m.Opcode(address) == INT && operator.Operand() == value.Int:
			operands[i] = m.Int(address + 1)
		case m.Opcode(address) == BOOL && operator.Operand() == value.Bool:
			operands[i] = int32(m.Heap[address+1])
		default:
			return m.stuck(address)
		}
	}
	result, ok := operator.Compute(operands[0], operands[1])
	if !ok {
		return m.Image.Faults[m.Int(m.peek(0)+1)]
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
		m.Heap[cell+1] = byte(n)
	}
	return cell, err
}

func (m *machine) choose() error {
	switch condition := m.peek(1); {
	case !m.evaluated(1):
		return m.backUp(1)
	case m.Opcode(condition) != BOOL:
		return m.stuck(condition)
	case m.Heap[condition+1] == 1:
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
	m.replace(1 + m.Arity(address))
	for i := int32(fields); i > 0; i-- {
		m.stack = append(m.stack, m.Int(data+1+4*i))
	}
	m.stack = append(m.stack, arm)
	return m.checkStack()
}

// findArm is the index of the arm for the constant at data, and how many fields it takes.
func (m *machine) findArm(address, data int32) (index, fields int, ok bool) {
	if m.Opcode(data) != DATA {
		return 0, 0, false
	}
	con, count := m.Constructor(data+1), m.Int(address+store.CaseCount)
	for i := range count {
		if m.Constructor(address+store.CaseArms+4*i) == con {
			return int(i), con.Arity, true
		}
	}
	return int(count), 0, m.Heap[address+store.CaseDefault] == 1 && con.Type == m.Constructor(address+store.CaseArms).Type
}

func (m *machine) pack(address int32) error {
	n := m.Arity(address)
	m.replace(1, m.Int(address+1))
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
