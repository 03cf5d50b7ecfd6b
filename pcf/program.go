package pcf

import (
	"slices"

	"pcflab/pcf/syntax"
)

// A Program is checked and closed. Running it runs the asserts, then prints Main.
type Program struct {
	Defs    []*syntax.Def // Main, and every definition that anything here uses
	Asserts []*syntax.Assert
	Main    *syntax.Def // nil if there are only asserts
	Untyped bool
}

// Program is the program that runs some checked asserts and then prints a checked term,
// which may be nil. It holds only the definitions that those reach, each after what it
// uses, and fails with the error of one that is faulty.
func (s *Scope) Program(main *syntax.Bare, asserts ...*syntax.Assert) (*Program, error) {
	p := &Program{Asserts: asserts, Untyped: s.untyped}
	type visit struct {
		item  syntax.Item
		after bool // its uses have been visited
	}
	var todo []visit
	if main != nil {
		p.Main = &syntax.Def{At: main.At, Name: syntax.Name{At: main.At, Text: "main"}, Type: main.Type, Body: main.Term, Untyped: s.untyped}
		todo = append(todo, visit{item: p.Main})
	}
	for _, assert := range slices.Backward(asserts) {
		todo = append(todo, visit{item: assert})
	}
	for seen := map[syntax.Item]bool{}; len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if def, ok := next.item.(*syntax.Def); ok && next.after {
			p.Defs = append(p.Defs, def)
		}
		if seen[next.item] {
			continue
		}
		if err := faultOf(next.item); err != nil {
			return nil, err
		}
		seen[next.item], todo = true, append(todo, visit{next.item, true})
		for _, used := range slices.Backward(usesOf(next.item)) {
			todo = append(todo, visit{item: used})
		}
	}
	return p, nil
}

func faultOf(item syntax.Item) error {
	switch item := item.(type) {
	case *syntax.Def:
		return item.Err
	case *syntax.Data:
		return item.Err
	}
	return nil
}

// usesOf is the definitions and data types that a checked item names, each once.
func usesOf(item syntax.Item) []syntax.Item {
	var u uses
	switch item := item.(type) {
	case *syntax.Def:
		if item.Declared && item.Type != nil {
			u.typ(item.Type)
		}
	case *syntax.Data:
		for _, variant := range item.Variants {
			for _, field := range variant.Fields {
				u.typ(field)
			}
		}
	}
	for _, term := range syntax.Terms(item) {
		for t := range syntax.Subterms(term) {
			switch t := t.(type) {
			case *syntax.Global:
				u.add(t.Def)
			case *syntax.Con:
				u.add(t.Variant.Data)
			case *syntax.Case:
				for _, arm := range t.Arms {
					u.pattern(arm.Pattern)
				}
			}
		}
	}
	return u.items
}

type uses struct {
	items []syntax.Item
	seen  map[syntax.Item]bool
}

func (u *uses) add(item syntax.Item) {
	if u.seen == nil {
		u.seen = map[syntax.Item]bool{}
	}
	if !u.seen[item] {
		u.seen[item], u.items = true, append(u.items, item)
	}
}

func (u *uses) typ(t *syntax.Type) {
	if t.Data != nil {
		u.add(t.Data)
	}
	for _, arg := range t.Args {
		u.typ(arg)
	}
}

func (u *uses) pattern(p *syntax.Pattern) {
	if p.Variant != nil {
		u.add(p.Variant.Data)
	}
	for _, arg := range p.Args {
		u.pattern(arg)
	}
}

// HoldsFunction reports whether a value of a resolved type may have a function in it.
func HoldsFunction(t *syntax.Type) bool {
	seen := map[*syntax.Data]bool{}
	for todo := []*syntax.Type{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if t.Kind == syntax.FuncType {
			return true
		}
		todo = append(todo, t.Args...)
		if t.Data != nil && !seen[t.Data] {
			seen[t.Data] = true
			for _, variant := range t.Data.Variants {
				todo = append(todo, variant.Fields...)
			}
		}
	}
	return false
}
