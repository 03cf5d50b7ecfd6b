package graph

import (
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// putLiteralsFirst saves a step wherever an operator's right operand is a literal:
// C LESS 2 becomes GREATER 2, and C SUB 1 becomes ADD (-1).
func putLiteralsFirst(t ski.Term) ski.Term {
	app, ok := t.(*ski.App)
	if !ok {
		return t
	}
	if flip, ok := app.Fun.(*ski.App); ok && flip.Fun == ski.Term(ski.C) {
		operator, isOperator := flip.Arg.(*ski.Prim)
		literal, isLiteral := app.Arg.(ski.Int)
		if isOperator && isLiteral {
			if op, literal, ok := mirror(operator.Op, literal); ok {
				return ski.Apply(&ski.Prim{Op: op, Span: operator.Span}, literal)
			}
		}
	}
	if fun, arg := putLiteralsFirst(app.Fun), putLiteralsFirst(app.Arg); fun != app.Fun || arg != app.Arg {
		return ski.Apply(fun, arg)
	}
	return t
}

// mirror rewrites x op right as left mirrored x.
func mirror(op value.Op, right ski.Int) (mirrored value.Op, left ski.Int, ok bool) {
	switch op {
	case value.Add, value.Mul, value.Eq, value.Ne:
		return op, right, true
	case value.Sub:
		return value.Add, -right, true
	case value.Lt:
		return value.Gt, right, true
	case value.Gt:
		return value.Lt, right, true
	case value.Le:
		return value.Ge, right, true
	case value.Ge:
		return value.Le, right, true
	}
	return op, right, false
}
