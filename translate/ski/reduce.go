package ski

import (
	"context"
	"fmt"
	"slices"

	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// Reduce rewrites the body of def by the rules of section 3.1.1 of the thesis, for at most
// maxSteps steps or until none applies anywhere. It takes the leftmost outermost redex,
// except that an operator's operands come first. Terms are trees here, so S copies its
// argument; package graph shares it. The error is a cancellation; a fault is in the chain.
func Reduce(ctx context.Context, def *Def, maxSteps int) (*Chain, error) {
	chain := newChain(def.Name, def.Body, "→")
	for term := def.Body; term != nil && ctx.Err() == nil; {
		var step *rewrite
		if step, chain.Err = nextRedex(term); step == nil {
			break
		}
		term = chain.take(step, maxSteps)
	}
	return chain, ctx.Err()
}

// Law is the equation by which an atom is reduced, or "" if it has none.
func Law(atom Term) string {
	switch atom := atom.(type) {
	case Comb:
		return combinators[atom].law
	case Bulk:
		xs := fmt.Sprintf("x1 … x%d", atom.N)
		if atom.N == 2 {
			xs = "x1 x2"
		}
		result := map[Comb]string{S: "f %[2]s (g %[2]s)", B: "f (g %[2]s)", C: "f %[2]s g"}[atom.Comb]
		return fmt.Sprintf("%[1]s f g %[2]s → "+result, atom, xs)
	case *Prim:
		if atom.Op.Arity() == 1 {
			return fmt.Sprintf("%s a → %s a, once a is evaluated", atom, atom.Op)
		}
		return fmt.Sprintf("%s a b → a %s b, once a and b are evaluated", atom, atom.Op)
	case *If:
		return "IF TRUE a b → a, and IF FALSE a b → b"
	case *Case:
		return "CASE (Ci x1 … xk) a1 … an → ai x1 … xk"
	}
	return ""
}

// A search finds the next step in a term, if there is one.
type search func(Term) (*rewrite, error)

func nextRedex(t Term) (*rewrite, error) {
	if step, err := headRedex(t); step != nil || err != nil {
		return step, err
	}
	return redexInValue(t)
}

// headRedex is the next step towards weak head normal form.
func headRedex(t Term) (*rewrite, error) {
	head, args := unwind(t)
	if arity := Arity(head); len(args) > arity && isGround(head) {
		h, _ := headOf(Apply(head, args[:arity]...))
		return nil, fault.Stuck(source.Span{}, "`%s` is not a function", h)
	} else if len(args) >= arity {
		for i := range arity {
			if isStrictIn(head, i) {
				if step, err := redexInArgument(head, args, i, headRedex); step != nil || err != nil {
					return step, err
				}
			}
		}
		result, r, err := contract(head, args[:arity])
		if err != nil {
			return nil, err
		} else if result != nil {
			return here(Apply(head, args[:arity]...), result, r).inside(func(f Term) Term { return Apply(f, args[arity:]...) }), nil
		}
	}
	return nil, nil
}

// redexInValue looks in the arguments of a term in weak head normal form. The fields of data are
// needed to print it. The parts of a function may never be, so they must not fail or unfold for ever.
func redexInValue(t Term) (*rewrite, error) {
	head, args := unwind(t)
	_, isConstant := head.(Const)
	needed := isConstant || isGround(head) && len(args) == Arity(head)
	for i, arg := range args {
		find := nextRedex
		if len(args) >= Arity(head) && i < Arity(head) && isStrictIn(head, i) { // its head has been searched
			find = redexInValue
		}
		if needed || !measureOf(arg).unfolds {
			if step, err := redexInArgument(head, args, i, find); step != nil || err != nil && needed {
				return step, err
			}
		}
	}
	return nil, nil
}

func redexInArgument(head Term, args []Term, i int, find search) (*rewrite, error) {
	step, err := find(args[i])
	return step.inside(func(arg Term) Term { return Apply(Apply(Apply(head, args[:i]...), arg), args[i+1:]...) }), err
}

func isStrictIn(head Term, i int) bool {
	switch head.(type) {
	case *Prim:
		return true
	case *If, *Case:
		return i == 0
	}
	return head == Term(Strict) && i == 1
}

func isGround(head Term) bool {
	switch head.(type) {
	case Int, Bool, Con:
		return true
	}
	return false
}

// contract applies the rule of head to just its arguments, of which the strict ones are
// evaluated. The result is nil if there is no rule, or it waits on a free name.
func contract(head Term, args []Term) (Term, rule, error) {
	r := rule{head.String(), Law(head)}
	switch head := head.(type) {
	case Comb:
		return rearrange(head, args), r, nil
	case Bulk:
		return rearrangeBulk(head.Comb, args[0], args[1], args[2:]), r, nil
	case *Def:
		return head.Body, rule{"NTERM", "a name → its definition"}, nil
	case *Fail:
		return nil, r, head.Fault()
	case *Prim, *If, *Case:
		result, err := compute(head, args)
		if _, ok := head.(*Case); ok {
			r.name = "CASE"
		}
		return result, r, err
	}
	return nil, r, nil
}

func rearrange(c Comb, x []Term) Term {
	switch c {
	case S:
		return Apply(x[0], x[2], Apply(x[1], x[2]))
	case K, I:
		return x[0]
	case Y:
		return Apply(x[0], Apply(Y, x[0]))
	case Strict:
		return Apply(x[0], x[1])
	case B:
		return Apply(x[0], Apply(x[1], x[2]))
	case C:
		return Apply(x[0], x[2], x[1])
	case W:
		return Apply(x[0], x[1], x[1])
	case SPrime:
		return Apply(x[0], Apply(x[1], x[3]), Apply(x[2], x[3]))
	case BStar:
		return Apply(x[0], Apply(x[1], Apply(x[2], x[3])))
	default: // C'
		return Apply(x[0], Apply(x[1], x[3]), x[2])
	}
}

func rearrangeBulk(c Comb, f, g Term, xs []Term) Term {
	switch c {
	case S:
		return Apply(Apply(f, xs...), Apply(g, xs...))
	case B:
		return Apply(f, Apply(g, xs...))
	default: // C
		return Apply(Apply(f, xs...), g)
	}
}

// compute applies a rule that looks at the values of its arguments.
func compute(head Term, args []Term) (Term, error) {
	var operands []value.Head
	for i, arg := range args {
		if isStrictIn(head, i) {
			operand, known := headOf(arg)
			if !known {
				return nil, nil
			}
			operands = append(operands, operand)
		}
	}
	switch head := head.(type) {
	case *Prim:
		result, err := head.Op.Apply(head.Span, operands...)
		if err != nil {
			return nil, err
		} else if result.Kind == value.Bool {
			return Bool(result.Int != 0), nil
		}
		return Int(result.Int), nil
	case *If:
		if operands[0].Kind != value.Bool {
			return nil, Mismatch(head, operands[0])
		}
		return args[2-operands[0].Int], nil
	default:
		return choose(head.(*Case), operands[0], args)
	}
}

func choose(c *Case, scrutinee value.Head, args []Term) (Term, error) {
	if i := slices.Index(c.Cons, scrutinee.Con); i >= 0 {
		_, fields := unwind(args[0])
		return Apply(args[1+i], fields...), nil
	}
	if err := Mismatch(c, scrutinee); err != nil {
		return nil, err
	}
	return args[len(args)-1], nil
}

// Mismatch is the error of an operator, IF or CASE that has no rule for an operand of this value.
// It is nil for a constructor that the default of a CASE takes.
func Mismatch(operator Term, operand value.Head) error {
	switch operator := operator.(type) {
	case *Prim:
		_, err := operator.Op.Apply(operator.Span, operand)
		return err
	case *If:
		return fault.Stuck(operator.Span, "`if` cannot test `%s`", operand)
	case *Case:
		if operand.Kind != value.Data || operand.Con.Type != operator.Cons[0].Type {
			return fault.Stuck(operator.Span, "`case` cannot take `%s` apart", operand)
		} else if !operator.Default {
			return fault.NoMatch(operator.Span)
		}
	}
	return nil
}

// headOf is the outer shape of a term in weak head normal form, unless that waits on a free name.
func headOf(t Term) (h value.Head, known bool) {
	head, args := unwind(t)
	if len(args) < Arity(head) {
		return value.Head{Kind: value.Function}, true
	}
	switch head := head.(type) {
	case Int:
		return value.OfInt(int32(head)), len(args) == 0
	case Bool:
		return value.OfBool(bool(head)), len(args) == 0
	case Con:
		return value.Head{Kind: value.Data, Con: head.Constructor}, len(args) == head.Arity
	}
	return value.Head{}, false
}
