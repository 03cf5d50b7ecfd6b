// Package amachine is the interface that every abstract machine implements, and the
// driver that runs and traces any of them. Each machine is a package below this one.
//
// A machine only takes a term to weak head normal form, one rule at a time. The driver
// counts the steps, runs the asserts, and prints a value by entering its fields in turn.
//
// You may implement the interfaces here, so they will never gain a method. What only some
// machines can do is an interface of its own, as [Runner] and [Lister] are. The structs may
// gain fields, so name the fields of a literal.
package amachine

import (
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Stepper is a state, and rules that change it. One goroutine uses it, for one run.
type Stepper interface {
	// Step applies one rule and returns it, or returns nil if the state is final. The driver
	// counts the step, and does not change the rule. An error is a fault in the program, or
	// a limit; after one, only Stats and Listing are called.
	Step() (*Rule, error)
	// State describes the present state. Only a trace asks for it, and keeps it. Its size
	// must be bounded however large, deep or cyclic the state is.
	State() State
	// Stats is the cost so far; the driver fills in Steps. A trace asks at every step.
	Stats() Stats
}

// A Machine evaluates terms to weak head normal form.
type Machine interface {
	Stepper
	// Enter starts on a *core.Def of the program, or on a field of an earlier Head.
	// The driver enters each field at most once, depth first and left to right.
	Enter(value.Thunk)
	// Head is the result. The driver asks for it once, when the state is final.
	// Its fields may be of any type but *core.Def.
	Head() value.Head
}

// A Runner is a machine that can reach its final state faster than step by step.
type Runner interface {
	// Run does what Step would until the state is final, and counts those steps on the
	// meter that the machine was loaded with.
	Run() error
}

// A Lister is a machine that can show the code it compiled, a line at a time.
type Lister interface {
	// Listing is that code, or the start of it. A trace shows it above the first state.
	Listing() []string
}

// A Normalizer reduces one term to its full normal form.
type Normalizer interface {
	Stepper
	// Result is the normal form, once the state is final. It may be of any size and depth.
	Result() (core.Expr, error)
}

// A Loader compiles a program for a machine. The meter has the run's limits and context.
// The program may be shared with other runs, and must not be changed.
type Loader func(*core.Program, *budget.Meter) (Machine, error)

// A TermLoader compiles a pure term, made of Var, Lam, App and the constants Const, Int
// and Bool, for a normalizer.
type TermLoader func(core.Expr, *budget.Meter) (Normalizer, error)

// A Rule is one transition of a machine.
type Rule struct {
	Name string // as in the paper; never empty
	Says string // a sentence on what it does
	Call bool   // whether it enters a function
}

// A State is a machine's registers, in its paper's notation.
type State struct {
	Parts []Part // in the order in which they are shown
	Says  string // if set, tells of the step just made better than its rule does
}

// A Part is one register, such as the code, the environment or the stack.
type Part struct {
	Name  string   // differs from the others of its state, and is the same from step to step
	Items []string // one, or for a stack or a heap several, the top or newest first
}

// Stats is what a run cost.
type Stats struct {
	Steps     int64 // rules applied
	Allocated int64 // heap cells made, in the machine's own unit
	MaxStack  int64 // entries on the stack at its deepest
}
