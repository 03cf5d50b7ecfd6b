// Package value is what all engines agree on: constructors, operators, weak head
// normal forms, and how a value is printed.
package value

import (
	"strconv"
	"strings"
	"sync"
)

// A DataType is a set of constructors. Two with the same name may differ: compare pointers.
type DataType struct {
	Name         string
	Constructors []*Constructor
}

// A Constructor builds a value of a data type, lists and tuples included.
type Constructor struct {
	Name  string
	Tag   int // its index in Type.Constructors
	Arity int
	Type  *DataType
}

// Add gives t one more constructor.
func (t *DataType) Add(name string, arity int) *Constructor {
	c := &Constructor{Name: name, Tag: len(t.Constructors), Arity: arity, Type: t}
	t.Constructors = append(t.Constructors, c)
	return c
}

var (
	list = &DataType{Name: "[]"}
	// Nil is the empty list.
	Nil = list.Add("[]", 0)
	// Cons puts an element before a list.
	Cons = list.Add(":", 2)

	tuples sync.Map
)

// Tuple is the constructor of tuples of n components, named (,) or (,,) and so on.
func Tuple(n int) *Constructor {
	c, ok := tuples.Load(n)
	if !ok {
		name := "(" + strings.Repeat(",", n-1) + ")"
		c, _ = tuples.LoadOrStore(n, (&DataType{Name: name}).Add(name, n))
	}
	return c.(*Constructor)
}

// IsTuple reports whether c is the constructor of a tuple.
func (c *Constructor) IsTuple() bool { return strings.HasPrefix(c.Name, "(") }

// Kind tells the weak head normal forms apart.
type Kind uint8

// The kinds of [Head].
const (
	Int      Kind = iota
	Bool          // Int is 1 for True and 0 for False
	Data          // a constructor with all its fields
	Function      // anything that waits for an argument
	Constant      // untyped mode: a free name, with the arguments it was given
)

// A Thunk is an engine's own reference to a term that may not be evaluated yet.
type Thunk = any

// A Head is a value in weak head normal form: its outermost shape is known.
type Head struct {
	Kind   Kind
	Int    int32
	Con    *Constructor
	Name   string  // of a Constant
	Fields []Thunk // of Data or a Constant
}

// OfInt is the head of an integer.
func OfInt(n int32) Head { return Head{Kind: Int, Int: n} }

// OfBool is the head of a Boolean.
func OfBool(b bool) Head {
	if b {
		return Head{Kind: Bool, Int: 1}
	}
	return Head{Kind: Bool}
}

// String names the head without its fields.
func (h Head) String() string {
	switch h.Kind {
	case Int:
		return strconv.Itoa(int(h.Int))
	case Bool:
		if h.Int != 0 {
			return "True"
		}
		return "False"
	case Data:
		return h.Con.Name
	case Constant:
		return h.Name
	}
	return "<function>"
}
