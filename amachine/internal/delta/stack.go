package delta

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/notation"
	"pcflab/pcf/value"
)

// A Host makes a machine's closures, whose type is C.
type Host[C any] interface {
	// Constant is the closure of a constant.
	Constant(*Constant) C
	// Applied is the closure of a function with some arguments.
	Applied(fun C, args []C) C
}

// A Stack is a machine's stack of arguments, and its dump.
//
// A built-in function must have the value of an operand before it can go on. It waits
// on the dump, with all the arguments that were on the stack, while the machine starts on
// the operand with an empty stack. A pure λ-term never uses the dump.
type Stack[C any] struct {
	host    Host[C]
	args    []C // the top is last
	base    int // the arguments below base belong to the dump
	dump    []waiting
	deepest int
	last    event
	waits   int64 // entries that the dump has ever had
	shown   notation.Memo[int64]
}

type waiting struct {
	builtin *Constant
	left    *Constant // the first operand of a binary operator, once it is known
	base    int       // the stack's, before it began to wait
	number  int64     // tells it from every other entry
}

// NewStack is an empty stack.
func NewStack[C any](host Host[C]) Stack[C] { return Stack[C]{host: host} }

// Reset empties the stack and the dump.
func (s *Stack[C]) Reset() {
	s.cut(0)
	s.base, s.dump = 0, s.dump[:0]
}

// Len is the number of arguments.
func (s *Stack[C]) Len() int { return len(s.args) - s.base }

// Height is the number of arguments, those of the dump included.
func (s *Stack[C]) Height() int { return len(s.args) }

// Waiting is the number of built-in functions on the dump.
func (s *Stack[C]) Waiting() int { return len(s.dump) }

// Deepest is the most entries that the stack and the dump have held together.
func (s *Stack[C]) Deepest() int64 { return int64(s.deepest) }

// At is the argument i places below the top, where i is less than Height.
func (s *Stack[C]) At(i int) C { return s.args[len(s.args)-1-i] }

// Slot is where that argument is kept, until the stack next changes.
func (s *Stack[C]) Slot(i int) *C { return &s.args[len(s.args)-1-i] }

// Push adds an argument.
func (s *Stack[C]) Push(arg C) {
	s.args = append(s.args, arg)
	s.deepest = max(s.deepest, len(s.args)+len(s.dump))
}

// Pop takes the top argument.
func (s *Stack[C]) Pop() C {
	top := s.At(0)
	s.cut(len(s.args) - 1)
	return top
}

// Top copies the first n arguments, the top first.
func (s *Stack[C]) Top(n int) []C { return s.below(len(s.args), n) }

// Take removes the first n arguments and returns them, the top first.
func (s *Stack[C]) Take(n int) []C {
	taken := s.Top(n)
	s.cut(len(s.args) - n)
	return taken
}

func (s *Stack[C]) below(height, n int) []C {
	args := make([]C, n)
	for i := range args {
		args[i] = s.args[height-1-i]
	}
	return args
}

func (s *Stack[C]) cut(height int) {
	clear(s.args[height:])
	s.args = s.args[:height]
}

// Head is the value of a final state: k with the arguments on the stack, or a function if k is nil.
func (s *Stack[C]) Head(k *Constant) value.Head {
	if k == nil {
		return value.Head{Kind: value.Function}
	}
	h := k.head()
	if h.Kind != value.Function {
		for i := range s.Len() {
			h.Fields = append(h.Fields, s.At(i))
		}
	}
	return h
}

// MaxShown is more arguments than one formula has room for.
const MaxShown = notation.Width / 2

// Context is the entry i places below the top of the dump: a built-in function and its
// first arguments, with hole for the operand that it waits for.
func (s *Stack[C]) Context(i int, hole C) (builtin C, args []C) {
	at, height := len(s.dump)-1-i, s.base
	if i > 0 {
		height = s.dump[at+1].base
	}
	w := s.dump[at]
	args = s.below(height, min(height-w.base, MaxShown))
	args[w.operand()] = hole
	if w.left != nil {
		args[0] = s.host.Constant(w.left)
	}
	return s.host.Constant(w.builtin), args
}

// Dump is the dump as a part of a state; call writes a function with its arguments.
func (s *Stack[C]) Dump(name string, hole C, call func(C, []C) notation.Doc) amachine.Part {
	number := func(i int) int64 { return s.dump[len(s.dump)-1-i].number }
	return s.shown.Column(name, len(s.dump), number, func(i int) notation.Doc { return call(s.Context(i, hole)) })
}

// operand is the place, among its arguments, of the one that w waits for.
func (w waiting) operand() int {
	if w.left != nil || w.builtin.kind == strict {
		return 1
	}
	return 0
}
