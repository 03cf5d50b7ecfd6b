package types

import (
	"math"
	"strconv"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// maxSize is how many constructors and variables one type may have, written out in full.
const maxSize = 100_000

// A node is a type while it is being inferred. Unification links an unknown to what it stands for.
type node struct {
	kind  syntax.TypeKind
	args  []*node
	data  *syntax.Data
	rigid string // the name of a declared variable, which equals only itself
	link  *node
	level int // of an unknown: the outermost let that can see it
	from  origin
}

// generic is the level of an unknown that a let has quantified.
const generic = math.MaxInt

// An origin is the place that gave rise to a type, which is the other place in a type error.
type origin struct {
	at  source.Span
	how provenance
}

type provenance uint8

const (
	built    provenance = iota // the term there has this type
	used                       // the term there is used at this type
	inferred                   // it is a part of the type inferred for a let there
	written                    // the type is spelt out there
)

func (n *node) find() *node {
	for n.link != nil {
		n = n.link
	}
	return n
}

func (n *node) unknown() bool { return n.kind == syntax.VarType && n.rigid == "" }

// resolve is find, paid for: a long chain of links costs work too.
func (in *inference) resolve(n *node) *node {
	for ; n.link != nil; n = n.link {
		in.work--
	}
	return n
}

// Inference takes exponential time on some programs, so its work is counted.
const (
	baseWork    = 20_000_000
	workPerTerm = 200
	workPerNode = 8
)

// visit pays for one node of a walk over a type.
func (in *inference) visit() {
	in.work--
	if in.walked++; in.walked > maxSize || in.work < 0 {
		in.work = max(in.work, 0)
		panic(diag.Limitf("type-too-large", in.place(), "the types here grow too large to check (one type may have %s parts)", phrase.Count(maxSize)).
			Hintf("a type doubles each time a value is paired with itself; a data type keeps it small"))
	}
}

func (in *inference) make(kind syntax.TypeKind, from origin, args ...*node) *node {
	in.work -= workPerNode
	return &node{kind: kind, from: from, args: args, level: in.level}
}

func (in *inference) fresh() *node { return in.make(syntax.VarType, origin{}) }

// A clash is the two innermost parts that kept two types from being made equal.
type clash struct {
	actual, expected *node
	infinite         bool // one is an unknown that occurs in the other
}

// unify makes two types equal. If it cannot, it changes neither.
func (in *inference) unify(actual, expected *node) *clash {
	in.walked, in.trail = 0, in.trail[:0]
	c := in.unifyParts(actual, expected)
	if c != nil {
		for _, n := range in.trail {
			n.link = nil
		}
	}
	return c
}

func (in *inference) unifyParts(actual, expected *node) *clash {
	in.visit()
	a, b := in.resolve(actual), in.resolve(expected)
	switch {
	case a == b:
		return nil
	case a.unknown() || b.unknown():
		unknown, other := a, b
		if !a.unknown() {
			unknown, other = b, a
		}
		if in.occurs(unknown, other) {
			return &clash{a, b, true}
		}
		unknown.link, in.trail = other, append(in.trail, unknown)
		return nil
	case a.kind != b.kind || a.data != b.data || a.rigid != b.rigid || len(a.args) != len(b.args):
		return &clash{a, b, false}
	}
	for i := range a.args {
		if c := in.unifyParts(a.args[i], b.args[i]); c != nil {
			return c
		}
	}
	return nil
}

// occurs is the occurs check. It also lowers the levels in t, which unknown is about to stand for.
func (in *inference) occurs(unknown, t *node) bool {
	in.visit()
	t = in.resolve(t)
	t.level = min(t.level, unknown.level)
	for _, arg := range t.args {
		if in.occurs(unknown, arg) {
			return true
		}
	}
	return t == unknown
}

// generalise quantifies the unknowns of t that no enclosing term can see, and returns them.
func (in *inference) generalise(t *node) (quantified []*node) {
	var walk func(*node)
	walk = func(t *node) {
		in.visit()
		if t = in.resolve(t); t.unknown() && t.level > in.level && t.level != generic {
			t.level, quantified = generic, append(quantified, t)
		}
		for _, arg := range t.args {
			walk(arg)
		}
	}
	in.walked = 0
	walk(t)
	return quantified
}

// instantiate copies a let's type with fresh unknowns for its quantified ones.
func (in *inference) instantiate(t *node) *node {
	copies := map[*node]*node{}
	var walk func(*node) *node
	walk = func(t *node) *node {
		in.visit()
		t = in.resolve(t)
		if t.unknown() && t.level == generic && copies[t] == nil {
			copies[t] = in.fresh()
		} else if len(t.args) > 0 && copies[t] == nil {
			c := in.make(t.kind, t.from)
			for _, arg := range t.args {
				c.args = append(c.args, walk(arg))
			}
			c.data, copies[t] = t.data, c
		}
		if c := copies[t]; c != nil {
			return c
		}
		return t
	}
	in.walked = 0
	return walk(t)
}

// load makes nodes of a finished type. Its variables are rigid, or else fresh unknowns.
func (in *inference) load(t *syntax.Type, how provenance, rigid bool) *node {
	unknowns := map[string]*node{}
	var walk func(*syntax.Type) *node
	walk = func(t *syntax.Type) *node {
		in.visit()
		if n := unknowns[t.Name]; n != nil && t.Kind == syntax.VarType {
			return n
		}
		n := in.make(t.Kind, origin{t.Span, how})
		if t.Kind == syntax.VarType && rigid {
			n.rigid, in.names.taken[t.Name] = t.Name, true
		} else if t.Kind == syntax.VarType {
			unknowns[t.Name] = n
		}
		n.data = t.Data
		for _, arg := range t.Args {
			n.args = append(n.args, walk(arg))
		}
		return n
	}
	in.walked = 0
	return walk(t)
}

// finish is the type that n stands for by now.
func (in *inference) finish(n *node) *syntax.Type { return in.export(n, in.resolve) }

func (in *inference) export(n *node, follow func(*node) *node) *syntax.Type {
	var walk func(*node) *syntax.Type
	walk = func(n *node) *syntax.Type {
		in.visit()
		in.work -= workPerNode
		n = follow(n)
		t := &syntax.Type{At: syntax.At{Span: n.from.at}, Kind: n.kind, Name: n.rigid, Data: n.data}
		if n.unknown() {
			t.Name = in.names.of(n)
		} else if n.data != nil {
			t.Name = n.data.Name.Text
		}
		for _, arg := range n.args {
			t.Args = append(t.Args, walk(arg))
		}
		return t
	}
	in.walked = 0
	return walk(n)
}

// A namer calls unknowns a, b, c and so on, in the order in which it meets them.
type namer struct {
	given map[*node]string
	taken map[string]bool
	count int
}

func (names *namer) of(n *node) string {
	for names.given[n] == "" {
		name := string(rune('a' + names.count%26))
		if names.count >= 26 {
			name += strconv.Itoa(names.count / 26)
		}
		if names.count++; !names.taken[name] {
			names.given[n] = name
		}
	}
	return names.given[n]
}
