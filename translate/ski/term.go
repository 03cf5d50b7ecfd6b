// Package ski is combinator terms: their text, the schemes that translate PCF⁺ into them,
// and their reduction one rule at a time. It follows chapter 3 of Aktar's thesis,
// "Compiling a Functional Programming Language Using Combinators".
package ski

import (
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Program is a list of named terms. Running it runs the Checks in order, then prints Main.
type Program struct {
	Defs   []*Def // any may use any other; a translation keeps the order of the core's
	Checks []Check
	Main   *Def // one of Defs, or nil if there are only checks
}

// A Check is an assert: Actual and Expected, which are among the Defs, must print the same.
type Check struct {
	Span             source.Span
	Actual, Expected *Def
}

// A Term is one of *App, Comb, Bulk, Int, Bool, Const, *Def, *Prim, *If, Con, *Case and *Fail.
// It is never changed once built, and what [Translate] and [Parse] make is at most 200,000 deep,
// so it is safe to recurse over. Later releases may add kinds of atom.
type Term interface {
	String() string
	isTerm()
}

type (
	// App is an application. Make one with [Apply].
	App struct {
		Fun, Arg Term
		measure
	}

	// Comb is a combinator that only rearranges its arguments, or [Strict].
	Comb uint8

	// Bulk is Kiselyov's S, B or C that hands on N arguments at once, with N at least 2.
	Bulk struct {
		Comb Comb
		N    int
	}

	// Int is an integer.
	Int int32

	// Bool is TRUE or FALSE.
	Bool bool

	// Const is a free name. Applied to arguments, it is a value.
	Const string

	// Def is a named term. As a Term it is the name: the thesis's NTERM.
	Def struct {
		Name  string
		Index int // in Program.Defs
		Body  Term
	}

	// Prim is an operator such as ADD. Its faults are reported at Span.
	Prim struct {
		Op   value.Op
		Span source.Span
	}

	// If is IF c a b, which evaluates c and becomes a or b.
	If struct{ Span source.Span }

	// Con is a constructor. With all its fields, which stay unevaluated, it is a value.
	Con struct{ *value.Constructor }

	// Case is CASE s a1 … an, with one more argument if it has a Default. It evaluates s to a
	// constructor with fields f1 … fk. If that is Cons[i] it becomes ai f1 … fk, and otherwise the default.
	Case struct {
		Cons    []*value.Constructor // at least one, all of one data type
		Default bool
		Span    source.Span
	}

	// Fail ends the run with its Fault.
	Fail struct{ core.Fail }
)

// The combinators. The thesis has the first four.
const (
	S      Comb = iota // S f g x → f x (g x)
	K                  // K x y → x
	I                  // I x → x
	Y                  // Y f → f (Y f)
	Strict             // STRICT f x → f x, once x is evaluated
	B                  // B f g x → f (g x)
	C                  // C f g x → f x g
	W                  // W f x → f x x
	SPrime             // S' c f g x → c (f x) (g x)
	BStar              // B* c f g x → c (f (g x))
	CPrime             // C' c f g x → c (f x) g
)

var combinators = [...]struct {
	name, law string
	arity     int
}{
	S:      {"S", "S f g x → f x (g x)", 3},
	K:      {"K", "K x y → x", 2},
	I:      {"I", "I x → x", 1},
	Y:      {"Y", "Y f → f (Y f)", 1},
	Strict: {"STRICT", "STRICT f x → f x, once x is evaluated", 2},
	B:      {"B", "B f g x → f (g x)", 3},
	C:      {"C", "C f g x → f x g", 3},
	W:      {"W", "W f x → f x x", 2},
	SPrime: {"S'", "S' c f g x → c (f x) (g x)", 4},
	BStar:  {"B*", "B* c f g x → c (f (g x))", 4},
	CPrime: {"C'", "C' c f g x → c (f x) g", 4},
}

// Apply applies f to each argument in turn.
func Apply(f Term, args ...Term) Term {
	for _, arg := range args {
		left, right := measureOf(f), measureOf(arg)
		f = &App{f, arg, measure{
			size:      min(left.size+right.size, sizeCeiling),
			depth:     max(left.depth, right.depth) + 1,
			innermost: max(left.innermost, right.innermost),
			unfolds:   left.unfolds || right.unfolds,
		}}
	}
	return f
}

// Arity is how many arguments the rule of an atom takes, or how many fields a constructor has.
// It is 0 for every other term.
func Arity(atom Term) int {
	switch atom := atom.(type) {
	case Comb:
		return combinators[atom].arity
	case Bulk:
		return 2 + atom.N
	case *Prim:
		return atom.Op.Arity()
	case *If:
		return 3
	case Con:
		return atom.Arity
	case *Case:
		if atom.Default {
			return 2 + len(atom.Cons)
		}
		return 1 + len(atom.Cons)
	}
	return 0
}

// Size is the number of atoms in t, which are the leaves of its tree. A name counts as one.
func Size(t Term) int { return int(measureOf(t).size) }

// Size is the number of atoms in all the definitions.
func (p *Program) Size() int {
	size := 0
	for _, def := range p.Defs {
		size += Size(def.Body)
	}
	return size
}

// A measure is what every application knows of itself, so that no walk is needed to ask.
type measure struct {
	size, depth int32
	innermost   int32 // the level of the innermost variable that is free in it, or 0
	unfolds     bool  // whether it has a name or a Y in it
}

// sizeCeiling keeps the size of a term that shares its parts from overflowing.
const sizeCeiling = 1 << 29

func measureOf(t Term) measure {
	if m, ok := t.(interface{ measured() measure }); ok {
		return m.measured()
	}
	_, isName := t.(*Def)
	return measure{size: 1, unfolds: isName || t == Term(Y)}
}

func (m measure) measured() measure { return m }

// unwind splits t into the atom at its head and the arguments of that.
func unwind(t Term) (head Term, args []Term) {
	n := 0
	for app, ok := t.(*App); ok; app, ok = app.Fun.(*App) {
		n++
	}
	args = make([]Term, n)
	for ; n > 0; n-- {
		app := t.(*App)
		t, args[n-1] = app.Fun, app.Arg
	}
	return t, args
}

func (*App) isTerm()  {}
func (Comb) isTerm()  {}
func (Bulk) isTerm()  {}
func (Int) isTerm()   {}
func (Bool) isTerm()  {}
func (Const) isTerm() {}
func (*Def) isTerm()  {}
func (*Prim) isTerm() {}
func (*If) isTerm()   {}
func (Con) isTerm()   {}
func (*Case) isTerm() {}
func (*Fail) isTerm() {}
