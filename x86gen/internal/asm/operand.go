package asm

import "fmt"

// An Operand is a Reg, an Imm, a Mem, or a Label or Address standing for its
// 32-bit absolute address.
type Operand interface{ isOperand() }

func (Reg) isOperand()     {}
func (Imm) isOperand()     {}
func (Mem) isOperand()     {}
func (Label) isOperand()   {}
func (Address) isOperand() {}

// A Reg is a register at one width. The zero Reg is no register.
// It holds the width in bytes times 16, plus the register's number.
type Reg uint16

// The 64-bit registers.
const (
	RAX Reg = 8<<4 + iota
	RCX
	RDX
	RBX
	RSP
	RBP
	RSI
	RDI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
	R15
)

// The 32-bit registers. Write R8.D() for r8d.
const (
	EAX Reg = 4<<4 + iota
	ECX
	EDX
	EBX
	ESP
	EBP
	ESI
	EDI
)

// The 8-bit registers. Write RSI.B() for sil.
const (
	AL Reg = 1<<4 + iota
	CL
	DL
	BL
)

// The vector registers, for Movups.
const (
	XMM0 Reg = 16<<4 + iota
	XMM1
	XMM2
	XMM3
)

// Q is r at 64 bits.
func (r Reg) Q() Reg { return 8<<4 | r&15 }

// D is r at 32 bits.
func (r Reg) D() Reg { return 4<<4 | r&15 }

// B is r at 8 bits.
func (r Reg) B() Reg { return 1<<4 | r&15 }

// Number is r's number in the encoding, from 0 to 15.
func (r Reg) Number() int { return int(r & 15) }

// Size is r's width in bytes.
func (r Reg) Size() int { return int(r >> 4) }

// An Imm is an immediate operand.
type Imm int64

// A Label names a place in the program. The zero Label is no label.
// Every address is below 2 GiB, so a label fits a 32-bit immediate or field.
type Label int32

// An Address is a label plus a constant, such as a tagged pointer.
type Address struct {
	Label  Label
	Offset int32
}

// Plus is the address offset bytes after l.
func (l Label) Plus(offset int) Address { return Address{l, int32Of(int64(offset))} }

// A Mem is a memory operand. It takes its width from the instruction's
// register operand; without one it is 64 bits wide unless B or D says otherwise.
type Mem struct {
	base, index Reg
	scale, size uint8
	label       Label
	disp        int32
}

// At is [base+disp].
func At(base Reg, disp int) Mem { return Mem{base: base, disp: int32Of(int64(disp))} }

// Var is [l], the variable at a label.
func Var(l Label) Mem { return Mem{label: l} }

// Index adds index*scale to m: At(RBX, 8).Index(RCX, 4), Var(table).Index(RAX, 8),
// or At(0, 1).Index(RAX, 8) for no base.
func (m Mem) Index(index Reg, scale int) Mem {
	if index.Q() == RSP || scale&(scale-1) != 0 || scale < 1 || scale > 8 {
		panic(fmt.Sprintf("asm: cannot index by %v*%d", index, scale))
	}
	m.index, m.scale = index, uint8(scale)
	return m
}

// Plus moves m by disp bytes.
func (m Mem) Plus(disp int) Mem { m.disp = int32Of(int64(m.disp) + int64(disp)); return m }

// Q is m at 64 bits.
func (m Mem) Q() Mem { m.size = 8; return m }

// D is m at 32 bits.
func (m Mem) D() Mem { m.size = 4; return m }

// B is m at 8 bits.
func (m Mem) B() Mem { m.size = 1; return m }

// A Cond is a condition code.
type Cond uint8

// The conditions, named as in the mnemonics: B and A are unsigned, L and G signed.
const (
	O Cond = iota
	NO
	B
	AE
	E
	NE
	BE
	A
	S
	NS
	P
	NP
	L
	GE
	LE
	G

	Z  = E
	NZ = NE
	C  = B
	NC = AE
)

// Not is the opposite condition.
func (c Cond) Not() Cond { return c ^ 1 }

// Swapped is the condition that holds when a comparison's operands change places.
func (c Cond) Swapped() Cond {
	switch c {
	case B, A, AE, BE:
		return B + A - c
	case L, G, GE, LE:
		return L + G - c
	}
	return c
}

type kind uint8

const (
	none kind = iota
	register
	memory
	immediate
)

// An arg is an Operand taken out of its interface, so that operands stay off the heap.
type arg struct {
	kind kind
	reg  Reg
	mem  Mem
	imm  int64
	sym  Label // added to imm
}

func argOf(o Operand) arg {
	switch o := o.(type) {
	case Reg:
		return arg{kind: register, reg: o}
	case Mem:
		return arg{kind: memory, mem: o}
	case Imm:
		return arg{kind: immediate, imm: int64(o)}
	case Label:
		return arg{kind: immediate, sym: o}
	case Address:
		return arg{kind: immediate, sym: o.Label, imm: int64(o.Offset)}
	}
	panic("asm: missing operand")
}

// size is the operand's stated width, or 0.
func (x arg) size() int {
	if x.kind == register {
		return x.reg.Size()
	}
	return int(x.mem.size)
}

// width is the width of an instruction on x and y, which must agree.
func width(x, y arg) int {
	m, n := x.size(), y.size()
	switch {
	case m != 0 && n != 0 && m != n:
		panic(fmt.Sprintf("asm: operands of %d and %d bytes", m, n))
	case m == 0 && n == 0:
		return 8
	}
	return max(m, n)
}

// narrowed gives an unsigned immediate of the given width as the signed number with its bits.
func (x arg) narrowed(size int) arg {
	if bits := 8 * size; x.kind == immediate && size < 8 && x.imm>>(bits-1) == 1 {
		x.imm -= 1 << bits
	}
	return x
}

func (x arg) fitsByte() bool { return x.sym == 0 && x.imm == int64(int8(x.imm)) }

func int32Of(n int64) int32 {
	if n != int64(int32(n)) {
		panic(fmt.Sprintf("asm: %d does not fit 32 bits", n))
	}
	return int32(n)
}
