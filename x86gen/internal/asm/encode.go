package asm

import "math/bits"

// The REX prefix and its bits.
const (
	rex  = 0x40
	rexW = 0x48
	rexR = 0x44
	rexX = 0x42
	rexB = 0x41
)

// byteForm turns the opcode of a full-width instruction into that of its 8-bit form.
func byteForm(opcode, size int) int {
	if size == 1 {
		return opcode &^ 1
	}
	return opcode
}

// extension gives the REX bits that r needs; bit is the one for its field.
func extension(r Reg, bit byte) byte {
	switch {
	case r.Number() >= 8:
		return bit
	case r.Size() == 1 && r.Number() >= 4:
		return rex // or spl..dil would be ah..bh
	}
	return 0
}

// opcode emits the prefixes for the operand size, then one or two opcode bytes.
func (a *Assembler) opcode(opcode, size int, prefix byte) {
	switch size {
	case 2:
		a.emit(0x66)
	case 8:
		prefix |= rexW
	}
	if prefix != 0 {
		a.emit(prefix)
	}
	if opcode > 0xff {
		a.emit(byte(opcode >> 8))
	}
	a.emit(byte(opcode))
}

// withRegister emits an opcode that holds the register's number in its low bits.
func (a *Assembler) withRegister(opcode, size int, r Reg) {
	a.opcode(opcode+r.Number()&7, size, extension(r, rexB))
}

// withModRM emits an opcode and its ModRM operands. reg is a register, or the
// digit that extends the opcode.
func (a *Assembler) withModRM(opcode, size int, reg Reg, rm arg) {
	prefix, field := extension(reg, rexR), byte(reg&7)<<3
	switch rm.kind {
	case register:
		a.opcode(opcode, size, prefix|extension(rm.reg, rexB))
		a.emit(0xc0 | field | byte(rm.reg&7))
	case memory:
		a.opcode(opcode, size, prefix|extension(rm.mem.base.Q(), rexB)|extension(rm.mem.index.Q(), rexX))
		a.address(field, rm.mem)
	default:
		panic("asm: expected a register or memory")
	}
}

// address emits the ModRM byte, the SIB byte and the displacement of m.
func (a *Assembler) address(field byte, m Mem) {
	const useSIB, noIndex, noBase = 4, 4 << 3, 5
	sib := byte(noIndex)
	if m.index != 0 {
		sib = byte(bits.TrailingZeros8(m.scale))<<6 | byte(m.index&7)<<3
	}
	if m.base == 0 {
		a.emit(field|useSIB, sib|noBase)
		a.field(m.disp, m.label, false)
		return
	}
	base, mod := byte(m.base&7), byte(0x80)
	if m.disp == 0 && base != noBase {
		mod = 0
	} else if m.disp == int32(int8(m.disp)) {
		mod = 0x40
	}
	if m.index != 0 || base == useSIB {
		a.emit(mod|field|useSIB, sib|base)
	} else {
		a.emit(mod | field | base)
	}
	switch mod {
	case 0x40:
		a.emit(byte(m.disp))
	case 0x80:
		a.field(m.disp, 0, false)
	}
}

// twoWay encodes an instruction with a form "r/m, reg" at opcode and "reg, r/m" two later.
func (a *Assembler) twoWay(opcode, size int, dst, src arg) {
	switch {
	case src.kind == register:
		a.withModRM(byteForm(opcode, size), size, src.reg, dst)
	case dst.kind == register:
		a.withModRM(byteForm(opcode+2, size), size, dst.reg, src)
	default:
		panic("asm: one operand must be a register")
	}
}

func (a *Assembler) arithmetic(name string, digit Reg, to, from Operand) {
	dst, src := argOf(to), argOf(from)
	size := width(dst, src)
	switch n := src.narrowed(size); {
	case src.kind != immediate:
		a.twoWay(int(digit)<<3|1, size, dst, src)
	case size > 1 && n.fitsByte():
		a.withModRM(0x83, size, digit, dst)
		a.immediate(n, 1)
	default:
		a.withModRM(byteForm(0x81, size), size, digit, dst)
		a.immediate(n, min(size, 4))
	}
	a.list(name, size, dst, src)
}

func (a *Assembler) unary(name string, opcode int, digit Reg, operand Operand) {
	x := argOf(operand)
	size := width(x, arg{})
	a.withModRM(byteForm(opcode, size), size, digit, x)
	a.list(name, size, x)
}

func (a *Assembler) shift(name string, digit Reg, operand, by Operand) {
	x, count := argOf(operand), argOf(by)
	size := width(x, arg{})
	if count.reg == CL {
		a.withModRM(byteForm(0xd3, size), size, digit, x)
	} else {
		a.withModRM(byteForm(0xc1, size), size, digit, x)
		a.immediate(count, 1)
	}
	a.list(name, size, x, count)
}

// load encodes "reg, r/m" of one width, 16 bits or more.
func (a *Assembler) load(name string, opcode int, to Reg, from Operand) {
	dst, src := argOf(to), argOf(from)
	size := width(dst, src)
	if size == 1 {
		panic("asm: no 8-bit form of " + name)
	}
	a.withModRM(opcode, size, to, src)
	a.list(name, 0, dst, src)
}

func (a *Assembler) bitTest(name string, digit Reg, operand, bit Operand) {
	x, n := argOf(operand), argOf(bit)
	size := width(x, n)
	if n.kind == register {
		a.withModRM(0x0f83|int(digit)<<3, size, n.reg, x)
	} else {
		a.withModRM(0x0fba, size, digit, x)
		a.immediate(n, 1)
	}
	a.list(name, size, x, n)
}

func (a *Assembler) plain(name string, bytes ...byte) {
	a.emit(bytes...)
	a.list(name, 0)
}
