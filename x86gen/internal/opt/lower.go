package opt

import (
	"slices"

	"pcflab/pcf/source"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/proc"
)

// A lowerer turns the optimised globals that are still in use into procedures.
type lowerer struct {
	*optimiser
	program *proc.Program
	todo    []func() // the globals that have been met and not lowered yet
	names   map[string]int

	captures int
	crowded  *proc.Proc // where they passed maxCaptures
}

// maxCaptures bounds the fields of all closures together. Nesting can make them quadratic in the source.
const maxCaptures = 2_000_000

// A builder writes one procedure.
type builder struct {
	*lowerer
	proc     *proc.Proc
	family   string // the definition that it comes from
	block    *proc.Block
	result   *proc.Block // the join point that takes the result, or nil to return it
	captured []outerBinding

	untouched []proc.Var // the latest thunks, if nothing has been evaluated since
}

func (o *optimiser) lower(p *core.Program, globals map[*core.Def]*variable) (*proc.Program, error) {
	l := &lowerer{optimiser: o, program: &proc.Program{}, names: map[string]int{}}
	for _, check := range p.Checks {
		actual, expected := l.constant(globals[check.Actual]), l.constant(globals[check.Expected])
		l.program.Checks = append(l.program.Checks, proc.Check{Span: check.Span, Actual: actual, Expected: expected})
	}
	if p.Main != nil {
		main := l.constant(globals[p.Main])
		l.program.Main = &main
	}
	for i := 0; i < len(l.todo); i++ {
		l.todo[i]()
	}
	if l.crowded != nil {
		return nil, l.crowded.TooCrowded()
	}
	l.program.Straighten()
	return l.program, l.program.Analyse()
}

func (b *builder) newVar(name string, evaluated bool) proc.Var {
	b.proc.Vars = append(b.proc.Vars, proc.VarInfo{Name: name, Evaluated: evaluated})
	return proc.Var(len(b.proc.Vars) - 1)
}

// define makes v a variable of this procedure.
func (b *builder) define(v *variable, evaluated bool) proc.Var {
	v.owner, v.local = b, b.newVar(v.name, evaluated)
	return v.local
}

func (b *builder) emit(in *proc.Instr) {
	const remembered = 8
	b.block.Instrs = append(b.block.Instrs, in)
	if in.Opcode > proc.Close {
		b.untouched = nil
	} else if in.Opcode == proc.Close && len(b.untouched) < remembered {
		b.untouched = append(b.untouched, in.Dst)
	}
}

// assign emits an instruction whose result is a value, and returns that.
func (b *builder) assign(name string, in *proc.Instr) proc.Atom {
	in.Dst = b.newVar(name, true)
	b.proc.Vars[in.Dst].Scalar = in.Opcode == proc.Compute
	b.emit(in)
	return proc.Use(in.Dst)
}

// unalias follows the replacements made while lowering.
func unalias(e expr) expr {
	if v, ok := e.(*variable); ok && v.replacement != nil && v.global == nil {
		return v.replacement
	}
	return e
}

func (b *builder) atom(e expr) proc.Atom {
	switch e := unalias(e).(type) {
	case *literal:
		return proc.Atom{Kind: proc.Int, N: e.n}
	case *construct:
		return proc.Atom{Kind: proc.Nullary, Con: e.con}
	case *variable:
		switch {
		case e.global == nil:
			return proc.Use(b.local(e))
		case e.function == nil:
			return b.constant(e)
		}
		return b.assign(e.name, &proc.Instr{Opcode: proc.Close, Proc: b.wrapper(e)})
	}
	panic("opt: not an atom")
}

func (b *builder) atoms(exprs []expr) []proc.Atom {
	atoms := make([]proc.Atom, len(exprs))
	for i, e := range exprs {
		atoms[i] = b.atom(e)
	}
	return atoms
}

func (b *builder) isEvaluated(a proc.Atom) bool {
	return a.Kind != proc.Constant && (a.Kind != proc.Local || b.proc.Vars[a.N].Evaluated)
}

func (b *builder) force(a proc.Atom) proc.Atom {
	if b.isEvaluated(a) {
		return a
	}
	name := "v"
	if a.Kind == proc.Local {
		name = b.proc.Vars[a.N].Name
	}
	return b.assign(name, &proc.Instr{Opcode: proc.Force, Args: []proc.Atom{a}})
}

func (b *builder) operands(p *prim) []proc.Atom {
	args := b.atoms(p.args)
	for i, arg := range args {
		args[i] = b.force(arg)
	}
	return args
}

// within lowers e as the whole of a block.
func (b *builder) within(block *proc.Block, e expr) *proc.Block {
	b.block = block
	for e != nil {
		e = b.statement(e)
	}
	return block
}

// statement lowers the start of e, and returns the rest, or nil at the end of the block.
func (b *builder) statement(e expr) expr {
	switch e := e.(type) {
	case *let:
		if e.name.join {
			return b.join(e)
		}
		b.let(e)
		return e.body
	case *match:
		return b.match(e)
	case *failure:
		b.emit(&proc.Instr{Opcode: proc.Fail, Fault: e.fault, Span: e.fault.Span})
		return nil
	case *variable:
		if e.join {
			b.jump(e.point, nil)
			return nil
		}
	case *app:
		if f := e.fun.(*variable); f.join {
			b.jump(f.point, b.atoms(e.args))
			return nil
		}
	}
	b.tail(e)
	return nil
}

func (b *builder) tail(e expr) {
	switch {
	case b.result != nil && isAtom(e):
		b.jump(b.result, []proc.Atom{b.atom(e)})
	case b.result != nil:
		b.jump(b.result, []proc.Atom{b.evaluate("r", e)})
	default:
		result := b.evaluate("r", e)
		if n := len(b.block.Instrs); n > 0 && result == proc.Use(b.block.Instrs[n-1].Dst) {
			if last := b.block.Instrs[n-1]; last.Opcode >= proc.Force {
				last.Opcode += proc.TailForce - proc.Force
				return
			}
		}
		b.emit(&proc.Instr{Opcode: proc.Return, Args: []proc.Atom{result}})
	}
}

// evaluate emits the code that gives the value of an expression without branches.
func (b *builder) evaluate(name string, e expr) proc.Atom {
	switch e := e.(type) {
	case *prim:
		return b.assign(name, &proc.Instr{Opcode: proc.Compute, Op: e.op, Args: b.operands(e), Span: e.span})
	case *app:
		return b.call(name, e)
	case *lambda:
		return b.assign(name, b.closure("λ", e))
	case *construct:
		if len(e.args) > 0 {
			return b.assign(name, &proc.Instr{Opcode: proc.Build, Con: e.con, Args: b.atoms(e.args), Span: e.span})
		}
	}
	return b.force(b.atom(e))
}

func (b *builder) call(name string, e *app) proc.Atom {
	var result proc.Atom
	args := e.args
	f := unalias(e.fun).(*variable)
	if target := b.direct(f); target != nil && len(args) >= len(target.function.params) {
		n := len(target.function.params)
		passed := b.atoms(args[:n])
		for _, i := range target.function.strict {
			passed[i] = b.force(passed[i])
		}
		passed = append(passed, b.atoms(uses(target.free))...)
		result, args = b.assign(name, &proc.Instr{Opcode: proc.Call, Proc: target.proc, Args: passed, Span: e.span}), args[n:]
	} else {
		result = b.force(b.atom(f))
	}
	for some := range slices.Chunk(args, proc.MaxApplied) {
		passed := append([]proc.Atom{result}, b.atoms(some)...)
		result = b.assign(name, &proc.Instr{Opcode: proc.Apply, Args: passed, Span: e.span})
	}
	return result
}

func (b *builder) match(m *match) expr {
	if p, ok := m.scrutinee.(*prim); ok && len(m.arms) > 0 && m.binder.use.count == 0 {
		b.compare(p, m)
		return nil
	}
	subject := b.evaluate(m.binder.name, m.scrutinee)
	if scrutinee := unalias(m.scrutinee); isAtom(scrutinee) && b.holdsValue(scrutinee) {
		m.binder.replacement = scrutinee
	} else {
		m.binder.owner, m.binder.local = b, subject.Var()
	}
	switch {
	case len(m.arms) == 0:
		return m.fallback
	case len(m.arms) == 1 && m.fallback == nil:
		b.fields(subject, m.arms[0], m.span)
		return m.arms[0].body
	}
	in := &proc.Instr{Opcode: proc.Switch, Args: []proc.Atom{subject}, Span: m.span}
	b.emit(in)
	for _, a := range m.arms {
		b.block = &proc.Block{}
		b.fields(subject, a, m.span)
		in.Cons, in.Blocks = append(in.Cons, a.con), append(in.Blocks, b.within(b.block, a.body))
	}
	if m.fallback != nil {
		in.Blocks = append(in.Blocks, b.within(&proc.Block{}, m.fallback))
	}
	return nil
}

// holdsValue reports whether an atom that is in scope is known to be evaluated.
func (b *builder) holdsValue(e expr) bool {
	v, ok := e.(*variable)
	return !ok || v.global == nil && v.owner.proc.Vars[v.local].Evaluated
}

func (b *builder) fields(subject proc.Atom, a arm, at source.Span) {
	for i, field := range a.fields {
		if field.use.count > 0 {
			dst := b.define(field, false)
			b.emit(&proc.Instr{Opcode: proc.Field, Dst: dst, N: int32(i), Con: a.con, Args: []proc.Atom{subject}, Span: at})
		}
	}
}

// compare branches on a comparison, without making a Bool.
func (b *builder) compare(p *prim, m *match) {
	then, otherwise := m.fallback, m.fallback
	for _, a := range m.arms {
		if a.con == proc.True {
			then = a.body
		} else {
			otherwise = a.body
		}
	}
	in := &proc.Instr{Opcode: proc.If, Op: p.op, Args: b.operands(p), Span: p.span}
	b.emit(in)
	in.Blocks = []*proc.Block{b.within(&proc.Block{}, then), b.within(&proc.Block{}, otherwise)}
}

// join lowers the scope of a join point, and returns its body, to go on with.
func (b *builder) join(e *let) expr {
	f, point := e.value.(*lambda), &proc.Block{}
	for i, param := range f.params {
		point.Params = append(point.Params, b.define(param, param.evaluated || slices.Contains(f.strict, i)))
	}
	e.name.point = point
	in := &proc.Instr{Opcode: proc.Join}
	b.emit(in)
	in.Blocks = []*proc.Block{b.within(&proc.Block{}, e.body), point}
	b.block = point
	return f.body
}

func (b *builder) jump(point *proc.Block, args []proc.Atom) {
	for i, param := range point.Params {
		if b.proc.Vars[param].Evaluated {
			args[i] = b.force(args[i])
		}
	}
	b.emit(&proc.Instr{Opcode: proc.Jump, Args: args, Blocks: []*proc.Block{point}})
}
