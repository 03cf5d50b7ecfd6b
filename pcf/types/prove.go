package types

import (
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// maxDerivation is how many judgements a derivation may have.
const maxDerivation = 5_000

// Derive is the derivation of a closed term's principal type. With a type error it returns
// the error and also the derivation as far as it got, with one node's Failure set.
func Derive(t syntax.Term) (*Derivation, error) {
	return derive(func(in *inference) *node { return in.infer(t, nil) })
}

// DeriveDef is [Derive] for the body of a definition, at its type. The body must not be nil.
func DeriveDef(def *syntax.Def) (*Derivation, error) {
	return derive(func(in *inference) *node { return in.definition(def) })
}

func derive(p problem) (*Derivation, error) {
	in := newInference(baseWork)
	in.proof = &prover{}
	err := in.attempt(p, func(*node) {})
	if diag.ExitStatus(err) == diag.ExitLimit {
		return nil, err
	}
	if tooLarge := guard(func() { in.proof.finish(in) }); tooLarge != nil {
		return nil, tooLarge
	}
	return in.proof.judgements[0].Derivation, err
}

// A prover follows an inference and writes down its judgements. A nil prover does nothing.
type prover struct {
	judgements []*judgement // the root first
	open       []*judgement
	context    *Context
	assumed    []assumed
}

// A judgement is a Derivation whose type is not yet final.
type judgement struct {
	*Derivation
	typ *node
}

// An assumed is likewise a Context whose type is not yet final.
type assumed struct {
	context *Context
	*assumption
}

func (p *prover) enter(t syntax.Term, pattern *syntax.Pattern) {
	if p == nil {
		return
	}
	if len(p.judgements) == maxDerivation {
		panic(diag.Limitf("derivation-too-large", p.judgements[0].Term.Where(), "this derivation has more than %s judgements", phrase.Count(maxDerivation)).
			Hintf("name some parts with declarations, and derive those one at a time"))
	}
	j := &judgement{Derivation: &Derivation{Rule: ruleFor(t), Context: p.context, Term: t, Pattern: pattern}}
	if len(p.open) > 0 {
		parent := p.open[len(p.open)-1]
		parent.Premises = append(parent.Premises, j.Derivation)
	}
	p.judgements, p.open = append(p.judgements, j), append(p.open, j)
}

func (p *prover) conclude(t *node) {
	if p != nil {
		p.open[len(p.open)-1].typ = t
	}
}

func (p *prover) leave() {
	if p != nil {
		p.open[len(p.open)-1].Context = p.context // a pattern is typed with its own variables
		p.open = p.open[:len(p.open)-1]
	}
}

func (p *prover) fail(why string) {
	if p != nil {
		p.open[len(p.open)-1].Failure = strings.ReplaceAll(why, "`", "")
	}
}

func (p *prover) assume(a *assumption) {
	if p != nil {
		p.context = &Context{Outer: p.context, Name: a.name}
		p.assumed = append(p.assumed, assumed{p.context, a})
	}
}

func (p *prover) forget() {
	if p != nil {
		p.context = p.context.Outer
	}
}

// finish fills in the types, with one naming of the unknowns throughout.
func (p *prover) finish(in *inference) {
	for _, j := range p.judgements {
		if j.typ != nil {
			j.Type = in.finish(j.typ)
		}
	}
	for _, a := range p.assumed {
		a.context.Type = in.finish(a.typ)
		for _, unknown := range a.quantified {
			a.context.Generic = append(a.context.Generic, in.names.of(unknown))
		}
	}
}

func ruleFor(t syntax.Term) Rule {
	switch t := t.(type) {
	case nil:
		return RulePattern
	case *syntax.Var:
		return RuleVariable
	case *syntax.Global:
		return RuleNamedTerm
	case *syntax.Int:
		return RuleInteger
	case *syntax.Bool:
		return RuleBoolean
	case *syntax.Prim:
		return ruleForOperator(t.Op)
	case *syntax.If:
		return RuleConditional
	case *syntax.Lambda:
		return RuleAbstraction
	case *syntax.Rec:
		return RuleRecursion
	case *syntax.App:
		return RuleApplication
	case *syntax.Let:
		if t.Recursive {
			return RuleLetRec
		}
		return RuleLet
	case *syntax.Con:
		return RuleConstructor
	case *syntax.Cons:
		return RuleCons
	case *syntax.List:
		return RuleList
	case *syntax.Tuple:
		return RuleTuple
	case *syntax.Case:
		return RuleCase
	}
	return RuleHole
}

func ruleForOperator(op value.Op) Rule {
	switch {
	case op == value.Not:
		return RuleNot
	case op.Operand() == value.Bool:
		return RuleBooleanOp
	case op.Result() == value.Bool:
		return RuleComparison
	}
	return RuleIntegerOp
}
