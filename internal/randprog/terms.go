package randprog

import (
	"fmt"
	"slices"
	"strings"
)

// Every term is written as an atom, so it can stand anywhere.

// binding writes body with one more variable in scope. Names are few, to provoke capture.
func (g *generator) binding(t typ, body func() string) (name, text string) {
	name = pick(g, "x", "y", "z", "f", "n")
	g.scope = append(g.scope, variable{name, t})
	text = body()
	g.scope = g.scope[:len(g.scope)-1]
	return name, text
}

func (g *generator) unique(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// call uses a visible variable that gives a t, with as many arguments as that takes.
func (g *generator) call(t typ, depth int) (string, bool) {
	type candidate struct {
		name string
		args []typ
	}
	var candidates []candidate
	for i, v := range g.scope {
		if slices.ContainsFunc(g.scope[i+1:], func(inner variable) bool { return inner.name == v.name }) {
			continue
		}
		var args []typ
		for result := v.typ; ; args, result = append(args, result.args[0]), result.args[1] {
			if result.equal(t) {
				candidates = append(candidates, candidate{v.name, args})
			}
			if result.name != "->" || depth <= 0 {
				break
			}
		}
	}
	if len(candidates) == 0 {
		return "", false
	}
	c := pick(g, candidates...)
	args := mapped(c.args, func(t typ) string { return " " + g.term(t, depth-1) })
	return "(" + c.name + strings.Join(args, "") + ")", true
}

func (g *generator) term(t typ, depth int) string {
	if g.chance(3) || depth <= 0 && !g.chance(4) {
		if text, ok := g.call(t, depth); ok {
			return text
		}
	}
	if depth <= 0 || g.chance(2) {
		return g.introduction(t, depth)
	}
	depth--
	other := g.anyType(1)
	forms := 10
	if g.Thesis {
		forms = 3
	}
	switch g.IntN(forms) {
	case 0:
		return fmt.Sprintf("(if %s then %s else %s)", g.term(boolType, depth), g.term(t, depth), g.term(t, depth))
	case 1:
		return fmt.Sprintf("(%s %s)", g.term(function(other, t), depth+1-g.IntN(2)), g.argument(other, depth))
	case 2:
		return g.countdown(t, depth)
	case 3:
		name, body := g.binding(other, func() string { return g.term(t, depth) })
		return fmt.Sprintf("(let %s = %s in %s)", name, g.argument(other, depth), body)
	case 4:
		return fmt.Sprintf("(foldr %s %s %s)", g.term(function(other, function(t, t)), depth+1), g.term(t, depth), g.term(listOf(other), depth))
	case 5:
		return fmt.Sprintf("(twice %s %s)", g.term(function(t, t), depth), g.term(t, depth))
	case 6:
		same := g.unique("same")
		return fmt.Sprintf("(let %s v = v in if %[1]s %s then %[1]s %[3]s else %s)", same, g.term(boolType, depth), g.term(t, depth), g.term(t, 0))
	}
	return g.caseOf(t, depth)
}

// argument is a term in a lazy place.
func (g *generator) argument(t typ, depth int) string {
	if !g.Lazy || !g.chance(8) {
		return g.term(t, depth)
	} else if g.Thesis {
		return "(rec never. never)"
	}
	return pick(g, "(rec never. never)", "???", "(case 0 of { 1 -> "+g.term(t, 0)+" })", "(if 1 / 0 = 0 then ??? else ???)")
}

// countdown is a recursion that calls itself once at each of a few levels.
func (g *generator) countdown(t typ, depth int) string {
	self, k := g.unique("go"), g.unique("k")
	g.scope = append(g.scope, variable{k, intType})
	body := fmt.Sprintf("if %s <= 0 then %s else %s (%s (%[1]s - 1))", k, g.term(t, depth), g.term(function(t, t), depth), self)
	g.scope = g.scope[:len(g.scope)-1]
	if g.Thesis || g.chance(2) {
		return fmt.Sprintf("((rec %s. λ%s. %s) %d)", self, k, body, g.IntN(4))
	}
	return fmt.Sprintf("(let rec %s %s = %s in %[1]s %[4]d)", self, k, body, g.IntN(4))
}

func (g *generator) introduction(t typ, depth int) string {
	switch t.name {
	case "Int":
		return g.integer(depth)
	case "Bool":
		return g.boolean(depth)
	case "->":
		if result := t.args[1]; result.name == "Maybe" && result.args[0].equal(t.args[0]) && g.chance(2) {
			return "Just"
		} else if result.name == "Shape" && t.args[0].name == "Int" && g.chance(2) {
			return "(Box " + g.term(intType, depth-1) + " True)"
		}
		name, body := g.binding(t.args[0], func() string { return g.term(t.args[1], depth-1) })
		if !g.Thesis && !g.NoStrict && g.chance(5) {
			name = "!" + name
		}
		return "(λ" + name + ". " + body + ")"
	case "[]":
		if other := g.anyType(1); depth > 0 && g.chance(4) {
			return fmt.Sprintf("(map %s %s)", g.term(function(other, t.args[0]), depth), g.term(listOf(other), depth-1))
		} else if g.Lazy && depth > 0 && g.chance(4) {
			return fmt.Sprintf("(take %d (rec %s. %s : map %s %[2]s))", g.IntN(5), g.unique("all"), g.term(t.args[0], depth-1), g.term(function(t.args[0], t.args[0]), depth-1))
		}
	}
	constructors := t.constructors()
	c := constructors[0]
	if depth > 0 {
		c = constructors[max(g.IntN(len(constructors)), g.IntN(len(constructors)))]
	}
	return c.with(func(field typ) string { return g.argument(field, depth-1) })
}

func (g *generator) integer(depth int) string {
	switch {
	case depth <= 0 && g.Thesis:
		return pick(g, "0", "1", "2", "3", "7", "100", "46341", "2147483647")
	case depth <= 0:
		return pick(g, "0", "1", "2", "3", "7", "(-1)", "(-5)", "100", "46341", "2147483647", "(-2147483648)")
	}
	left, right := g.term(intType, depth-1), g.term(intType, depth-1)
	switch {
	case g.Thesis || !g.chance(3):
		return "(" + left + pick(g, " + ", " - ", " * ") + right + ")"
	case g.chance(4):
		return "(-(" + left + "))"
	case g.chance(2):
		right = pick(g, "1", "2", "3", "7", "8", "1000", "65536", "(-1)", "(-2)", "(-7)", "(-2147483648)")
	case !g.Lazy || !g.chance(4):
		right = "(" + right + " * 2 + 1)" // odd, so never zero
	}
	return "(" + left + pick(g, " / ", " % ") + right + ")"
}

func (g *generator) boolean(depth int) string {
	comparisons := []string{" = ", " <= ", " < ", " > ", " >= ", " /= "}
	if g.Thesis {
		comparisons = comparisons[:2]
	}
	switch {
	case depth <= 0:
		return pick(g, "True", "False")
	case g.chance(6):
		return "(not " + g.term(boolType, depth-1) + ")"
	case g.chance(3):
		return "(" + g.term(boolType, depth-1) + pick(g, " and ", " or ") + g.term(boolType, depth-1) + ")"
	case !g.Thesis && g.chance(8):
		return "(even (" + g.term(intType, depth-1) + " % 5))"
	}
	return "(" + g.term(intType, depth-1) + pick(g, comparisons...) + g.term(intType, depth-1) + ")"
}

func (g *generator) caseOf(t typ, depth int) string {
	subject := g.typeOf(2, g.anyType)
	text := "(case " + g.term(subject, depth) + " of { "
	for range 1 + g.IntN(3) {
		outer := len(g.scope)
		pattern := g.pattern(subject, 2, outer)
		text += pattern + " -> " + g.term(t, depth-g.IntN(2)) + "; "
		g.scope = g.scope[:outer]
	}
	if !g.Lazy || !g.chance(10) {
		text += "_ -> " + g.term(t, depth-1)
	}
	return text + " })"
}

// pattern adds its variables to the scope, above the given height.
func (g *generator) pattern(t typ, depth, outer int) string {
	switch {
	case t.name == "->" || depth == 0 || depth == 1 && g.chance(2):
		name := pick(g, "x", "y", "z", "r", "_")
		if name == "_" || slices.ContainsFunc(g.scope[outer:], func(v variable) bool { return v.name == name }) {
			return "_"
		}
		g.scope = append(g.scope, variable{name, t})
		return name
	case t.name == "Int":
		return pick(g, "0", "1", "2", "(-1)", "7")
	case t.name == "Bool":
		return pick(g, "True", "False")
	}
	return pick(g, t.constructors()...).with(func(field typ) string { return g.pattern(field, depth-1, outer) })
}
