// Package timcode is the code and the state of the Three Instruction Machine, kept apart
// from its rules so that the lockstep view can translate them.
package timcode

import (
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
)

// An Op is a kind of instruction.
type Op uint8

// The instructions. We add the two for constants.
const (
	Take            Op = iota // move N arguments from the stack to a new frame
	PushArg                   // push the Nth closure of the frame, counting from 1 at the left
	PushLabel                 // push Entry with the current frame
	PushCombinator            // push Entry with no frame
	PushConstant              // push Constant
	EnterArg                  // go on with the Nth closure of the frame
	EnterCombinator           // go on with the code of Entry
	EnterConstant             // go on with Constant
)

var opNames = [...]string{"Take ", "Push arg ", "Push label ", "Push combinator ", "Push constant ", "Enter arg ", "Enter combinator ", "Enter constant "}

// An Instr is one instruction and, through Next, the code that follows it.
type Instr struct {
	Op       Op
	N        int
	Entry    *Entry
	Constant *delta.Constant
	Next     *Instr
}

// An Entry is a combinator or a label, linked to its code in the script.
type Entry struct {
	Name  string
	Code  *Instr
	Label bool
	Size  int // of the frame in which a label's code runs
}

// A Closure is ⟨code, frame⟩. Its code has a name, Entry, unless an added rule made it.
type Closure struct {
	Entry *Entry
	Code  *Instr
	Frame *Frame
}

// Named is the closure ⟨entry, frame⟩.
func Named(entry *Entry, frame *Frame) Closure { return Closure{entry, entry.Code, frame} }

// Literal is the closure of a constant.
func Literal(k *delta.Constant) Closure { return Closure{Code: &Instr{Op: EnterConstant, Constant: k}} }

// A Frame holds the arguments of one call, the first on the left. Nil is ().
type Frame struct {
	Number int64
	Slots  []Closure
	// Same is a frame that the lockstep view has found to be the same as this one.
	Same *Frame
}

// Registers is a state of the machine. Its frames are those that it can reach.
type Registers struct {
	Code   *Instr
	Frame  *Frame
	Stack  delta.Stack[Closure]
	Script []*Entry // the program's definitions first, by index
}

// maxListed is more instructions than a formula or a line of a listing has room for.
const maxListed = notation.Width / 2

// Write prints the code that begins with in.
func (in *Instr) Write(p *notation.Printer) {
	var code []*Instr
	for ; in != nil && len(code) < maxListed; in = in.Next {
		code = append(code, in)
	}
	p.Text("[")
	p.List(len(code), "; ", func(i int) {
		p.Text(opNames[code[i].Op])
		switch {
		case code[i].Entry != nil:
			p.Text(code[i].Entry.Name)
		case code[i].Constant != nil:
			p.Text(code[i].Constant.String())
		default:
			p.Int(code[i].N)
		}
	})
	p.Text("]")
}

// Write prints the closure, with the name of its frame.
func (c Closure) Write(p *notation.Printer) {
	switch {
	case c.Code == nil:
		p.Text(notation.Hole)
	case c.Entry != nil:
		p.Text("⟨", c.Entry.Name, ", ", c.Frame.Name(), "⟩")
	case c.Code.Op == EnterConstant:
		p.Text(c.Code.Constant.String())
	default:
		p.Pair(c.Code.Write, notation.Text(c.Frame.Name()))
	}
}

// Name is f₁, f₂ and so on, or ().
func (f *Frame) Name() string {
	if f == nil {
		return "()"
	}
	return "f" + notation.Subscript(int(f.Number))
}

// Write prints f ↦ (a₁, …, aₙ).
func (f *Frame) Write(p *notation.Printer) {
	p.Text(f.Name(), " ↦ (")
	p.List(len(f.Slots), ", ", func(i int) { f.Slots[i].Write(p) })
	p.Text(")")
}
