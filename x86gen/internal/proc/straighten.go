package proc

import "pcflab/pcf/value"

// If both branches together have at most maxStraightened operations, and differ in
// at most maxSelects operands, it is cheaper to do them all than to guess wrongly.
const maxStraightened, maxSelects = 4, 2

// Straighten replaces each If that only chooses between quickly computed
// operands of a jump or a tail call by Selects, which the processor need not predict.
func (p *Program) Straighten() {
	for _, proc := range p.Procs {
		proc.straighten(proc.Body)
	}
}

func (p *Proc) straighten(b *Block) {
	test := b.End()
	if test.Opcode == Jump {
		return
	}
	for _, inner := range test.Blocks {
		p.straighten(inner)
	}
	if test.Opcode != If {
		return
	}
	yes, no := test.Blocks[0], test.Blocks[1]
	end, other := yes.End(), no.End()
	if len(yes.Instrs)+len(no.Instrs)-2 > maxStraightened || !onlyComputes(yes) || !onlyComputes(no) || !goAlike(end, other) {
		return
	}
	b.Instrs = append(b.Instrs[:len(b.Instrs)-1], yes.Instrs[:len(yes.Instrs)-1]...)
	b.Instrs = append(b.Instrs, no.Instrs[:len(no.Instrs)-1]...)
	for i, arg := range end.Args {
		if arg != other.Args[i] {
			p.Vars = append(p.Vars, VarInfo{Name: "s"})
			chosen := Var(len(p.Vars) - 1)
			args := []Atom{test.Args[0], test.Args[1], arg, other.Args[i]}
			b.Instrs = append(b.Instrs, &Instr{Opcode: Select, Op: test.Op, Dst: chosen, Args: args, Span: test.Span})
			end.Args[i] = Use(chosen)
		}
	}
	b.Instrs = append(b.Instrs, end)
}

// goAlike reports whether two ends go to the same place, with nearly the same operands.
func goAlike(x, y *Instr) bool {
	sameJump := x.Opcode == Jump && y.Opcode == Jump && x.Blocks[0] == y.Blocks[0]
	sameCall := x.Opcode == TailCall && y.Opcode == TailCall && x.Proc == y.Proc
	if !sameJump && !sameCall {
		return false
	}
	differences := 0
	for i, arg := range x.Args {
		if arg != y.Args[i] {
			differences++
		}
	}
	return differences <= maxSelects
}

// onlyComputes reports whether b is quick arithmetic up to its end.
func onlyComputes(b *Block) bool {
	for _, in := range b.Instrs[:len(b.Instrs)-1] {
		if in.Opcode != Compute || in.CanFail() {
			return false
		}
		if (in.Op == value.Div || in.Op == value.Rem) && in.Args[1].N&(in.Args[1].N-1) != 0 {
			return false
		}
	}
	return true
}
