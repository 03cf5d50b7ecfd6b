package opt

import "pcflab/x86gen/internal/proc"

const (
	// maxEager is how many operations are worth doing at once to save a thunk.
	maxEager = 12
	// A thunk of at most maxCopied nodes is made in each of up to maxCopies
	// branches that use it, rather than before them all.
	maxCopied, maxCopies = 16, 4
)

func (s *simplifier) let(e *let, k *continuation) (expr, *continuation) {
	v := e.name
	switch {
	case v.join:
		return e.body, s.joinPoint(v, e.value.(*lambda), k)
	case e.recursive:
		s.bindRecursive(e)
	case v.strict && !v.use.once():
		v.strict = false
		return strictLet(v, e.value, e.body), k
	default:
		s.bind(v, e.value)
	}
	return e.body, k
}

// bind gives v a lazy value that has not been simplified yet.
func (s *simplifier) bind(v *variable, e expr) {
	v.strict = false
	if v.use.count == 0 {
		return
	}
	e = s.unwrap(e)
	f, isFunction := e.(*lambda)
	switch {
	case isAtom(e):
		v.replacement = resolve(e)
	case isFunction && f.opaque:
		s.bindLazily(v, e)
	case v.use.once(), isFunction && v.use.count == 1 && int(v.use.minArgs) >= len(f.params):
		v.pending = e
	default:
		if isFunction {
			f.raise(int(v.use.minArgs))
		}
		if atom := s.bindLazily(v, e); atom != nil && atom != expr(v) {
			v.replacement = atom
		}
	}
}

// unwrap looks through variables whose values move to their uses.
func (s *simplifier) unwrap(e expr) expr {
	for {
		v, ok := e.(*variable)
		if !ok {
			return e
		}
		if e = s.take(v); e == nil {
			return v
		}
	}
}

// raise gives a function more parameters. That is safe when every call has the
// arguments for them, as then no partial application can share work.
func (f *lambda) raise(arity int) {
	if missing := min(arity, proc.MaxParams) - len(f.params); missing > 0 {
		extra := freshVariables("x", missing)
		f.params = append(f.params[:len(f.params):len(f.params)], extra...)
		f.body = &app{f.body, uses(extra), f.span}
	}
}

// atomise turns arguments into atoms, in place. It goes from the right so that
// a long list is built from its end, with few values waiting.
func (s *simplifier) atomise(args []expr) {
	for i := len(args) - 1; i >= 0; i-- {
		args[i] = s.atom(args[i])
	}
}

func (s *simplifier) atom(e expr) expr {
	name := "a"
	if v, ok := e.(*variable); ok {
		name = v.name
	}
	if e = s.unwrap(e); isAtom(e) {
		return resolve(e)
	}
	return s.bindLazily(fresh(name), e)
}

// bindLazily simplifies e, and returns an atom for it: v, if it needs a name.
// It returns nil if e is to be copied to the uses of v instead.
func (s *simplifier) bindLazily(v *variable, e expr) expr {
	var first expr
	out, outer, known := s.out, s.block, len(s.facts)
	s.out, s.block = &first, blockCost{}
	s.run(e, nil)
	s.forget(known)
	last, cost := s.out, s.block
	s.out, s.block = out, outer

	result := *last
	cheap := isValue(result) || (isAtom(result) || isTotal(result)) && cost.lets == 0 && cost.prims < maxEager
	if cost.works || !cheap {
		return s.suspend(v, first)
	}
	// Nothing on the way to the result can fail or take long, so it needs no thunk.
	if last != &first {
		*s.out, s.out = first, last
		s.block.lets += cost.lets
		s.block.prims += cost.prims
	}
	if isAtom(result) {
		return result
	}
	s.emitStrict(v, result)
	return v
}

func (s *simplifier) suspend(v *variable, e expr) expr {
	if u := &v.use; !u.shared && !u.inLambda && u.count <= maxCopies && sizeOf(e, maxCopied) <= maxCopied {
		v.template, s.inlined = e, true
		return nil
	}
	v.reset(false)
	s.emitLet(&let{name: v, value: e})
	return v
}

func (s *simplifier) bindRecursive(e *let) {
	v := e.name
	f, isFunction := e.value.(*lambda)
	v.reset(isFunction)
	out := &let{name: v, value: e.value, recursive: true}
	if isFunction {
		f.raise(int(v.use.minArgs))
		v.function = f
		s.lambda(f)
	} else {
		s.into(&out.value, e.value, nil)
	}
	s.emitLet(out)
}

func (s *simplifier) emitLet(l *let) {
	*s.out, s.out = l, &l.body
	s.block.lets++
}

// emitStrict binds v to the value of e, which is simplified and not a value with a name.
func (s *simplifier) emitStrict(v *variable, e expr) {
	v.reset(true)
	switch e := e.(type) {
	case *lambda:
		if v.function = e; !e.opaque {
			v.size = sizeOf(e, maxInlined)
		}
		s.emitLet(&let{name: v, value: e})
		return
	case *construct:
		if e.con != proc.Kept { // the collector may change that
			v.data = e
		}
		s.emitLet(&let{name: v, value: e})
		return
	case *prim:
		v.computed = e
	case *variable:
		s.learnValue(e, v)
	}
	m := strictLet(v, e, nil)
	*s.out, s.out = m, &m.fallback
	if isTotal(e) {
		s.block.prims++
	} else {
		s.block.works = true
	}
}

// learnValue notes that the thunk in v has been evaluated, to value.
func (s *simplifier) learnValue(v, value *variable) {
	if v.global == nil {
		v.alias, s.facts = value, append(s.facts, v)
	}
}
