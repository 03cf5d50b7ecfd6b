package stepper

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/syntax"
)

// This file binds arguments. Under ByNeed an argument gets a name and a cell, and the body
// gets the name. Such a name is a Const with a subscript, so no binder can capture it.

type binding struct {
	name string
	term syntax.Term
}

// bind puts terms for variables in body, and says what it did.
func (m *machine) bind(body syntax.Term, bindings ...binding) (syntax.Term, string) {
	with, free := map[string]syntax.Term{}, freeIn(body)
	var says []string
	for _, b := range bindings {
		switch {
		case !free[b.name]:
			if len(bindings) == 1 && b.name != "_" {
				says = append(says, fmt.Sprintf("%s is not used, so %s is dropped", b.name, short(b.term)))
			}
		case m.strategy == ByNeed && !m.cheap(b.term):
			with[b.name] = m.share(b.name, b.term)
			says = append(says, fmt.Sprintf("share %s as %s", short(b.term), nameOf(with[b.name])))
		default:
			with[b.name] = b.term
			says = append(says, fmt.Sprintf("put %s for %s", short(b.term), b.name))
		}
	}
	if len(says) == 0 {
		says = []string{"go on with the body"}
	}
	return substitute(body, with), strings.Join(says, ", ")
}

// cheap reports whether copying a term copies no work.
func (m *machine) cheap(t syntax.Term) bool {
	switch t := t.(type) {
	case *syntax.Prim, *syntax.If, *syntax.Let, *syntax.Case, *syntax.Hole:
		return false
	case *syntax.Lambda, *syntax.Rec:
		return isFunction(t)
	case *syntax.App:
		fun, _ := syntax.Spine(t)
		if _, ok := fun.(*syntax.Con); !ok {
			return false
		}
	}
	return !slices.ContainsFunc(syntax.Children(t), func(child syntax.Term) bool { return !m.cheap(child) })
}

func (m *machine) cellOf(t syntax.Term) *cell {
	switch t := t.(type) {
	case *syntax.Const:
		return m.shared[t.Name]
	case *syntax.Global:
		return m.globals[t.Def]
	}
	return nil
}

func (m *machine) share(name string, t syntax.Term) syntax.Term {
	m.numbers[name]++
	subscript := strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, strconv.Itoa(m.numbers[name]))
	if m.shared[name+subscript] != nil || m.names[name+subscript] {
		return m.share(name, t)
	}
	name += subscript
	m.shared[name] = &cell{name: name, term: t}
	return &syntax.Const{Name: name}
}

// constants is the names of the constants that a term and its definitions hold.
func constants(term syntax.Term) map[string]bool {
	names, seen := map[string]bool{}, map[*syntax.Def]bool{}
	for todo := []syntax.Term{term}; len(todo) > 0; todo = todo[1:] {
		for t := range syntax.Subterms(todo[0]) {
			if constant, ok := t.(*syntax.Const); ok {
				names[constant.Name] = true
			} else if global, ok := t.(*syntax.Global); ok && !seen[global.Def] {
				seen[global.Def], todo = true, append(todo, global.Def.Body)
			}
		}
	}
	return names
}

func (m *machine) shareGlobal(t *syntax.Global) *redex {
	name := t.Def.Name.Text
	r := rewrite(t, t, "NamedTerm("+name+")", "Share the definition of %s, so that it is evaluated only once.", name)
	r.then = func() { m.globals[t.Def] = &cell{name: name, term: t.Def.Body} }
	return r
}

func (m *machine) shareRec(t *syntax.Rec) *redex {
	self := m.share(t.Self.Text, nil)
	m.cellOf(self).term = substitute(t.Body, map[string]syntax.Term{t.Self.Text: self})
	return rewrite(t, self, "Recursion", "Share the body as %s, which names itself.", nameOf(self))
}

// variable is the next step when a shared term is needed: evaluate it where it stands,
// name its unevaluated parts, and only then copy it.
func (m *machine) variable(use syntax.Term, c *cell) (*redex, error) {
	if r, err := m.inCell(c, m.weak); r != nil || err != nil {
		return r, err
	}
	if named := m.shareParts(c.term); named != c.term {
		r := rewrite(c.term, named, "Share", "Name the unevaluated parts of %s, so that its copies share them.", c.name)
		r.cell = c
		return r, nil
	}
	return rewrite(use, c.term, "Variable", "%s is evaluated already: use its value.", c.name), nil
}

func (m *machine) shareParts(t syntax.Term) syntax.Term {
	if _, ok := t.(*syntax.Lambda); ok {
		return t
	}
	_, applied := t.(*syntax.App)
	children := slices.Clone(syntax.Children(t))
	for i, child := range children {
		if applied && i == 0 {
			children[i] = m.shareParts(child)
		} else if !m.cheap(child) {
			children[i] = m.share("v", child)
		}
	}
	if slices.Equal(children, syntax.Children(t)) {
		return t
	}
	return syntax.WithChildren(t, children)
}
