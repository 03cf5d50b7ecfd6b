// Package types finds principal types by unification, as in section 2.1.5 of the thesis,
// keeps the derivation as data, and explains what goes wrong.
//
// Its terms are resolved ones, as a pcf.Scope makes them.
package types

import (
	"errors"
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A Checker checks the items of one file or cell, which share an allowance of work.
// The zero value is ready to use.
type Checker struct{ spent int }

// Def is the type of a definition: the declared one, if the body is that general,
// or else the principal one.
func (c *Checker) Def(def *syntax.Def) (*syntax.Type, error) {
	return c.solve(func(in *inference) *node { return in.definition(def) })
}

// Term is the principal type of a closed term.
func (c *Checker) Term(t syntax.Term) (*syntax.Type, error) {
	return c.solve(func(in *inference) *node { return in.infer(t, nil) })
}

// Assert is the type that both sides of an assert have.
func (c *Checker) Assert(a *syntax.Assert) (*syntax.Type, error) {
	return c.solve(func(in *inference) *node { return in.assertion(a) })
}

// A problem applies the typing rules to one item.
type problem func(*inference) *node

// maxErrors is how often one item is tried, each time with holes for the terms found wrong.
const maxErrors = 4

// solve fails with a diag.List.
func (c *Checker) solve(p problem) (*syntax.Type, error) {
	var problems diag.List
	var holes []syntax.Term
	for range maxErrors {
		in := newInference(baseWork - c.spent)
		in.holes = holes
		var t *syntax.Type
		d, failed := errors.AsType[*diag.Diagnostic](in.attempt(p, func(n *node) { t = in.finish(n) }))
		if c.spent = baseWork - in.work; !failed && problems == nil {
			return t, nil
		}
		if failed && !slices.ContainsFunc(problems, func(earlier *diag.Diagnostic) bool { return related(earlier, d) }) {
			problems = append(problems, d)
		}
		if in.culprit == nil {
			break
		}
		holes = append(holes, in.culprit)
	}
	return nil, problems
}

// related reports whether a later error may only follow from an earlier one: they share a
// place, or say the same, as they would of both lists in [1] + [2].
func related(earlier, later *diag.Diagnostic) bool {
	return earlier.Message == later.Message || later.Span.Contains(earlier.Span) ||
		slices.ContainsFunc(later.Related, func(note diag.Note) bool {
			return note.Span.Contains(earlier.Span) || slices.ContainsFunc(earlier.Related, func(n diag.Note) bool { return n.Span == note.Span })
		})
}

// An inference is one attempt at one problem. It ends early by panicking with a
// *mismatch or a limit's diagnostic, which [inference.attempt] catches.
type inference struct {
	locals map[string][]*assumption
	self   *syntax.Def // the let rec being inferred, and its type so far
	selfIs *node
	level  int
	path   []syntax.Term // from the whole term down to the one being inferred
	names  namer

	holes   []syntax.Term // terms to pass over, as they have errors already
	culprit syntax.Term   // after an error that no repair explains: the term at fault

	trail  []*node // the unknowns linked by the present unification
	work   int     // what is left of the allowance
	walked int     // nodes visited by the present walk

	proof     *prover     // set when a derivation is wanted
	equations *[][2]*node // set when the equations are wanted
	trying    *repair     // set when a repair is being tried
}

func newInference(work int) *inference {
	return &inference{
		locals: map[string][]*assumption{},
		names:  namer{given: map[*node]string{}, taken: map[string]bool{}},
		work:   work,
	}
}

func (in *inference) place() source.Span {
	if len(in.path) == 0 {
		return source.Span{}
	}
	return in.path[len(in.path)-1].Where()
}

// attempt runs a problem and, if it has a type, hands that on.
func (in *inference) attempt(p problem, then func(*node)) error {
	var failed *mismatch
	err := guard(func() {
		defer func() {
			r := recover()
			if failed, _ = r.(*mismatch); failed == nil && r != nil {
				panic(r)
			}
		}()
		then(p(in))
	})
	if failed == nil {
		return err
	}
	if in.trying != nil {
		return errNoRepair
	}
	return guard(func() { panic(in.explain(failed, p)) })
}

// guard runs f and returns the diagnostic that it panics with, if any.
func guard(f func()) (err error) {
	defer func() {
		r := recover()
		if d, ok := r.(*diag.Diagnostic); ok {
			err = d
		} else if r != nil {
			panic(r)
		}
	}()
	f()
	return nil
}
