package opt

import (
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/x86gen/internal/proc"
)

// A simplifier makes one pass over one definition, after a survey. It is a
// partial evaluator: it carries what will be done with a value down to where
// the value is made, and writes out only what it cannot do now.
type simplifier struct {
	*optimiser
	global  *global
	out     *expr // where the next piece of output goes
	block   blockCost
	facts   []*variable // those whose alias or data holds only in the present branch
	inlined bool
}

// A blockCost sums up the output since the innermost lazy value began.
type blockCost struct {
	lets, prims int
	works       bool // it evaluates, calls or branches
}

// A continuation is what is done with a value: it is applied to args, or matched.
// The nil continuation returns it.
type continuation struct {
	args     []expr
	span     source.Span
	match    *match
	next     *continuation
	copyable bool // it is small, and may be used in several branches
}

// simplify reports whether it inlined anything, after which another pass will find more to do.
func (o *optimiser) simplify(g *global) bool {
	s := simplifier{optimiser: o, global: g}
	s.into(&g.body, survey(g.body), nil)
	return s.inlined
}

// into simplifies e, in a scope of its own, into a place.
func (s *simplifier) into(place *expr, e expr, k *continuation) {
	s.intoKnowing(place, e, k, len(s.facts))
}

// intoKnowing is into, after which all but the first known facts are forgotten.
func (s *simplifier) intoKnowing(place *expr, e expr, k *continuation, known int) {
	out, block := s.out, s.block
	s.out = place
	s.run(e, k)
	s.forget(known)
	s.out, s.block = out, block
}

func (s *simplifier) forget(known int) {
	for _, v := range s.facts[known:] {
		v.alias, v.data = nil, nil
	}
	s.facts = s.facts[:known]
}

// run simplifies until the output is complete. Each rule returns what to go on
// with, or nil, so a long chain of bindings takes no stack.
func (s *simplifier) run(e expr, k *continuation) {
	for e != nil {
		e, k = s.step(e, k)
	}
}

func (s *simplifier) step(e expr, k *continuation) (expr, *continuation) {
	switch e := e.(type) {
	case *variable:
		return s.variable(e, k)
	case *prim:
		return s.deliver(s.prim(e), k)
	case *construct:
		return s.construct(e, k)
	case *lambda:
		if k != nil && k.match == nil {
			return s.beta(e, k)
		}
		s.lambda(e)
	case *app:
		if j, ok := e.fun.(*variable); ok && j.join {
			return s.jump(j, e.args, k)
		}
		return e.fun, applyTo(e.args, e.span, k)
	case *let:
		return s.let(e, k)
	case *match:
		return e.scrutinee, &continuation{match: e, next: k}
	case *failure:
		return s.finish(e)
	}
	return s.deliver(e, k)
}

func applyTo(args []expr, at source.Span, k *continuation) *continuation {
	if len(args) == 0 {
		return k
	}
	if k != nil && k.match == nil {
		args, k = append(args[:len(args):len(args)], k.args...), k.next
	}
	return &continuation{args: args, span: at, next: k}
}

func (s *simplifier) finish(e expr) (expr, *continuation) {
	*s.out = e
	return nil, nil
}

// deliver hands a simplified expression to its continuation.
func (s *simplifier) deliver(e expr, k *continuation) (expr, *continuation) {
	switch {
	case k == nil:
		return s.finish(e)
	case k.match != nil:
		return s.match(e, s.matchOf(k), k.next)
	}
	f, ok := e.(*variable)
	if !ok {
		f = fresh("f")
		s.emitStrict(f, e)
	}
	return s.call(f, k)
}

func (s *simplifier) variable(v *variable, k *continuation) (expr, *continuation) {
	if v.join {
		return s.jump(v, nil, k)
	}
	if moved := s.take(v); moved != nil {
		return moved, k
	}
	return s.deliver(resolve(v), k)
}

// take returns the value of a variable that is not bound in the output, or nil.
func (s *simplifier) take(v *variable) expr {
	if v.template != nil {
		return s.instance(v.template)
	}
	moved := v.pending
	v.pending = nil
	return moved
}

// instance is a copy of some output, ready to be simplified again.
func (s *simplifier) instance(e expr) expr { return survey(s.clone(e)) }

// resolve is the best atom known for an atom.
func resolve(e expr) expr {
	v, ok := e.(*variable)
	if ok && v.replacement != nil {
		e = v.replacement
		v, ok = e.(*variable)
	}
	if ok && v.alias != nil {
		e, v = v.alias, v.alias
	}
	if ok && v.data != nil && len(v.data.args) == 0 {
		return v.data
	}
	return e
}

// lambda simplifies a function in place.
func (s *simplifier) lambda(f *lambda) {
	for _, param := range f.params {
		param.reset(false)
	}
	s.into(&f.body, f.body, nil)
	if inner, ok := f.body.(*lambda); ok && len(f.params)+len(inner.params) <= proc.MaxParams {
		f.params, f.body = append(f.params[:len(f.params):len(f.params)], inner.params...), inner.body
	}
}

// reset forgets what an earlier pass knew about a variable that is being bound.
func (v *variable) reset(evaluated bool) {
	v.evaluated, v.function, v.data, v.computed, v.size = evaluated, nil, nil, nil, 0
}

// beta applies a function that is written out.
func (s *simplifier) beta(f *lambda, k *continuation) (expr, *continuation) {
	n := min(len(f.params), len(k.args))
	partial := n < len(f.params)
	for i, param := range f.params[:n] {
		param.use.inLambda = param.use.inLambda || partial
		s.bind(param, k.args[i])
	}
	if partial {
		return &lambda{params: f.params[n:], body: f.body, span: f.span}, k.next
	}
	return f.body, applyTo(k.args[n:], k.span, k.next)
}

func (s *simplifier) construct(c *construct, k *continuation) (expr, *continuation) {
	if k == nil || k.match == nil {
		s.atomise(c.args)
		return s.deliver(c, k)
	}
	m := s.matchOf(k)
	if m.binder.use.count > 0 {
		s.atomise(c.args)
		return s.match(c, m, k.next)
	}
	return s.knownArm(m, c), k.next
}

// prim folds constants, and drops operations that do nothing.
func (s *simplifier) prim(p *prim) expr {
	s.atomise(p.args)
	x, xKnown := p.args[0].(*literal)
	y, yKnown := p.args[len(p.args)-1].(*literal)
	switch {
	case xKnown && yKnown:
		return fold(p, x.n, y.n)
	case xKnown && (p.op == value.Add || p.op == value.Mul || p.op == value.Eq || p.op == value.Ne):
		p.args[0], p.args[1], y = p.args[1], x, x
	case !yKnown:
		return p
	}
	switch p.op {
	case value.Add, value.Sub:
		if y.n == 0 {
			return p.args[0]
		}
	case value.Mul, value.Div:
		if y.n == 1 {
			return p.args[0]
		}
	case value.Eq, value.Ne:
		if y.n == 0 {
			s.testLowBits(p)
		}
	}
	return p
}

func fold(p *prim, x, y int32) expr {
	if p.op == proc.BitAnd {
		return &literal{x & y}
	}
	n, ok := p.op.Compute(x, y)
	switch {
	case !ok:
		return p
	case proc.IsComparison(p.op):
		return boolean(n != 0)
	}
	return &literal{n}
}

// testLowBits turns x % 2ⁿ = 0 into a test of the low bits of x, whatever its sign.
func (s *simplifier) testLowBits(p *prim) {
	v, ok := p.args[0].(*variable)
	if !ok || v.computed == nil || v.computed.op != value.Rem {
		return
	}
	if d, ok := v.computed.args[1].(*literal); ok && d.n > 0 && d.n&(d.n-1) == 0 {
		bits := fresh("bits")
		s.emitStrict(bits, &prim{proc.BitAnd, []expr{v.computed.args[0], &literal{d.n - 1}}, p.span})
		p.args[0] = bits
	}
}
