package types

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// A repair is a small edit near a type error. It is suggested only if the whole item
// type-checks with it.
type repair struct {
	old, new syntax.Term
	done     bool
}

var errNoRepair = errors.New("the edit does not repair the error")

func (r *repair) replace(t syntax.Term) syntax.Term {
	if r == nil || r.done || t != r.old {
		return t
	}
	r.done = true // the new term may hold the old one
	return r.new
}

// The search is bounded, as each try infers the whole item again.
const (
	maxAncestors = 6
	maxArguments = 8
	maxRepairs   = 100
	repairWork   = 2_000_000
)

// findRepair tries edits to the terms around an error, the likeliest kinds first. Among edits of one kind
// to one term it takes the smallest type, since almost any edit type-checks by making a parameter a function.
func findRepair(p problem, path, holes []syntax.Term) string {
	var around []syntax.Term
	for i := len(path) - 1; i >= 0 && len(around) < maxAncestors; i-- {
		if parent, ok := path[max(i-1, 0)].(*syntax.App); !ok || parent.Fun != path[i] {
			around = append(around, path[i]) // a whole call, never part of one
		}
	}
	size := 0
	for range syntax.Subterms(path[0]) {
		size++
	}
	tries := min(maxRepairs, repairWork/(size*workPerNode))
	for _, edits := range []func(syntax.Term) iter.Seq2[syntax.Term, string]{regroupings, reorderings, recountings} {
		for _, old := range around {
			best, smallest := "", math.MaxInt
			for edited, says := range edits(old) {
				if tries--; tries < 0 {
					return best
				}
				in := newInference(repairWork / maxRepairs)
				in.trying, in.holes = &repair{old: old, new: edited}, holes
				if in.attempt(p, func(n *node) { in.finish(n) }) == nil && in.walked < smallest {
					best, smallest = fmt.Sprintf("%s: `%s`", says, syntax.PrintShort(edited, 2*maxShownTerm)), in.walked
				}
			}
			if best != "" {
				return best
			}
		}
	}
	return ""
}

func spliced(head syntax.Term, args []syntax.Term, from, to int, with ...syntax.Term) syntax.Term {
	return syntax.Apply(head, slices.Concat(args[:from], with, args[to:])...)
}

func shortSpine(t syntax.Term) (head syntax.Term, args []syntax.Term) {
	if head, args = syntax.Spine(t); len(args) > maxArguments {
		return t, nil
	}
	return head, args
}

// edits makes a sequence of a function that offers edits and need not watch for the end.
func edits(offer func(func(syntax.Term, string))) iter.Seq2[syntax.Term, string] {
	return func(yield func(syntax.Term, string) bool) {
		more := true
		offer(func(t syntax.Term, says string) { more = more && yield(t, says) })
	}
}

// regroupings moves parentheses, brackets and commas.
func regroupings(t syntax.Term) iter.Seq2[syntax.Term, string] {
	const parentheses, spaces = "parentheses may be missing", "arguments are separated by spaces, not commas"
	return edits(func(offer func(syntax.Term, string)) {
		head, args := shortSpine(t)
		for i, arg := range args {
			if tuple, ok := arg.(*syntax.Tuple); ok {
				offer(spliced(head, args, i, i+1, tuple.Items...), spaces)
				offer(withoutCommas(t), spaces)
			}
			for j := len(args); j > i+1; j-- {
				offer(spliced(head, args, i, j, syntax.Apply(arg, args[i+1:j]...)), parentheses)
			}
		}
		if len(args) > 1 {
			offer(syntax.Apply(head, &syntax.Tuple{Items: args}), "this function takes one tuple")
		}
		if _, ok := head.(*syntax.Int); ok && len(args) == 1 && args[0].Where().Line() == head.Where().Line() {
			offer(&syntax.Prim{Op: value.Mul, Args: []syntax.Term{head, args[0]}}, "a product needs its `*`")
		}
		switch t := t.(type) {
		case *syntax.Prim, *syntax.Cons:
			regroupOperands(t, offer)
		case *syntax.Case:
			unbracketPatterns(t, offer)
		}
	})
}

// withoutCommas reads `f(a, g(b, c))` as `f a (g b c)`.
func withoutCommas(t syntax.Term) syntax.Term {
	call, ok := t.(*syntax.App)
	if !ok {
		return t
	}
	args := []syntax.Term{call.Arg}
	if tuple, ok := call.Arg.(*syntax.Tuple); ok {
		args = slices.Clone(tuple.Items)
	}
	for i, arg := range args {
		args[i] = withoutCommas(arg)
	}
	return syntax.Apply(call.Fun, args...)
}

// regroupOperands reads `f x + 1 y` as `f (x + 1) y`, and `f -1` as `f (-1)`.
func regroupOperands(t syntax.Term, offer func(syntax.Term, string)) {
	operands := syntax.Children(t)
	if len(operands) != 2 {
		return
	}
	right, rest := shortSpine(operands[1])
	if prim, ok := t.(*syntax.Prim); ok && prim.Op == value.Sub {
		var negative syntax.Term = &syntax.Prim{Op: value.Neg, Args: []syntax.Term{right}}
		if n, ok := right.(*syntax.Int); ok {
			negative = &syntax.Int{Value: -n.Value}
		}
		defer offer(spliced(operands[0], rest, 0, 0, negative), "a negative argument needs parentheses")
	}
	if call, ok := operands[0].(*syntax.App); ok {
		const says = "a function takes its arguments before any operator does, so parentheses may be missing"
		offer(spliced(call.Fun, rest, 0, 0, syntax.WithChildren(t, []syntax.Term{call.Arg, right})), says)
		offer(syntax.Apply(call.Fun, syntax.WithChildren(t, []syntax.Term{call.Arg, operands[1]})), says)
	}
}

func unbracketPatterns(t *syntax.Case, offer func(syntax.Term, string)) {
	for i, arm := range t.Arms[:min(len(t.Arms), maxArguments)] {
		if p := arm.Pattern; p.Kind == syntax.ListPattern && len(p.Args) == 1 && p.Args[0].Kind == syntax.ConsPattern {
			arms := slices.Clone(t.Arms)
			arms[i].Pattern = p.Args[0]
			offer(&syntax.Case{Scrutinee: t.Scrutinee, Arms: arms}, "`["+p.Args[0].String()+"]` matches a list that holds one list; drop the brackets")
		}
	}
}

// reorderings swaps two arguments.
func reorderings(t syntax.Term) iter.Seq2[syntax.Term, string] {
	return edits(func(offer func(syntax.Term, string)) {
		head, args := shortSpine(t)
		for i := range args {
			for j := range i {
				swapped := slices.Clone(args)
				swapped[i], swapped[j] = args[j], args[i]
				offer(syntax.Apply(head, swapped...), "the arguments may be in the wrong order")
			}
		}
		if cons, ok := t.(*syntax.Cons); ok && !isList(cons.Tail) {
			offer(&syntax.Cons{Head: cons.Tail, Tail: cons.Head}, "`:` takes the element first and the list second")
		}
	})
}

func isList(t syntax.Term) bool {
	switch t.(type) {
	case *syntax.List, *syntax.Cons:
		return true
	}
	return false
}

// recountings adds or drops an argument or a pair of brackets.
func recountings(t syntax.Term) iter.Seq2[syntax.Term, string] {
	return edits(func(offer func(syntax.Term, string)) {
		head, args := shortSpine(t)
		switch head := head.(type) {
		case *syntax.Var, *syntax.Global, *syntax.Con:
			for i := len(args); i >= 0; i-- {
				offer(spliced(head, args, i, i, &syntax.Hole{}), "an argument may be missing, where the ??? stands")
			}
		case *syntax.List:
			if len(head.Items) == 1 && len(args) == 0 {
				offer(head.Items[0], "the brackets make one list too many; without them")
			}
		case *syntax.Cons:
			if len(args) == 0 {
				offer(&syntax.Cons{Head: head.Head, Tail: &syntax.List{Items: []syntax.Term{head.Tail}}}, "a list must follow `:`")
			}
		}
		if last := len(args) - 1; last > 0 && args[last].Where().Line() == head.Where().Line() {
			offer(syntax.Apply(head, args[:last]...), "there may be one argument too many")
		}
	})
}
