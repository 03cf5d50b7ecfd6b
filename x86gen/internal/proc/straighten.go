package proc

import "pcflab/pcf/value"

// maxStraightened is how many operations both branches of an If may have
// together for it to be cheaper to do them all than to guess wrongly.
const maxStraightened = 4

// Straighten turns each If that only chooses between two quickly computed
// operands of a jump into a Select, which the processor need not predict.
func (p *Program) Straighten() {
	for _, proc := range p.Procs {
		proc.straighten(proc.Body)
	}
}

func (p *Proc) straighten(b *Block) {
	end := b.End()
	if end.Opcode == Jump {
		return
	}
	for _, inner := range end.Blocks {
		p.straighten(inner)
	}
	if end.Opcode != If {
		return
	}
	yes, no := end.Blocks[0], end.Blocks[1]
	if !onlyComputes(yes) || !onlyComputes(no) || len(yes.Instrs)+len(no.Instrs)-2 > maxStraightened {
		return
	}
	jump, other := yes.End(), no.End()
	if jump.Blocks[0] != other.Blocks[0] || len(jump.Args) != 1 {
		return
	}
	p.Vars = append(p.Vars, p.Vars[jump.Blocks[0].Params[0]])
	end.Opcode, end.Dst, end.Blocks = Select, Var(len(p.Vars)-1), nil
	end.Args = append(end.Args, jump.Args[0], other.Args[0])
	jump.Args[0] = Use(end.Dst)
	b.Instrs = append(b.Instrs[:len(b.Instrs)-1], yes.Instrs[:len(yes.Instrs)-1]...)
	b.Instrs = append(append(b.Instrs, no.Instrs[:len(no.Instrs)-1]...), end, jump)
}

// onlyComputes reports whether b is quick arithmetic and a jump.
func onlyComputes(b *Block) bool {
	for _, in := range b.Instrs[:len(b.Instrs)-1] {
		if in.Opcode != Compute || in.CanFail() {
			return false
		}
		if (in.Op == value.Div || in.Op == value.Rem) && in.Args[1].N&(in.Args[1].N-1) != 0 {
			return false
		}
	}
	return b.End().Opcode == Jump
}
