package opt

import (
	"slices"

	"pcflab/x86gen/internal/proc"
)

// A thunk is tried eagerly if it has at most maxSpeculated nodes and waits for at most maxAwaited values.
const maxSpeculated, maxAwaited = 40, 4

// speculate is cheap eagerness. If e can neither fail nor take long once some
// variables have values, it emits code that looks whether they have, and makes
// a thunk only if not. So `n + 1` in a lazy place builds no chain of thunks.
func (b *builder) speculate(v *variable, e expr) bool {
	if sizeOf(e, maxSpeculated) > maxSpeculated {
		return false
	}
	eager := survey(b.clone(e))
	s := speculation{builder: b, evaluated: true}
	if !s.isCheap(eager) || len(s.awaited) > maxAwaited || slices.ContainsFunc(s.awaited, b.isUntouched) {
		return false
	}
	point := &proc.Block{Params: []proc.Var{b.define(v, s.evaluated && len(s.awaited) == 0)}}
	first := &proc.Block{}
	b.emit(&proc.Instr{Opcode: proc.Join, Blocks: []*proc.Block{first, point}})
	outer := b.result
	b.block, b.result = first, point
	if len(s.awaited) == 0 {
		b.within(first, eager)
	} else {
		s.ifReady(eager)
		thunk := b.newVar(v.name, false)
		b.thunk(thunk, e)
		b.jump(point, []proc.Atom{proc.Use(thunk)})
	}
	b.block, b.result = point, outer
	return true
}

// isUntouched reports whether v is a thunk that was made since the last evaluation, and so has no value.
func (b *builder) isUntouched(v *variable) bool {
	return v.owner == b && slices.Contains(b.untouched, v.local)
}

type speculation struct {
	*builder
	awaited   []*variable // what must have a value already
	evaluated bool        // whether the result is always a value
}

// ifReady emits the test and the eager branch, and starts the other branch.
func (s *speculation) ifReady(eager expr) {
	ready, otherwise := &proc.Block{}, &proc.Block{}
	s.emit(&proc.Instr{Opcode: proc.Ready, Args: s.atoms(uses(s.awaited)), Blocks: []*proc.Block{ready, otherwise}})
	thunks := make([]proc.Var, len(s.awaited))
	for i, v := range s.awaited {
		thunks[i] = v.local
		ready.Params = append(ready.Params, s.define(v, true))
	}
	s.within(ready, eager)
	for i, v := range s.awaited {
		v.local = thunks[i]
	}
	s.block = otherwise
}

// isCheap reports whether e only computes, selects and branches.
func (s *speculation) isCheap(e expr) bool {
	switch e := e.(type) {
	case *match:
		cheap := s.await(e.scrutinee)
		e.branches(func(body *expr) { cheap = cheap && s.isCheap(*body) })
		return cheap
	case *prim:
		return s.await(e)
	case *variable:
		s.evaluated = s.evaluated && s.hasValue(e)
	}
	return isAtom(e)
}

// await reports whether evaluating e is cheap, given the awaited values.
func (s *speculation) await(e expr) bool {
	switch e := unalias(e).(type) {
	case *prim:
		return isTotal(e) && !slices.ContainsFunc(e.args, func(arg expr) bool { return !s.await(arg) })
	case *variable:
		if s.hasValue(e) || slices.Contains(s.awaited, e) {
			return true
		}
		s.awaited = append(s.awaited, e)
		return e.owner != nil
	default:
		return isAtom(e)
	}
}

func (s *speculation) hasValue(e expr) bool {
	v, ok := unalias(e).(*variable)
	if ok && v.owner == nil {
		return v.evaluated // a global, or bound inside the thunk
	}
	return s.holdsValue(unalias(e))
}
