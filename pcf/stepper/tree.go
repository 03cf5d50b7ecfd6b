package stepper

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// MaxJudgements is the most judgements that an evaluation tree may be asked to have.
const MaxJudgements = 5_000

// A Judgement is Term → Result, and its proof by the rules of Table 2.2.
type Judgement struct {
	Rule     string
	Term     syntax.Term
	Result   syntax.Term // nil if the tree was cut, or a fault met, before it was known
	Premises []*Judgement
}

// A Tree is a big-step evaluation, by name.
type Tree struct {
	Root *Judgement
	Cut  string // if the tree is not whole, a sentence that says so
	Err  error  // the fault that ended the evaluation, if any
}

var errCut = errors.New("tree cut")

// Evaluate builds the tree of a term as [Run] takes it, with at most maxJudgements
// judgements. It fails only if cancelled.
func Evaluate(ctx context.Context, term syntax.Term, maxJudgements int) (*Tree, error) {
	maxJudgements = max(1, min(maxJudgements, MaxJudgements))
	p, top := &prover{ctx: ctx, left: maxJudgements}, &Judgement{}
	_, err := p.whole(top, term)
	tree := &Tree{Root: top.Premises[0], Err: err}
	if errors.Is(err, errCut) {
		tree.Err, tree.Cut = nil, fmt.Sprintf("Cut at %s judgements: the evaluation goes on, and may never end.", phrase.Count(maxJudgements-max(p.left, 0)))
	}
	return tree, ctx.Err()
}

type prover struct {
	ctx  context.Context
	left int
}

// whole evaluates a term and then, as printing does, its fields.
func (p *prover) whole(parent *Judgement, t syntax.Term) (syntax.Term, error) {
	weak, err := p.premise(parent, t)
	if err != nil || isValue(weak) {
		return weak, err
	}
	last := &parent.Premises[len(parent.Premises)-1]
	j := &Judgement{Rule: "Fields", Term: t}
	if weak != t {
		j.Premises = []*Judgement{*last}
	}
	*last = j
	fun, fields := syntax.Spine(weak)
	if len(fields) == 0 {
		fields = slices.Clone(syntax.Children(weak))
	}
	for i, field := range fields {
		if fields[i], err = p.whole(j, field); err != nil {
			return nil, err
		}
	}
	if j.Result = syntax.Apply(fun, fields...); fun == weak {
		j.Result = syntax.WithChildren(weak, fields)
	}
	return j.Result, nil
}

// isValue reports whether printing a term would evaluate nothing.
func isValue(t syntax.Term) bool {
	fun, args := syntax.Spine(t)
	switch fun.(type) {
	case *syntax.Lambda:
		return len(args) == 0
	case *syntax.Int, *syntax.Bool, *syntax.Con, *syntax.Const, *syntax.Cons, *syntax.List, *syntax.Tuple:
		return !slices.ContainsFunc(append(args, syntax.Children(fun)...), func(t syntax.Term) bool { return !isValue(t) })
	}
	return false
}

// premise proves t → result as the next premise of parent.
func (p *prover) premise(parent *Judgement, t syntax.Term) (syntax.Term, error) {
	if p.left--; p.left < 0 {
		return nil, errCut
	}
	j := &Judgement{Term: t}
	parent.Premises = append(parent.Premises, j)
	size := 0
	for range syntax.Subterms(t) {
		if size++; size > maxTermSize || p.ctx.Err() != nil {
			j.Term = &syntax.Const{Name: short(t)}
			return nil, errCut
		}
	}
	result, err := p.rule(j, t)
	if err == nil {
		j.Result = result
	}
	return result, err
}

// rule is Table 2.2.
func (p *prover) rule(j *Judgement, t syntax.Term) (syntax.Term, error) {
	switch t := t.(type) {
	case *syntax.Const:
		j.Rule = "Variable"
	case *syntax.Int:
		j.Rule = "Integer constant"
	case *syntax.Bool:
		j.Rule = "Boolean constant"
	case *syntax.Global:
		j.Rule = "NamedTerm"
		return p.premise(j, t.Def.Body)
	case *syntax.Prim:
		j.Rule = operatorRule(t.Op)
		var operands []value.Head
		for _, arg := range t.Args {
			operand, err := p.premise(j, arg)
			if err != nil {
				return nil, err
			}
			operands = append(operands, headOf(operand))
		}
		result, err := t.Op.Apply(t.Span, operands...)
		return termOf(result), err
	case *syntax.If:
		j.Rule = "Conditional"
		cond, err := p.premise(j, t.Cond)
		if err != nil {
			return nil, err
		}
		branch, err := chooseBranch(t, headOf(cond))
		if err != nil {
			return nil, err
		}
		return p.premise(j, branch)
	case *syntax.Lambda:
		j.Rule = "Abstraction"
	case *syntax.Rec:
		j.Rule = "Recursion"
		return p.premise(j, substitute(t.Body, map[string]syntax.Term{t.Self.Text: t}))
	case *syntax.App:
		return p.application(j, t)

	case *syntax.Let:
		j.Rule = "Let"
		return p.premise(j, substitute(t.Body, map[string]syntax.Term{t.Name.Text: definiens(t)}))
	case *syntax.Case:
		j.Rule = "Case"
		return p.caseOf(j, t)
	case *syntax.Hole:
		j.Rule = "Hole"
		return nil, fault.Unwritten(t.Span)
	default:
		j.Rule = "Constructor"
	}
	return t, nil
}

func (p *prover) application(j *Judgement, t *syntax.App) (syntax.Term, error) {
	head, args := syntax.Spine(t)
	if con, ok := head.(*syntax.Con); ok && len(args) <= con.Variant.Con.Arity {
		j.Rule = "Constructor"
		return t, nil
	}
	j.Rule = "Application"
	fun, err := p.premise(j, t.Fun)
	if err != nil {
		return nil, err
	}
	lambda, ok := fun.(*syntax.Lambda)
	if !ok {
		return syntax.Apply(fun, t.Arg), checkApplicable(t, fun)
	}
	arg := t.Arg
	if lambda.Strict {
		if arg, err = p.premise(j, arg); err != nil {
			return nil, err
		}
	}
	return p.premise(j, substitute(lambda.Body, map[string]syntax.Term{lambda.Param.Text: arg}))
}

// A subject is a part of a scrutinee. It is evaluated once, however many arms look at it.
type subject struct {
	term   syntax.Term
	head   *value.Head
	fields []*subject
}

func (p *prover) caseOf(j *Judgement, t *syntax.Case) (syntax.Term, error) {
	scrutinee := &subject{term: t.Scrutinee}
	for _, arm := range t.Arms {
		with := map[string]syntax.Term{}
		if ok, err := p.match(j, t, arm.Pattern, scrutinee, with); err != nil {
			return nil, err
		} else if ok {
			return p.premise(j, substitute(arm.Body, with))
		}
	}
	return nil, fault.NoMatch(t.Span)
}

func (p *prover) match(j *Judgement, t *syntax.Case, pattern *syntax.Pattern, s *subject, with map[string]syntax.Term) (ok bool, err error) {
	if pattern.Kind == syntax.VarPattern {
		with[pattern.Name] = s.term
		return true, nil
	}
	if s.head == nil {
		if s.term, err = p.premise(j, s.term); err != nil {
			return false, err
		}
		s.head = new(headOf(s.term))
		for _, field := range s.head.Fields {
			s.fields = append(s.fields, &subject{term: field.(syntax.Term)})
		}
	}
	fields, ok, err := pattern.Test(*s.head, t.Span)
	for i := 0; ok && i < len(fields); i++ {
		ok, err = p.match(j, t, fields[i], s.fields[i], with)
	}
	return ok, err
}
