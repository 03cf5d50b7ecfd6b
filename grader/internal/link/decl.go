// Package link joins the master's declarations with a student's.
//
// A test is not run in the student's notebook. Each name that it uses is looked
// up on its own, in the master if it is given and in the student's work if it is
// an answer, and so on for the names that those use. So nothing is checked or
// run that no test needs, and no redefinition can reach a test.
package link

import (
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/syntax"
)

// A Role says whose a declaration is.
type Role uint8

// The roles.
const (
	Student  Role = iota // the student's own
	Given                // the master's, and the same for everybody
	Hidden               // given to hidden tests only
	Answer               // the master's solution, which the student's replaces
	Scaffold             // in an answer cell, outside the solution but using it: the student may replace it
)

// A Decl is one declaration, which may be broken.
type Decl struct {
	Item  syntax.Item
	Role  Role
	Place Place
	Names []string // what it declares; a type's name has the prefix [TypePrefix]
	Needs []string // the names that it uses

	Stub    bool  // it is an answer that was left as it was handed out
	Section int   // the last cell of the master that was found at or above it, or -1
	Copy    *Decl // the given declaration that this one repeats, and that stands for it
}

// A Place orders what is in a notebook.
type Place struct{ Cell, Item int }

// Compare orders places.
func (p Place) Compare(q Place) int {
	if p.Cell != q.Cell {
		return p.Cell - q.Cell
	}
	return p.Item - q.Item
}

// TypePrefix keeps the names of types apart from those of constructors.
const TypePrefix = "type "

// NewDecl describes an item of a cell. It is nil if the item declares nothing.
func NewDecl(item syntax.Item, place Place) *Decl {
	d := &Decl{Item: item, Place: place}
	var needs Needs
	switch item := item.(type) {
	case *syntax.Def:
		d.Names = []string{item.Name.Text}
		needs.Type(item.Type)
		needs.Term(item.Body)
	case *syntax.Data:
		d.Names = []string{TypePrefix + item.Name.Text}
		for _, variant := range item.Variants {
			d.Names = append(d.Names, variant.Name.Text)
			for _, field := range variant.Fields {
				needs.Type(field)
			}
		}
	case *syntax.Broken:
		for _, name := range item.Names {
			d.Names = append(d.Names, name.Text)
		}
		if item.IsData && len(d.Names) > 0 {
			d.Names[0] = TypePrefix + d.Names[0]
		}
	}
	if len(d.Names) == 0 {
		return nil
	}
	d.Needs = needs.Names
	return d
}

// Name is what the declaration is called in a message.
func (d *Decl) Name() string { return strings.TrimPrefix(d.Names[0], TypePrefix) }

// hoisted reports whether the declaration is visible in all of its cell.
func (d *Decl) hoisted() bool {
	def, isDef := d.Item.(*syntax.Def)
	_, isData := d.Item.(*syntax.Data)
	return isData || isDef && def.Declared
}

// seesItself reports whether the declaration's own name means itself in it.
func (d *Decl) seesItself() bool {
	def, isDef := d.Item.(*syntax.Def)
	return !isDef || def.Declared || def.Recursive
}

// Spelling is the same for two declarations that differ only in layout, or, for
// data types, in the names of parameters and the order of constructors.
func Spelling(item syntax.Item) string {
	switch item := item.(type) {
	case *syntax.Def:
		return syntax.PrintItem(item)
	case *syntax.Data:
		params := map[string]string{}
		for i, param := range item.Params {
			params[param.Text] = strconv.Itoa(i)
		}
		var variants []string
		for _, variant := range item.Variants {
			fields := &syntax.Type{Kind: syntax.TupleType, Name: variant.Name.Text, Args: variant.Fields}
			variants = append(variants, string(appendType(nil, fields, params)))
		}
		slices.Sort(variants)
		return "data " + item.Name.Text + " " + strconv.Itoa(len(params)) + strings.Join(variants, "|")
	}
	return ""
}

func appendType(text []byte, t *syntax.Type, params map[string]string) []byte {
	name, isParam := params[t.Name]
	if !isParam {
		name = t.Name
	}
	text = append(append(text, '(', 'A'+byte(t.Kind)), name...)
	for _, arg := range t.Args {
		text = appendType(text, arg, params)
	}
	return append(text, ')')
}

// Needs collects the free names of terms and types, each once.
type Needs struct {
	Names []string
	count map[string]int // the binders round the present term, plus one once the name is listed
}

// Add lists a name.
func (n *Needs) Add(name string) {
	if n.count[name] == 0 {
		n.bind(name, 1)
		n.Names = append(n.Names, name)
	}
}

func (n *Needs) bind(name string, by int) {
	if n.count == nil {
		n.count = map[string]int{}
	}
	n.count[name] += by
}

// Type lists the data types in t, which may be nil.
func (n *Needs) Type(t *syntax.Type) {
	if t == nil {
		return
	}
	if t.Kind == syntax.DataType {
		n.Add(TypePrefix + t.Name)
	}
	for _, arg := range t.Args {
		n.Type(arg)
	}
}

// Term lists the free names in t, which may be nil.
func (n *Needs) Term(t syntax.Term) {
	switch t := t.(type) {
	case *syntax.Var:
		n.Add(t.Name)
	case *syntax.Case:
		for _, arm := range t.Arms {
			n.pattern(arm.Pattern)
		}
	}
	for i, child := range syntax.Children(t) {
		bound := syntax.Bound(t, i)
		for _, name := range bound {
			n.bind(name.Text, 1)
		}
		n.Term(child)
		for _, name := range bound {
			n.bind(name.Text, -1)
		}
	}
}

func (n *Needs) pattern(p *syntax.Pattern) {
	if p.Kind == syntax.ConPattern {
		n.Add(p.Name)
	}
	for _, arg := range p.Args {
		n.pattern(arg)
	}
}
