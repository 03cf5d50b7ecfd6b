package syntax

import (
	"cmp"
	"iter"
	"slices"

	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// Children is the terms directly inside t, from left to right. The caller must not change it.
func Children(t Term) []Term {
	switch t := t.(type) {
	case *Prim:
		return t.Args
	case *If:
		return []Term{t.Cond, t.Then, t.Else}
	case *Lambda:
		return []Term{t.Body}
	case *Rec:
		return []Term{t.Body}
	case *App:
		return []Term{t.Fun, t.Arg}
	case *Let:
		return []Term{t.Value, t.Body}
	case *Cons:
		return []Term{t.Head, t.Tail}
	case *List:
		return t.Items
	case *Tuple:
		return t.Items
	case *Case:
		children := []Term{t.Scrutinee}
		for _, arm := range t.Arms {
			children = append(children, arm.Body)
		}
		return children
	}
	return nil
}

// WithChildren is a copy of t with other [Children].
func WithChildren(t Term, c []Term) Term {
	switch t := t.(type) {
	case *Prim:
		return &Prim{t.At, t.Op, c}
	case *If:
		return &If{t.At, c[0], c[1], c[2]}
	case *Lambda:
		return &Lambda{t.At, t.Param, t.Strict, c[0]}
	case *Rec:
		return &Rec{t.At, t.Self, c[0]}
	case *App:
		return &App{t.At, c[0], c[1]}
	case *Let:
		return &Let{t.At, t.Recursive, t.Name, c[0], c[1]}
	case *Cons:
		return &Cons{t.At, c[0], c[1]}
	case *List:
		return &List{t.At, c}
	case *Tuple:
		return &Tuple{t.At, c}
	case *Case:
		arms := make([]Arm, len(t.Arms))
		for i, arm := range t.Arms {
			arms[i] = Arm{arm.Pattern, c[i+1]}
		}
		return &Case{t.At, c[0], arms}
	}
	return t
}

// Replace is t with another term at a path: numbers of [Children], from the outside in.
func Replace(t Term, path []int, with Term) Term {
	if len(path) == 0 {
		return with
	}
	children := slices.Clone(Children(t))
	children[path[0]] = Replace(children[path[0]], path[1:], with)
	return WithChildren(t, children)
}

// Bound is the names that t binds in its child number i.
func Bound(t Term, i int) []Name {
	switch t := t.(type) {
	case *Lambda:
		return []Name{t.Param}
	case *Rec:
		return []Name{t.Self}
	case *Let:
		if i == 1 || t.Recursive {
			return []Name{t.Name}
		}
	case *Case:
		if i > 0 {
			return t.Arms[i-1].Pattern.Variables()
		}
	}
	return nil
}

// Subterms yields t and every term inside it, each before its children.
func Subterms(t Term) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for todo := []Term{t}; len(todo) > 0; {
			next := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			if !yield(next) {
				return
			}
			for _, child := range slices.Backward(Children(next)) {
				todo = append(todo, child)
			}
		}
	}
}

// Spine takes f a b apart into f and its arguments.
func Spine(t Term) (head Term, args []Term) {
	for app, ok := t.(*App); ok; app, ok = t.(*App) {
		t, args = app.Fun, append(args, app.Arg)
	}
	slices.Reverse(args)
	return t, args
}

// Apply is the inverse of [Spine].
func Apply(head Term, args ...Term) Term {
	for _, arg := range args {
		head = &App{At{head.Where().To(arg.Where())}, head, arg}
	}
	return head
}

// Variables is the names that p binds, from left to right.
func (p *Pattern) Variables() []Name { return p.appendVariables(nil) }

func (p *Pattern) appendVariables(names []Name) []Name {
	if p.Kind == VarPattern && p.Name != "_" {
		return append(names, Name{p.At, p.Name})
	}
	for _, arg := range p.Args {
		names = arg.appendVariables(names)
	}
	return names
}

// Constructor is what a resolved pattern of a data, list or tuple type tests for, and
// the patterns of its fields. It is nil for any other pattern.
func (p *Pattern) Constructor() (*value.Constructor, []*Pattern) {
	switch {
	case p.Kind == ConPattern:
		return p.Variant.Con, p.Args
	case p.Kind == ConsPattern:
		return value.Cons, p.Args
	case p.Kind == TuplePattern:
		return value.Tuple(len(p.Args)), p.Args
	case p.Kind == ListPattern && len(p.Args) == 0:
		return value.Nil, nil
	case p.Kind == ListPattern:
		return value.Cons, []*Pattern{p.Args[0], {At: p.At, Kind: ListPattern, Args: p.Args[1:]}}
	}
	return nil, nil
}

// Construct writes a constructor with its fields as a term, for printing.
func Construct(con *value.Constructor, fields []Term) Term {
	switch {
	case con == value.Nil:
		return &List{}
	case con == value.Cons:
		return &Cons{Head: fields[0], Tail: fields[1]}
	case con.IsTuple():
		return &Tuple{Items: fields}
	}
	return Apply(&Const{Name: con.Name}, fields...)
}

// ConstructPattern is [Construct] for a pattern.
func ConstructPattern(con *value.Constructor, fields []*Pattern) *Pattern {
	p := &Pattern{Kind: ConPattern, Name: con.Name, Args: fields}
	switch {
	case con == value.Nil:
		p.Kind = ListPattern
	case con == value.Cons:
		p.Kind = ConsPattern
	case con.IsTuple():
		p.Kind = TuplePattern
	}
	return p
}

// Test holds a resolved pattern that is not a variable to a value's head, and gives the
// patterns that its fields must then match. In untyped mode the case at a place can be stuck.
func (p *Pattern) Test(head value.Head, at source.Span) (fields []*Pattern, matches bool, err error) {
	switch con, fields := p.Constructor(); {
	case con != nil && head.Kind == value.Data && head.Con.Type == con.Type:
		return fields, head.Con == con, nil
	case p.Kind == IntPattern && head.Kind == value.Int, p.Kind == BoolPattern && head.Kind == value.Bool:
		return nil, head.Int == p.Value, nil
	}
	return nil, false, fault.Stuck(at, "`case` cannot match `%s` against `%s`", head.String(), p)
}

// RenameBound is t with other names for those [Bound] in its child number i. It leaves the
// children alone, so the caller renames the uses.
func RenameBound(t Term, i int, names map[string]string) Term {
	if len(names) == 0 {
		return t
	}
	rename := func(name *Name) { name.Text = cmp.Or(names[name.Text], name.Text) }
	t = WithChildren(t, Children(t))
	switch t := t.(type) {
	case *Lambda:
		rename(&t.Param)
	case *Rec:
		rename(&t.Self)
	case *Let:
		rename(&t.Name)
	case *Case:
		t.Arms[i-1].Pattern = t.Arms[i-1].Pattern.rename(names)
	}
	return t
}

func (p *Pattern) rename(names map[string]string) *Pattern {
	renamed := *p
	if p.Kind == VarPattern {
		renamed.Name = cmp.Or(names[p.Name], p.Name)
	}
	renamed.Args = make([]*Pattern, len(p.Args))
	for i, arg := range p.Args {
		renamed.Args[i] = arg.rename(names)
	}
	return &renamed
}
