package asm

import "math"

// Mov copies from to to. It picks the shortest form and never changes the flags.
// Only a register takes an immediate beyond 32 bits.
func (a *Assembler) Mov(to, from Operand) {
	dst, src := argOf(to), argOf(from)
	size := width(dst, src)
	switch {
	case src.kind != immediate:
		a.twoWay(0x89, size, dst, src)
	case dst.kind == memory || size == 8 && src.sym == 0 && src.imm < 0 && src.imm >= math.MinInt32:
		a.withModRM(byteForm(0xc7, size), size, 0, dst)
		a.immediate(src.narrowed(size), min(size, 4))
	case size == 1:
		a.withRegister(0xb0, 1, dst.reg)
		a.immediate(src.narrowed(1), 1)
	default:
		if size == 8 && (src.sym != 0 || src.imm>>32 == 0) {
			size, dst.reg = 4, dst.reg.D() // writing the low half clears the high half
		}
		a.withRegister(0xb8, size, dst.reg)
		a.immediate(src.narrowed(size), size)
	}
	a.list("mov", size, dst, src)
}

// Movzx widens 8 or 16 bits with zeros. To widen 32 bits, Mov them.
func (a *Assembler) Movzx(to Reg, from Operand) { a.widen("movzx", 0x0fb7, to, argOf(from)) }

// Movsx widens 8, 16 or 32 bits with their sign.
func (a *Assembler) Movsx(to Reg, from Operand) {
	src := argOf(from)
	if src.size() == 4 && to.Size() == 8 {
		a.withModRM(0x63, 8, to, src)
		a.list("movsxd", 4, argOf(to), src)
		return
	}
	a.widen("movsx", 0x0fbf, to, src)
}

func (a *Assembler) widen(name string, opcode int, to Reg, src arg) {
	if src.size() != 1 && src.size() != 2 {
		panic("asm: " + name + " needs a source of 8 or 16 bits")
	}
	a.withModRM(byteForm(opcode, src.size()), to.Size(), to, src)
	a.list(name, src.size(), argOf(to), src)
}

// Movups moves 16 bytes between a vector register and memory.
func (a *Assembler) Movups(to, from Operand) {
	dst, src := argOf(to), argOf(from)
	size := width(dst, src)
	if dst.kind == register {
		a.withModRM(0x0f10, size, dst.reg, src)
	} else {
		a.withModRM(0x0f11, size, src.reg, dst)
	}
	a.list("movups", 0, dst, src)
}

// Lea computes m's address.
func (a *Assembler) Lea(to Reg, m Mem) { m.size = 0; a.load("lea", 0x8d, to, m) }

// Push pushes 64 bits.
func (a *Assembler) Push(from Operand) {
	switch x := argOf(from); {
	case x.kind == register:
		a.withRegister(0x50, 4, x.reg)
	case x.kind == memory:
		a.withModRM(0xff, 4, 6, x)
	case x.fitsByte():
		a.emit(0x6a, byte(x.imm))
	default:
		a.emit(0x68)
		a.immediate(x, 4)
	}
	a.list("push", 8, quad(from))
}

// Pop pops 64 bits.
func (a *Assembler) Pop(to Operand) {
	if x := argOf(to); x.kind == register {
		a.withRegister(0x58, 4, x.reg)
	} else {
		a.withModRM(0x8f, 4, 0, x)
	}
	a.list("pop", 8, quad(to))
}

// quad is an operand that can only be 64 bits wide.
func quad(o Operand) arg {
	x := argOf(o)
	width(x, argOf(RAX))
	return x
}

// Arithmetic and logic, on a register or memory and a register, memory or immediate.

func (a *Assembler) Add(to, from Operand) { a.arithmetic("add", 0, to, from) }
func (a *Assembler) Or(to, from Operand)  { a.arithmetic("or", 1, to, from) }
func (a *Assembler) And(to, from Operand) { a.arithmetic("and", 4, to, from) }
func (a *Assembler) Sub(to, from Operand) { a.arithmetic("sub", 5, to, from) }
func (a *Assembler) Xor(to, from Operand) { a.arithmetic("xor", 6, to, from) }
func (a *Assembler) Cmp(x, y Operand)     { a.arithmetic("cmp", 7, x, y) }

// Test sets the flags by x and mask, a register or an immediate.
func (a *Assembler) Test(x, mask Operand) {
	dst, src := argOf(x), argOf(mask)
	size := width(dst, src)
	if src.kind == register {
		a.withModRM(byteForm(0x85, size), size, src.reg, dst)
	} else {
		a.withModRM(byteForm(0xf7, size), size, 0, dst)
		a.immediate(src.narrowed(size), min(size, 4))
	}
	a.list("test", size, dst, src)
}

// One operand, a register or memory. Div and Idiv work on rdx:rax.

func (a *Assembler) Inc(x Operand)  { a.unary("inc", 0xff, 0, x) }
func (a *Assembler) Dec(x Operand)  { a.unary("dec", 0xff, 1, x) }
func (a *Assembler) Not(x Operand)  { a.unary("not", 0xf7, 2, x) }
func (a *Assembler) Neg(x Operand)  { a.unary("neg", 0xf7, 3, x) }
func (a *Assembler) Div(x Operand)  { a.unary("div", 0xf7, 6, x) }
func (a *Assembler) Idiv(x Operand) { a.unary("idiv", 0xf7, 7, x) }

// Imul multiplies to by a register, memory or immediate.
func (a *Assembler) Imul(to Reg, by Operand) {
	if n, ok := by.(Imm); ok {
		a.Imul3(to, to, n)
		return
	}
	a.load("imul", 0x0faf, to, by)
}

// Imul3 sets to to x times n.
func (a *Assembler) Imul3(to Reg, x Operand, n Imm) {
	dst, src := argOf(to), argOf(x)
	size := width(dst, src)
	if factor := argOf(n).narrowed(size); factor.fitsByte() {
		a.withModRM(0x6b, size, to, src)
		a.immediate(factor, 1)
	} else {
		a.withModRM(0x69, size, to, src)
		a.immediate(factor, min(size, 4))
	}
	a.list("imul", 0, dst, src, argOf(n))
}

// Shifts, by an Imm or by CL.

func (a *Assembler) Shl(x, by Operand) { a.shift("shl", 4, x, by) }
func (a *Assembler) Shr(x, by Operand) { a.shift("shr", 5, x, by) }
func (a *Assembler) Sar(x, by Operand) { a.shift("sar", 7, x, by) }

// Single bits: test, set and reset leave the old bit in the carry.

func (a *Assembler) Bt(x, bit Operand)  { a.bitTest("bt", 4, x, bit) }
func (a *Assembler) Bts(x, bit Operand) { a.bitTest("bts", 5, x, bit) }
func (a *Assembler) Btr(x, bit Operand) { a.bitTest("btr", 6, x, bit) }

// Cmov moves if c holds.
func (a *Assembler) Cmov(c Cond, to Reg, from Operand) {
	a.load(a.conditional("cmov", c), 0x0f40+int(c), to, from)
}

// Set stores c, as 0 or 1, in a byte.
func (a *Assembler) Set(c Cond, to Operand) {
	x := argOf(to)
	a.withModRM(0x0f90+int(c), width(x, argOf(AL)), 0, x)
	a.list(a.conditional("set", c), 1, x)
}

// Jmp jumps to a Label, or to the address in a register or in memory.
func (a *Assembler) Jmp(to Operand) {
	if l, ok := to.(Label); ok {
		a.jump(always, l)
	} else {
		a.transfer(0xe9, 4, quad(to))
	}
	a.list("jmp", 8, argOf(to))
}

// J jumps to l if c holds.
func (a *Assembler) J(c Cond, l Label) {
	a.jump(c, l)
	a.list(a.conditional("j", c), 0, argOf(l))
}

func (a *Assembler) jump(c Cond, l Label) {
	s := a.section()
	s.gaps = append(s.gaps, gap{offset: a.position().offset, target: l, cond: c})
}

// Call calls a Label, or the address in a register or in memory.
func (a *Assembler) Call(to Operand) {
	a.transfer(0xe8, 2, quad(to))
	a.list("call", 8, argOf(to))
}

func (a *Assembler) transfer(direct byte, digit Reg, to arg) {
	if to.sym == 0 {
		a.withModRM(0xff, 4, digit, to)
		return
	}
	a.emit(direct)
	a.field(int32(to.imm), to.sym, true)
}

// Tag emits a seven-byte no-op whose last four bytes are x. After a Call it
// leaves a word at the return address plus 3, for the collector to read.
func (a *Assembler) Tag(x Operand) {
	a.Bytes(0x0f, 0x1f, 0x80)
	a.Long(x)
}

// Prefetch asks for m's cache line.
func (a *Assembler) Prefetch(m Mem) {
	m.size = 0
	a.withModRM(0x0f18, 4, 1, argOf(m))
	a.list("prefetcht0", 0, argOf(m))
}

// Instructions without operands.

func (a *Assembler) Ret()      { a.plain("ret", 0xc3) }
func (a *Assembler) Cdq()      { a.plain("cdq", 0x99) }
func (a *Assembler) Cqo()      { a.plain("cqo", rexW, 0x99) }
func (a *Assembler) Syscall()  { a.plain("syscall", 0x0f, 0x05) }
func (a *Assembler) Ud2()      { a.plain("ud2", 0x0f, 0x0b) }
func (a *Assembler) RepMovsb() { a.plain("rep movsb", 0xf3, 0xa4) }
func (a *Assembler) RepCmpsb() { a.plain("repe cmpsb", 0xf3, 0xa6) }
