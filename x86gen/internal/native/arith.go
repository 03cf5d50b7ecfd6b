package native

import (
	"math"
	"math/bits"

	"pcflab/pcf/fault"
	"pcflab/pcf/value"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
	"pcflab/x86gen/internal/rts"
)

// number is the Int at a place, as a 32-bit operand. Arithmetic at that width
// wraps as it should, and clears the upper half, which is what marks an Int.
func (g *generator) number(p place) Operand {
	switch {
	case p.isRegister():
		return p.register.D()
	case p.isLiteral():
		return Imm(p.atom.N)
	}
	return g.memory(p).D()
}

var conditions = [...]Cond{value.Eq: E, value.Ne: NE, value.Lt: L, value.Le: LE, value.Gt: G, value.Ge: GE}

// compare sets the flags by the first two operands, and returns the condition under which Op holds.
func (g *generator) compare(in *proc.Instr) Cond {
	x, y, holds := g.placeOf(in.Args[0]), g.placeOf(in.Args[1]), conditions[in.Op]
	if x.isLiteral() {
		x, y, holds = y, x, holds.Swapped()
	}
	if x.isLiteral() || !x.isRegister() && !y.isRegister() && !y.isLiteral() {
		x = inRegister(g.loaded(x, RAX))
	}
	g.Cmp(g.number(x), g.number(y))
	return holds
}

func (g *generator) choose(in *proc.Instr) {
	g.makeRoom(in.Args)
	holds := g.compare(in)
	yes, no := g.placeOf(in.Args[2]), g.placeOf(in.Args[3])
	g.release(in.Args)
	r := g.pick(in.Dst, no.register)
	if yes.register == r {
		holds, yes, no = holds.Not(), no, yes
	}
	from := g.loaded(yes, RAX)
	g.load(r, no)
	g.Cmov(holds, r, from)
}

func (g *generator) compute(in *proc.Instr) {
	g.makeRoom(in.Args)
	if proc.IsComparison(in.Op) {
		g.Set(g.compare(in), AL)
		g.release(in.Args)
		r := g.pick(in.Dst, 0)
		g.Movzx(r.D(), AL)
		g.Shl(r.D(), Imm(3))
		g.Bts(r, Imm(rts.NullaryBit))
		return
	}
	x, y := g.placeOf(in.Args[0]), g.placeOf(in.Args[len(in.Args)-1])
	g.release(in.Args)
	r := g.pick(in.Dst, x.register)
	switch {
	case in.Op == value.Neg:
		g.load(r, x)
		g.Neg(r.D())
	case in.CanFail():
		g.divide(in, r, x, y)
	case in.Op == value.Div || in.Op == value.Rem:
		g.divideByConstant(in.Op, r, g.loaded(x, RBX), y.atom.N)
	default:
		g.operate(in.Op, r, x, y)
	}
}

func (g *generator) operate(op value.Op, r Reg, x, y place) {
	if op != value.Sub && (y.register == r || x.isLiteral()) {
		x, y = y, x
	}
	if g.operateByAddress(op, r.D(), x, y) {
		return
	}
	if y.register == r && x.register != r {
		g.load(RAX, y)
		y = inRegister(RAX)
	}
	g.load(r, x)
	switch op {
	case value.Add:
		g.Add(r.D(), g.number(y))
	case value.Sub:
		g.Sub(r.D(), g.number(y))
	case value.Mul:
		g.Imul(r.D(), g.number(y))
	case proc.BitAnd:
		g.And(r.D(), g.number(y))
	}
}

// operateByAddress uses lea where it can, which needs no copy and multiplies in one cycle.
func (g *generator) operateByAddress(op value.Op, to Reg, x, y place) bool {
	n := int(y.atom.N)
	switch {
	case !x.isRegister():
		return false
	case op == value.Mul && y.isLiteral() && (n == 2 || n == 3 || n == 5 || n == 9):
		g.Lea(to, At(x.register, 0).Index(x.register, n-1))
	case x.register == to.Q():
		return false
	case op == value.Add && y.isRegister():
		g.Lea(to, At(x.register, 0).Index(y.register, 1))
	case op == value.Add && y.isLiteral():
		g.Lea(to, At(x.register, n))
	case op == value.Sub && y.isLiteral() && n != math.MinInt32:
		g.Lea(to, At(x.register, -n))
	default:
		return false
	}
	return true
}

// divide keeps 0 and -1 from idiv, which traps on the one and may on the other.
func (g *generator) divide(in *proc.Instr, r Reg, x, y place) {
	divisor, special := g.loaded(y, RBX), g.Label("")
	g.load(RAX, x)
	g.Lea(EDX, At(divisor, 1))
	g.Cmp(EDX, Imm(1))
	g.J(BE, special)
	g.Cdq()
	g.Idiv(divisor.D())
	resume := g.Here("")
	if in.Op == value.Div {
		g.Mov(r.D(), EAX)
	} else {
		g.Mov(r.D(), EDX)
	}
	g.later = append(g.later, func() {
		g.Place(special)
		g.Comment("The divisor is -1 or 0.")
		g.Neg(EAX)
		g.Test(EDX, EDX)
		g.J(Z, resume)
		g.fail(fault.DivisionByZero(in.Span))
	})
}

// divideByConstant shifts, or multiplies by a reciprocal (Granlund and Montgomery, 1994).
func (g *generator) divideByConstant(op value.Op, r, x Reg, divisor int32) {
	d := max(int64(divisor), -int64(divisor))
	log := bits.Len64(uint64(d - 1))
	isPower := d&(d-1) == 0
	if isPower { // round a negative number up, toward zero
		g.Lea(EAX, At(x, int(d-1)))
		g.Test(x.D(), x.D())
		g.Cmov(NS, EAX, x.D())
	} else {
		g.Movsx(RAX, x.D())
		g.Mov(EDX, Imm(1<<(31+log)/d+1))
		g.Imul(RAX, RDX)
		g.Sar(RAX, Imm(31+log))
		g.Mov(EDX, x.D())
		g.Shr(EDX, Imm(31))
		g.Add(EAX, EDX)
	}
	if op == value.Div {
		if isPower && log > 0 {
			g.Sar(EAX, Imm(log))
		}
		if divisor < 0 {
			g.Neg(EAX)
		}
		g.Mov(r.D(), EAX)
		return
	}
	if isPower {
		g.And(EAX, Imm(-d))
	} else {
		g.Imul(EAX, Imm(d))
	}
	g.load(r, inRegister(x))
	g.Sub(r.D(), EAX)
}
