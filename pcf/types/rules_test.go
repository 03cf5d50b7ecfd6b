package types_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

// This file is a second reading of the typing rules. It shares no code with inference and
// unifies nothing: it only compares the types that a derivation states.

type (
	derivation = *types.Derivation
	typ        = *syntax.Type
)

var integer, boolean = &syntax.Type{Kind: syntax.IntType}, &syntax.Type{Kind: syntax.BoolType}

func form(kind syntax.TypeKind, args ...typ) typ { return &syntax.Type{Kind: kind, Args: args} }
func same(a, b typ) bool                         { return instance(a, b, func(string) bool { return false }, nil) }
func anyVariable(string) bool                    { return true }

// instance reports whether special is general with types put for its quantified variables.
func instance(general, special typ, quantified func(string) bool, put map[string]typ) bool {
	if general.Kind == syntax.VarType && quantified(general.Name) {
		if put[general.Name] == nil {
			put[general.Name] = special
		}
		return same(put[general.Name], special)
	}
	return general.Kind == special.Kind && general.Name == special.Name && general.Data == special.Data &&
		slices.EqualFunc(general.Args, special.Args, func(g, s typ) bool { return instance(g, s, quantified, put) })
}

func mentions(t typ, name string) bool {
	return t.Kind == syntax.VarType && t.Name == name || slices.ContainsFunc(t.Args, func(arg typ) bool { return mentions(arg, name) })
}

// assumes reports whether inner is outer and one assumption with no quantifier.
func assumes(inner, outer *types.Context, name string, t typ) bool {
	return inner != nil && inner.Outer == outer && inner.Name == name && same(inner.Type, t) && len(inner.Generic) == 0
}

func check(d derivation) error {
	var subjects []syntax.Term
	for _, premise := range d.Premises {
		if premise.Pattern == nil {
			subjects = append(subjects, premise.Term)
			if err := check(premise); err != nil {
				return err
			}
		}
	}
	if !slices.Equal(subjects, syntax.Children(d.Term)) || d.Failure != "" || !follows(d) {
		return fmt.Errorf("%s does not give %s : %s", d.Rule, d.Subject(200), d.Type)
	}
	return nil
}

func follows(d derivation) bool {
	p := d.Premises
	// premises holds if they are all in the conclusion's context and have these types.
	premises := func(want ...typ) bool {
		return slices.EqualFunc(p, want, func(premise derivation, t typ) bool { return premise.Context == d.Context && same(premise.Type, t) })
	}
	each := func(t typ) bool { return premises(slices.Repeat([]typ{t}, len(p))...) }
	switch t := d.Term.(type) {
	case *syntax.Var:
		c := d.Context
		for c != nil && c.Name != t.Name {
			c = c.Outer
		}
		return d.Rule == types.RuleVariable && c != nil &&
			instance(c.Type, d.Type, func(name string) bool { return slices.Contains(c.Generic, name) }, map[string]typ{})
	case *syntax.Global:
		return d.Rule == types.RuleNamedTerm && instance(t.Def.Type, d.Type, anyVariable, map[string]typ{})
	case *syntax.Con:
		return d.Rule == types.RuleConstructor && instance(t.Variant.Type(), d.Type, anyVariable, map[string]typ{})
	case *syntax.Int:
		return d.Rule == types.RuleInteger && same(d.Type, integer)
	case *syntax.Bool:
		return d.Rule == types.RuleBoolean && same(d.Type, boolean)
	case *syntax.Prim:
		switch t.Op.String() {
		case "+", "-", "*", "/", "%":
			return d.Rule == types.RuleIntegerOp && each(integer) && same(d.Type, integer)
		case "not":
			return d.Rule == types.RuleNot && each(boolean) && same(d.Type, boolean)
		case "and", "or":
			return d.Rule == types.RuleBooleanOp && each(boolean) && same(d.Type, boolean)
		}
		return d.Rule == types.RuleComparison && each(integer) && same(d.Type, boolean)
	case *syntax.If:
		return d.Rule == types.RuleConditional && premises(boolean, d.Type, d.Type)
	case *syntax.Lambda:
		return d.Rule == types.RuleAbstraction && d.Type.Kind == syntax.FuncType &&
			assumes(p[0].Context, d.Context, t.Param.Text, d.Type.Args[0]) && same(p[0].Type, d.Type.Args[1])
	case *syntax.Rec:
		return d.Rule == types.RuleRecursion && assumes(p[0].Context, d.Context, t.Self.Text, d.Type) && same(p[0].Type, d.Type)
	case *syntax.App:
		return d.Rule == types.RuleApplication && premises(form(syntax.FuncType, p[1].Type, d.Type), p[1].Type)
	case *syntax.Cons:
		return d.Rule == types.RuleCons && same(d.Type, form(syntax.ListType, p[0].Type)) && premises(p[0].Type, d.Type)
	case *syntax.List:
		return d.Rule == types.RuleList && d.Type.Kind == syntax.ListType && each(d.Type.Args[0])
	case *syntax.Tuple:
		return d.Rule == types.RuleTuple && d.Type.Kind == syntax.TupleType && premises(d.Type.Args...)
	case *syntax.Let:
		return followsByLet(d, t)
	case *syntax.Case:
		return followsByCase(d, t)
	}
	return d.Rule == types.RuleHole
}

func followsByLet(d derivation, t *syntax.Let) bool {
	bound, body := d.Premises[0], d.Premises[1]
	c := body.Context
	if c == nil || c.Outer != d.Context || c.Name != t.Name.Text || !same(c.Type, bound.Type) || !same(body.Type, d.Type) {
		return false
	}
	for outer := d.Context; outer != nil; outer = outer.Outer {
		if slices.ContainsFunc(c.Generic, func(name string) bool { return mentions(outer.Type, name) && !slices.Contains(outer.Generic, name) }) {
			return false
		}
	}
	if t.Recursive {
		return d.Rule == types.RuleLetRec && assumes(bound.Context, d.Context, t.Name.Text, bound.Type)
	}
	return d.Rule == types.RuleLet && bound.Context == d.Context
}

func followsByCase(d derivation, t *syntax.Case) bool {
	scrutinee := d.Premises[0]
	for i, arm := range t.Arms {
		pattern, body := d.Premises[1+2*i], d.Premises[2+2*i]
		variables, c := map[string]typ{}, body.Context
		for range arm.Pattern.Variables() {
			if len(c.Generic) > 0 {
				return false
			}
			variables[c.Name], c = c.Type, c.Outer
		}
		if pattern.Pattern != arm.Pattern || pattern.Context != body.Context || c != d.Context || !same(pattern.Type, scrutinee.Type) ||
			!same(body.Type, d.Type) || !fits(arm.Pattern, pattern.Type, variables) {
			return false
		}
	}
	return d.Rule == types.RuleCase && scrutinee.Context == d.Context
}

func fits(p *syntax.Pattern, t typ, variables map[string]typ) bool {
	all := func(want ...typ) bool {
		return slices.EqualFunc(p.Args, want, func(arg *syntax.Pattern, t typ) bool { return fits(arg, t, variables) })
	}
	switch p.Kind {
	case syntax.VarPattern:
		return p.Name == "_" || same(variables[p.Name], t)
	case syntax.IntPattern:
		return same(t, integer)
	case syntax.BoolPattern:
		return same(t, boolean)
	case syntax.TuplePattern:
		return t.Kind == syntax.TupleType && all(t.Args...)
	case syntax.ConsPattern:
		return t.Kind == syntax.ListType && all(t.Args[0], t)
	case syntax.ListPattern:
		return t.Kind == syntax.ListType && all(slices.Repeat(t.Args, len(p.Args))...)
	}
	var put func(typ) typ
	put = func(field typ) typ {
		if field.Kind == syntax.VarType {
			return t.Args[slices.IndexFunc(t.Data.Params, func(param syntax.Name) bool { return param.Text == field.Name })]
		}
		result := &syntax.Type{Kind: field.Kind, Name: field.Name, Data: field.Data}
		for _, arg := range field.Args {
			result.Args = append(result.Args, put(arg))
		}
		return result
	}
	return t.Data == p.Variant.Data && all(put(form(syntax.TupleType, p.Variant.Fields...)).Args...)
}

func judgements(d derivation) []derivation {
	all := []derivation{d}
	for _, premise := range d.Premises {
		all = append(all, judgements(premise)...)
	}
	return all
}

func TestEveryDerivationFollowsTheRules(t *testing.T) {
	sources := []string{"let f x = let g y = (x, y) in let rec h z = h z in (g 1, g True, h g); main :: Int = 0"}
	for _, c := range enginetest.Cases(t) {
		sources = append(sources, c.Source)
	}
	for seed := range uint64(200) {
		sources = append(sources, randprog.Program(seed, randprog.Options{Lazy: true, Depth: 3}))
	}
	rules := map[types.Rule]bool{}
	for _, text := range sources {
		for _, def := range enginetest.Program(t, text, false).Defs {
			declared, err := types.DeriveDef(def)
			principal, principalErr := types.Derive(def.Body)
			if err = errors.Join(err, principalErr); err == nil {
				err = errors.Join(check(declared), check(principal))
			}
			if err != nil || !same(declared.Type, def.Type) || !instance(principal.Type, def.Type, anyVariable, map[string]typ{}) {
				t.Fatalf("%s\n%s: %v", text, def.Name.Text, err)
			}
			for _, j := range judgements(declared) {
				rules[j.Rule] = true
			}
		}
	}
	if len(rules) != 21 {
		t.Errorf("only these rules were met: %v", rules)
	}
}

func TestTheCheckerRejectsAnyAlteredJudgement(t *testing.T) {
	const text = "data M a = J a; main :: Int = let id x = x in case (J 1, [id True]) of { (J n, _ : _) -> if n <= 1 then (rec y. id n) else 2 }"
	d, err := types.DeriveDef(enginetest.Program(t, text, false).Main)
	if err != nil || check(d) != nil {
		t.Fatal(err, check(d))
	}
	for _, j := range judgements(d) {
		right := j.Type
		if j.Type = form(syntax.ListType, right); check(d) == nil {
			t.Errorf("accepted %s : %s", j.Subject(80), j.Type)
		}
		j.Type = right
	}
}
