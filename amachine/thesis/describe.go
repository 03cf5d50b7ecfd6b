package thesis

import (
	"fmt"

	"pcflab/amachine"
	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// How much of each stack, and of each term on it, a State shows.
const shownEntries, shownTerm = 12, 60

func (m *machine) State() amachine.State {
	return amachine.State{Says: m.says, Parts: []amachine.Part{
		{Name: "stack", Items: m.entries(m.stack)},
		{Name: "backup", Items: m.entries(m.backup)},
		{Name: "heap", Items: []string{phrase.Count(len(m.Heap)) + " bytes"}},
	}}
}

func (m *machine) entries(stack []int32) []string {
	var items []string
	for i := len(stack) - 1; i >= 0; i-- {
		if len(items) == shownEntries {
			return append(items, "… "+phrase.Count(i+1)+" more")
		}
		items = append(items, fmt.Sprintf("%d: %s", stack[i], m.Term(stack[i], shownTerm)))
	}
	return items
}

// describe says what the next step will do. It says nothing of a step that fails.
func (m *machine) describe() string {
	address, next := m.peek(0), len(m.Heap)
	op, arity := m.Opcode(address), m.Arity(address)
	if m.arguments() < arity {
		return fmt.Sprintf("%s needs %s and has %d, so it is a function: make it the constant at %d.",
			op, phrase.Plural(arity, "argument"), m.arguments(), next+9*m.arguments())
	}
	switch op {
	case INT, BOOL, DATA, NAME, NAPP, FUN:
		return m.describeConstant(address)
	case APP:
		return fmt.Sprintf("Open the application at %d: push its argument %d, then its function %d.",
			address, m.Int(address+5), m.Int(address+1))
	case I:
		return fmt.Sprintf("I x is x: pop I, which leaves %d on top.", m.peek(1))
	case K:
		return fmt.Sprintf("K x y is x: keep %d and drop %d.", m.peek(1), m.peek(2))
	case S:
		return fmt.Sprintf("S x y z is x z (y z): allocate y z at %d from %d and %d, then push it, z and x, which is %d.",
			next, m.peek(2), m.peek(3), m.peek(1))
	case Y:
		return fmt.Sprintf("Y g is g (Y g): allocate Y g at %d, then push it and g, which is %d.", next, m.peek(1))
	case JMP:
		return fmt.Sprintf("Jump to %s, at %d.", m.Note(address), m.Int(address+1))
	case PACK:
		return fmt.Sprintf("Put %s and its %s, unevaluated, in a new cell at %d.", m.Name(address), phrase.Plural(arity, "field"), next)
	case FAIL:
		return ""
	}
	return m.describeOperation(address)
}

func (m *machine) describeConstant(address int32) string {
	const shown = 24
	switch constant := m.Term(address, shown); {
	case m.arguments() == 0 && len(m.waiting) == 0:
		return fmt.Sprintf("The constant %s at %d is alone on the stacks: halt.", constant, address)
	case m.arguments() == 0:
		entries := int(m.waiting[len(m.waiting)-1].entries)
		return fmt.Sprintf("The constant %s at %d is what %s waits for: restore %s from the backup stack.",
			constant, address, m.Opcode(m.backup[len(m.backup)-entries]), []string{1: "it", 2: "it and its first argument"}[entries])
	case m.Opcode(address) == FUN:
		return fmt.Sprintf("The function at %d has an argument now: go on with %d.", address, m.Int(address+1))
	default:
		return fmt.Sprintf("%s has no definition: join it and its argument %d in a new constant at %d.", constant, m.peek(1), len(m.Heap))
	}
}

func (m *machine) describeOperation(address int32) string {
	op := m.Opcode(address)
	switch {
	case op != STRICT && !m.evaluated(1):
		return fmt.Sprintf("%s needs a constant at %d: back it up, and evaluate that operand.", op, m.peek(1))
	case op == COND && m.Name(m.peek(1)) == "True":
		return fmt.Sprintf("The condition is True: keep the branch at %d and drop %d.", m.peek(2), m.peek(3))
	case op == COND:
		return fmt.Sprintf("The condition is False: drop the branch at %d and keep %d.", m.peek(2), m.peek(3))
	case op == CASE:
		return m.describeMatch(address)
	case m.Arity(address) == 2 && !m.evaluated(2):
		return fmt.Sprintf("%s needs a constant at %d: back up %s and its first argument, and evaluate that operand.", op, m.peek(2), op)
	case op == STRICT:
		return fmt.Sprintf("The argument at %d is evaluated: give it to the function at %d.", m.peek(2), m.peek(1))
	}
	operands := []value.Head{m.Value(m.peek(1))}
	sum := fmt.Sprintf("%s %s", op.Operator(), operands[0])
	if m.Arity(address) == 2 {
		operands = append(operands, m.Value(m.peek(2)))
		sum = fmt.Sprintf("%s %s %s", operands[0], op.Operator(), operands[1])
	}
	result, _ := op.Operator().Apply(source.Span{}, operands...)
	return fmt.Sprintf("%s is %s: allocate that at %d, in place of %s and its operands.", sum, result, len(m.Heap), op)
}

func (m *machine) describeMatch(address int32) string {
	index, fields, ok := m.findArm(address, m.peek(1))
	switch {
	case !ok:
		return ""
	case fields == 0:
		return fmt.Sprintf("The value is %s: take the arm at %d.", m.Name(m.peek(1)), m.peek(2+index))
	}
	return fmt.Sprintf("The value is %s: push its %s, then the arm at %d.", m.Name(m.peek(1)), phrase.Plural(fields, "field"), m.peek(2+index))
}
