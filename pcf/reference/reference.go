// Package reference is the evaluator that every other engine is held to: Table 2.2 of the
// thesis, straight on the syntax tree, with no translation in between.
//
// It departs from the table in two ways that cannot change a value. Substitution is put off
// in an environment, so an argument is evaluated at most once; and the premises still to be
// proved wait on a stack of its own, so a deep recursion cannot overflow Go's.
package reference

import (
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// Stats is what a run cost, beyond its steps.
type Stats struct {
	Thunks   int64 // terms put off for later
	MaxStack int64
}

// Run runs a program's asserts and prints its main. With an error it returns the text so far.
func Run(p *pcf.Program, meter *budget.Meter) (string, Stats, error) {
	e := newEvaluator(meter)
	force := func(t value.Thunk) (value.Head, error) {
		r, err := e.force(t.(*thunk))
		if err != nil {
			return value.Head{}, err
		}
		return r.Head, nil
	}
	limit := meter.Limits().Output
	for _, assert := range p.Asserts {
		actual, expected := assert.Sides()
		if err := value.Compare(assert.Span, e.delay(actual, nil), e.delay(expected, nil), force, limit); err != nil {
			return "", e.stats, err
		}
	}
	if p.Main == nil {
		return "", e.stats, nil
	}
	// Not the shared thunk of main, which would keep all that is printed alive.
	text, err := value.Print(e.delay(p.Main.Body, nil), force, limit)
	return text, e.stats, err
}

// A thunk is a term with its environment until it is evaluated, and then its result.
type thunk struct {
	term   syntax.Term // nil while it is being evaluated, and after
	env    *env
	result *result
}

type env struct {
	name  string
	value *thunk
	outer *env
}

func (e *env) lookup(name string) *thunk {
	for e.name != name {
		e = e.outer
	}
	return e.value
}

// A result is a weak head normal form. A Function is a λ with its environment, or a
// constructor short of fields. A Constant with a term is an open term, met in normalising.
type result struct {
	value.Head
	term syntax.Term
	env  *env
}

// A frame is a rule that waits for the result of one of its premises.
type frame struct {
	term   syntax.Term
	env    *env
	update *thunk  // instead of a term: the thunk that the result belongs to
	left   *result // of a Prim: its first operand, once known
	match  *match  // of a Case
}

type evaluator struct {
	meter       *budget.Meter
	globals     map[*syntax.Def]*thunk
	stack       []frame
	stats       Stats
	normalising bool

	// The next thing to do is to evaluate term in env or, if term is nil, to return result.
	term   syntax.Term
	env    *env
	result *result
}

func newEvaluator(meter *budget.Meter) *evaluator {
	return &evaluator{meter: meter, globals: map[*syntax.Def]*thunk{}}
}

func (e *evaluator) delay(t syntax.Term, in *env) *thunk {
	if v, ok := t.(*syntax.Var); ok {
		return in.lookup(v.Name)
	}
	e.stats.Thunks++
	return &thunk{term: t, env: in}
}

func (e *evaluator) global(def *syntax.Def) *thunk {
	if e.globals[def] == nil {
		e.globals[def] = e.delay(def.Body, nil)
	}
	return e.globals[def]
}

// knot is the thunk of body, in which name stands for that thunk.
func (e *evaluator) knot(name string, body syntax.Term, in *env) *thunk {
	e.stats.Thunks++
	t := &thunk{term: body}
	t.env = &env{name, t, in}
	return t
}

func (e *evaluator) eval(t syntax.Term, in *env) { e.term, e.env = t, in }
func (e *evaluator) give(r *result)              { e.term, e.env, e.result = nil, nil, r }

func (e *evaluator) push(f frame) {
	e.stack = append(e.stack, f)
	e.stats.MaxStack = max(e.stats.MaxStack, int64(len(e.stack)))
}

func (e *evaluator) enter(t *thunk) error {
	switch {
	case t.result != nil:
		e.give(t.result)
	case t.term == nil:
		return fault.SelfDependent()
	default:
		e.push(frame{update: t})
		e.eval(t.term, t.env)
		t.term, t.env = nil, nil
	}
	return nil
}

func (e *evaluator) force(t *thunk) (*result, error) {
	err := e.meter.Step() // even a finished thunk costs a step, so that a cyclic value can be interrupted
	if err == nil {
		err = e.enter(t)
	}
	for err == nil {
		switch {
		case e.term != nil:
			if err = e.meter.Step(); err == nil {
				err = e.start(e.term, e.env)
			}
		case len(e.stack) > 0:
			top := e.stack[len(e.stack)-1]
			e.stack[len(e.stack)-1] = frame{}
			e.stack = e.stack[:len(e.stack)-1]
			err = e.resume(top, e.result)
		default:
			return e.result, nil
		}
	}
	return nil, err
}
