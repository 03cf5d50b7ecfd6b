package thesis

import (
	"fmt"
	"strconv"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// How much of each stack, and of each term on it, a State shows.
const shownEntries, shownTerm = 12, 60

func (m *machine) State() amachine.State {
	return amachine.State{Says: m.says, Parts: []amachine.Part{
		{Name: "stack", Items: m.entries(m.stack)},
		{Name: "backup", Items: m.entries(m.backup)},
		{Name: "heap", Items: []string{phrase.Count(len(m.heap)) + " bytes"}},
	}}
}

func (m *machine) entries(stack []int32) []string {
	var items []string
	for i := len(stack) - 1; i >= 0; i-- {
		if len(items) == shownEntries {
			return append(items, "… "+phrase.Count(i+1)+" more")
		}
		items = append(items, fmt.Sprintf("%d: %s", stack[i], m.term(stack[i], shownTerm)))
	}
	return items
}

// term writes the term at an address, cut with … after about limit bytes.
func (m *memory) term(address int32, limit int) string {
	p := termPrinter{memory: m, limit: limit}
	p.print(address, false)
	if p.cut {
		return strings.TrimRight(p.out.String(), " ") + "…"
	}
	return p.out.String()
}

type termPrinter struct {
	*memory
	out   strings.Builder
	limit int
	cut   bool
}

func (p *termPrinter) write(text string) {
	if p.cut = p.cut || p.out.Len() > 0 && p.out.Len()+len(text) > p.limit; !p.cut {
		p.out.WriteString(text)
	}
}

// print recurs only after it has written something, so the limit bounds its depth.
func (p *termPrinter) print(address int32, isArgument bool) {
	var arguments []int32 // the last one first
	for op := p.opcode(address); op == APP || op == NAPP || op == FUN; op = p.opcode(address) {
		if op != FUN {
			arguments = append(arguments, p.getInt(address+5))
		}
		address = p.getInt(address + 1)
	}
	if p.opcode(address) == DATA {
		for i := int32(p.constructor(address + 1).Arity); i > 0; i-- {
			arguments = append(arguments, p.getInt(address+1+4*i))
		}
	}
	name := p.name(address)
	if isArgument && (len(arguments) > 0 || name[0] == '-') {
		p.write("(")
		defer p.write(")")
	}
	p.write(name)
	for i := len(arguments) - 1; i >= 0 && !p.cut; i-- {
		p.write(" ")
		p.print(arguments[i], true)
	}
}

// name is what a term calls the cell at an address.
func (m *memory) name(address int32) string {
	switch op := m.opcode(address); op {
	case BOOL:
		return value.OfBool(m.heap[address+1] == 1).String()
	case INT:
		return strconv.Itoa(int(m.getInt(address + 1)))
	case DATA, PACK:
		return ski.Con{Constructor: m.constructor(address + 1)}.String()
	case JMP, NAME:
		return m.note(address)
	case CASE:
		return "CASE{" + m.arms(address) + "}"
	case COND:
		return new(ski.If).String()
	case I, K, S, Y, STRICT, FAIL:
		return op.String()
	default:
		return (&ski.Prim{Op: operators[op]}).String()
	}
}

// describe says what the next step will do. It says nothing of a step that fails.
func (m *machine) describe() string {
	address, next := m.peek(0), len(m.heap)
	op, arity := m.opcode(address), m.arity(address)
	if m.arguments() < arity {
		return fmt.Sprintf("%s needs %s and has %d, so it is a function: make it the constant at %d.",
			op, phrase.Plural(arity, "argument"), m.arguments(), next+9*m.arguments())
	}
	switch op {
	case INT, BOOL, DATA, NAME, NAPP, FUN:
		return m.describeConstant(address)
	case APP:
		return fmt.Sprintf("Open the application at %d: push its argument %d, then its function %d.",
			address, m.getInt(address+5), m.getInt(address+1))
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
		return fmt.Sprintf("Jump to %s, at %d.", m.note(address), m.getInt(address+1))
	case PACK:
		return fmt.Sprintf("Put %s and its %s, unevaluated, in a new cell at %d.", m.name(address), phrase.Plural(arity, "field"), next)
	case FAIL:
		return ""
	}
	return m.describeOperation(address)
}

func (m *machine) describeConstant(address int32) string {
	const shown = 24
	switch constant := m.term(address, shown); {
	case m.arguments() == 0 && len(m.waiting) == 0:
		return fmt.Sprintf("The constant %s at %d is alone on the stacks: halt.", constant, address)
	case m.arguments() == 0:
		entries := int(m.waiting[len(m.waiting)-1].entries)
		return fmt.Sprintf("The constant %s at %d is what %s waits for: restore %s from the backup stack.",
			constant, address, m.opcode(m.backup[len(m.backup)-entries]), []string{1: "it", 2: "it and its first argument"}[entries])
	case m.opcode(address) == FUN:
		return fmt.Sprintf("The function at %d has an argument now: go on with %d.", address, m.getInt(address+1))
	default:
		return fmt.Sprintf("%s has no definition: join it and its argument %d in a new constant at %d.", constant, m.peek(1), len(m.heap))
	}
}

func (m *machine) describeOperation(address int32) string {
	op := m.opcode(address)
	switch {
	case op != STRICT && !m.evaluated(1):
		return fmt.Sprintf("%s needs a constant at %d: back it up, and evaluate that operand.", op, m.peek(1))
	case op == COND && m.name(m.peek(1)) == "True":
		return fmt.Sprintf("The condition is True: keep the branch at %d and drop %d.", m.peek(2), m.peek(3))
	case op == COND:
		return fmt.Sprintf("The condition is False: drop the branch at %d and keep %d.", m.peek(2), m.peek(3))
	case op == CASE:
		return m.describeMatch(address)
	case m.arity(address) == 2 && !m.evaluated(2):
		return fmt.Sprintf("%s needs a constant at %d: back up %s and its first argument, and evaluate that operand.", op, m.peek(2), op)
	case op == STRICT:
		return fmt.Sprintf("The argument at %d is evaluated: give it to the function at %d.", m.peek(2), m.peek(1))
	}
	operands := []value.Head{m.head(m.peek(1))}
	sum := fmt.Sprintf("%s %s", operators[op], operands[0])
	if m.arity(address) == 2 {
		operands = append(operands, m.head(m.peek(2)))
		sum = fmt.Sprintf("%s %s %s", operands[0], operators[op], operands[1])
	}
	result, _ := operators[op].Apply(source.Span{}, operands...)
	return fmt.Sprintf("%s is %s: allocate that at %d, in place of %s and its operands.", sum, result, len(m.heap), op)
}

func (m *machine) describeMatch(address int32) string {
	index, fields, ok := m.findArm(address, m.peek(1))
	switch {
	case !ok:
		return ""
	case fields == 0:
		return fmt.Sprintf("The value is %s: take the arm at %d.", m.name(m.peek(1)), m.peek(2+index))
	}
	return fmt.Sprintf("The value is %s: push its %s, then the arm at %d.", m.name(m.peek(1)), phrase.Plural(fields, "field"), m.peek(2+index))
}
