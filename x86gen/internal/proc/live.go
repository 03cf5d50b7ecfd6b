package proc

import (
	"slices"

	"pcflab/pcf/diag"
)

// MaxCrowding bounds the work of register allocation, which for each
// instruction follows the number of variables that are live. It is the sum of
// those numbers over the program, where the start of a block counts blockWeight times.
const (
	MaxCrowding = 400_000_000
	blockWeight = 32
)

// CodeTooCrowded is the refusal of a procedure past MaxCrowding.
const CodeTooCrowded diag.Code = "too-many-live-values"

// TooCrowded is the error of a procedure that would take too long to compile.
func (p *Proc) TooCrowded() error {
	return diag.Limitf(CodeTooCrowded, p.Span, "this keeps thousands of values alive at once, which is too many to compile").
		Hintf("split it into smaller definitions, or use the `graph` engine")
}

// Analyse works out what each point of the program still needs: it fills in
// Live, Last, Keeps and Argument, and drops instructions that nothing needs.
func (p *Program) Analyse() error {
	p.spreadConstants()
	crowding := 0
	for _, proc := range p.Procs {
		proc.crowding = crowding
		proc.analyse(proc.Body)
		if crowding = proc.crowding + len(proc.Captured)*len(proc.Captured); crowding > MaxCrowding {
			return proc.TooCrowded()
		}
	}
	return nil
}

// spreadConstants gives each procedure the constants of all that it calls or closes over.
func (p *Program) spreadConstants() {
	users := make([][]*Proc, len(p.Procs))
	var changed []*Proc
	for _, proc := range p.Procs {
		proc.Body.Walk(func(in *Instr) {
			proc.Keeps |= Constants(in.Args...)
			if in.Proc != nil {
				users[in.Proc.Index] = append(users[in.Proc.Index], proc)
			}
		})
		if proc.Keeps != 0 {
			changed = append(changed, proc)
		}
	}
	for i := 0; i < len(changed); i++ {
		for _, user := range users[changed[i].Index] {
			if changed[i].Keeps&^user.Keeps != 0 {
				user.Keeps |= changed[i].Keeps
				changed = append(changed, user)
			}
		}
	}
}

// A varSet is sorted.
type varSet []Var

func (s *varSet) add(v Var) (added bool) {
	i, found := slices.BinarySearch(*s, v)
	if !found {
		*s = slices.Insert(*s, i, v)
	}
	return !found
}

func (s *varSet) remove(v Var) (removed bool) {
	i, found := slices.BinarySearch(*s, v)
	if found {
		*s = slices.Delete(*s, i, i+1)
	}
	return found
}

func union(x, y []Var) varSet {
	out := make(varSet, 0, max(len(x), len(y))+4)
	for len(x) > 0 && len(y) > 0 {
		least := min(x[0], y[0])
		out = append(out, least)
		if x[0] == least {
			x = x[1:]
		}
		if y[0] == least {
			y = y[1:]
		}
	}
	return append(append(out, x...), y...)
}

// analyse goes through b backwards.
func (p *Proc) analyse(b *Block) {
	live, keeps := p.afterEnd(b.End())
	if p.crowding > MaxCrowding {
		return
	}
	kept := len(b.Instrs)
	for _, in := range slices.Backward(b.Instrs) {
		if in.Opcode < Return && !live.remove(in.Dst) {
			if in.Opcode <= Close && !in.CanFail() {
				continue
			}
			in.Dst = NoVar
		}
		in.Keeps = keeps
		keeps |= in.Needs()
		p.read(in, &live)
		p.crowding += len(live)
		kept--
		b.Instrs[kept] = in
	}
	for i, param := range b.Params {
		if !live.remove(param) {
			b.Params[i] = NoVar
		}
	}
	p.crowding += blockWeight * len(live)
	b.Instrs, b.Live, b.Keeps = b.Instrs[kept:], live, keeps
}

// Needs is the constants that the instruction itself may come to need.
func (in *Instr) Needs() ConstantSet {
	if in.Proc != nil {
		return in.Proc.Keeps | Constants(in.Args...)
	}
	return Constants(in.Args...)
}

// afterEnd is what the blocks that follow a block's end need.
func (p *Proc) afterEnd(end *Instr) (live varSet, keeps ConstantSet) {
	next := end.Blocks
	switch end.Opcode {
	case Join:
		p.analyse(next[1])
		next = next[:1]
	case Jump:
		for i, param := range next[0].Params {
			if param == NoVar {
				end.Args[i] = Atom{Kind: Int}
			}
		}
	}
	for _, b := range next {
		if end.Opcode != Jump {
			p.analyse(b)
		}
		if p.crowding > MaxCrowding {
			break
		}
		live, keeps = union(live, b.Live), keeps|b.Keeps
	}
	return live, keeps
}

// read makes the operands of an instruction live.
func (p *Proc) read(in *Instr, live *varSet) {
	for i := range in.Args {
		arg := &in.Args[i]
		if arg.Kind != Local || in.Opcode == Close && arg.Var() == in.Dst {
			continue
		}
		arg.Last = live.add(arg.Var())
		info := &p.Vars[arg.N]
		switch in.Opcode {
		case Call, TailCall:
			info.Argument = int8(i + 1)
		case Apply, TailApply:
			info.Argument = int8(i)
		case Jump:
			if arg.Last {
				info.Argument = p.Vars[in.Blocks[0].Params[i]].Argument
			}
		case Force:
			if arg.Last && in.Dst != NoVar {
				info.Argument = p.Vars[in.Dst].Argument
			}
		case Compute, If:
			info.Scalar = true
		}
	}
}
