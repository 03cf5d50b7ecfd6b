package hardprog

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) within(variables []variable, body func() string) string {
	outer := g.scope
	defer func() { g.scope = outer }()
	g.scope = slices.Concat(outer, variables)
	return body()
}

func (g *generator) termWithin(t *typ, depth int, variables ...variable) string {
	return g.within(variables, func() string { return g.term(t, depth) })
}

// choose is a variable that fits, more likely a recent one.
func (g *generator) choose(fits func(*typ) bool) (variable, bool) {
	found := slices.DeleteFunc(slices.Clone(g.scope), func(v variable) bool { return !fits(v.typ) })
	if len(found) == 0 {
		return variable{}, false
	}
	return found[max(g.IntN(len(found)), g.IntN(len(found)))], true
}

func (g *generator) number() string {
	if g.chance(4) {
		return pick(g, "2147483647", "(-2147483648)", "(-1)", "(-2)", "(-7)", "65536", "1073741824", "128", "(-129)", "4198400", "1000003")
	}
	return fmt.Sprint(g.IntN(20))
}

func (g *generator) leaf(t *typ) string {
	if v, ok := g.choose(func(u *typ) bool { return u == t }); ok && !g.chance(8) {
		return "(" + v.text + ")"
	}
	switch {
	case t == g.integer:
		return g.number()
	case t == g.boolean:
		return pick(g, "True", "False")
	case t.to != nil:
		x := variable{g.name("x"), t.from}
		return fmt.Sprintf("(λ%s. %s)", x.text, g.termWithin(t.to, 0, x))
	case g.chance(8):
		return t.constructors[0].with(g.leaf)
	case t.element != nil:
		return fmt.Sprintf("[%s, %s]", g.leaf(t.element), g.leaf(t.element))
	}
	c := pick(g, t.constructors...)
	if slices.Contains(c.fields, t) {
		c = t.constructors[0]
	}
	return c.with(g.leaf)
}

// term is an expression of type t that needs no brackets.
func (g *generator) term(t *typ, depth int) string {
	if depth <= 0 || g.chance(10) {
		return g.leaf(t)
	}
	if g.faults && g.chance(150) {
		return pick(g, "???", "(case [] of { [x] -> x })", "(seq (1 / 0) ???)")
	}
	switch depth--; g.IntN(12) {
	case 0, 1, 2:
		if v, ok := g.choose(func(u *typ) bool { return u != t && yields(u, t) }); ok {
			return g.call(v, t, depth)
		}
	case 3:
		return fmt.Sprintf("(if %s then %s else %s)", g.term(g.boolean, depth), g.term(t, depth), g.term(t, depth))
	case 4:
		x := variable{g.name("x"), pick(g, t, g.anyType(), g.functionTo(t))}
		return fmt.Sprintf("(let %s = %s in %s)", x.text, g.term(x.typ, depth), g.termWithin(t, depth+g.IntN(2), x))
	case 5, 6:
		return g.match(t, depth)
	case 7:
		return g.idiom(t, depth)
	}
	return g.build(t, depth)
}

func yields(function, result *typ) bool {
	for function != nil && function != result {
		function = function.to
	}
	return function != nil
}

// call applies v until it has type t. On the way it may hide the function from the optimiser.
func (g *generator) call(v variable, t *typ, depth int) string {
	text := v.text
	for u, n := v.typ, 0; u != t; u, n = u.to, n+1 {
		if g.chance(8) {
			text = "opaque 1 (" + text + ")"
		}
		text += " " + g.term(u.from, g.IntN(depth+1)-n/3)
	}
	return "(" + text + ")"
}

func (g *generator) build(t *typ, depth int) string {
	integer := func() string { return g.term(g.integer, depth) }
	switch {
	case t == g.integer && g.chance(4):
		divisor := pick(g, "2", "3", "7", "8", "(-1)", "(-4)", "(-5)", "1", "10", "1000003", "(-2147483648)", "2147483647", "("+integer()+" * 2 + 1)")
		return fmt.Sprintf("(%s %s %s)", pick(g, "", "", "-")+integer(), pick(g, "/", "%"), divisor)
	case t == g.integer:
		return fmt.Sprintf("(%s %s %s)", integer(), pick(g, "+", "+", "-", "*"), integer())
	case t == g.boolean && g.chance(4):
		return fmt.Sprintf("(%s%s %s %s)", pick(g, "", "not "), g.term(t, depth), pick(g, "and", "or"), g.term(t, depth))
	case t == g.boolean:
		return fmt.Sprintf("(%s %s %s)", integer(), pick(g, "=", "/=", "<", "<=", ">", ">="), integer())
	case t.to != nil:
		parameters, result := g.parameters(t, pick(g, g.count(), 100))
		return fmt.Sprintf("(λ%s. %s)", g.binders(parameters), g.termWithin(result, depth+1, parameters...))
	}
	c := pick(g, t.constructors...)
	return c.with(func(field *typ) string { return g.term(field, depth-len(c.fields)/4) })
}

// parameters takes at most n arguments of a function type.
func (g *generator) parameters(t *typ, n int) (parameters []variable, result *typ) {
	for ; t.to != nil && len(parameters) < n; t = t.to {
		parameters = append(parameters, variable{g.name("x"), t.from})
	}
	return parameters, t
}

func (g *generator) binders(parameters []variable) string {
	var names []string
	for _, p := range parameters {
		names = append(names, pick(g, "", "", "", "", "", "", "", "!")+p.text)
	}
	return strings.Join(names, " ")
}

// countDown is a function of a counter, and then of type t, that makes the smaller calls while the counter lasts.
func (g *generator) countDown(counter string, t *typ, depth int, smaller []variable) string {
	parameters, result := g.parameters(t, pick(g, g.count()-1, 100, 100))
	return g.within(append(parameters, variable{counter, g.integer}), func() string {
		base := g.term(result, depth-2)
		return g.within(smaller, func() string {
			step := g.term(result, depth)
			if v, _ := g.choose(func(u *typ) bool { return yields(u, result) }); g.chance(2) && v.typ != nil {
				step = pick(g, g.call(v, result, 2), fmt.Sprintf("if %s then %s else %s", g.term(g.boolean, 2), g.call(v, result, 1), step))
			}
			return fmt.Sprintf("λ%s %s. if %s <= 0 then %s else %s", counter, g.binders(parameters), counter, base, step)
		})
	})
}

func (g *generator) match(t *typ, depth int) string {
	of := g.anyType()
	if v, ok := g.choose(func(u *typ) bool { return u.constructors != nil }); ok && !g.chance(4) {
		of = v.typ
	}
	text := "(case " + g.term(of, g.IntN(depth+1)) + " of { "
	arms := g.count()
	for range arms {
		var bound []variable
		pattern := g.pattern(of, 2, &bound)
		text += pattern + " -> " + g.termWithin(t, depth-arms/4, bound...) + "; "
	}
	return text + "_ -> " + g.term(t, depth) + " })"
}

func (g *generator) pattern(t *typ, depth int, bound *[]variable) string {
	switch {
	case depth < 2 && !g.chance(5), depth == 0, t.to != nil:
		*bound = append(*bound, variable{g.name("x"), t})
		return (*bound)[len(*bound)-1].text
	case t == g.integer:
		return g.number()
	case t == g.boolean:
		return pick(g, "True", "False")
	}
	return pick(g, t.constructors...).with(func(field *typ) string { return g.pattern(field, depth-1, bound) })
}

// idiom is one of the shapes that optimisers and collectors treat specially.
func (g *generator) idiom(t *typ, depth int) string {
	other := g.anyType()
	term := func(t *typ) string { return g.term(t, depth) }
	step := func(from, to *typ) string { return g.build(g.function(from, to), depth-1) }
	name, n := g.name("k"), pick(g, 1, 3, 20)
	switch g.IntN(12) {
	case 0:
		return fmt.Sprintf("(foldl %s %s %s)", step(t, g.function(g.integer, t)), term(t), fmt.Sprintf("(upTo 1 %d)", n))
	case 1:
		return fmt.Sprintf("(foldr %s %s (take %d %s))", step(other, g.function(t, t)), term(t), n, term(g.list(other)))
	case 2:
		return fmt.Sprintf("(let rec %s = %s : map %s %[1]s in nth %[4]d ??? %[1]s)", name, term(t), step(t, t), n)
	case 3:
		return fmt.Sprintf("(case fix (λ%s. (%s, %s (case %[1]s of { (a, _) -> a }))) of { (_, b) -> b })", name, term(other), step(other, t))
	case 4:
		return fmt.Sprintf("(seq %s %s)", term(other), term(t))
	case 5:
		return fmt.Sprintf("(compose %s %s %s)", step(other, t), step(t, other), term(t))
	case 6:
		return fmt.Sprintf("(case span %s (take %d (rec %s. %s : %s : %[3]s)) of { (a, b) -> nth 1 (nth 2 %[6]s b) a })",
			step(t, g.boolean), n, name, term(t), term(t), term(t))
	case 7: // a call that does not depend on the λ around it
		named := variable{g.name("x"), other}
		return fmt.Sprintf("(foldr (λ%s %[1]sr. let %s = %s in seq (opaque 1 %[2]s) (opaque 1 %[4]s)) %s (upTo 1 3))", name,
			named.text, term(other), g.termWithin(t, depth, variable{name, g.integer}, named), term(t))
	case 8: // a call that is written more than once
		call := variable{"opaque 2 " + g.term(g.integer, g.IntN(depth+1)), g.integer}
		return fmt.Sprintf("(if %s < %s then %s else %s)", call.text, term(g.integer), g.termWithin(t, depth, call, call), g.termWithin(t, depth, call))
	case 9:
		return fmt.Sprintf("(nth 2 ??? (map (λ%s. nth %[1]s ??? (map %s (upTo 0 %d))) (upTo 1 3)))", name, step(g.integer, t), n+2)
	}
	loop, counter := g.functionTo(t), g.name("n")
	body := g.countDown(counter, loop, depth, []variable{{fmt.Sprintf("%s (%s - 1)", name, counter), loop}})
	return fmt.Sprintf("(let rec %s = %s in %s)", name, body, g.call(variable{fmt.Sprint(name, " ", g.IntN(5)), loop}, t, depth))
}
