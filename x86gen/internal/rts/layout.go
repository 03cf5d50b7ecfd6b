package rts

import (
	"math"

	"pcflab/pcf/value"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
)

// The registers. Compiled code keeps nothing in a register across a call, and
// may use rax, rbx and rdx for a moment at any time.
const (
	Result  = RAX // and the number of arguments, on the way into a Function
	Closure = RBX // on the way into a Function or a Thunk
	Fuel    = R14 // steps until the next poll
	Heap    = R15 // the next free byte of the nursery
)

// Registers carry arguments, in this order, and hold variables.
var Registers = [proc.MaxParams]Reg{RDI, RSI, RCX, R8, R9, R10, R11, R12, R13, RBP}

// A word says what it is, so the collector needs no maps, and an Int or a Bool
// is the same in a register, in a field and in a thunk's result:
//
//	below 2³²        an Int, or the address of some code
//	2³² up to 2⁴⁸    a pointer to a value, with a tag in its low three bits
//	2⁴⁸ up to 2⁶²    a constructor without fields: its type above bit 32, 8 × its tag below
//	2⁶² and above    only while collecting: 2⁶² + where an object has moved
//	negative         a thunk: its address with all bits flipped
//
// A list cell is two words. Any other object starts with a header, the address
// of its code or its descriptor. A thunk's header is that less 2³¹, so negative,
// until it is overwritten by the thunk's value, which never is.
const (
	Word = 8

	TagMask    = 7
	consTag    = 1
	firstTag   = 2 // of the other constructors with fields; a function has tag 0
	SharedTag  = 7 // of the sixth and later ones
	NullaryBit = 48
	movedBit   = 62
)

// An info table stands just before the address in a header.
const (
	infoSize  = -4  // of the object, in bytes
	infoArity = -8  // of a function
	infoKind  = -8  // of a thunk: 0, the offset of the field that it selects, or one of the kinds below
	infoKeeps = -12 // a proc.ConstantSet

	kindBlackHole = -1
	kindForward   = -2
)

// A descriptor tells of a constructor. All are in one table, by type and then by tag.
const (
	DescriptorTag  = 0
	descriptorName = 4 // the address of its text, followed by the length; for a tuple, 0
	descriptorSize = 24
	infoTableSize  = 12
)

// Info emits an info table and the label that it belongs to.
func Info(a *Assembler, l Label, size, arityOrKind int, keeps proc.ConstantSet) {
	a.Align(16)
	a.Long(Imm(0), Imm(keeps), Imm(arityOrKind), Imm(size))
	a.Place(l)
}

// ThunkSize is the size of a thunk. It has a second word even if it captures
// nothing, as the run-time system links through that.
func ThunkSize(captured int) int { return Word + Word*max(captured, 1) }

// ThunkHeader is the header of a thunk whose code is at l.
func ThunkHeader(l Label) Address { return l.Plus(math.MinInt32) }

// ThunkCode emits code that turns a thunk's header into the address of its code.
func ThunkCode(a *Assembler, header Reg) { a.Sub(header, Imm(math.MinInt32)) }

// A Shape is how the values of a constructor are laid out.
type Shape struct {
	Word       Imm     // the whole value, if it has no fields
	Tag        int     // otherwise, the tag of a pointer to it
	Header     Address // unless it is a list cell
	FirstField int     // from the start of the object
	Size       int
}

// A Type is the shapes of a data type's constructors, by tag.
type Type struct {
	Shapes         []Shape
	Nullary, Boxed int // how many constructors are of each sort
}

// Types gives each data type that a program uses its place in the table of descriptors.
type Types struct {
	table   Label
	types   map[*value.DataType]*Type
	ordered []*value.Constructor
}

// newTypes starts with the types whose words are the same in every program. A Bool is 2⁴⁸ + 8 × its tag.
func newTypes(table Label) *Types {
	ts := &Types{table: table, types: map[*value.DataType]*Type{}}
	ts.Of(proc.False)
	ts.Of(proc.Kept)
	return ts
}

// Of lays out a constructor's type.
func (ts *Types) Of(c *value.Constructor) *Type {
	t := ts.types[c.Type]
	if t != nil {
		return t
	}
	t = &Type{Shapes: make([]Shape, len(c.Type.Constructors))}
	first := len(ts.ordered)
	for i, c := range c.Type.Constructors {
		switch {
		case c.Arity == 0:
			t.Shapes[i] = Shape{Word: Imm(1<<NullaryBit + int64(first)<<32 + int64(i)<<3)}
			t.Nullary++
			continue
		case c == value.Cons:
			t.Shapes[i] = Shape{Tag: consTag, Size: 2 * Word}
		default:
			header := ts.table.Plus((first+i)*descriptorSize + infoTableSize)
			t.Shapes[i] = Shape{Tag: min(firstTag+t.Boxed, SharedTag), Header: header, FirstField: Word, Size: Word + Word*c.Arity}
		}
		t.Boxed++
	}
	ts.types[c.Type], ts.ordered = t, append(ts.ordered, c.Type.Constructors...)
	return t
}

// Shape lays out a constructor.
func (ts *Types) Shape(c *value.Constructor) *Shape { return &ts.Of(c).Shapes[c.Tag] }

// emit writes the table, and returns the most fields of a constructor.
func (ts *Types) emit(a *Assembler) (mostFields int) {
	names, offset := a.Here("constructor_names"), 0
	for _, c := range ts.ordered {
		a.Ascii(c.Name)
	}
	a.Align(4)
	a.Place(ts.table)
	for _, c := range ts.ordered {
		var name Operand = names.Plus(offset)
		if c.IsTuple() {
			name = Imm(0)
		}
		a.Remark(c.Name)
		a.Long(Imm(0), Imm(0), Imm(Word+Word*c.Arity), Imm(c.Tag), name, Imm(len(c.Name)))
		offset, mostFields = offset+len(c.Name), max(mostFields, c.Arity)
	}
	return mostFields
}
