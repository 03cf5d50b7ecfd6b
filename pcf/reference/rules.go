package reference

import (
	"slices"

	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// start applies the rule for a term, as far as its first premise.
func (e *evaluator) start(t syntax.Term, in *env) error {
	switch t := t.(type) {
	case *syntax.Var: // Variables
		return e.enter(in.lookup(t.Name))
	case *syntax.Global: // NamedTerms
		return e.enter(e.global(t.Def))
	case *syntax.Int: // Integer constants
		e.give(&result{Head: value.OfInt(t.Value)})
	case *syntax.Bool: // Boolean constants
		e.give(&result{Head: value.OfBool(t.Value)})
	case *syntax.Prim: // Integer operations, Comparisons, Not operation, Boolean operations
		e.push(frame{term: t, env: in})
		e.eval(t.Args[0], in)
	case *syntax.If: // Conditional
		e.push(frame{term: t, env: in})
		e.eval(t.Cond, in)
	case *syntax.Lambda: // Abstraction
		e.give(&result{value.Head{Kind: value.Function}, t, in})
	case *syntax.Rec: // Recursion
		return e.enter(e.knot(t.Self.Text, t.Body, in))
	case *syntax.App: // Application
		e.push(frame{term: t, env: in})
		e.eval(t.Fun, in)

	case *syntax.Let:
		if t.Recursive {
			e.eval(t.Body, e.knot(t.Name.Text, t.Value, in).env)
		} else {
			e.eval(t.Body, &env{t.Name.Text, e.delay(t.Value, in), in})
		}
	case *syntax.Con:
		e.construct(t.Variant.Con, in)
	case *syntax.Cons:
		e.construct(value.Cons, in, t.Head, t.Tail)
	case *syntax.List:
		if len(t.Items) == 0 {
			e.construct(value.Nil, in)
		} else {
			e.construct(value.Cons, in, t.Items[0], &syntax.List{At: t.At, Items: t.Items[1:]})
		}
	case *syntax.Tuple:
		e.construct(value.Tuple(len(t.Items)), in, t.Items...)
	case *syntax.Case:
		m := &match{term: t, outer: in, scrutinee: e.delay(t.Scrutinee, in), arm: -1}
		return e.nextArm(m)
	case *syntax.Const:
		e.give(&result{Head: value.Head{Kind: value.Constant, Name: t.Name}})
	default:
		return fault.Unwritten(t.Where())
	}
	return nil
}

func (e *evaluator) construct(con *value.Constructor, in *env, fields ...syntax.Term) {
	head := value.Head{Con: con}
	for _, field := range fields {
		head.Fields = append(head.Fields, e.delay(field, in))
	}
	e.give(&result{Head: saturated(head)})
}

func saturated(head value.Head) value.Head {
	if head.Kind = value.Function; len(head.Fields) == head.Con.Arity {
		head.Kind = value.Data
	}
	return head
}

// resume goes on with a rule, now that a premise has given r.
func (e *evaluator) resume(f frame, r *result) error {
	switch t := f.term.(type) {
	case nil:
		f.update.result = r
	case *syntax.Prim:
		operands := []value.Head{r.Head}
		switch {
		case e.suspend(f, r):
			return nil
		case f.left != nil:
			operands = []value.Head{f.left.Head, r.Head}
		case len(t.Args) == 2:
			e.push(frame{term: t, env: f.env, left: r})
			e.eval(t.Args[1], f.env)
			return nil
		}
		head, err := t.Op.Apply(t.Span, operands...)
		e.give(&result{Head: head})
		return err
	case *syntax.If:
		switch {
		case e.suspend(f, r):
		case r.Kind != value.Bool:
			return fault.Stuck(t.Span, "`if` cannot test `%s`", r.String())
		case r.Int != 0:
			e.eval(t.Then, f.env)
		default:
			e.eval(t.Else, f.env)
		}
	case *syntax.App:
		return e.apply(t, r, e.delay(t.Arg, f.env))
	case *syntax.Lambda: // its strict argument is now evaluated
		e.eval(t.Body, f.env)
	case *syntax.Case:
		if !e.suspend(f, r) {
			return e.test(f.match, r.Head)
		}
	}
	return nil
}

func (e *evaluator) apply(at *syntax.App, fun *result, arg *thunk) error {
	lambda, _ := fun.term.(*syntax.Lambda)
	switch {
	case lambda != nil && lambda.Strict:
		e.push(frame{term: lambda, env: &env{lambda.Param.Text, arg, fun.env}})
		return e.enter(arg)
	case lambda != nil:
		e.eval(lambda.Body, &env{lambda.Param.Text, arg, fun.env})
	case fun.Kind == value.Function || fun.Kind == value.Constant:
		applied := *fun
		if applied.Fields = append(slices.Clip(fun.Fields), arg); fun.Kind == value.Function {
			applied.Head = saturated(applied.Head)
		}
		e.give(&applied)
		return e.meter.Add(int64(len(fun.Fields) / 16)) // for the copy
	default:
		return fault.Stuck(at.Span, "`%s` is not a function", fun.String())
	}
	return nil
}

// A match is a case part of the way through one of its arms.
type match struct {
	term      *syntax.Case
	outer     *env
	scrutinee *thunk
	arm       int
	bound     *env
	todo      []obligation // the leftmost last
}

type obligation struct {
	pattern *syntax.Pattern
	value   *thunk
}

func (e *evaluator) nextArm(m *match) error {
	if m.arm++; m.arm == len(m.term.Arms) {
		return fault.NoMatch(m.term.Span)
	}
	m.bound, m.todo = m.outer, append(m.todo[:0], obligation{m.term.Arms[m.arm].Pattern, m.scrutinee})
	if err := e.meter.Step(); err != nil {
		return err
	}
	return e.nextPattern(m)
}

// nextPattern binds variables up to the next pattern that needs a value, or takes the arm.
func (e *evaluator) nextPattern(m *match) error {
	for ; len(m.todo) > 0; m.todo = m.todo[:len(m.todo)-1] {
		next := m.todo[len(m.todo)-1]
		if next.pattern.Kind != syntax.VarPattern {
			e.push(frame{term: m.term, env: m.outer, match: m})
			return e.enter(next.value)
		}
		m.bound = &env{next.pattern.Name, next.value, m.bound}
	}
	e.eval(m.term.Arms[m.arm].Body, m.bound)
	return nil
}

// test holds the pattern that was waiting to the value it waited for.
func (e *evaluator) test(m *match, head value.Head) error {
	pattern := m.todo[len(m.todo)-1].pattern
	m.todo = m.todo[:len(m.todo)-1]
	fields, matches, err := pattern.Test(head, m.term.Span)
	if err != nil {
		return err
	} else if !matches {
		return e.nextArm(m)
	}
	for i, field := range slices.Backward(fields) {
		m.todo = append(m.todo, obligation{field, head.Fields[i].(*thunk)})
	}
	return e.nextPattern(m)
}
