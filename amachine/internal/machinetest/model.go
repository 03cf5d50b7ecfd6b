package machinetest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"pcflab/translate/core"
)

// The model is a cartesian closed category made of Go functions. It shares no code with
// the machines: it reads their printed states, and gives the λ-term that those stand for.
type (
	point any // one of the four types below, or nil in the terminal object
	lazy  func() point
	arrow func(lazy) point

	product  struct{ left, right lazy }
	function func(lazy) point
	atom     func(depth int) string // a constant or a variable, as [Nameless] prints it
	stuck    struct {
		fun point
		arg lazy
	}
)

// A model gives up on a term after so many applications.
type model struct {
	fuel   int
	tokens []string
}

const modelFuel = 2000

type outOfFuel struct{}

// Meaning is the normal form of a closed categorical term, as [Nameless] prints it.
// It is not ok if none was found soon. A term that is not well formed causes a panic.
func Meaning(text string) (normal string, ok bool) {
	m := model{tokens: token().FindAllString(text, -1)}
	f := m.composition()
	if len(m.tokens) > 0 {
		panic("not a categorical term: " + text)
	}
	return m.normalize(func() point { return f(func() point { return nil }) })
}

// NormalForm is [Meaning] for a pure λ-term.
func NormalForm(e core.Expr) (normal string, ok bool) {
	m := model{}
	return m.normalize(func() point { return m.evaluate(e, nil, nil) })
}

func (m *model) evaluate(e core.Expr, binders []*core.Binder, values []lazy) point {
	switch e := e.(type) {
	case *core.Var:
		return values[slices.Index(binders, e.Binder)]()
	case *core.Lam:
		return function(func(arg lazy) point {
			return m.evaluate(e.Body, append(slices.Clip(binders), e.Param), append(slices.Clip(values), arg))
		})
	case *core.App:
		return m.apply(m.evaluate(e.Fun, binders, values), once(func() point { return m.evaluate(e.Arg, binders, values) }))
	}
	return atom(func(int) string { return core.Print(e) })
}

func (m *model) normalize(p lazy) (normal string, ok bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (outOfFuel{}) {
			panic(cause)
		}
	}()
	m.fuel = modelFuel
	return m.quote(p(), 0), true
}

func (m *model) quote(p point, depth int) string {
	m.burn()
	switch p := p.(type) {
	case function:
		variable := atom(func(at int) string { return strconv.Itoa(at - 1 - depth) })
		return "λ" + m.quote(p(func() point { return variable }), depth+1)
	case stuck:
		return "(" + m.quote(p.fun, depth) + " " + m.quote(p.arg(), depth) + ")"
	}
	return p.(atom)(depth)
}

func (m *model) apply(fun point, arg lazy) point {
	m.burn()
	if f, ok := fun.(function); ok {
		return f(arg)
	}
	return stuck{fun, arg}
}

func (m *model) burn() {
	if m.fuel--; m.fuel < 0 {
		panic(outOfFuel{})
	}
}

func once(compute lazy) lazy {
	var known point
	return func() point {
		if compute != nil {
			known, compute = compute(), nil
		}
		return known
	}
}

var token = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\w?⁰¹²³⁴-⁹]+\(?|\S`) })

func (m *model) next() string {
	first := m.tokens[0]
	m.tokens = m.tokens[1:]
	return first
}

// composition = arrow { ";" arrow }, followed by closing if there is one.
func (m *model) composition(closing ...string) arrow {
	whole := m.arrow()
	for len(m.tokens) > 0 && m.tokens[0] == ";" {
		m.next()
		first, second := whole, m.arrow()
		whole = func(x lazy) point { return second(once(func() point { return first(x) })) }
	}
	if len(closing) > 0 && m.next() != closing[0] {
		panic("a categorical term lacks " + closing[0])
	}
	return whole
}

func (m *model) arrow() arrow {
	switch word := m.next(); word {
	case "id", "unfreeze": // freeze and unfreeze are a retraction
		return func(x lazy) point { return x() }
	case "freeze(", "freeze?(":
		return m.composition(")")
	case "snd":
		return func(x lazy) point { return x().(product).right() }
	case "app":
		return func(x lazy) point { return m.apply(x().(product).left(), x().(product).right) }
	case "⟨":
		f, g := m.composition(","), m.composition("⟩")
		return func(x lazy) point {
			return product{once(func() point { return f(x) }), once(func() point { return g(x) })}
		}
	case "cur(", "cur_s(", "cur_l(":
		f := m.composition(")")
		return func(x lazy) point {
			return function(func(arg lazy) point { return f(func() point { return product{x, arg} }) })
		}
	default:
		if power, isFst := strings.CutPrefix(word, "fst"); isFst {
			return fsts(power)
		}
		return func(lazy) point { return atom(func(int) string { return word }) }
	}
}

func fsts(power string) arrow {
	n := 0
	for _, digit := range power {
		n = 10*n + slices.Index([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹"), digit)
	}
	return func(x lazy) point {
		p := x()
		for range max(n, 1) {
			p = p.(product).left()
		}
		return p
	}
}
