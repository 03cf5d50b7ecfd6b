package store

import (
	"encoding/binary"
	"iter"
	"slices"

	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// The places of a CASE cell's fields.
const CaseDefault, CaseCount, CaseArms = 1, 2, 6

// A Memory is a heap, which starts with an image. Its cells never change.
type Memory struct {
	Image *Image
	Heap  []byte
}

// Opcode is the first byte of the cell at an address.
func (m *Memory) Opcode(address int32) Opcode { return Opcode(m.Heap[address]) }

// Int reads four bytes: the getInt of section 4.1.1.
func (m *Memory) Int(address int32) int32 {
	return int32(binary.BigEndian.Uint32(m.Heap[address:]))
}

// Constructor is the one that the field at an address names.
func (m *Memory) Constructor(field int32) *value.Constructor {
	return m.Image.Constructors[m.Int(field)]
}

// definition is the name of the definition that starts at an address, or "".
func (m *Memory) definition(address int32) string {
	if i, ok := slices.BinarySearch(m.Image.Starts, int(address)); ok {
		return m.Image.defs[i].Name
	}
	return ""
}

var arities = [256]uint8{
	ADD: 2, AND: 2, COND: 3, EQ: 2, LEQ: 2, MUL: 2, NOT: 1, OR: 2, SUB: 2, I: 1, K: 2, S: 3, Y: 1,
	DIV: 2, MOD: 2, NEG: 1, NEQ: 2, LT: 2, GT: 2, GEQ: 2, STRICT: 2,
}

// Arity is how many arguments the cell at an address needs before its rule applies.
func (m *Memory) Arity(address int32) int {
	switch op := m.Opcode(address); op {
	case PACK:
		return m.Constructor(address + 1).Arity
	case CASE:
		return 1 + int(m.Int(address+CaseCount)) + int(m.Heap[address+CaseDefault])
	default:
		return int(arities[op])
	}
}

// Value reads the constant at an address. Its fields are addresses.
func (m *Memory) Value(address int32) value.Head {
	var h value.Head
	switch m.Opcode(address) {
	case BOOL:
		h = value.OfBool(m.Heap[address+1] == 1)
	case INT:
		h = value.OfInt(m.Int(address + 1))
	case DATA:
		h = value.Head{Kind: value.Data, Con: m.Constructor(address + 1)}
		for i := range int32(h.Con.Arity) {
			h.Fields = append(h.Fields, m.Int(address+5+4*i))
		}
	case NAME, NAPP:
		for ; m.Opcode(address) == NAPP; address = m.Int(address + 1) {
			h.Fields = append(h.Fields, m.Int(address+5))
		}
		slices.Reverse(h.Fields)
		h.Kind, h.Name = value.Constant, m.Image.Names[m.Int(address+1)]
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
}

// A Field is a number in a cell.
type Field struct {
	Width     int // 1 or 4 bytes
	Value     int
	IsAddress bool
}

// Cells yields the cells of the image, by address.
func (im *Image) Cells() iter.Seq[Cell] {
	return (&Memory{im, im.Bytes}).Cells(0)
}

// Cells yields the cells from an address to the end of the heap.
func (m *Memory) Cells(from int) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for address := from; address < len(m.Heap); {
			cell := m.cell(int32(address))
			if !yield(cell) {
				return
			}
			address += cell.Size
		}
	}
}

func (m *Memory) cell(address int32) Cell {
	c := Cell{Address: int(address), Size: 1, Opcode: m.Opcode(address), Label: m.definition(address), Note: m.Note(address)}
	oneByte := func() {
		c.Fields = append(c.Fields, Field{Width: 1, Value: int(m.Heap[c.Address+c.Size])})
		c.Size++
	}
	words := func(count int, isAddress bool) {
		for range count {
			c.Fields = append(c.Fields, Field{4, int(m.Int(address + int32(c.Size))), isAddress})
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
		words(m.Constructor(address+1).Arity, true)
	case CASE:
		oneByte()
		words(1+int(m.Int(address+CaseCount)), false)
	}
	return c
}

// Note is what the fields of the cell at an address name.
func (m *Memory) Note(address int32) string {
	switch m.Opcode(address) {
	case JMP:
		return m.definition(m.Int(address + 1))
	case DATA, PACK:
		return m.Constructor(address + 1).Name
	case NAME:
		return m.Image.Names[m.Int(address+1)]
	case CASE:
		return m.arms(address)
	}
	return ""
}

// arms lists the first constructors of a CASE cell, with _ for its default.
func (m *Memory) arms(address int32) string {
	const shown = 6
	text, count := "", m.Int(address+CaseCount)
	for i := range min(count, shown) {
		text += "," + ski.Con{Constructor: m.Constructor(address + CaseArms + 4*i)}.String()
	}
	if count > shown {
		text += ",…"
	}
	if m.Heap[address+CaseDefault] == 1 {
		text += ",_"
	}
	return text[1:]
}
