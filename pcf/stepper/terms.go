package stepper

import (
	"maps"
	"slices"

	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// headOf reads a term in weak head normal form. Its fields are terms. An open term
// that cannot go on, such as x + 1 under a λ, is a Constant.
func headOf(t syntax.Term) value.Head {
	data := func(con *value.Constructor, fields ...syntax.Term) value.Head {
		head := value.Head{Kind: value.Data, Con: con}
		for _, field := range fields {
			head.Fields = append(head.Fields, field)
		}
		return head
	}
	fun, args := syntax.Spine(t)
	switch t := fun.(type) {
	case *syntax.Int:
		return value.OfInt(t.Value)
	case *syntax.Bool:
		return value.OfBool(t.Value)
	case *syntax.Lambda, *syntax.Global:
		return value.Head{Kind: value.Function}
	case *syntax.Con:
		if len(args) < t.Variant.Con.Arity {
			return value.Head{Kind: value.Function}
		}
		return data(t.Variant.Con, args...)
	case *syntax.Cons:
		return data(value.Cons, t.Head, t.Tail)
	case *syntax.Tuple:
		return data(value.Tuple(len(t.Items)), t.Items...)
	case *syntax.List:
		if len(t.Items) == 0 {
			return data(value.Nil)
		}
		return data(value.Cons, t.Items[0], &syntax.List{At: t.At, Items: t.Items[1:]})
	}
	return value.Head{Kind: value.Constant, Name: short(fun)}
}

func termOf(head value.Head) syntax.Term {
	if head.Kind == value.Bool {
		return &syntax.Bool{Value: head.Int != 0}
	}
	return &syntax.Int{Value: head.Int}
}

func short(t syntax.Term) string { return syntax.PrintShort(t, 40) }

// isFunction reports whether a definition is a function as it stands.
func isFunction(t syntax.Term) bool {
	if rec, ok := t.(*syntax.Rec); ok {
		t = rec.Body
	}
	_, ok := t.(*syntax.Lambda)
	return ok
}

// nameOf is the name that a term is printed as, if it is only a name.
func nameOf(t syntax.Term) string {
	switch t := t.(type) {
	case *syntax.Var:
		return t.Name
	case *syntax.Const:
		return t.Name
	case *syntax.Global:
		return t.Def.Name.Text
	case *syntax.Con:
		return t.Variant.Name.Text
	}
	return ""
}

// freeNames adds to free the names in t that no binder of t binds. Declared names count,
// since a binder of the same name would seem to capture them.
func freeNames(t syntax.Term, bound map[string]int, free map[string]bool) {
	if name := nameOf(t); name != "" && bound[name] == 0 {
		free[name] = true
	}
	for i, child := range syntax.Children(t) {
		names := syntax.Bound(t, i)
		for _, name := range names {
			bound[name.Text]++
		}
		freeNames(child, bound, free)
		for _, name := range names {
			bound[name.Text]--
		}
	}
}

func freeIn(terms ...syntax.Term) map[string]bool {
	free := map[string]bool{}
	for _, t := range terms {
		freeNames(t, map[string]int{}, free)
	}
	return free
}

// substitute is t[with/x] of section 2.1.4, for several x at once. A binder that
// would capture a name gets a prime.
func substitute(t syntax.Term, with map[string]syntax.Term) syntax.Term {
	return substitution{with, freeIn(slices.Collect(maps.Values(with))...)}.in(t)
}

type substitution struct {
	with     map[string]syntax.Term
	incoming map[string]bool // the free names of those terms
}

func (s substitution) in(t syntax.Term) syntax.Term {
	if v, ok := t.(*syntax.Var); ok && s.with[v.Name] != nil {
		return s.with[v.Name]
	}
	if len(s.with) == 0 {
		return t
	}
	old := syntax.Children(t)
	children, renamings := make([]syntax.Term, len(old)), make([]map[string]string, len(old))
	let, _ := t.(*syntax.Let)
	for i, child := range old {
		scope := []syntax.Term{child}
		if let != nil && let.Recursive {
			scope = old // one binder for both, so both must rename it alike
		}
		var inner substitution
		inner, renamings[i] = s.under(syntax.Bound(t, i), scope)
		children[i] = inner.in(child)
	}
	t = syntax.WithChildren(t, children)
	for i, names := range renamings {
		t = syntax.RenameBound(t, i, names)
	}
	return t
}

// under is the substitution as it goes on below some binders, and their new names.
func (s substitution) under(bound []syntax.Name, scope []syntax.Term) (substitution, map[string]string) {
	if !slices.ContainsFunc(bound, func(n syntax.Name) bool { return s.with[n.Text] != nil || s.incoming[n.Text] }) {
		return s, nil
	}
	taken, with := freeIn(scope...), map[string]syntax.Term{}
	for name, t := range s.with {
		if taken[name] && !slices.ContainsFunc(bound, func(n syntax.Name) bool { return n.Text == name }) {
			with[name] = t
		}
	}
	incoming, renamed := freeIn(slices.Collect(maps.Values(with))...), map[string]string{}
	for _, name := range bound {
		taken[name.Text] = true
	}
	for _, name := range bound {
		if fresh := name.Text; incoming[fresh] {
			for taken[fresh] || incoming[fresh] {
				fresh += "'"
			}
			renamed[name.Text], with[name.Text], incoming[fresh] = fresh, &syntax.Var{At: name.At, Name: fresh}, true
		}
	}
	return substitution{with, incoming}, renamed
}

// definiens is what a let puts for its name.
func definiens(t *syntax.Let) syntax.Term {
	if t.Recursive {
		return &syntax.Rec{At: t.At, Self: t.Name, Body: t.Value}
	}
	return t.Value
}

func operatorRule(op value.Op) string {
	switch op {
	case value.Add:
		return "Addition"
	case value.Sub:
		return "Subtraction"
	case value.Mul:
		return "Multiplication"
	case value.Div:
		return "Division"
	case value.Rem:
		return "Remainder"
	case value.Neg:
		return "Negation"
	case value.Not:
		return "Not operation"
	case value.And, value.Or:
		return "Boolean operation"
	}
	return "Comparison"
}
