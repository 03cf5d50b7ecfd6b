// Package linear is what the three versions of the Categorical Abstract Machine share:
// linear code, the state, the seven rules of Table 1, and the instructions that we add.
// Each version brings its way to compile λ and application, and the rules that only it has.
package linear

import (
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// An Op is a kind of instruction.
type Op uint8

// The instructions.
const (
	// Table 1.
	Fst  Op = iota // take the left of a pair
	Snd            // take the right of a pair
	Cur            // make a closure of Body
	App            // apply a closure to an argument
	Push           // copy the environment onto the stack
	Swap           // exchange it with the top of the stack
	Cons           // pair the top of the stack with it

	// Table 2.
	Freeze   // put Body off
	Unfreeze // run what was put off

	// Table 4.
	CurStrict // make a closure that takes its argument by value
	CurLazy   // make one that takes it by name
	FreezeIf  // put Body off, unless the closure on the stack is strict

	// Added.
	quote   // replace the environment by a constant
	operate // apply an operator to a value or a pair of them
	branch  // choose between two arms by a Boolean
	pack    // make a data value of its fields
	match   // choose an arm by a constructor, and bind its fields
	fail    // stop: no arm matched
	rec     // bind a variable to this very instruction, and run Body
	unroll  // run a rec again
	call    // run a definition
	keep    // remember the value of a definition
)

// An Instr is one instruction and, through Next, the code that follows it.
type Instr struct {
	Op   Op
	Body *Instr
	Next *Instr

	times    int    // a run of fst is one Instr, so that code stays linear in the term's size
	closer   *Instr // what takes back the stack entry of a push or a swap
	arms     []*Instr
	constant Value
	def      *definition
	source   core.Expr
}

type definition struct {
	name    string
	code    *Instr
	kept    Value
	running bool // being evaluated, to be kept
}

// A Value is an environment, or anything that one can hold. Nil is id.
type Value any

type (
	// Pair is ⟨Left, Right⟩.
	Pair struct{ Left, Right Value }

	// Closure is Env; Op(Body), where Op is a cur, Freeze or rec.
	Closure struct {
		Env  Value
		Op   Op
		Body *Instr
	}

	// data is a constructor with its fields, held as ⟨⟨first, second⟩, third⟩.
	data struct {
		con    *value.Constructor
		fields Value
	}

	// name is a constant of untyped mode.
	name string

	// applied is a constant with arguments: ⟨fun, arg⟩; app can go no further.
	applied struct{ fun, arg Value }
)

// headOf is v without its fields.
func headOf(v Value) value.Head {
	for a, ok := v.(*applied); ok; a, ok = v.(*applied) {
		v = a.fun
	}
	switch v := v.(type) {
	case int32:
		return value.OfInt(v)
	case bool:
		return value.OfBool(v)
	case *data:
		return value.Head{Kind: value.Data, Con: v.con}
	case name:
		return value.Head{Kind: value.Constant, Name: string(v)}
	}
	return value.Head{Kind: value.Function}
}

// unpack lists the fields of d.
func (d *data) unpack() []Value {
	fields, rest := make([]Value, d.con.Arity), d.fields
	for i := len(fields) - 1; i > 0; i-- {
		pair := rest.(*Pair)
		fields[i], rest = pair.Right, pair.Left
	}
	if len(fields) > 0 {
		fields[0] = rest
	}
	return fields
}
