package opt

import (
	"math"
	"sort"
)

// A usage is how a variable is used in its scope.
type usage struct {
	count            int32
	minArgs, maxArgs int32 // the fewest and the most arguments that it is given
	shared           bool  // one run may meet two of the uses
	inLambda         bool  // a use is inside a function, and so may be met many times
	nonTail          bool

	depth, context int32 // of its binding
	lastSeen       int32
}

// once reports whether the variable's value can move to its only use at no cost.
func (u *usage) once() bool { return u.count == 1 && !u.inLambda }

// A surveyor is the occurrence analysis. On its way it drops bindings that are
// never used, and makes a join point of each that is only used in tail calls.
type surveyor struct {
	depth    int32 // functions around the present place
	contexts int32 // two places have one context if a result at either is a result of the same thing
	clock    int32
	forks    []fork
}

// A fork is a match around the present place, with the times at which its
// first branch and its present branch began.
type fork struct{ first, present int32 }

func survey(e expr) expr {
	var s surveyor
	return s.apart(e)
}

// apart surveys an expression that is not in tail position.
func (s *surveyor) apart(e expr) expr {
	s.contexts++
	return s.expr(e, s.contexts)
}

func (s *surveyor) all(exprs []expr) {
	for i, e := range exprs {
		exprs[i] = s.apart(e)
	}
}

func (s *surveyor) declare(context int32, vars ...*variable) {
	for _, v := range vars {
		v.use = usage{minArgs: math.MaxInt32, depth: s.depth, context: context}
	}
}

func (s *surveyor) note(v *variable, args int, context int32) {
	u := &v.use
	if v.global != nil {
		return
	}
	u.shared = u.shared || u.count > 0 && !s.inEarlierBranch(u.lastSeen)
	u.inLambda = u.inLambda || s.depth != u.depth
	u.nonTail = u.nonTail || context != u.context
	u.minArgs, u.maxArgs = min(u.minArgs, int32(args)), max(u.maxArgs, int32(args))
	u.count++
	u.lastSeen = s.clock
	s.clock++
}

func (s *surveyor) inEarlierBranch(time int32) bool {
	i := sort.Search(len(s.forks), func(i int) bool { return s.forks[i].first > time })
	return i > 0 && time < s.forks[i-1].present
}

func (s *surveyor) expr(e expr, context int32) expr {
	switch e := e.(type) {
	case *variable:
		s.note(e, 0, context)
	case *prim:
		s.all(e.args)
	case *construct:
		s.all(e.args)
	case *lambda:
		s.depth++
		s.declare(0, e.params...)
		e.body = s.apart(e.body)
		s.depth--
	case *app:
		if f, ok := e.fun.(*variable); ok {
			s.note(f, len(e.args), context)
		} else {
			e.fun = s.apart(e.fun)
		}
		s.all(e.args)
	case *let:
		return s.let(e, context)
	case *match:
		return s.match(e, context)
	}
	return e
}

func (s *surveyor) let(e *let, context int32) expr {
	v := e.name
	s.declare(context, v)
	e.body = s.expr(e.body, context)
	count := v.use.count
	if count == 0 {
		return e.body
	}
	if !e.recursive && !v.join && !v.use.nonTail && count > 1 {
		makeJoin(e)
	}
	if v.join {
		point := e.value.(*lambda)
		s.declare(0, point.params...)
		point.body = s.expr(point.body, context)
		return e
	}
	e.value = s.apart(e.value)
	e.recursive = v.use.count > count
	return e
}

// makeJoin makes a join point of a let whose uses are all in tail position, if
// they agree with it on the number of arguments.
func makeJoin(e *let) {
	u := &e.name.use
	if f, ok := e.value.(*lambda); ok {
		e.name.join = int(u.minArgs) == len(f.params) && u.maxArgs == u.minArgs
	} else if u.maxArgs == 0 {
		e.name.join, e.value = true, &lambda{body: e.value}
	}
}

func (s *surveyor) match(e *match, context int32) expr {
	s.declare(0, e.binder)
	for _, a := range e.arms {
		s.declare(0, a.fields...)
	}
	if len(e.arms) == 0 {
		e.fallback = s.expr(e.fallback, context)
		if e.binder.use.count == 0 && isTotal(e.scrutinee) {
			return e.fallback
		}
		e.absorb()
	} else {
		s.forks = append(s.forks, fork{first: s.clock})
		e.branches(func(body *expr) {
			s.forks[len(s.forks)-1].present = s.clock
			*body = s.expr(*body, context)
		})
		s.forks = s.forks[:len(s.forks)-1]
	}
	if len(e.arms) == 0 && e.fallback == expr(e.binder) {
		return s.expr(e.scrutinee, context)
	}
	e.scrutinee = s.apart(e.scrutinee)
	return e
}

// absorb makes one match of a strict let and a match on its value right after it.
func (m *match) absorb() {
	inner, ok := m.fallback.(*match)
	if ok && inner.scrutinee == expr(m.binder) && len(inner.arms) > 0 && inner.binder.use.count == 0 {
		m.arms, m.fallback, m.span = inner.arms, inner.fallback, inner.span
		m.binder.use.count--
	}
}
