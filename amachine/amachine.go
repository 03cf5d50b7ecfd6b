// Package amachine is the interface that every abstract machine implements, and the
// driver that runs and traces any of them. Each machine is a package below this one.
//
// A machine only takes a term to weak head normal form, one rule at a time. The driver
// counts the steps, runs the asserts, and prints a value by entering its fields in turn.
package amachine

import (
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Stepper is a state, and rules that change it.
type Stepper interface {
	// Step applies one rule and returns it, or returns nil if the state is final.
	// An error is a fault in the program, or a limit. The driver counts the step.
	Step() (*Rule, error)
	// State describes the present state. Only a trace asks for it. Its size must be
	// bounded however large, deep or cyclic the state is.
	State() State
	// Stats is the cost so far; the driver fills in Steps.
	Stats() Stats
}

// A Machine evaluates terms to weak head normal form.
type Machine interface {
	Stepper
	// Enter starts on a *core.Def of the program, or on a field of an earlier Head.
	// The driver enters each field at most once, depth first and left to right.
	Enter(value.Thunk)
	// Head is the result, once the state is final.
	Head() value.Head
}

// A Runner is a machine that can reach its final state faster than step by step.
// It counts its own steps on the meter that it was loaded with.
type Runner interface {
	Run() error
}

// A Lister is a machine that can show the code it compiled, a line at a time.
type Lister interface {
	Listing() []string
}

// A Normalizer reduces one term to its full normal form.
type Normalizer interface {
	Stepper
	// Result is the normal form, once the state is final.
	Result() (core.Expr, error)
}

// A Loader compiles a program for a machine. The meter has the run's limits.
type Loader func(*core.Program, *budget.Meter) (Machine, error)

// A TermLoader compiles a pure term, made of Var, Lam, App and the constants Const, Int
// and Bool, for a normalizer.
type TermLoader func(core.Expr, *budget.Meter) (Normalizer, error)

// A Rule is one transition of a machine.
type Rule struct {
	Name string // as in the paper
	Says string // a sentence on what it does
	Call bool   // whether it enters a function
}

// A State is a machine's registers, in its paper's notation.
type State struct {
	Parts []Part
	Says  string // if set, tells of the step just made better than its rule does
}

// A Part is one register, such as the code, the environment or the stack.
type Part struct {
	Name  string
	Items []string // one, or for a stack or a heap several, the top or newest first
}

// Stats is what a run cost.
type Stats struct {
	Steps     int64
	Allocated int64 // heap cells made, in the machine's own unit
	MaxStack  int64 // entries on the stack at its deepest
}
