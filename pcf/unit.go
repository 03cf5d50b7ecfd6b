package pcf

import (
	"fmt"
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A Unit is a checked file or cell.
type Unit struct {
	Items       []syntax.Item // one for each parsed item, in order
	Diagnostics diag.List     // errors and warnings, item by item
	// Scope is what the next cell sees. It holds the faulty definitions too, with their
	// Err set, so a notebook keeps the old scope if the unit has an error.
	Scope *Scope

	before  *Scope
	hoisted []syntax.Item
	file    *source.File
}

// Load parses and checks a whole file, which has rules that a cell has not: unless it is
// untyped, it holds no bare term, and its main can be printed.
func Load(file *source.File, untyped bool) *Unit {
	u := (&Scope{untyped: untyped}).Check(syntax.Parse(file.Span()))
	u.file = file
	if untyped {
		return u
	}
	for _, item := range u.Items {
		if bare, ok := item.(*syntax.Bare); ok {
			u.Diagnostics = append(u.Diagnostics, diag.Errorf("bare-term", bare.Span, "a file holds declarations and asserts, not bare terms").
				Hintf("to print this, write `main :: %s = …;`; to check it, start with `assert`", bare.Type.Short(maxShownType)))
		}
	}
	if main := u.Scope.Def("main"); main != nil && main.Type != nil && HoldsFunction(main.Type) {
		u.Diagnostics = append(u.Diagnostics, diag.Errorf("unprintable", main.Name.Span, "`main` is `%s`, but a function cannot be printed", main.Type.Short(maxShownType)).
			Hintf("give the function another name, and apply it to arguments in `main`"))
	}
	return u
}

// maxShownType is how many bytes of a type a message shows.
const maxShownType = 300

// Err is the unit's errors, or nil.
func (u *Unit) Err() error { return u.Diagnostics.Err() }

// ScopeAt is what item number i sees. It takes time in proportion to the unit's length.
func (u *Unit) ScopeAt(i int) *Scope {
	return u.before.With(slices.Concat(u.hoisted, u.Items[:i])...)
}

// Programs is what running a file does: one program for each bare term, and one for main.
// The first holds the asserts. A typed file that has no error gives exactly one, with
// every definition of the file in it, used or not.
func (u *Unit) Programs() ([]*Program, error) {
	if err := u.Err(); err != nil {
		return nil, err
	}
	var asserts []*syntax.Assert
	var bares []*syntax.Bare
	var defs []*syntax.Def
	for _, item := range u.Items {
		switch item := item.(type) {
		case *syntax.Assert:
			asserts = append(asserts, item)
		case *syntax.Bare:
			bares = append(bares, item)
		case *syntax.Def:
			defs = append(defs, item)
		}
	}
	var programs []*Program
	for _, bare := range bares {
		program, err := u.Scope.Program(bare, asserts...)
		if err != nil {
			return nil, err
		}
		programs, asserts = append(programs, program), nil
	}
	if main := u.Scope.Def("main"); main != nil {
		programs = append(programs, &Program{Defs: defs, Asserts: asserts, Main: main, Untyped: u.Scope.untyped})
	}
	if len(programs) == 0 {
		return nil, u.noMain()
	}
	return programs, nil
}

func (u *Unit) noMain() error {
	at := source.Span{File: u.file}
	if len(u.Items) > 0 {
		at = u.Items[len(u.Items)-1].Where()
		at.Start = at.End
	}
	return diag.Errorf("no-main", at, "this program has no `main`").
		Hintf("a program prints the value of `main`: add `main :: Int = …;`")
}

const maxShownUsers = 10

// Shadowed has a sentence for each name that the unit declares again while earlier
// definitions keep using the old one.
func (u *Unit) Shadowed() []string {
	users := map[syntax.Item][]string{} // of each shadowed item
	var shadowed []syntax.Item
	for _, item := range u.Items {
		var old syntax.Item
		if def, ok := item.(*syntax.Def); ok && u.before.Def(def.Name.Text) != nil {
			old = u.before.Def(def.Name.Text)
		} else if data, ok := item.(*syntax.Data); ok && u.before.Data(data.Name.Text) != nil {
			old = u.before.Data(data.Name.Text)
		}
		if _, seen := users[old]; old != nil && !seen {
			users[old], shadowed = nil, append(shadowed, old)
		}
	}
	if len(shadowed) == 0 {
		return nil
	}
	for _, item := range u.before.Items() {
		if def, ok := item.(*syntax.Def); ok && u.Scope.sees(def) {
			for _, used := range usesOf(def) {
				if names, ok := users[used]; ok {
					users[used] = append(names, def.Name.Text)
				}
			}
		}
	}
	var notes []string
	for _, old := range shadowed {
		if names := users[old]; len(names) > 0 {
			pronoun := "those"
			if len(names) == 1 {
				pronoun = "it"
			}
			notes = append(notes, fmt.Sprintf("the old %s is still used by %s; run %s again to use the new one", nameOf(old), phrase.List(names, maxShownUsers), pronoun))
		}
	}
	return notes
}

func nameOf(item syntax.Item) string {
	if def, ok := item.(*syntax.Def); ok {
		return def.Name.Text
	}
	return item.(*syntax.Data).Name.Text
}
