package pcf

import (
	"cmp"
	"errors"
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/internal/coverage"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
	"pcflab/pcf/value"
)

// Check resolves and type-checks parsed items as one file or cell. Data types and
// declarations with a type are visible throughout, and a let from its place on.
//
// An error spoils only its own item, so that one run reports them all. The items are not changed.
func (s *Scope) Check(items []syntax.Item) *Unit {
	top := s.layer()
	c := &checker{resolver: newResolver(top), unit: &Unit{Scope: top, before: s, Items: make([]syntax.Item, len(items))}}
	c.problemsOf, c.below, c.declared = make([]diag.List, len(items)), map[string]source.Span{}, map[string]source.Span{}
	for _, pass := range []func(int, syntax.Item){c.declareData, c.declareFields, c.declareDef, c.check} {
		for i, item := range items {
			c.problems = c.problemsOf[i]
			c.reported, c.muted = nil, false
			pass(i, item)
			c.problemsOf[i] = c.problems
		}
	}
	c.unit.Diagnostics = slices.Concat(c.problemsOf...)
	return c.unit
}

type checker struct {
	*resolver
	types      types.Checker
	unit       *Unit
	problemsOf []diag.List
	declared   map[string]source.Span // the names that are visible throughout the unit
}

// hoist makes a checked item visible throughout the unit.
func (c *checker) hoist(i int, item syntax.Item) {
	c.unit.Items[i], c.unit.hoisted = item, append(c.unit.hoisted, item)
	c.scope.bind(item)
}

// claim reports a second declaration of a name that is visible throughout the unit.
func (c *checker) claim(namespace string, name syntax.Name) *diag.Diagnostic {
	first, again := c.declared[namespace+name.Text]
	if !again {
		c.declared[namespace+name.Text] = name.Span
		return nil
	}
	return c.errorf("duplicate-name", name.Span, "`%s` is declared twice", name.Text).Notef(first, "first here")
}

func (c *checker) declareData(i int, item syntax.Item) {
	switch item := item.(type) {
	case *syntax.Data:
		if item.Name.Text == "Int" || item.Name.Text == "Bool" {
			c.errorf("duplicate-name", item.Name.Span, "the type `%s` is built in", item.Name.Text)
		}
		c.claim("type ", item.Name)
		c.distinct(item.Params, "a data declaration")
		for _, variant := range item.Variants {
			c.claim("", variant.Name)
		}
		c.hoist(i, newData(item))
	case *syntax.Broken:
		c.unit.Items[i] = item
		if stub := brokenStub(item); stub != nil {
			c.unit.hoisted = append(c.unit.hoisted, stub)
			c.scope.bind(stub)
		}
	}
}

// newData copies a parsed data declaration, with its constructors but not yet its fields resolved.
func newData(parsed *syntax.Data) *syntax.Data {
	data := *parsed
	data.Variants = nil
	dataType := &value.DataType{Name: data.Name.Text}
	for _, v := range parsed.Variants {
		con := dataType.Add(v.Name.Text, len(v.Fields))
		data.Variants = append(data.Variants, &syntax.Variant{Name: v.Name, Fields: slices.Clone(v.Fields), Data: &data, Con: con})
	}
	return &data
}

// brokenStub stands for what an item that did not parse was meant to declare.
func brokenStub(item *syntax.Broken) syntax.Item {
	switch {
	case len(item.Names) == 0:
		return nil
	case !item.IsData:
		return &syntax.Def{At: item.At, Name: item.Names[0], Err: item.Err}
	}
	data := &syntax.Data{At: item.At, Name: item.Names[0], Err: item.Err}
	for _, name := range item.Names[1:] {
		data.Variants = append(data.Variants, &syntax.Variant{Name: name})
	}
	return newData(data)
}

func (c *checker) declareFields(i int, _ syntax.Item) {
	data, ok := c.unit.Items[i].(*syntax.Data)
	if !ok {
		return
	}
	for _, variant := range data.Variants {
		for k := 0; k < len(variant.Fields) && !c.scope.untyped; k++ {
			variant.Fields[k] = c.typ(variant.Fields[k], data)
		}
	}
	data.Err = c.problems.Err()
}

func (c *checker) declareDef(i int, item syntax.Item) {
	parsed, ok := item.(*syntax.Def)
	if !ok {
		return
	}
	def := *parsed
	def.Type, def.Body, def.Untyped = nil, nil, c.scope.untyped
	c.unit.Items[i] = &def
	if !def.Declared {
		c.below[def.Name.Text] = cmp.Or(c.below[def.Name.Text], def.Name.Span)
		return
	}
	if d := c.claim("", def.Name); d != nil {
		d.Hintf("rename one; a function has one equation, and tells its cases apart with `if` or `case`")
	}
	if !def.Untyped {
		if t := c.typ(parsed.Type, nil); c.problems.Err() == nil {
			def.Type = t
		}
	}
	c.hoist(i, &def)
}

func (c *checker) check(i int, item syntax.Item) {
	switch item := item.(type) {
	case *syntax.Def:
		c.checkDef(c.unit.Items[i].(*syntax.Def), item.Body)
	case *syntax.Assert:
		c.unit.Items[i] = c.orBroken(c.checkAssert(item))
	case *syntax.Bare:
		c.unit.Items[i] = c.checkBare(item)
	case *syntax.Broken:
		c.problems = append(c.problems, item.Err)
	}
}

// typeCheck runs infer on resolved terms, unless that cannot be done, and then looks at their cases.
func (c *checker) typeCheck(item syntax.Item, infer func() (*syntax.Type, error)) *syntax.Type {
	if c.scope.untyped || c.problems.Err() != nil {
		return nil
	}
	t, err := infer()
	if problems, ok := errors.AsType[diag.List](err); ok {
		for _, d := range problems {
			d.Span = cmp.Or(d.Span, item.Where())
		}
		c.problems = append(c.problems, problems...)
		return nil
	}
	for _, term := range syntax.Terms(item) {
		c.problems = append(c.problems, coverage.Check(term)...)
	}
	return t
}

func (c *checker) checkDef(def *syntax.Def, body syntax.Term) {
	if def.Recursive || def.Declared {
		c.scope.bind(def)
	}
	c.defining = []string{def.Name.Text}
	resolved := c.term(body)
	c.defining = nil
	if c.problems.Err() == nil {
		def.Body = resolved
	}
	if t := c.typeCheck(def, func() (*syntax.Type, error) { return c.types.Def(def) }); !def.Declared {
		def.Type = t
	}
	def.Err = c.problems.Err()
	c.scope.bind(def)
	delete(c.below, def.Name.Text)
}

func (c *checker) checkAssert(parsed *syntax.Assert) *syntax.Assert {
	assert := &syntax.Assert{At: parsed.At, Actual: c.term(parsed.Actual)}
	if parsed.Expected != nil {
		assert.Expected = c.term(parsed.Expected)
	}
	if t := c.typeCheck(assert, func() (*syntax.Type, error) { return c.types.Assert(assert) }); t != nil && HoldsFunction(t) {
		c.errorf("unprintable", assert.Actual.Where(), "an assert compares printed values, but this is `%s`, and a function cannot be printed", t.Short(maxShownType)).
			Hintf("apply the function to arguments, and compare the results")
	}
	return assert
}

func (c *checker) checkBare(parsed *syntax.Bare) syntax.Item {
	if name, left := c.missingLet(parsed.Term); name != nil {
		c.problems = append(c.problems, syntax.MissingLet(left))
		broken := &syntax.Broken{At: parsed.At, Names: []syntax.Name{{At: name.At, Text: name.Name}}, Err: c.problems[0]}
		c.scope.bind(brokenStub(broken))
		return broken
	}
	bare := &syntax.Bare{At: parsed.At, Term: c.term(parsed.Term)}
	bare.Type = c.typeCheck(bare, func() (*syntax.Type, error) { return c.types.Term(bare.Term) })
	return c.orBroken(bare)
}

// missingLet recognises `f x = …`, which parses as a comparison. It is meant as a
// definition if a name on its left is not defined.
func (c *checker) missingLet(t syntax.Term) (name *syntax.Var, left source.Span) {
	for t.Where().Start == firstChild(t).Where().Start && firstChild(t) != t && !isEquality(t) {
		t = firstChild(t) // f x = a or b is (f x = a) or b
	}
	if !isEquality(t) {
		return nil, left
	}
	head, args := syntax.Spine(firstChild(t))
	name, ok := head.(*syntax.Var)
	if !ok || !slices.ContainsFunc(append(args, head), c.undefined) {
		return nil, left
	}
	return name, firstChild(t).Where()
}

func firstChild(t syntax.Term) syntax.Term {
	if prim, ok := t.(*syntax.Prim); ok {
		return prim.Args[0]
	}
	return t
}

func isEquality(t syntax.Term) bool {
	prim, ok := t.(*syntax.Prim)
	return ok && prim.Op == value.Eq
}

func (c *checker) undefined(t syntax.Term) bool {
	v, ok := t.(*syntax.Var)
	if !ok {
		return false
	}
	b := c.scope.lookup(v.Name)
	return b.variant == nil && (b.def == nil || b.def.Err != nil)
}

func (c *checker) orBroken(item syntax.Item) syntax.Item {
	if d, ok := errors.AsType[*diag.Diagnostic](c.problems.Err()); ok {
		return &syntax.Broken{At: syntax.At{Span: item.Where()}, Err: d}
	}
	return item
}
