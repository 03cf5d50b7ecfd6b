package opt

import (
	"slices"

	"pcflab/x86gen/internal/proc"
)

const (
	maxJumpCopy    = 4  // the size of a join point that is no larger than a jump to it
	maxCopiedWidth = 32 // the arms and fields of a match that case of case copies
)

// matchOf is the match of a continuation, for one use.
func (s *simplifier) matchOf(k *continuation) *match {
	if k.copyable {
		return s.instance(k.match).(*match)
	}
	return k.match
}

// match goes on with m, whose scrutinee has been simplified to e.
func (s *simplifier) match(e expr, m *match, k *continuation) (expr, *continuation) {
	subject := m.binder
	switch {
	case isAtom(e) && isValue(e):
		m.binder.replacement = e
		if c, ok := e.(*construct); ok {
			return s.knownArm(m, c), k
		}
		subject, _ = e.(*variable)
	case isValue(e):
		s.emitStrict(m.binder, e)
	case len(m.arms) > 0:
		m.binder.reset(true)
		if v, ok := e.(*variable); ok {
			s.learnValue(v, m.binder)
		}
		m.scrutinee = e
		return s.branch(m, m.binder, k)
	case isComparison(e) && m.binder.use.once():
		m.binder.pending = e // so that it can meet the branch on it
	default:
		s.emitStrict(m.binder, e)
	}
	switch {
	case len(m.arms) == 0:
		return m.fallback, k
	case subject.data != nil:
		return s.knownArm(m, subject.data), k
	}
	m.scrutinee, m.binder = subject, fresh("v")
	return s.branch(m, subject, k)
}

func isComparison(e expr) bool {
	p, ok := e.(*prim)
	return ok && proc.IsComparison(p.op)
}

// knownArm picks the branch of m for a known constructor.
func (s *simplifier) knownArm(m *match, c *construct) expr {
	for _, a := range m.arms {
		if a.con == c.con {
			for i, field := range a.fields {
				s.bind(field, c.args[i])
			}
			return a.body
		}
	}
	return m.fallback
}

// branch writes out m, and pushes the continuation into its branches: case of case.
func (s *simplifier) branch(m *match, subject *variable, k *continuation) (expr, *continuation) {
	returning := 0
	m.branches(func(body *expr) {
		if _, fails := (*body).(*failure); !fails {
			returning++
		}
	})
	if returning > 1 {
		k = s.copyable(k, m)
	}
	s.block.works = true
	for i := range m.arms {
		a, known := &m.arms[i], len(s.facts)
		for _, field := range a.fields {
			field.reset(false)
		}
		subject.data, s.facts = &construct{con: a.con, args: uses(a.fields)}, append(s.facts, subject)
		s.intoKnowing(&a.body, a.body, k, known)
	}
	if m.fallback != nil {
		s.into(&m.fallback, m.fallback, k)
	}
	return s.finish(m)
}

// copyable makes a continuation small, by naming its arguments and making
// join points of its branches. They are bound outside m, if there is one, and so
// may not know of its binder.
func (s *simplifier) copyable(k *continuation, m *match) *continuation {
	if m != nil {
		if v, ok := m.scrutinee.(*variable); ok && v.alias != nil {
			v.alias = nil
			defer func() { v.alias = m.binder }()
		}
	}
	if k == nil || k.copyable {
		return k
	}
	next := s.copyable(k.next, nil)
	if k.match == nil {
		args := slices.Clone(k.args)
		s.atomise(args)
		return &continuation{args: args, span: k.span, next: next, copyable: true}
	}
	return &continuation{match: s.jumpingMatch(narrowed(k.match), next), copyable: true}
}

// narrowed puts a match that is too wide to copy behind a strict let, so that it becomes one join point.
func narrowed(m *match) *match {
	width := len(m.arms)
	for _, a := range m.arms {
		width += len(a.fields)
	}
	if width <= maxCopiedWidth {
		return m
	}
	v := fresh(m.binder.name)
	m.scrutinee = v
	return strictLet(v, nil, m)
}

// jumpingMatch is a match like m whose branches only jump, to the branches of m.
func (s *simplifier) jumpingMatch(m *match, k *continuation) *match {
	small := &match{scrutinee: &literal{}, binder: fresh(m.binder.name), span: m.span}
	binderUsed := m.binder.use.count > 0
	jumpTo := func(body expr, fields, standIns []*variable) expr {
		point, jump := &lambda{body: body}, &app{fun: fresh("j")}
		for i, field := range fields {
			if field.use.count > 0 {
				field.evaluated = false
				point.params, jump.args = append(point.params, field), append(jump.args, standIns[i])
			}
		}
		if binderUsed {
			param := &variable{name: m.binder.name, evaluated: true}
			m.binder.replacement = param
			point.params, jump.args = append(point.params, param), append(jump.args, small.binder)
		}
		s.emitJoin(jump.fun.(*variable), point, k)
		return jump
	}
	for _, a := range m.arms {
		standIns := make([]*variable, len(a.fields))
		for i, field := range a.fields {
			standIns[i] = fresh(field.name)
		}
		small.arms = append(small.arms, arm{a.con, standIns, jumpTo(a.body, a.fields, standIns)})
	}
	if m.fallback != nil {
		small.fallback = jumpTo(m.fallback, nil, nil)
	}
	return small
}

// joinPoint binds a join point, and returns the continuation for its scope.
func (s *simplifier) joinPoint(j *variable, point *lambda, k *continuation) *continuation {
	if j.use.count == 1 {
		j.pending = point
		return k
	}
	k = s.copyable(k, nil)
	s.emitJoin(j, point, k)
	return k
}

// emitJoin writes out a join point with the continuation inside it.
func (s *simplifier) emitJoin(j *variable, point *lambda, k *continuation) {
	for _, param := range point.params {
		param.reset(param.evaluated)
	}
	s.into(&point.body, point.body, k)
	j.reset(false)
	j.join, j.function, j.size = true, point, sizeOf(point.body, maxJumpCopy)
	s.emitLet(&let{name: j, value: point})
	s.block.works = true
}

func (s *simplifier) jump(j *variable, args []expr, k *continuation) (expr, *continuation) {
	point, _ := s.take(j).(*lambda)
	if point == nil {
		if j.size > maxJumpCopy {
			if eager := strictCall(j, &continuation{args: args}); eager != nil {
				return eager, nil
			}
			s.atomise(args)
			return s.finish(&app{fun: j, args: args})
		}
		point, k = s.instance(j.function).(*lambda), nil // it has the continuation already
	}
	for i, param := range point.params {
		s.bind(param, args[i])
	}
	return point.body, k
}
