// Package randprog makes well-typed programs from a seed, to hold engines to the reference.
//
// A program is built from its type downward. Its recursions count down or walk a list, so
// nearly all end, and quickly, under any order of evaluation.
package randprog

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Options choose the language of a program.
type Options struct {
	Thesis   bool // only what the thesis has
	NoStrict bool // no λ!
	// Lazy adds infinite lists, and faults and endless terms in places that may or may not
	// be evaluated. Without it, a strict machine gets the same value.
	Lazy  bool
	Depth int // of the terms; 0 means 4
}

// Program is the source of a program with a main.
func Program(seed uint64, options Options) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x9cf)), Options: options}
	if g.Depth == 0 {
		g.Depth = 4
	}
	var out strings.Builder
	if !g.Thesis {
		out.WriteString(library)
	}
	for i := range g.IntN(4) {
		name, t := fmt.Sprint("d", i), g.anyType(2)
		if body := g.term(t, g.Depth); g.Thesis || g.chance(2) {
			fmt.Fprintf(&out, "%s :: %s = %s;\n", name, t, body)
		} else {
			fmt.Fprintf(&out, "let %s = %s;\n", name, body)
		}
		g.scope = append(g.scope, variable{name, t})
	}
	t := g.printableType(2)
	fmt.Fprintf(&out, "main :: %s = %s;\n", t, g.term(t, g.Depth))
	return out.String()
}

const library = `data Maybe a = Nothing | Just a;
data Tree a = Leaf | Node (Tree a) a (Tree a);
data Shape = Dot | Blank | Line Int | Box Int Bool Int;
let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
foldr :: (a -> b -> b) -> b -> [a] -> b = λf z xs. case xs of { [] -> z; x : r -> f x (foldr f z r) };
let rec take n xs = if n <= 0 then [] else case xs of { [] -> []; x : r -> x : take (n - 1) r };
let twice f x = f (f x);
even :: Int -> Bool = λn. if n <= 0 then True else odd (n - 1);
odd :: Int -> Bool = λn. if n <= 0 then False else even (n - 1);
`

// A typ is a type constructor and its arguments.
type typ struct {
	name string // Int, Bool, Shape, Maybe, Tree, [], () or ->
	args []typ
}

var intType, boolType = typ{name: "Int"}, typ{name: "Bool"}

func function(from, to typ) typ { return typ{"->", []typ{from, to}} }
func listOf(element typ) typ    { return typ{"[]", []typ{element}} }

func (t typ) equal(u typ) bool {
	return t.name == u.name && slices.EqualFunc(t.args, u.args, typ.equal)
}

func (t typ) String() string {
	args := mapped(t.args, typ.String)
	switch t.name {
	case "->":
		return "(" + args[0] + " -> " + args[1] + ")"
	case "Maybe", "Tree":
		return "(" + t.name + " " + args[0] + ")"
	case "[]", "()":
		return t.name[:1] + strings.Join(args, ", ") + t.name[1:]
	}
	return t.name
}

func mapped[T any](items []T, f func(T) string) []string {
	var texts []string
	for _, item := range items {
		texts = append(texts, f(item))
	}
	return texts
}

// A constructor has a format with a %s for each field.
type constructor struct {
	format string
	fields []typ
}

func (c constructor) with(field func(typ) string) string {
	parts := strings.Split(c.format, "%s")
	text := parts[0]
	for i, t := range c.fields {
		text += field(t) + parts[i+1]
	}
	return text
}

// constructors has one that is not recursive first.
func (t typ) constructors() []constructor {
	switch t.name {
	case "Shape":
		return []constructor{{"Dot", nil}, {"Blank", nil}, {"(Line %s)", []typ{intType}}, {"(Box %s %s %s)", []typ{intType, boolType, intType}}}
	case "Maybe":
		return []constructor{{"Nothing", nil}, {"(Just %s)", t.args}}
	case "Tree":
		return []constructor{{"Leaf", nil}, {"(Node %s %s %s)", []typ{t, t.args[0], t}}}
	case "[]":
		return []constructor{{"[]", nil}, {"(%s : %s)", []typ{t.args[0], t}}, {"[%s, %s]", []typ{t.args[0], t.args[0]}}}
	case "()":
		return []constructor{{"(%s" + strings.Repeat(", %s", len(t.args)-1) + ")", t.args}}
	}
	return nil
}

type variable struct {
	name string
	typ  typ
}

type generator struct {
	*rand.Rand
	Options
	scope []variable // the innermost last
	names int
}

func (g *generator) chance(oneIn int) bool { return g.IntN(oneIn) == 0 }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) printableType(depth int) typ { return g.typeOf(depth, g.printableType) }

func (g *generator) anyType(depth int) typ {
	if depth > 0 && g.chance(3) {
		return function(g.anyType(depth-1), g.anyType(depth))
	}
	return g.typeOf(depth, g.anyType)
}

func (g *generator) typeOf(depth int, part func(int) typ) typ {
	if g.Thesis || depth == 0 || g.chance(2) {
		return pick(g, intType, intType, boolType)
	}
	switch name := pick(g, "[]", "[]", "()", "Maybe", "Tree", "Shape"); name {
	case "Shape":
		return typ{name: name}
	case "()":
		return typ{name, []typ{part(depth - 1), part(depth - 1), part(0)}[:2+g.IntN(2)]}
	default:
		return typ{name, []typ{part(depth - 1)}}
	}
}
