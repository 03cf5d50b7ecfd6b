package opt

import (
	"slices"
	"strconv"

	"pcflab/x86gen/internal/proc"
)

// The largest function that is inlined, in nodes, by what is gained.
const (
	inlinedAnywhere = 24  // only the call
	inlinedOnData   = 64  // a match on a known constructor, inside it or on its result
	maxInlined      = 300 // a call to a known function
)

// maxUnrolled is how many nodes a function may gain by being inlined into itself.
const maxUnrolled = 180

// call applies f to the arguments of k.
func (s *simplifier) call(f *variable, k *continuation) (expr, *continuation) {
	if f.function != nil {
		if e, next := s.knownCall(f, k); e != nil {
			return e, next
		}
	}
	args := slices.Clone(k.args)
	s.atomise(args)
	call := &app{f, args, k.span}
	if k.next == nil {
		return s.finish(call)
	}
	return s.deliver(call, k.next)
}

// knownCall returns something better than a plain call, if there is anything.
func (s *simplifier) knownCall(f *variable, k *continuation) (expr, *continuation) {
	arity := len(f.function.params)
	if len(k.args) < arity {
		return s.partial(f, k), k.next
	}
	if f.size > 0 && f.size <= s.worthInlining(k) && s.spend(f.size) {
		return s.instance(f.function), k
	}
	if g := f.global; g != nil && g.done && g.size <= maxInlined {
		if arity < len(k.args) && arity < proc.MaxParams {
			return s.raised(f, min(len(k.args), proc.MaxParams)), k
		}
		if specialises(g, k.args) && s.spend(g.size) {
			return survey(s.loopOf(f)), k
		}
	}
	return strictCall(f, k), k.next
}

// spend takes fuel for a copy of a function. The fuel keeps the output linear
// in the input, and ends the inlining of a function that is applied to itself.
func (s *simplifier) spend(size int) bool {
	if s.global.fuel < size {
		return false
	}
	s.global.fuel -= size
	s.inlined = true
	return true
}

func (s *simplifier) worthInlining(k *continuation) int {
	limit := inlinedAnywhere
	if k.next != nil && k.next.match != nil && len(k.next.match.arms) > 0 {
		limit = inlinedOnData
	}
	for _, arg := range k.args {
		if isFunction(arg) {
			return maxInlined
		}
		if _, ok := peek(arg).(*construct); ok {
			limit = inlinedOnData
		}
	}
	return limit
}

// peek is what is known of an argument that is not simplified yet.
func peek(e expr) expr {
	if v, ok := e.(*variable); ok && v.pending != nil {
		return v.pending
	}
	e = resolve(e)
	if v, ok := e.(*variable); ok && v.function != nil {
		return v.function
	} else if ok && v.data != nil {
		return v.data
	}
	return e
}

// isFunction reports whether an argument is a known function, or a partial application of one.
func isFunction(e expr) bool {
	switch e := peek(e).(type) {
	case *lambda:
		return true
	case *app:
		f, ok := peek(e.fun).(*lambda)
		return ok && len(e.args) < len(f.params)
	}
	return false
}

// partial turns a partial application into a function. Its arguments are named
// outside, so that all calls share them.
func (s *simplifier) partial(f *variable, k *continuation) expr {
	args := slices.Clone(k.args)
	s.atomise(args)
	var rest []*variable
	for _, param := range f.function.params[len(args):] {
		rest = append(rest, fresh(param.name))
	}
	return &lambda{params: rest, body: &app{f, append(args, uses(rest)...), k.span}, span: k.span}
}

// strictCall evaluates the arguments that f surely needs before the call, so
// that they need no thunks. It returns nil if all are values already.
func strictCall(f *variable, k *continuation) expr {
	var call *app
	var e expr
	for _, i := range slices.Backward(f.function.strict) {
		if arg := k.args[i]; isAtom(arg) && isValue(resolve(arg)) && !moves(arg) {
			continue
		}
		if call == nil {
			call = &app{f, slices.Clone(k.args), k.span}
			e = call
		}
		v := fresh(f.function.params[i].name)
		e, call.args[i] = strictLet(v, k.args[i], e), v
	}
	return e
}

func moves(e expr) bool {
	v, ok := e.(*variable)
	return ok && (v.pending != nil || v.template != nil)
}

// raised is a copy of a function that takes at once the arguments of the
// function that it returns: arity raising. Only calls that have them all use the
// copy, so no sharing is lost.
func (o *optimiser) raised(f *variable, arity int) *variable {
	if f.global.origin != nil {
		f = f.global.origin
	}
	g := f.global
	if g.raised[arity] == nil {
		wider := &variable{name: f.name + "/" + strconv.Itoa(arity), use: usage{minArgs: int32(arity)}}
		wider.global = &global{body: o.clone(g.body), span: g.span, origin: f}
		if g.raised == nil {
			g.raised = map[int]*variable{}
		}
		g.raised[arity] = wider
		o.optimise([]*variable{wider})
	}
	return g.raised[arity]
}

// specialises reports whether a call gives a known function to a parameter that
// stays the same all through the recursion.
func specialises(g *global, args []expr) bool {
	for i, static := range g.static {
		if static && isFunction(args[i]) {
			return true
		}
	}
	return false
}

// staticParams finds the parameters that every recursive call of f passes on
// unchanged. It returns nil if f uses itself in another way, or none changes.
func staticParams(f *variable) []bool {
	params := f.function.params
	static := slices.Repeat([]bool{true}, len(params))
	valueOf := map[expr]expr{}
	mentions, calls := 0, 0
	walk(f.function, func(e expr) bool {
		switch e := e.(type) {
		case *variable:
			if e == f {
				mentions++
			}
		case *match:
			valueOf[e.binder] = e.scrutinee
		case *app:
			if e.fun == expr(f) && len(e.args) >= len(params) {
				calls++
				for i, param := range params {
					static[i] = static[i] && (e.args[i] == expr(param) || valueOf[e.args[i]] == expr(param))
				}
			}
		}
		return true
	})
	if mentions > calls || !slices.Contains(static, false) {
		return nil
	}
	return static
}

// loopOf is a copy of f whose recursion is a local function of the parameters
// that change: the static argument transformation. Inlining it specialises f.
func (o *optimiser) loopOf(f *variable) expr {
	static := f.global.static
	copied := o.clone(f.function).(*lambda)
	name := fresh(f.name)
	walk(copied, func(e expr) bool {
		if call, ok := e.(*app); ok && call.fun == expr(f) {
			var args []expr
			for i, arg := range call.args {
				if i >= len(static) || !static[i] {
					args = append(args, arg)
				}
			}
			call.fun, call.args = name, args
		}
		return true
	})
	loop, start := &lambda{body: copied.body, span: copied.span}, &app{fun: name, span: copied.span}
	outer := &lambda{body: &let{name, loop, start, true}, span: copied.span}
	for i, param := range copied.params {
		if !static[i] {
			loop.params, param = append(loop.params, param), fresh(param.name)
			start.args = append(start.args, param)
		}
		outer.params = append(outer.params, param)
	}
	return outer
}

// unroll inlines a small function once into itself, wherever it waits for its
// own result, which halves the calls and returns. It reports whether it did.
func (o *optimiser) unroll(f *variable) bool {
	if f.function == nil {
		return false
	}
	size := sizeOf(f.function, maxUnrolled)
	var calls []*app
	walk(f.function, func(e expr) bool {
		if m, ok := e.(*match); ok {
			if call, ok := m.scrutinee.(*app); ok && call.fun == expr(f) && len(call.args) == len(f.function.params) {
				calls = append(calls, call)
			}
		}
		return size <= maxUnrolled
	})
	if len(calls) == 0 || size*len(calls) > maxUnrolled || suspends(f.function.body) {
		return false
	}
	original := o.clone(f.function)
	for _, call := range calls {
		call.fun = o.clone(original)
	}
	return true
}

// suspends reports whether e makes thunks or closures, beside which a call costs little.
func suspends(e expr) bool {
	return !walk(e, func(e expr) bool {
		l, ok := e.(*let)
		return !ok || l.name.join || l.name.data != nil
	})
}
