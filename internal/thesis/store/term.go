package store

import (
	"strconv"
	"strings"

	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// Term writes the term at an address, cut with … after about limit bytes.
func (m *Memory) Term(address int32, limit int) string {
	p := termPrinter{Memory: m, limit: limit}
	p.print(address, false)
	if p.cut {
		return strings.TrimRight(p.out.String(), " ") + "…"
	}
	return p.out.String()
}

type termPrinter struct {
	*Memory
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
	for op := p.Opcode(address); op == APP || op == NAPP || op == FUN; op = p.Opcode(address) {
		if op != FUN {
			arguments = append(arguments, p.Int(address+5))
		}
		address = p.Int(address + 1)
	}
	if p.Opcode(address) == DATA {
		for i := int32(p.Constructor(address + 1).Arity); i > 0; i-- {
			arguments = append(arguments, p.Int(address+1+4*i))
		}
	}
	name := p.Name(address)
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

// Name is what a term calls the cell at an address.
func (m *Memory) Name(address int32) string {
	switch op := m.Opcode(address); op {
	case BOOL:
		return value.OfBool(m.Heap[address+1] == 1).String()
	case INT:
		return strconv.Itoa(int(m.Int(address + 1)))
	case DATA, PACK:
		return ski.Con{Constructor: m.Constructor(address + 1)}.String()
	case JMP, NAME:
		return m.Note(address)
	case CASE:
		return "CASE{" + m.arms(address) + "}"
	case COND:
		return new(ski.If).String()
	case I, K, S, Y, STRICT, FAIL:
		return op.String()
	default:
		return (&ski.Prim{Op: op.Operator()}).String()
	}
}
