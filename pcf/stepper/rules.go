package stepper

import (
	"fmt"
	"slices"

	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// A redex is a rewrite, and where it applies.
type redex struct {
	Step
	old, new syntax.Term
	cell     *cell  // nil until the search has come back out of the cell that holds it
	then     func() // what else changes when it is applied
	path     []int  // child numbers: the outermost first once cell is set, and until then the innermost
}

func rewrite(old, new syntax.Term, rule, says string, args ...any) *redex {
	return &redex{Step: Step{Rule: rule, Says: fmt.Sprintf(says, args...)}, old: old, new: new}
}

// A search finds the next redex in a term, or nil if there is none.
type search func(syntax.Term) (*redex, error)

// within searches the subterm of t at a path, given from the outside in.
func within(t syntax.Term, find search, path ...int) (*redex, error) {
	for _, i := range path {
		t = syntax.Children(t)[i]
	}
	r, err := find(t)
	for i := len(path) - 1; i >= 0 && r != nil && r.cell == nil; i-- {
		r.path = append(r.path, path[i])
	}
	return r, err
}

// inChildren searches each child in turn.
func inChildren(t syntax.Term, find search) (r *redex, err error) {
	for i := 0; i < len(syntax.Children(t)) && r == nil && err == nil; i++ {
		r, err = within(t, find, i)
	}
	return r, err
}

func (m *machine) next() (*redex, error) { return m.inCell(m.main, m.deep) }

func (m *machine) inCell(c *cell, find search) (*redex, error) {
	if c.busy {
		return nil, fault.SelfDependent()
	}
	c.busy = true
	r, err := find(c.term)
	if c.busy = false; r != nil && r.cell == nil {
		r.cell = c
		slices.Reverse(r.path)
	}
	return r, err
}

// deep evaluates a term and then its parts, from left to right, as printing does.
func (m *machine) deep(t syntax.Term) (*redex, error) {
	if r, err := m.weak(t); r != nil || err != nil {
		return r, err
	}
	return m.inParts(t)
}

func (m *machine) inParts(t syntax.Term) (*redex, error) {
	switch t.(type) {
	case *syntax.App:
		if r, err := within(t, m.inParts, 0); r != nil || err != nil {
			return r, err
		}
		return within(t, m.deep, 1)
	case *syntax.Lambda:
		if m.strategy != Normal {
			return nil, nil
		}
	}
	return inChildren(t, m.deep)
}

// argument evaluates a term that is passed by value. The name of a function stays a name.
func (m *machine) argument(t syntax.Term) (*redex, error) {
	if global, ok := t.(*syntax.Global); ok && isFunction(global.Def.Body) {
		return nil, nil
	}
	return m.weak(t)
}

// weak finds the next step toward weak head normal form. Its cases are the rows of Table 2.2.
func (m *machine) weak(t syntax.Term) (*redex, error) {
	if c := m.cellOf(t); c != nil {
		return m.variable(t, c)
	}
	switch t := t.(type) {
	case *syntax.Global:
		name := t.Def.Name.Text
		if m.strategy == ByNeed && !isFunction(t.Def.Body) && m.main.term != t {
			return m.shareGlobal(t), nil
		}
		return rewrite(t, t.Def.Body, "NamedTerm("+name+")", "Replace %s by its definition.", name), nil
	case *syntax.Prim:
		return m.operator(t)
	case *syntax.If:
		return m.conditional(t)
	case *syntax.Rec:
		if m.strategy == ByNeed && !isFunction(t) {
			return m.shareRec(t), nil
		}
		body := substitute(t.Body, map[string]syntax.Term{t.Self.Text: t})
		return rewrite(t, body, "Recursion", "Unfold the recursion: put the whole rec for %s in its body.", t.Self.Text), nil
	case *syntax.App:
		return m.application(t)

	case *syntax.Let:
		if m.strategy == ByValue && !t.Recursive {
			if r, err := within(t, m.argument, 0); r != nil || err != nil {
				return r, err
			}
		}
		body, says := m.bind(t.Body, binding{t.Name.Text, definiens(t)})
		return rewrite(t, body, "Let", "Use the definition: %s.", says), nil
	case *syntax.Case:
		return m.caseOf(t)
	case *syntax.Cons, *syntax.List, *syntax.Tuple:
		if m.strategy == ByValue {
			return inChildren(t, m.argument)
		}
	case *syntax.Hole:
		return nil, fault.Unwritten(t.Span)
	}
	return nil, nil
}

// open reports whether a head is an unknown under a λ, which leaves the term around it as it is.
func (m *machine) open(head value.Head) bool {
	return m.strategy == Normal && head.Kind == value.Constant
}

func (m *machine) operator(t *syntax.Prim) (*redex, error) {
	if r, err := inChildren(t, m.weak); r != nil || err != nil {
		return r, err
	}
	var operands []value.Head
	for _, arg := range t.Args {
		operands = append(operands, headOf(arg))
	}
	if slices.ContainsFunc(operands, m.open) {
		return nil, nil
	}
	result, err := t.Op.Apply(t.Span, operands...)
	if err != nil {
		return nil, err
	}
	r := rewrite(t, termOf(result), operatorRule(t.Op), "%s is %s.", short(t), result.String())
	r.Arithmetic = true
	return r, nil
}

func (m *machine) conditional(t *syntax.If) (*redex, error) {
	if r, err := within(t, m.weak, 0); r != nil || err != nil {
		return r, err
	}
	cond := headOf(t.Cond)
	if m.open(cond) {
		return nil, nil
	}
	branch, err := chooseBranch(t, cond)
	if err != nil {
		return nil, err
	}
	kept := []string{"else", "then"}[cond.Int]
	return rewrite(t, branch, "Conditional", "The condition is %s, so keep the %s branch.", cond.String(), kept), nil
}

func chooseBranch(t *syntax.If, cond value.Head) (syntax.Term, error) {
	switch {
	case cond.Kind != value.Bool:
		return nil, fault.Stuck(t.Span, "`if` cannot test `%s`", cond.String())
	case cond.Int != 0:
		return t.Then, nil
	}
	return t.Else, nil
}

func (m *machine) application(t *syntax.App) (*redex, error) {
	if r, err := within(t, m.weak, 0); r != nil || err != nil {
		return r, err
	}
	lambda, _ := t.Fun.(*syntax.Lambda)
	if m.strategy == ByValue || lambda != nil && lambda.Strict {
		if r, err := within(t, m.argument, 1); r != nil || err != nil {
			return r, err
		}
	}
	if lambda == nil {
		return nil, checkApplicable(t, t.Fun)
	}
	body, says := m.bind(lambda.Body, binding{lambda.Param.Text, t.Arg})
	r := rewrite(t, body, "Application", "Apply the function: %s.", says)
	r.Call = true
	return r, nil
}

// checkApplicable lets a constructor or a constant take one more argument.
func checkApplicable(at *syntax.App, fun syntax.Term) error {
	if head := headOf(fun); head.Kind != value.Function && head.Kind != value.Constant {
		return fault.Stuck(at.Span, "`%s` is not a function", head.String())
	}
	return nil
}

// A part is a piece of a case's scrutinee. The tail of a list in brackets is no subterm,
// so it is told by how many items it skips.
type part struct {
	term    syntax.Term
	path    []int
	skipped int
}

func (p part) field(head value.Head, i int) part {
	field := part{term: head.Fields[i].(syntax.Term), path: slices.Clone(p.path)}
	switch p.term.(type) {
	case *syntax.List:
		if i == 0 {
			field.path = append(field.path, p.skipped)
		} else {
			field.skipped = p.skipped + 1
		}
	case *syntax.App:
		field.path = append(append(field.path, make([]int, len(head.Fields)-1-i)...), 1)
	default:
		field.path = append(field.path, i)
	}
	return field
}

type verdict int

const (
	matched verdict = iota
	refuted
	undecided // the scrutinee must take a step first, or is open
)

func (m *machine) caseOf(t *syntax.Case) (r *redex, err error) {
	if m.strategy == ByValue {
		if r, err = within(t, m.argument, 0); r != nil || err != nil {
			return r, err
		}
	}
	var bindings []binding
	var match func(*syntax.Pattern, part) verdict
	match = func(pattern *syntax.Pattern, p part) verdict {
		if pattern.Kind == syntax.VarPattern {
			bindings = append(bindings, binding{pattern.Name, p.term})
			return matched
		}
		if p.skipped == 0 {
			if r, err = within(t, m.weak, p.path...); r != nil || err != nil {
				return undecided
			}
		}
		head := headOf(p.term)
		if m.open(head) {
			return undecided
		}
		fields, ok, stuck := pattern.Test(head, t.Span)
		if err = stuck; err != nil {
			return undecided
		} else if !ok {
			return refuted
		}
		for i, field := range fields {
			if v := match(field, p.field(head, i)); v != matched {
				return v
			}
		}
		return matched
	}
	for _, arm := range t.Arms {
		bindings = nil
		switch match(arm.Pattern, part{term: t.Scrutinee, path: []int{0}}) {
		case undecided:
			return r, err
		case matched:
			body, says := m.bind(arm.Body, bindings...)
			return rewrite(t, body, "Case", "The first pattern that matches is %s: %s.", arm.Pattern, says), nil
		}
	}
	return nil, fault.NoMatch(t.Span)
}
