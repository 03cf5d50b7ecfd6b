// Package hardprog makes programs that are hard on a compiler, from a seed.
//
// Where randprog covers the language with small programs, these have more
// parameters than there are registers, more constructors than pointer tags,
// partial and over-saturated calls, cyclic values, and enough work on data that
// stays alive for the collector to move it about.
package hardprog

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const library = `let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
let rec foldl f z xs = case xs of { [] -> z; x : r -> foldl f (f z x) r };
let rec foldr f z xs = case xs of { [] -> z; x : r -> f x (foldr f z r) };
let rec take n xs = if n <= 0 then [] else case xs of { [] -> []; x : r -> x : take (n - 1) r };
let rec nth n d xs = case xs of { [] -> d; x : r -> if n <= 0 then x else nth (n - 1) d r };
let rec upTo a b = if a > b then [] else a : upTo (a + 1) b;
let rec span p xs = case xs of { [] -> ([], []); x : r -> if p x then (let both = span p r in
  (x : (case both of { (a, _) -> a }), case both of { (_, b) -> b })) else ([], xs) };
let rec opaque n x = if n = 0 then x else opaque (n - 1) x;
let fix f = let rec x = f x in x;
let compose f g x = f (g x);
let flip f x y = f y x;
let seq = λ!x y. y;
let mix h x = h * 31 + h / 1024 + x + 1;
`

// A typ is Int, Bool, a list, a tuple, a function or a declared type. Equal types are one pointer.
type typ struct {
	text         string
	from, to     *typ // of a function
	element      *typ // of a list
	constructors []constructor
}

// A constructor has a format with a %s for each field. A type's first one is not recursive.
type constructor struct {
	format string
	fields []*typ
}

func (c constructor) with(field func(*typ) string) string {
	var parts []any
	for _, t := range c.fields {
		parts = append(parts, field(t))
	}
	return fmt.Sprintf(c.format, parts...)
}

type variable struct {
	text string // a name, or a call that is sure to end
	typ  *typ
}

type generator struct {
	*rand.Rand
	out              strings.Builder
	integer, boolean *typ
	types            map[string]*typ
	pool             []*typ // few, so that variables often fit
	hashes           map[*typ]string
	scope            []variable
	names            int
	faults           bool
}

// Program is the source of a program whose main is a list of numbers. Most end in a value.
func Program(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x86)), types: map[string]*typ{}, hashes: map[*typ]string{}}
	g.integer, g.boolean = &typ{text: "Int"}, &typ{text: "Bool"}
	g.pool, g.faults = []*typ{g.integer, g.integer, g.integer, g.boolean, g.list(g.integer)}, g.chance(3)
	g.out.WriteString(library)
	for range g.IntN(6) {
		g.pool = append(g.pool, g.newType())
	}
	for range 1 + g.IntN(5) {
		g.define()
	}
	g.main()
	return g.out.String()
}

func (g *generator) chance(oneIn int) bool { return g.IntN(oneIn) == 0 }
func (g *generator) anyType() *typ         { return pick(g, g.pool...) }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// count is mostly small, and sometimes past every fixed number of registers or tags.
func (g *generator) count() int { return 1 + g.IntN(pick(g, 2, 3, 3, 7, 14)) }

func (g *generator) name(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *generator) intern(t *typ) *typ {
	if g.types[t.text] == nil {
		g.types[t.text] = t
	}
	return g.types[t.text]
}

func (g *generator) function(from, to *typ) *typ {
	return g.intern(&typ{text: "(" + from.text + " -> " + to.text + ")", from: from, to: to})
}

func (g *generator) functionTo(result *typ) *typ {
	for range g.count() {
		result = g.function(g.anyType(), result)
	}
	return result
}

func (g *generator) list(element *typ) *typ {
	t := g.intern(&typ{text: "[" + element.text + "]", element: element})
	t.constructors = []constructor{{"[]", nil}, {"(%s : %s)", []*typ{element, t}}}
	return t
}

func (g *generator) fields(n int) (fields []*typ) {
	for range n {
		fields = append(fields, g.anyType())
	}
	return fields
}

func textOf(t *typ) string { return t.text }

func (g *generator) newType() *typ {
	switch g.IntN(6) {
	case 0:
		return g.list(g.anyType())
	case 1:
		n := 1 + g.count()
		c := constructor{"(%s" + strings.Repeat(", %s", n-1) + ")", g.fields(n)}
		return g.intern(&typ{text: c.with(textOf), constructors: []constructor{c}})
	case 2, 3:
		return g.functionTo(g.anyType())
	}
	t := &typ{text: g.name("T")}
	var variants []string
	for i := range g.count() {
		fields := g.fields(g.count() - g.IntN(2))
		for j := range fields {
			if i > 0 && g.chance(4) {
				fields[j] = t
			}
		}
		c := constructor{g.name("C") + strings.Repeat(" %s", len(fields)), fields}
		variants = append(variants, c.with(textOf))
		t.constructors = append(t.constructors, constructor{"(" + c.format + ")", fields})
	}
	fmt.Fprintf(&g.out, "data %s = %s;\n", t.text, strings.Join(variants, " | "))
	return t
}

// define adds a constant, a function, or functions that call one another while a counter lasts.
func (g *generator) define() {
	if g.chance(2) {
		v := variable{g.name("d"), pick(g, g.anyType(), g.functionTo(g.anyType()))}
		body := g.term(v.typ, 4)
		fmt.Fprintf(&g.out, "%s :: %s = %s;\n", v.text, v.typ.text, body)
		g.scope = append(g.scope, v)
		return
	}
	var group, smaller []variable
	for range 1 + g.IntN(3) {
		v := variable{g.name("f"), g.functionTo(g.anyType())}
		group, smaller = append(group, v), append(smaller, variable{v.text + " (n - 1)", v.typ})
	}
	for _, v := range group {
		body := g.countDown("n", v.typ, 4, smaller)
		fmt.Fprintf(&g.out, "%s :: Int -> %s = %s;\n", v.text, v.typ.text, body)
	}
	for _, v := range group {
		g.scope = append(g.scope, variable{fmt.Sprintf("%s %d", v.text, g.IntN(5)), v.typ})
	}
}

// main computes some values, and looks at each twice, so that they grow old in between.
func (g *generator) main() {
	var parts []string
	for _, v := range g.scope {
		parts = append(parts, g.within([]variable{{"i", g.integer}}, func() string {
			t := pick(g, v.typ, resultOf(v.typ))
			values, hash := g.call(v, t, 3), g.hash(t)
			return fmt.Sprintf("let vs = map (λi. %s) (upTo 1 %d) in\n  foldl (λh v. mix h (%s 3 v)) (foldr (λv h. mix h (%s 1 v)) 0 vs) vs",
				values, pick(g, 1, 3, 10, 30), hash, hash)
		}))
	}
	fmt.Fprintf(&g.out, "main :: [Int] = [%s];\n", strings.Join(parts, ",\n "))
}

func resultOf(t *typ) *typ {
	for t.to != nil {
		t = t.to
	}
	return t
}

// hash names a function that makes a number of a value of type t, down to a given depth.
func (g *generator) hash(t *typ) string {
	if name, ok := g.hashes[t]; ok {
		return name
	}
	name := g.name("hash")
	g.hashes[t] = name
	body := "v"
	switch {
	case t == g.boolean:
		body = "if v then 1 else 2"
	case t.to != nil:
		outer := g.scope
		g.scope = []variable{{"n", g.integer}}
		body = fmt.Sprintf("%s n (v %s)", g.hash(t.to), g.leaf(t.from))
		g.scope = outer
	case t != g.integer:
		var arms []string
		for i, c := range t.constructors {
			sum := fmt.Sprint(i)
			pattern := c.with(func(field *typ) string {
				x := g.name("x")
				sum = fmt.Sprintf("mix (%s) (%s (n - 1) %s)", sum, g.hash(field), x)
				return x
			})
			arms = append(arms, fmt.Sprintf("%s -> if n <= 0 then %d else %s", pattern, i, sum))
		}
		body = "case v of { " + strings.Join(arms, "; ") + " }"
	}
	fmt.Fprintf(&g.out, "%s :: Int -> %s -> Int = λn v. %s;\n", name, t.text, body)
	return name
}
