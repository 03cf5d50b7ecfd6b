// Package syntax reads and prints PCF⁺.
//
// The parser leaves every name as a [Var]. Checking a term against a scope makes a resolved
// copy, in which a Var is always local and other names are a [Global], a [Con] or a [Const].
// No tree is changed once it is built, so one parse can be checked against many scopes.
package syntax

import (
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// maxDepth is how deep a term, pattern or type may be. Each operator of a chain, argument,
// list element and case arm counts as a level, since each is one in some lower form.
const maxDepth = 20_000

// At is embedded in every node to give its place.
type At struct{ Span source.Span }

// Where is the node's place.
func (a At) Where() source.Span { return a.Span }

// A Term is one of the pointer types below.
type Term interface {
	Where() source.Span
	isTerm()
}

// A Name is a name where it is bound. A parameter may be named "_".
type Name struct {
	At
	Text string
}

type (
	// Var is a name.
	Var struct {
		At
		Name string
	}

	// Global is a declared name: the thesis's NamedTerm.
	Global struct {
		At
		Def *Def
	}

	// Con is a declared constructor, as a function of its fields.
	Con struct {
		At
		Variant *Variant
	}

	// Const is a name that nothing binds, in untyped mode.
	Const struct {
		At
		Name string
	}

	// Int is an integer constant.
	Int struct {
		At
		Value int32
	}

	// Bool is True or False.
	Bool struct {
		At
		Value bool
	}

	// Prim is an operator with its one or two operands.
	Prim struct {
		At
		Op   value.Op
		Args []Term
	}

	// If is if Cond then Then else Else.
	If struct {
		At
		Cond, Then, Else Term
	}

	// Lambda is λParam. Body, or λ!Param. Body.
	Lambda struct {
		At
		Param  Name
		Strict bool
		Body   Term
	}

	// Rec is rec Self. Body.
	Rec struct {
		At
		Self Name
		Body Term
	}

	// App is Fun Arg.
	App struct {
		At
		Fun, Arg Term
	}

	// Let is let [rec] Name = Value in Body. Parameters are λs in Value.
	Let struct {
		At
		Recursive   bool
		Name        Name
		Value, Body Term
	}

	// Cons is Head : Tail.
	Cons struct {
		At
		Head, Tail Term
	}

	// List is [a, b, c].
	List struct {
		At
		Items []Term
	}

	// Tuple is (a, b), with two or more items.
	Tuple struct {
		At
		Items []Term
	}

	// Case is case Scrutinee of { Arms }.
	Case struct {
		At
		Scrutinee Term
		Arms      []Arm
	}

	// Hole is ???, a part still to be written. It has every type, and evaluating it is an error.
	Hole struct{ At }
)

// An Arm is Pattern -> Body.
type Arm struct {
	Pattern *Pattern
	Body    Term
}

// PatternKind tells the forms of pattern apart.
type PatternKind uint8

// The forms of pattern.
const (
	VarPattern   PatternKind = iota // Name, which may be "_"
	IntPattern                      // Value
	BoolPattern                     // Value, 1 for True
	ConPattern                      // Name and Args; Variant once resolved
	ConsPattern                     // Args[0] : Args[1]
	ListPattern                     // [Args]
	TuplePattern                    // (Args)
)

// A Pattern is the left side of an arm.
type Pattern struct {
	At
	Kind    PatternKind
	Name    string
	Value   int32
	Args    []*Pattern
	Variant *Variant
}

func (*Var) isTerm()    {}
func (*Global) isTerm() {}
func (*Con) isTerm()    {}
func (*Const) isTerm()  {}
func (*Int) isTerm()    {}
func (*Bool) isTerm()   {}
func (*Prim) isTerm()   {}
func (*If) isTerm()     {}
func (*Lambda) isTerm() {}
func (*Rec) isTerm()    {}
func (*App) isTerm()    {}
func (*Let) isTerm()    {}
func (*Cons) isTerm()   {}
func (*List) isTerm()   {}
func (*Tuple) isTerm()  {}
func (*Case) isTerm()   {}
func (*Hole) isTerm()   {}
