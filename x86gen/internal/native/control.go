package native

import (
	"slices"

	"pcflab/pcf/value"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
	"pcflab/x86gen/internal/rts"
)

// arguments are the moves that put a call's operands in their registers.
func (g *generator) arguments(in *proc.Instr) []move {
	moves, args := make([]move, 0, len(in.Args)+2), in.Args
	if in.Proc == nil {
		moves, args = append(moves, move{inRegister(rts.Closure), g.placeOf(args[0])}), args[1:]
	}
	for i, arg := range args {
		moves = append(moves, move{inRegister(rts.Registers[i]), g.placeOf(arg)})
	}
	return moves
}

// target is what to call or jump to, once the arguments are in place.
func (g *generator) target(in *proc.Instr) Operand {
	if in.Proc != nil {
		return g.entries[in.Proc.Index]
	}
	g.Mov(EAX, Imm(len(in.Args)-1))
	return At(rts.Closure, 0)
}

func (g *generator) call(in *proc.Instr) {
	moves := g.arguments(in)
	g.release(in.Args)
	saved := emptyFrame()
	saved.slots = slices.Clone(g.slots)
	for _, v := range g.registers {
		if v != free && g.slotOf(v) < 0 {
			saved.save(v)
		}
	}
	saved.trim()
	g.arrange(saved, func(v proc.Var) place { return g.placeOf(proc.Use(v)) }, moves)
	g.clearStale(&g.frame)
	g.Call(g.target(in))
	g.keep(in.Keeps)
	g.unchecked = 0
	if in.Dst != proc.NoVar {
		g.Mov(g.pick(in.Dst, 0), rts.Result)
	}
}

// save gives v the oldest slot that is not in use, or a new one.
func (f *frame) save(v proc.Var) {
	if s := slices.IndexFunc(f.slots, func(v proc.Var) bool { return v < 0 }); s >= 0 {
		f.slots[s] = v
	} else {
		f.slots = append(f.slots, v)
	}
}

// trim drops the unused slots at the top.
func (f *frame) trim() {
	for len(f.slots) > 0 && f.slots[len(f.slots)-1] < 0 {
		f.slots = f.slots[:len(f.slots)-1]
	}
}

func (g *generator) tailCall(in *proc.Instr) {
	g.moveAll(g.arguments(in))
	g.shrink(0)
	g.Jmp(g.target(in))
}

func (g *generator) leave(in *proc.Instr) {
	g.load(rts.Result, g.placeOf(in.Args[0]))
	g.shrink(0)
	if in.Opcode == proc.TailForce {
		g.Test(rts.Result, rts.Result)
		g.J(S, g.Force)
	}
	g.Ret()
}

// branches writes blocks that all start from the present frame, each at its label if it has one.
func (g *generator) branches(blocks []*proc.Block, labels []Label, next Label) {
	start, unchecked := g.frame, g.unchecked
	for i, b := range blocks {
		if labels[i] != 0 {
			g.Place(labels[i])
		}
		g.frame, g.unchecked = start.clone(), unchecked
		g.narrow(b)
		if i == len(blocks)-1 {
			g.block(b, next)
		} else {
			g.block(b, 0)
		}
	}
}

// branch falls through to the block that is likely to go on, and jumps to one that only returns or fails.
func (g *generator) branch(in *proc.Instr, next Label) {
	holds, yes, no := g.compare(in), in.Blocks[0], in.Blocks[1]
	if endsSoon(yes) {
		holds, yes, no = holds.Not(), no, yes
	}
	other := g.Label("")
	g.J(holds.Not(), other)
	g.branches([]*proc.Block{yes, no}, []Label{0, other}, next)
}

func endsSoon(b *proc.Block) bool {
	op := b.Instrs[0].Opcode
	return op == proc.Return || op == proc.TailForce || op == proc.Fail
}

// mostTests is how many constructors are tested for in turn, before a table is quicker.
const mostTests = 5

func (g *generator) dispatch(in *proc.Instr, next Label) {
	subject, t := g.loaded(g.placeOf(in.Args[0]), RBX), g.Types.Of(in.Cons[0])
	labels := make([]Label, len(in.Blocks))
	for i := range labels {
		labels[i] = g.Label("")
	}
	last := len(labels) - 1
	sharesTag := func(c *value.Constructor) bool { return t.Shapes[c.Tag].Tag == rts.SharedTag }
	if last > mostTests || slices.ContainsFunc(in.Cons[:last], sharesTag) {
		g.dispatchByTag(in, subject, labels)
	} else {
		g.dispatchByTests(in.Cons[:last], subject, labels)
	}
	blocks := append(in.Blocks[last:], in.Blocks[:last]...)
	g.branches(blocks, append(labels[last:], labels[:last]...), next)
}

// dispatchByTests jumps to the label of a constructor, judging by the pointer alone, or falls through.
func (g *generator) dispatchByTests(cons []*value.Constructor, subject Reg, labels []Label) {
	masked := false
	for i, c := range cons {
		t := g.Types.Of(c)
		holds := E
		switch shape := t.Shapes[c.Tag]; {
		case c.Arity == 0:
			g.Cmp(subject.D(), Imm(int32(shape.Word)))
		case t.Boxed == 1:
			g.Test(subject.B(), Imm(rts.TagMask))
			holds = NZ
		default:
			if !masked {
				g.Mov(EAX, subject.D())
				g.And(EAX, Imm(rts.TagMask))
				masked = true
			}
			g.Cmp(EAX, Imm(shape.Tag))
		}
		g.Remark(c.Name)
		g.J(holds, labels[i])
	}
}

// dispatchByTag finds the constructor's number, and jumps through a table unless that would be mostly the default.
func (g *generator) dispatchByTag(in *proc.Instr, subject Reg, labels []Label) {
	t, found := g.Types.Of(in.Cons[0]), g.Label("")
	if t.Nullary > 0 {
		g.Mov(EAX, subject.D())
		g.Shr(EAX, Imm(3))
		g.Test(subject.B(), Imm(rts.TagMask))
		g.J(Z, found)
	}
	if t.Boxed > 0 {
		g.Mov(RAX, subject)
		g.And(RAX, Imm(^rts.TagMask))
		g.Mov(RAX, At(RAX, 0))
		g.Mov(EAX, At(RAX, rts.DescriptorTag))
	}
	g.Place(found)
	last := len(labels) - 1
	if last <= mostTests || len(t.Shapes) > 8*last {
		for i, c := range in.Cons[:last] {
			g.Cmp(EAX, Imm(c.Tag))
			g.Remark(c.Name)
			g.J(E, labels[i])
		}
		return
	}
	targets, table := slices.Repeat([]Operand{labels[last]}, len(t.Shapes)), g.Label("")
	for i, c := range in.Cons {
		targets[c.Tag] = labels[i]
	}
	g.Jmp(Var(table).Index(RAX, rts.Word))
	defer g.In(g.In(Cold))
	g.Align(rts.Word)
	g.Place(table)
	g.Quad(targets...)
}

// ready tests whether some words have values, in a thunk or not, without evaluating any.
func (g *generator) ready(in *proc.Instr, next Label) {
	yes, no := in.Blocks[0], in.Blocks[1]
	registers := make([]Reg, len(in.Args))
	g.freeRegisters(len(in.Args))
	for i, arg := range in.Args {
		v := yes.Params[i]
		if v == proc.NoVar {
			continue
		}
		from := g.placeOf(arg)
		registers[i] = g.pick(v, 0)
		g.load(registers[i], from)
	}
	otherwise := g.Label("")
	for i, r := range registers {
		if r == 0 {
			r = RAX
			g.load(r, g.placeOf(in.Args[i]))
		}
		thunk := g.Label("")
		g.Test(r, r)
		g.J(S, thunk)
		resume := g.Here("")
		g.later = append(g.later, func() {
			g.Place(thunk)
			g.lookInside(r, resume)
			g.Jmp(otherwise)
		})
	}
	start, unchecked := g.clone(), g.unchecked
	g.later = append(g.later, func() {
		g.frame, g.unchecked, g.allocated = start, unchecked, 0
		g.branches([]*proc.Block{no}, []Label{otherwise}, 0)
	})
	g.branches([]*proc.Block{yes}, []Label{0}, next)
}

// A joinPoint takes the frame of the first jump to it, and the other jumps conform.
type joinPoint struct {
	label   Label
	frame   frame
	reached bool
}

func (g *generator) join(in *proc.Instr, next Label) {
	if g.joins == nil {
		g.joins = map[*proc.Block]*joinPoint{}
	}
	point := &joinPoint{label: g.Label("")}
	g.joins[in.Blocks[1]] = point
	g.block(in.Blocks[0], point.label)
	if point.reached {
		g.Place(point.label)
		g.frame, g.unchecked, g.allocated = point.frame.clone(), 0, 0
		g.block(in.Blocks[1], next)
	}
}

func (g *generator) jump(in *proc.Instr, next Label) {
	b := in.Blocks[0]
	point := g.joins[b]
	if !point.reached {
		point.frame, point.reached = g.frameFor(b, in.Args), true
	}
	g.arrange(point.frame, func(v proc.Var) place {
		if i := slices.Index(b.Params, v); i >= 0 {
			return g.placeOf(in.Args[i])
		}
		return g.placeOf(proc.Use(v))
	}, nil)
	if point.label != next {
		g.Jmp(point.label)
	}
}

// frameFor is the frame for a join point that is nearest to the present one.
func (g *generator) frameFor(b *proc.Block, args []proc.Atom) frame {
	present := g.frame
	defer func() { g.frame = present }()
	g.frame = present.clone()
	g.narrow(b)
	var homeless []proc.Var
	for i, param := range b.Params {
		if param == proc.NoVar {
			continue
		}
		if r := present.registerOf(args[i].Var()); args[i].Kind == proc.Local && r >= 0 && g.registers[r] == free {
			g.registers[r] = param
		} else {
			homeless = append(homeless, param)
		}
	}
	for _, param := range homeless {
		if g.registerOf(free) >= 0 {
			g.pick(param, 0)
		} else {
			g.save(param)
		}
	}
	g.trim()
	for i, v := range g.slots {
		if v == free {
			g.slots[i] = stale // another jump may leave a pointer there
		}
	}
	return g.frame
}
