package opt

import (
	"cmp"
	"slices"
	"strconv"

	"pcflab/pcf/source"
	"pcflab/x86gen/internal/proc"
)

// A lifted function is a Direct procedure. Its callers evaluate its strict
// arguments, and pass its free variables after the others.
type lifted struct {
	function *lambda
	proc     *proc.Proc
	free     []*variable
}

// An outerBinding is where a variable lived before an inner procedure took it over.
type outerBinding struct {
	variable *variable
	owner    *builder
	local    proc.Var
}

func (l *lowerer) newBuilder(family, name string, role proc.Role, at source.Span) *builder {
	if l.names[name]++; l.names[name] > 1 {
		name += "." + strconv.Itoa(l.names[name])
	}
	p := &proc.Proc{Name: name, Index: len(l.program.Procs), Role: role, Span: at}
	l.program.Procs = append(l.program.Procs, p)
	return &builder{lowerer: l, proc: p, family: family}
}

func (b *builder) inner(name string, role proc.Role, at source.Span) *builder {
	if at.File == nil {
		at = b.proc.Span
	}
	return b.newBuilder(b.family, b.family+"."+name, role, at)
}

// local is v in this procedure, which captures it if it is bound further out.
func (b *builder) local(v *variable) proc.Var {
	if v.owner != b {
		if b.captures++; b.captures > maxCaptures {
			b.crowded = cmp.Or(b.crowded, b.proc)
			return b.newVar(v.name, true) // the result will be thrown away
		}
		b.captured = append(b.captured, outerBinding{v, v.owner, v.local})
		outer := v.owner.proc.Vars[v.local]
		b.proc.Captured = append(b.proc.Captured, b.define(v, outer.Evaluated))
		b.proc.Vars[v.local].Scalar = outer.Scalar
	}
	return v.local
}

// complete lowers the body of the procedure, and returns the variables that it captured.
func (b *builder) complete(body expr) []expr {
	b.proc.Body = b.within(&proc.Block{}, body)
	captured := make([]expr, len(b.captured))
	for i, outer := range b.captured {
		outer.variable.owner, outer.variable.local, captured[i] = outer.owner, outer.local, outer.variable
	}
	return captured
}

// constant is the atom of a global that is evaluated at most once, when it is first needed.
func (l *lowerer) constant(v *variable) proc.Atom {
	if g := v.global; g.constant == 0 {
		b := l.newBuilder(v.name, v.name, proc.Thunk, g.span)
		l.program.Constants = append(l.program.Constants, b.proc)
		g.constant = len(l.program.Constants)
		body := g.body
		if v.function != nil {
			body = v
		}
		l.todo = append(l.todo, func() { b.complete(body) })
	}
	return proc.Atom{Kind: proc.Constant, N: int32(v.global.constant - 1)}
}

// direct is the procedure of a function that can be called without a closure, or nil.
func (l *lowerer) direct(v *variable) *lifted {
	if v.lifted == nil && v.global != nil && v.function != nil {
		b := l.newBuilder(v.name, v.name, proc.Direct, v.global.span)
		v.lifted = &lifted{function: v.function, proc: b.proc}
		l.todo = append(l.todo, func() { b.completeDirect(v.lifted) })
	}
	return v.lifted
}

func (b *builder) completeDirect(f *lifted) {
	for i, param := range f.function.params {
		b.proc.Params = append(b.proc.Params, b.define(param, slices.Contains(f.function.strict, i)))
	}
	for _, v := range f.free {
		b.proc.Params = append(b.proc.Params, b.local(v))
	}
	b.proc.Captured = nil
	b.complete(f.function.body)
}

// wrapper is the Function that stands for a global function where that is passed as a value.
func (b *builder) wrapper(v *variable) *proc.Proc {
	if g := v.global; g.wrapper == nil {
		params := freshVariables("x", len(v.function.params))
		w := b.newBuilder(v.name, v.name+".wrapper", proc.Function, g.span)
		g.wrapper = w.proc
		b.todo = append(b.todo, func() { w.completeFunction(&lambda{params: params, body: &app{v, uses(params), g.span}}) })
	}
	return v.global.wrapper
}

func (b *builder) completeFunction(f *lambda) []expr {
	params, body := f.params, f.body
	if len(params) > proc.MaxClosureParams {
		params, body = params[:proc.MaxClosureParams], &lambda{params: params[proc.MaxClosureParams:], body: body, span: f.span}
	}
	for _, param := range params {
		b.proc.Params = append(b.proc.Params, b.define(param, false))
	}
	return b.complete(body)
}

// closure is the instruction that allocates f.
func (b *builder) closure(name string, f *lambda) *proc.Instr {
	inner := b.inner(name, proc.Function, f.span)
	return &proc.Instr{Opcode: proc.Close, Proc: inner.proc, Args: b.atoms(inner.completeFunction(f)), Span: f.span}
}

// thunk emits the allocation of a suspended e, as dst.
func (b *builder) thunk(dst proc.Var, e expr) {
	inner := b.inner(b.proc.Vars[dst].Name, proc.Thunk, spanOf(e))
	selected := selectedField(e)
	captured := b.atoms(inner.complete(e))
	if len(captured) == 1 {
		inner.proc.Selects = selected
	}
	b.emit(&proc.Instr{Opcode: proc.Close, Dst: dst, Proc: inner.proc, Args: captured, Span: inner.proc.Span})
}

func spanOf(e expr) source.Span {
	switch e := e.(type) {
	case *prim:
		return e.span
	case *app:
		return e.span
	case *match:
		return e.span
	}
	return source.Span{}
}

// selectedField is n if e only takes field n, counted from 1, out of a local
// variable whose type has one constructor. Otherwise it is 0.
func selectedField(e expr) int {
	m, ok := e.(*match)
	if !ok || len(m.arms) != 1 || m.fallback != nil {
		return 0
	}
	field, _ := m.arms[0].body.(*variable)
	if v, ok := m.scrutinee.(*variable); !ok || v.global != nil {
		return 0
	}
	return slices.Index(m.arms[0].fields, field) + 1
}

func (b *builder) let(e *let) {
	v := e.name
	if f, ok := e.value.(*lambda); ok {
		if !b.lift(v, f) {
			dst := b.define(v, true)
			in := b.closure(v.name, f)
			in.Dst = dst
			b.emit(in)
		}
		return
	}
	c, isData := e.value.(*construct)
	switch {
	case e.recursive:
		b.thunk(b.define(v, false), e.value)
	case isData && len(c.args) > 0:
		v.owner, v.local = b, b.evaluate(v.name, c).Var()
	case !b.speculate(v, e.value):
		b.thunk(b.define(v, false), e.value)
	}
}

// lift makes a Direct procedure of a local function, if it is only ever called
// and its free variables fit in the registers that its parameters leave.
func (b *builder) lift(v *variable, f *lambda) bool {
	if int(v.use.minArgs) < len(f.params) {
		return false
	}
	free, ok := freeVariables(f, proc.MaxParams-len(f.params))
	if ok {
		inner := b.inner(v.name, proc.Direct, f.span)
		v.lifted = &lifted{f, inner.proc, free}
		inner.completeDirect(v.lifted)
	}
	return ok
}

// freeVariables finds what an expression that is not lowered yet needs from
// outside, unless that is more than limit variables. Those are the ones with an owner.
// It gives up on a large expression, or nested functions would take quadratic time.
func freeVariables(e expr, limit int) (free []*variable, ok bool) {
	const maxLifted = 3000
	var visit func(expr) bool
	size := 0
	visit = func(e expr) bool {
		size++
		switch v, _ := unalias(e).(*variable); {
		case v == nil || v.global != nil:
		case v.lifted != nil:
			return walkAll(uses(v.lifted.free), visit)
		case v.owner != nil && !slices.Contains(free, v):
			free = append(free, v)
		}
		return len(free) <= limit && size <= maxLifted
	}
	ok = walk(e, visit)
	return free, ok
}
