package native

import (
	"slices"

	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
	"pcflab/x86gen/internal/rts"
)

// A frame says where the live variables are: each in a register, in a slot of
// the stack, or in both. Slots are pushed only as they are needed, and always
// hold a proper word, so the collector can read the stack without a map.
type frame struct {
	registers [len(rts.Registers)]proc.Var
	slots     []proc.Var // the oldest first
}

// What a register or a slot holds when it is not a live variable.
const (
	free  = proc.NoVar
	stale = proc.NoVar - 1 // a slot whose pointer must be cleared before a collection, or it would leak
)

func emptyFrame() frame {
	var f frame
	for i := range f.registers {
		f.registers[i] = free
	}
	return f
}

func (f frame) clone() frame {
	f.slots = slices.Clone(f.slots)
	return f
}

func (f *frame) registerOf(v proc.Var) int { return slices.Index(f.registers[:], v) }

// slotOf looks from the top, where the variables are that will be used soonest.
func (f *frame) slotOf(v proc.Var) int {
	i := len(f.slots) - 1
	for i >= 0 && f.slots[i] != v {
		i--
	}
	return i
}

func (f *frame) slot(i int) Mem { return At(RSP, rts.Word*(len(f.slots)-1-i)) }

func isLive(b *proc.Block, v proc.Var) bool {
	_, found := slices.BinarySearch(b.Live, v)
	return found
}

func (g *generator) emptied(v proc.Var) proc.Var {
	if g.proc.Vars[v].Scalar {
		return free
	}
	return stale
}

// release forgets the operands that are not used again.
func (g *generator) release(args []proc.Atom) {
	for _, a := range args {
		if a.Kind != proc.Local || !a.Last {
			continue
		}
		if r := g.registerOf(a.Var()); r >= 0 {
			g.registers[r] = free
		}
		if s := g.slotOf(a.Var()); s >= 0 {
			g.slots[s] = g.emptied(a.Var())
		}
	}
}

// narrow forgets the variables that a block does not need.
func (g *generator) narrow(b *proc.Block) {
	needed := func(v proc.Var) bool { return v < 0 || isLive(b, v) || slices.Contains(b.Params, v) }
	for i, v := range g.registers {
		if !needed(v) {
			g.registers[i] = free
		}
	}
	for i, v := range g.slots {
		if !needed(v) {
			g.slots[i] = g.emptied(v)
		}
	}
}

// A place is where a word comes from or goes to.
type place struct {
	register Reg
	slot     int       // counted from 1
	atom     proc.Atom // if it is neither: a literal or a constant
}

func inRegister(r Reg) place { return place{register: r} }
func inSlot(i int) place     { return place{slot: i + 1} }

func (g *generator) placeOf(a proc.Atom) place {
	if a.Kind != proc.Local {
		return place{atom: a}
	}
	if r := g.registerOf(a.Var()); r >= 0 {
		return inRegister(rts.Registers[r])
	}
	s := g.slotOf(a.Var())
	if s < 0 {
		panic("native: " + g.proc.NameOf(a.Var()) + " is nowhere in " + g.proc.Name)
	}
	return inSlot(s)
}

func (p place) isRegister() bool { return p.register != 0 }

func (p place) isLiteral() bool {
	return p.register == 0 && p.slot == 0 && p.atom.Kind != proc.Constant
}

// memory is the address of a slot or a constant.
func (g *generator) memory(p place) Mem {
	if p.slot > 0 {
		return g.slot(p.slot - 1)
	}
	return g.constant(p.atom)
}

func (g *generator) word(a proc.Atom) Imm {
	if a.Kind == proc.Nullary {
		return g.Types.Shape(a.Con).Word
	}
	return Imm(uint32(a.N))
}

// load never changes the flags.
func (g *generator) load(to Reg, from place) {
	switch {
	case from.register == to:
	case from.isRegister():
		g.Mov(to, from.register)
	case from.isLiteral():
		g.Mov(to, g.word(from.atom))
		if from.atom.Kind == proc.Nullary {
			g.Remark(from.atom.Con.Name)
		}
	default:
		g.Mov(to, g.memory(from))
	}
}

// loaded is a register that holds the word at p: its own, or else scratch.
func (g *generator) loaded(p place, scratch Reg) Reg {
	if p.isRegister() {
		return p.register
	}
	g.load(scratch, p)
	return scratch
}

func (p place) isSmallInt() bool { return p.isLiteral() && p.atom.Kind == proc.Int && p.atom.N >= 0 }

// store may change rdx.
func (g *generator) store(to Mem, from place) {
	if from.isSmallInt() {
		g.Mov(to, Imm(from.atom.N))
	} else {
		g.Mov(to, g.loaded(from, RDX))
	}
}

// push adds a slot that holds v. It may change rdx.
func (g *generator) push(from place, v proc.Var) {
	if from.isSmallInt() {
		g.Push(Imm(from.atom.N))
	} else {
		g.Push(g.loaded(from, RDX))
	}
	g.slots = append(g.slots, v)
	g.needs.Frame = max(g.needs.Frame, rts.Word*len(g.slots))
}

// shrink pops all but some slots, and changes the flags.
func (g *generator) shrink(slots int) {
	if extra := len(g.slots) - slots; extra > 0 {
		g.Add(RSP, Imm(rts.Word*extra))
		g.slots = g.slots[:slots]
	}
}

// makeRoom sees that a register will be free once the operands are released.
func (g *generator) makeRoom(args []proc.Atom) {
	dies := func(a proc.Atom) bool { return a.Kind == proc.Local && a.Last && g.registerOf(a.Var()) >= 0 }
	if !slices.ContainsFunc(args, dies) {
		g.freeRegisters(1)
	}
}

// freeRegisters moves the oldest variables to the stack until n registers are free.
func (g *generator) freeRegisters(n int) {
	for _, v := range g.registers {
		if v == free {
			n--
		}
	}
	for ; n > 0; n-- {
		g.spill()
	}
}

func (g *generator) spill() {
	r := 0
	for i, v := range g.registers {
		if g.registers[r] == free || v != free && v < g.registers[r] {
			r = i
		}
	}
	oldest := g.registers[r]
	if g.slotOf(oldest) < 0 {
		if s := slices.IndexFunc(g.slots, func(v proc.Var) bool { return v < 0 }); s >= 0 {
			g.Mov(g.slot(s), rts.Registers[r])
			g.slots[s] = oldest
		} else {
			g.push(inRegister(rts.Registers[r]), oldest)
		}
	}
	g.registers[r] = free
}

// pick gives v a free register: the one that it will be passed in, or else the
// preferred one, or else one that few calls use. There must be one.
func (g *generator) pick(v proc.Var, preferred Reg) Reg {
	r := slices.Index(rts.Registers[:], preferred)
	if v != proc.NoVar {
		if wanted := int(g.proc.Vars[v].Argument) - 1; wanted >= 0 && g.registers[wanted] == free {
			r = wanted
		}
	}
	if r < 0 || g.registers[r] != free {
		for r = len(g.registers) - 1; g.registers[r] != free; r-- {
		}
	}
	g.registers[r] = v
	return rts.Registers[r]
}

func (g *generator) newRegister(v proc.Var) Reg {
	g.freeRegisters(1)
	return g.pick(v, 0)
}

// A move is one part of a parallel assignment.
type move struct{ to, from place }

// moveAll makes some moves as if all at once. It may change rax and rdx.
func (g *generator) moveAll(moves []move) {
	moves = slices.DeleteFunc(moves, func(m move) bool { return m.to == m.from })
	for len(moves) > 0 {
		i := slices.IndexFunc(moves, func(m move) bool {
			return !slices.ContainsFunc(moves, func(other move) bool { return other.from == m.to })
		})
		if i < 0 { // only cycles are left
			i = 0
			g.load(RAX, moves[0].to)
			for j := range moves {
				if moves[j].from == moves[0].to {
					moves[j].from = inRegister(RAX)
				}
			}
		}
		if m := moves[i]; m.to.isRegister() {
			g.load(m.to.register, m.from)
		} else {
			g.store(g.memory(m.to), m.from)
		}
		moves[i] = moves[0]
		moves = moves[1:]
	}
}

// arrange makes the frame into target, and the extra moves, all at once. The
// variables of target are found by source.
func (g *generator) arrange(target frame, source func(proc.Var) place, moves []move) {
	for i, v := range target.registers {
		if v != free {
			moves = append(moves, move{inRegister(rts.Registers[i]), source(v)})
		}
	}
	var pushed []place
	for i, v := range target.slots {
		switch {
		case i >= len(g.slots) && v < 0:
			pushed = append(pushed, place{atom: proc.Atom{Kind: proc.Int}})
		case i >= len(g.slots):
			pushed = append(pushed, source(v))
		case v >= 0 && v != g.slots[i]:
			moves = append(moves, move{inSlot(i), source(v)})
		}
	}
	for _, from := range pushed {
		g.push(from, free)
	}
	g.moveAll(moves)
	g.shrink(len(target.slots))
	g.frame = target
}

// clearStale emits code that clears the stale slots of f.
func (g *generator) clearStale(f *frame) {
	for i, v := range f.slots {
		if v == stale {
			g.Mov(f.slot(i), Imm(0))
			g.Remark("no longer needed")
			f.slots[i] = free
		}
	}
}

// A pause is what must be done around a call off the main path, which leaves the frame as it is.
type pause struct {
	stale    []Mem
	pushed   []Reg
	reloaded []Reg // from slots
	from     []Mem
}

func (g *generator) pause() *pause {
	p := &pause{}
	for i, v := range g.slots {
		if v == stale {
			p.stale = append(p.stale, g.slot(i))
		}
	}
	if len(p.stale) > len(g.registers) { // too many to clear at every pause
		g.clearStale(&g.frame)
		p.stale = nil
	}
	for i, v := range g.registers {
		if v == free {
			continue
		}
		if s := g.slotOf(v); s >= 0 {
			p.reloaded, p.from = append(p.reloaded, rts.Registers[i]), append(p.from, g.slot(s))
		} else {
			p.pushed = append(p.pushed, rts.Registers[i])
		}
	}
	return p
}

func (g *generator) during(p *pause, call func()) {
	for _, slot := range p.stale {
		g.Mov(slot, Imm(0))
	}
	for _, r := range p.pushed {
		g.Push(r)
	}
	call()
	for _, r := range slices.Backward(p.pushed) {
		g.Pop(r)
	}
	for i, r := range p.reloaded {
		g.Mov(r, p.from[i])
	}
}
