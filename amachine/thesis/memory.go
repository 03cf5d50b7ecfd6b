package thesis

import (
	"encoding/binary"
	"iter"
	"slices"

	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// The places of a CASE cell's fields.
const caseDefault, caseCount, caseArms = 1, 2, 6

// A memory is a heap, which starts with an image. Its cells never change.
type memory struct {
	image *Image
	heap  []byte
}

func (m *memory) opcode(address int32) Opcode { return Opcode(m.heap[address]) }

// getInt reads four bytes (section 4.1.1).
func (m *memory) getInt(address int32) int32 {
	return int32(binary.BigEndian.Uint32(m.heap[address:]))
}

// constructor is the one that the field at an address names.
func (m *memory) constructor(field int32) *value.Constructor {
	return m.image.Constructors[m.getInt(field)]
}

// definition is the name of the definition that starts at an address, or "".
func (m *memory) definition(address int32) string {
	if i, ok := slices.BinarySearch(m.image.Starts, int(address)); ok {
		return m.image.defs[i].Name
	}
	return ""
}

var arities = [256]uint8{
	ADD: 2, AND: 2, COND: 3, EQ: 2, LEQ: 2, MUL: 2, NOT: 1, OR: 2, SUB: 2, I: 1, K: 2, S: 3, Y: 1,
	DIV: 2, MOD: 2, NEG: 1, NEQ: 2, LT: 2, GT: 2, GEQ: 2, STRICT: 2,
}

// arity is how many arguments the cell at an address needs before its rule applies.
func (m *memory) arity(address int32) int {
	switch op := m.opcode(address); op {
	case PACK:
		return m.constructor(address + 1).Arity
	case CASE:
		return 1 + int(m.getInt(address+caseCount)) + int(m.heap[address+caseDefault])
	default:
		return int(arities[op])
	}
}

// head reads the constant at an address. Its fields are addresses.
func (m *memory) head(address int32) value.Head {
	var h value.Head
	switch m.opcode(address) {
	case BOOL:
		h = value.OfBool(m.heap[address+1] == 1)
	case INT:
		h = value.OfInt(m.getInt(address + 1))
	case DATA:
		h = value.Head{Kind: value.Data, Con: m.constructor(address + 1)}
		for i := range int32(h.Con.Arity) {
			h.Fields = append(h.Fields, m.getInt(address+5+4*i))
		}
	case NAME, NAPP:
		for ; m.opcode(address) == NAPP; address = m.getInt(address + 1) {
			h.Fields = append(h.Fields, m.getInt(address+5))
		}
		slices.Reverse(h.Fields)
		h.Kind, h.Name = value.Constant, m.image.Names[m.getInt(address+1)]
	default:
		h.Kind = value.Function
	}
	return h
}

// A Cell is an opcode and its fields.
type Cell struct {
	Address, Size int
	Opcode        Opcode
	Fields        []Field
	Label         string // the definition that starts here, if any
	Note          string // what the fields name: a definition, constructors or a free name
	Step          int    // the step that allocated the cell; -1 in the image
}

// A Field is a number in a cell.
type Field struct {
	Width     int // 1 or 4 bytes
	Value     int
	IsAddress bool
}

// Cells yields the cells of the image, by address.
func (im *Image) Cells() iter.Seq[Cell] {
	return (&memory{im, im.Bytes}).cells(0, -1)
}

// cells yields the cells from an address to the end of the heap, as made in the given step.
func (m *memory) cells(from, step int) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for address := from; address < len(m.heap); {
			cell := m.cell(int32(address))
			cell.Step = step
			if !yield(cell) {
				return
			}
			address += cell.Size
		}
	}
}

func (m *memory) cell(address int32) Cell {
	c := Cell{Address: int(address), Size: 1, Opcode: m.opcode(address), Label: m.definition(address), Note: m.note(address)}
	oneByte := func() {
		c.Fields = append(c.Fields, Field{Width: 1, Value: int(m.heap[c.Address+c.Size])})
		c.Size++
	}
	words := func(count int, isAddress bool) {
		for range count {
			c.Fields = append(c.Fields, Field{4, int(m.getInt(address + int32(c.Size))), isAddress})
			c.Size += 4
		}
	}
	switch c.Opcode {
	case BOOL:
		oneByte()
	case INT, NAME, DIV, MOD, PACK, FAIL:
		words(1, false)
	case JMP, FUN:
		words(1, true)
	case APP, NAPP:
		words(2, true)
	case DATA:
		words(1, false)
		words(m.constructor(address+1).Arity, true)
	case CASE:
		oneByte()
		words(1+int(m.getInt(address+caseCount)), false)
	}
	return c
}

func (m *memory) note(address int32) string {
	switch m.opcode(address) {
	case JMP:
		return m.definition(m.getInt(address + 1))
	case DATA, PACK:
		return m.constructor(address + 1).Name
	case NAME:
		return m.image.Names[m.getInt(address+1)]
	case CASE:
		return m.arms(address)
	}
	return ""
}

// arms lists the first constructors of a CASE cell, with _ for its default.
func (m *memory) arms(address int32) string {
	const shown = 6
	text, count := "", m.getInt(address+caseCount)
	for i := range min(count, shown) {
		text += "," + ski.Con{Constructor: m.constructor(address + caseArms + 4*i)}.String()
	}
	if count > shown {
		text += ",…"
	}
	if m.heap[address+caseDefault] == 1 {
		text += ",_"
	}
	return text[1:]
}
