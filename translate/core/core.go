// Package core is the small language that every engine runs: PCF⁺ with its names
// resolved, its patterns flattened and its sugar gone.
//
// A term of the thesis language is the same term here, node for node. An expression is a
// tree, never a graph; it is never changed once built; and each [Binder] is bound in one
// place only, so variables are compared by pointer and nothing can be captured.
package core

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// A Program is closed: every [Global] in it names one of its Defs.
// Running it runs the Checks in order, then prints Main.
type Program struct {
	Defs    []*Def // in source order; any may use any other
	Checks  []Check
	Main    *Def // one of Defs, or nil if there are only checks
	Untyped bool // evaluation may meet a [Const], or get stuck
}

// A Def is a named closed term.
type Def struct {
	Name  string // unique in the program
	Index int    // in Program.Defs
	Span  source.Span
	Body  Expr
}

// A Check is an assert: Actual and Expected, evaluated in that order, must print the same.
// Both are among the program's Defs. A plain `assert t` expects True.
type Check struct {
	Span             source.Span
	Actual, Expected *Def
}

// A Binder is a local variable. Its name is for people, and need not be unique.
type Binder struct{ Name string }

// An Expr is one of the pointer types below.
type Expr interface{ isExpr() }

type (
	// Var is a use of a local variable.
	Var struct{ Binder *Binder }

	// Global is a use of a definition: the thesis's NamedTerm.
	Global struct{ Def *Def }

	// Int is an integer constant.
	Int struct{ Value int32 }

	// Bool is True or False.
	Bool struct{ Value bool }

	// Const is a free name in untyped mode. Applied to arguments, it is a value.
	Const struct{ Name string }

	// Prim is an operator with all its operands.
	Prim struct {
		Op   value.Op
		Args []Expr
		Span source.Span
	}

	// If evaluates Cond, and then one branch.
	If struct {
		Cond, Then, Else Expr
		Span             source.Span
	}

	// Lam is λParam. Body. If it is Strict, applying it to one argument evaluates that
	// argument to weak head normal form before Body, even when Body is another Lam.
	Lam struct {
		Param  *Binder
		Strict bool
		Body   Expr
		Span   source.Span
	}

	// App applies Fun to an unevaluated Arg.
	App struct {
		Fun, Arg Expr
		Span     source.Span
	}

	// Rec is rec Self. Body, where Body need not be a function.
	Rec struct {
		Self *Binder
		Body Expr
	}

	// Let is lazy and not recursive: it means (λName. Body) Value. Lowering a pattern
	// match binds shared arms as functions, so even a strict machine never runs one early.
	Let struct {
		Name        *Binder
		Value, Body Expr
	}

	// Con is a constructor with all its fields, unevaluated.
	Con struct {
		Con  *value.Constructor
		Args []Expr
		Span source.Span
	}

	// Case evaluates Scrutinee to a constructor and takes its alternative. There is at
	// least one in Alts, all of one data type, in the order of their tags. Default is nil
	// just when they cover the type.
	Case struct {
		Scrutinee Expr
		Alts      []Alt
		Default   Expr
		Span      source.Span
	}

	// Fail ends the run: no arm of the source's case at Span matches, or the source has a Hole there.
	Fail struct {
		Span source.Span
		Hole bool
	}
)

// An Alt binds the fields of one constructor.
type Alt struct {
	Con    *value.Constructor
	Fields []*Binder
	Body   Expr
}

// Fault is the error with which f ends the run.
func (f *Fail) Fault() *diag.Diagnostic {
	if f.Hole {
		return fault.Unwritten(f.Span)
	}
	return fault.NoMatch(f.Span)
}

// Type is the data type that c takes apart.
func (c *Case) Type() *value.DataType { return c.Alts[0].Con.Type }

func (*Var) isExpr()    {}
func (*Global) isExpr() {}
func (*Int) isExpr()    {}
func (*Bool) isExpr()   {}
func (*Const) isExpr()  {}
func (*Prim) isExpr()   {}
func (*If) isExpr()     {}
func (*Lam) isExpr()    {}
func (*App) isExpr()    {}
func (*Rec) isExpr()    {}
func (*Let) isExpr()    {}
func (*Con) isExpr()    {}
func (*Case) isExpr()   {}
func (*Fail) isExpr()   {}

// Children is the expressions directly inside e, from left to right.
func Children(e Expr) []Expr {
	switch e := e.(type) {
	case *Prim:
		return e.Args
	case *If:
		return []Expr{e.Cond, e.Then, e.Else}
	case *Lam:
		return []Expr{e.Body}
	case *App:
		return []Expr{e.Fun, e.Arg}
	case *Rec:
		return []Expr{e.Body}
	case *Let:
		return []Expr{e.Value, e.Body}
	case *Con:
		return e.Args
	case *Case:
		children := []Expr{e.Scrutinee}
		for _, alt := range e.Alts {
			children = append(children, alt.Body)
		}
		if e.Default != nil {
			children = append(children, e.Default)
		}
		return children
	}
	return nil
}
