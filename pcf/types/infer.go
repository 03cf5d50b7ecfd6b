package types

import (
	"slices"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// A demand is a type that a term must have, and why. It is pushed inward through λs,
// branches and brackets, so that a declared type is trusted and the error is found at the
// smallest term that disagrees with it.
type demand struct {
	typ   *node
	whole *node // what typ is a part of, once it has been pushed inward
	role  role
	by    syntax.Term // the term that makes the demand
	def   *syntax.Def
}

type role uint8

const (
	asDeclared role = iota
	asOperand
	asCondition
	asArgument
	asFunction
	asOtherBranch
	asOtherArm
	asOtherElement
	asTail
	asPattern
	asItself // the body of a recursive definition, against its own uses
	asAssertion
	asOtherSide
)

// part is the same demand, on the i'th part of its type.
func (d *demand) part(i int) *demand {
	inner := *d
	if inner.whole == nil {
		inner.whole = d.typ
	}
	inner.typ = d.typ.find().args[i]
	return &inner
}

// is reports whether there is a demand for a type of some form.
func (d *demand) is(kind syntax.TypeKind) bool { return d != nil && d.typ.find().kind == kind }

// An assumption is x : A in the context.
type assumption struct {
	name       string
	typ        *node
	quantified []*node
}

func (in *inference) assume(name string, t *node, quantified []*node) {
	a := &assumption{name, t, quantified}
	in.locals[name] = append(in.locals[name], a)
	in.proof.assume(a)
}

func (in *inference) forget(name string) {
	in.locals[name] = in.locals[name][:len(in.locals[name])-1]
	in.proof.forget()
}

func (in *inference) definition(def *syntax.Def) *node {
	var t *node
	switch {
	case def.Type != nil:
		in.path = append(in.path, def.Body)
		t = in.load(def.Type, written, true)
		in.path = in.path[:0]
		in.infer(def.Body, &demand{typ: t, role: asDeclared, def: def})
	case def.Recursive:
		in.self, in.selfIs = def, in.fresh()
		t = in.infer(def.Body, &demand{typ: in.selfIs, role: asItself, def: def})
	default:
		t = in.infer(def.Body, nil)
	}
	in.path = append(in.path, def.Body)
	return t
}

func (in *inference) assertion(a *syntax.Assert) *node {
	if a.Expected == nil {
		return in.infer(a.Actual, &demand{typ: in.make(syntax.BoolType, origin{}), role: asAssertion})
	}
	return in.infer(a.Expected, &demand{typ: in.infer(a.Actual, nil), role: asOtherSide, by: a.Actual})
}

// infer is the type of t, which must meet the demand if there is one.
func (in *inference) infer(t syntax.Term, want *demand) *node {
	if t = in.trying.replace(t); slices.Contains(in.holes, t) {
		t = &syntax.Hole{}
	}
	in.work += workPerTerm
	in.path = append(in.path, t)
	in.proof.enter(t, nil)
	guide := want
	if in.equations != nil || want != nil && in.resolve(want.typ).unknown() && want.role != asItself {
		guide = nil // it says nothing, or the textbook's equations are wanted
	}
	got := in.rule(t, guide)
	in.proof.conclude(got)
	if want != nil {
		in.meet(got, want, t.Where())
	}
	in.proof.leave()
	in.path = in.path[:len(in.path)-1]
	return got
}

func (in *inference) meet(got *node, want *demand, at source.Span) {
	if in.equations != nil && got != want.typ {
		*in.equations = append(*in.equations, [2]*node{got, want.typ})
	}
	if c := in.unify(got, want.typ); c != nil {
		panic(&mismatch{*c, got, want, at})
	}
}

// rule is Table 2.1, and then the rules for the course extensions.
func (in *inference) rule(t syntax.Term, guide *demand) *node {
	here := origin{t.Where(), built}
	switch t := t.(type) {
	case *syntax.Var: // Variables
		a := in.locals[t.Name][len(in.locals[t.Name])-1]
		if len(a.quantified) == 0 {
			return a.typ
		}
		return in.instantiate(a.typ)
	case *syntax.Global: // NamedTerms
		return in.named(t.Def)
	case *syntax.Int: // Integer constants
		return in.make(syntax.IntType, here)
	case *syntax.Bool: // Boolean constants
		return in.make(syntax.BoolType, here)
	case *syntax.Prim: // Integer operations, Comparisons, Not operation, Boolean operations
		for _, arg := range t.Args {
			in.infer(arg, &demand{typ: in.ground(t.Op.Operand(), origin{arg.Where(), used}), role: asOperand, by: t})
		}
		return in.ground(t.Op.Result(), here)
	case *syntax.If: // Conditional
		in.infer(t.Cond, &demand{typ: in.make(syntax.BoolType, origin{t.Cond.Where(), used}), role: asCondition, by: t})
		result := in.infer(t.Then, guide)
		return in.infer(t.Else, alike(guide, result, asOtherBranch, t.Then))
	case *syntax.Lambda: // Abstraction
		return in.abstraction(t, guide)
	case *syntax.Rec: // Recursion
		if guide == nil {
			guide = &demand{typ: in.fresh(), role: asItself, by: t}
		}
		in.assume(t.Self.Text, guide.typ, nil)
		in.infer(t.Body, guide)
		in.forget(t.Self.Text)
		return guide.typ
	case *syntax.App: // Application
		return in.application(t)

	case *syntax.Let:
		return in.let(t, guide)
	case *syntax.Con:
		return in.constructor(t.Variant)
	case *syntax.Cons:
		if guide.is(syntax.ListType) {
			in.infer(t.Head, guide.part(0))
			return in.infer(t.Tail, guide)
		}
		list := in.make(syntax.ListType, origin{t.Tail.Where(), used}, in.infer(t.Head, nil))
		in.infer(t.Tail, &demand{typ: list, role: asTail, by: t})
		return in.make(syntax.ListType, here, list.args...)
	case *syntax.List:
		return in.list(t, guide)
	case *syntax.Tuple:
		fits := guide.is(syntax.TupleType) && len(guide.typ.find().args) == len(t.Items)
		tuple := in.make(syntax.TupleType, here)
		for i, item := range t.Items {
			var want *demand
			if fits {
				want = guide.part(i)
			}
			tuple.args = append(tuple.args, in.infer(item, want))
		}
		return tuple
	case *syntax.Case:
		return in.caseOf(t, guide)
	}
	return in.fresh() // a hole
}

func (in *inference) ground(kind value.Kind, from origin) *node {
	if kind == value.Bool {
		return in.make(syntax.BoolType, from)
	}
	return in.make(syntax.IntType, from)
}

// alike is the demand on a later branch: the one from outside if that says more,
// or else to have the type of the first branch.
func alike(guide *demand, first *node, r role, by syntax.Term) *demand {
	if guide != nil && guide.role != asItself {
		return guide
	}
	return &demand{typ: first, role: r, by: by}
}

func (in *inference) named(def *syntax.Def) *node {
	switch {
	case def == in.self:
		return in.selfIs
	case def.Type == nil: // it has an error of its own
		return in.fresh()
	case def.Declared:
		return in.load(def.Type, written, false)
	}
	return in.load(def.Type, inferred, false)
}

func (in *inference) constructor(v *syntax.Variant) *node {
	if v.Data.Err != nil {
		return in.fresh()
	}
	return in.load(v.Type(), written, false)
}

func (in *inference) abstraction(t *syntax.Lambda, guide *demand) *node {
	here := origin{t.Span, built}
	if guide != nil && in.resolve(guide.typ).unknown() { // a recursive function learns its shape before its own uses
		in.unify(guide.typ, in.make(syntax.FuncType, here, in.fresh(), in.fresh()))
	}
	var result *node
	if guide.is(syntax.FuncType) {
		result = guide.typ
		in.assume(t.Param.Text, result.find().args[0], nil)
		in.infer(t.Body, guide.part(1))
	} else {
		param := in.fresh()
		in.assume(t.Param.Text, param, nil)
		result = in.make(syntax.FuncType, here, param, in.infer(t.Body, nil))
	}
	in.forget(t.Param.Text)
	return result
}

func (in *inference) application(t *syntax.App) *node {
	fun := in.infer(t.Fun, nil)
	arrow := in.resolve(fun)
	if arrow.kind != syntax.FuncType || in.equations != nil && fun != arrow {
		if in.equations != nil || arrow.unknown() {
			arrow = in.make(syntax.FuncType, origin{t.Span, used}, in.infer(t.Arg, nil), in.fresh())
			in.meet(fun, &demand{typ: arrow, role: asFunction, by: t}, t.Fun.Where())
			return arrow.args[1]
		}
		arrow = in.make(syntax.FuncType, origin{}, in.fresh(), in.fresh())
		in.meet(fun, &demand{typ: arrow, role: asFunction, by: t}, t.Fun.Where())
	}
	in.infer(t.Arg, &demand{typ: arrow.args[0], role: asArgument, by: t})
	return arrow.args[1]
}

func (in *inference) let(t *syntax.Let, guide *demand) *node {
	in.level++
	var bound *node
	if t.Recursive {
		bound = in.fresh()
		in.assume(t.Name.Text, bound, nil)
		in.infer(t.Value, &demand{typ: bound, role: asItself, by: t})
		in.forget(t.Name.Text)
	} else {
		bound = in.infer(t.Value, nil)
	}
	in.level--
	in.assume(t.Name.Text, bound, in.generalise(bound))
	result := in.infer(t.Body, guide)
	in.forget(t.Name.Text)
	return result
}

func (in *inference) list(t *syntax.List, guide *demand) *node {
	var want *demand
	if guide.is(syntax.ListType) && !guide.part(0).typ.find().unknown() {
		want = guide.part(0)
	}
	element := in.fresh()
	for i, item := range t.Items {
		if got := in.infer(item, want); i == 0 {
			element, want = got, alike(want, got, asOtherElement, item)
		}
	}
	return in.make(syntax.ListType, origin{t.Span, built}, element)
}

func (in *inference) caseOf(t *syntax.Case, guide *demand) *node {
	scrutinee := in.infer(t.Scrutinee, nil)
	var result *node
	for i, arm := range t.Arms {
		in.proof.enter(nil, arm.Pattern)
		in.proof.conclude(scrutinee)
		in.pattern(arm.Pattern, &demand{typ: scrutinee, role: asPattern, by: t})
		in.proof.leave()
		if got := in.infer(arm.Body, guide); i == 0 {
			result, guide = got, alike(guide, got, asOtherArm, arm.Body)
		}
		for _, name := range arm.Pattern.Variables() {
			in.forget(name.Text)
		}
	}
	return result
}

// pattern checks that p can match the demanded type, and assumes its variables.
func (in *inference) pattern(p *syntax.Pattern, want *demand) {
	here := origin{p.Span, used}
	fields := make([]*node, len(p.Args))
	for i := range fields {
		fields[i] = in.fresh()
	}
	var t *node
	switch p.Kind {
	case syntax.VarPattern:
		if p.Name != "_" {
			in.assume(p.Name, want.typ, nil)
		}
		return
	case syntax.IntPattern:
		t = in.make(syntax.IntType, here)
	case syntax.BoolPattern:
		t = in.make(syntax.BoolType, here)
	case syntax.TuplePattern:
		t = in.make(syntax.TupleType, here, fields...)
	case syntax.ConsPattern:
		t = in.make(syntax.ListType, here, fields[0])
		fields[1] = t
	case syntax.ListPattern:
		t = in.make(syntax.ListType, here, in.fresh())
		for i := range fields {
			fields[i] = t.args[0]
		}
	case syntax.ConPattern:
		t = in.constructor(p.Variant)
		for i := 0; t.kind == syntax.FuncType; i++ {
			fields[i], t = t.args[0], t.args[1]
		}
		t.from = here
	}
	in.meet(t, want, p.Span)
	for i, arg := range p.Args {
		in.pattern(arg, &demand{typ: fields[i], whole: t, role: asPattern, by: want.by})
	}
}
