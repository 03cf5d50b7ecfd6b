package native

import (
	"slices"

	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
	"pcflab/x86gen/internal/rts"
)

// allocate takes size bytes, and returns their offset from the Heap register.
// The nursery has slack past its limit, so one look at the limit does for all
// that is allocated until the next call, whatever its size.
func (g *generator) allocate(in *proc.Instr, size int) int {
	if g.unchecked == 0 {
		full, p := g.Label(""), g.pause()
		g.Cmp(rts.Heap, Var(g.HeapLimit))
		g.J(A, full)
		resume := g.Here("")
		g.later = append(g.later, func() {
			g.Place(full)
			g.Comment("The nursery is full.")
			g.during(p, func() {
				g.Call(g.Collect)
				g.keep(in.Keeps | in.Needs())
			})
			g.Jmp(resume)
		})
	}
	g.makeRoom(in.Args)
	g.allocated += size
	g.unchecked += size
	g.needs.Allocation = max(g.needs.Allocation, g.unchecked)
	return g.allocated - size
}

// moveHeap moves the Heap register past what has been allocated.
func (g *generator) moveHeap() {
	if g.allocated > 0 {
		g.Add(rts.Heap, Imm(g.allocated))
		g.allocated = 0
	}
}

func (g *generator) build(in *proc.Instr) {
	shape := g.Types.Shape(in.Con)
	at := g.allocate(in, shape.Size)
	if shape.FirstField > 0 {
		g.Mov(At(rts.Heap, at), shape.Header)
	}
	for i, arg := range in.Args {
		g.store(At(rts.Heap, at+shape.FirstField+rts.Word*i), g.placeOf(arg))
	}
	g.release(in.Args)
	g.Lea(g.pick(in.Dst, 0), At(rts.Heap, at+shape.Tag))
}

func (g *generator) close(in *proc.Instr) {
	at, code, isThunk := g.allocate(in, closureSize(in.Proc)), g.entries[in.Proc.Index], in.Proc.Role == proc.Thunk
	field := func(i int) Mem { return At(rts.Heap, at+rts.Word*(1+i)) }
	if isThunk {
		g.Mov(At(rts.Heap, at), rts.ThunkHeader(code))
	} else {
		g.Mov(At(rts.Heap, at), code)
	}
	if isThunk && len(in.Args) == 0 {
		g.Mov(field(0), Imm(0))
	}
	self := slices.Index(in.Args, proc.Use(in.Dst))
	for i, arg := range in.Args {
		if i != self {
			g.store(field(i), g.placeOf(arg))
		}
	}
	g.release(in.Args)
	r := g.pick(in.Dst, 0)
	g.Lea(r, At(rts.Heap, at))
	if isThunk {
		g.Not(r)
	}
	if self >= 0 {
		g.Mov(field(self), r)
	}
}

func (g *generator) field(in *proc.Instr) {
	shape := g.Types.Shape(in.Con)
	g.makeRoom(in.Args)
	object := g.loaded(g.placeOf(in.Args[0]), RAX)
	g.release(in.Args)
	g.Mov(g.pick(in.Dst, 0), At(object, shape.FirstField+rts.Word*int(in.N)-shape.Tag))
}

// force tests a word's sign. The code for a thunk is out of line, and makes the
// update itself, so that the thunk's code can end in a tail call.
func (g *generator) force(in *proc.Instr) {
	g.makeRoom(in.Args)
	from := g.placeOf(in.Args[0])
	g.release(in.Args)
	r := g.pick(in.Dst, from.register)
	g.load(r, from)
	p := g.pause()
	p.pushed = slices.DeleteFunc(p.pushed, func(other Reg) bool { return other == r })
	thunk := g.Label("")
	g.Test(r, r)
	g.J(S, thunk)
	resume := g.Here("")
	g.unchecked = 0
	g.later = append(g.later, func() {
		g.Place(thunk)
		g.Comment("A thunk: take its value if it has one, or else run it and update it.")
		g.Mov(RAX, r)
		g.lookInside(r, resume)
		g.during(p, func() {
			g.Push(RAX)
			rts.ThunkCode(g.Assembler, r)
			g.Call(r)
			g.keep(in.Keeps)
			g.Update(g.Assembler)
		})
		g.Mov(r, rts.Result)
		g.Jmp(resume)
	})
}

// lookInside loads the first word of the thunk in r, and jumps if that is its
// value. It leaves the thunk's address in the Closure register.
func (g *generator) lookInside(r Reg, evaluated Label) {
	g.Mov(rts.Closure, r)
	g.Not(rts.Closure)
	g.Mov(r, At(rts.Closure, 0))
	g.Test(r, r)
	g.J(NS, evaluated)
}
