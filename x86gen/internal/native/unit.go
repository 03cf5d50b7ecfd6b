package native

import (
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/proc"
	"pcflab/x86gen/internal/rts"
)

// A unit is a program being assembled.
type unit struct {
	*rts.Program
	program *proc.Program
	entries []Label // by procedure
	faults  map[source.Span]Label
	needs   rts.Needs
}

func newUnit(out *rts.Program, program *proc.Program) *unit {
	u := &unit{Program: out, program: program, faults: map[source.Span]Label{}}
	for _, p := range program.Procs {
		u.entries = append(u.entries, out.Label("pcf."+p.Name))
	}
	for _, p := range program.Constants {
		u.needs.Constants = append(u.needs.Constants, u.entries[p.Index])
	}
	return u
}

func (u *unit) constant(a proc.Atom) Mem { return Var(u.Constants).Plus(rts.Word * int(a.N)) }

// keep follows a call, and tells the collector which constants are needed after it.
func (u *unit) keep(set proc.ConstantSet) {
	if set != 0 {
		u.Tag(Imm(set))
		u.Remark("a no-op: the constants that are still needed")
	}
}

// start runs the asserts, then prints main.
func (u *unit) start() {
	checks, main := u.program.Checks, u.program.Main
	later := make([]proc.ConstantSet, len(checks)+1)
	if main != nil {
		later[len(checks)] = proc.Constants(*main)
	}
	for i, check := range slices.Backward(checks) {
		later[i] = later[i+1] | proc.Constants(check.Actual, check.Expected)
	}
	u.Heading("The program starts here.")
	u.Place(u.Start)
	for i, check := range checks {
		u.quote(check.Span)
		u.Mov(RDI, u.constant(check.Actual))
		u.Mov(RSI, u.constant(check.Expected))
		u.Mov(EDX, u.Where(check.Span))
		u.Call(u.Check)
		u.keep(later[i+1])
	}
	if main == nil {
		u.Xor(EDI, EDI)
		u.Jmp(u.Exit)
		return
	}
	u.Mov(RDI, u.constant(*main))
	u.Jmp(u.Answer)
}

// fail ends the program with the error that belongs to a place.
func (u *unit) fail(d *diag.Diagnostic) {
	if u.faults[d.Span] == 0 {
		u.faults[d.Span] = u.Message(d)
	}
	u.Mov(EDI, u.faults[d.Span])
	u.Remark(d.Message)
	u.Jmp(u.Fail)
}

// quote puts the line of source at a place in the listing.
func (u *unit) quote(at source.Span) {
	const longest = 160
	if !u.Listed() || at.File == nil {
		return
	}
	line := phrase.Cut(at.WholeLine().Text(), longest)
	u.Comment(fmt.Sprintf("%s:%d: %s", at.File.Name, at.Line(), strings.TrimSpace(line)))
}

// A generator writes the code of one procedure.
type generator struct {
	*unit
	frame
	proc  *proc.Proc
	joins map[*proc.Block]*joinPoint
	later []func() // code that is seldom run, to follow the rest

	allocated int // bytes past the Heap register that are in use already
	unchecked int // bytes allocated since HeapLimit was looked at, or 0 if it must be looked at again
	line      int // the line of source last quoted
}

func (u *unit) procedure(p *proc.Proc) {
	g := &generator{unit: u, proc: p, frame: emptyFrame()}
	if u.Listed() {
		u.Heading(p.Heading())
	}
	g.enter()
	g.block(p.Body, 0)
	for i := 0; i < len(g.later); i++ {
		g.later[i]()
	}
}

// enter counts a step, and finds the parameters and the captured variables.
func (g *generator) enter() {
	p, entry := g.proc, g.entries[g.proc.Index]
	switch p.Role {
	case proc.Direct:
		g.Align(16)
		g.Place(entry)
	case proc.Function:
		rts.Info(g.Assembler, entry, closureSize(p), len(p.Params), p.Keeps)
		g.Cmp(EAX, Imm(len(p.Params)))
		g.J(NE, g.Mismatch)
	case proc.Thunk:
		rts.Info(g.Assembler, entry, closureSize(p), rts.Word*p.Selects, p.Keeps)
	}
	g.mention(p.Span)
	g.countStep()
	for i, param := range p.Params {
		if isLive(p.Body, param) {
			g.registers[i] = param
		}
	}
	for i, v := range p.Captured {
		if isLive(p.Body, v) {
			g.Mov(g.newRegister(v), At(rts.Closure, rts.Word*(1+i)))
		}
	}
	if p.Role == proc.Thunk {
		g.Mov(At(rts.Closure, 0), rts.ThunkHeader(g.BlackHole))
	}
}

func closureSize(p *proc.Proc) int {
	if p.Role == proc.Thunk {
		return rts.ThunkSize(len(p.Captured))
	}
	return rts.Word * (1 + len(p.Captured))
}

func (g *generator) countStep() {
	poll := g.Label("")
	g.Sub(rts.Fuel, Imm(1))
	g.Remark("one step")
	g.J(B, poll)
	resume := g.Here("")
	g.later = append(g.later, func() {
		g.Place(poll)
		g.Comment("Ask for more steps.")
		g.Mov(EAX, resume)
		g.Jmp(g.Poll)
	})
}

// mention quotes the line of a place, unless that was the last one quoted.
func (g *generator) mention(at source.Span) {
	if g.Listed() && at.File != nil && at.Line() != g.line {
		g.line = at.Line()
		g.quote(at)
	}
}

// block writes b. The label next, if there is one, will be placed right after it.
func (g *generator) block(b *proc.Block, next Label) {
	for _, in := range b.Instrs {
		if g.Listed() && in.Opcode != proc.Join && in.Opcode != proc.Jump {
			g.mention(in.Span)
			g.Comment("  " + g.program.Describe(g.proc, in))
		}
		if in.Opcode > proc.Close {
			g.moveHeap()
		}
		g.instruction(in, next)
	}
}

func (g *generator) instruction(in *proc.Instr, next Label) {
	switch in.Opcode {
	case proc.Compute:
		g.compute(in)
	case proc.Select:
		g.choose(in)
	case proc.Field:
		g.field(in)
	case proc.Build:
		g.build(in)
	case proc.Close:
		g.close(in)
	case proc.Force:
		g.force(in)
	case proc.Call, proc.Apply:
		g.call(in)
	case proc.Return, proc.TailForce:
		g.leave(in)
	case proc.TailCall, proc.TailApply:
		g.tailCall(in)
	case proc.If:
		g.branch(in, next)
	case proc.Switch:
		g.dispatch(in, next)
	case proc.Ready:
		g.ready(in, next)
	case proc.Join:
		g.join(in, next)
	case proc.Jump:
		g.jump(in, next)
	case proc.Fail:
		g.fail(in.Fault)
	}
}
