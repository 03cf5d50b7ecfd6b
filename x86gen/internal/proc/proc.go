// Package proc is the last form before machine code: first-order procedures in
// which every evaluation, call and allocation is one instruction.
//
// A variable is assigned once. A procedure's body is a tree of blocks, whose
// branches meet again only at join points. The only loop is a tail call.
package proc

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// The bounds that let every argument travel in a register.
const (
	MaxParams        = 10 // of a Direct procedure
	MaxClosureParams = 6  // of a Function
	MaxApplied       = 4  // arguments of one Apply
)

// Bool is an ordinary data type from here on.
var (
	boolType = &value.DataType{Name: "Bool"}
	False    = boolType.Add("False", 0)
	True     = boolType.Add("True", 0)
)

// A Kept holds a value that can be made again. When memory is short, the
// collector turns every word that points at one into Dropped.
var (
	keptType = &value.DataType{Name: "Kept"}
	Dropped  = keptType.Add("Dropped", 0)
	Kept     = keptType.Add("Kept", 1)
)

// BitAnd is the bitwise and of two Ints. It takes the place of the Boolean
// operator, which has become branches.
const BitAnd = value.And

// IsComparison reports whether op gives a Bool.
func IsComparison(op value.Op) bool { return op != BitAnd && op.Result() == value.Bool }

// A Program runs its Checks, then prints Main.
type Program struct {
	Procs     []*Proc
	Constants []*Proc // the thunks of the definitions that are not functions
	Checks    []Check
	Main      *Atom // a Constant, or nil
}

// A Check is an assert on two Constants.
type Check struct {
	Span             source.Span
	Actual, Expected Atom
}

// A Role says how a procedure is reached.
type Role uint8

// The roles.
const (
	Direct   Role = iota // by Call; it has no closure
	Function             // by Apply, through a closure
	Thunk                // by Force, at most once for each closure
)

// A Proc is a procedure.
type Proc struct {
	Name     string
	Index    int // in Program.Procs
	Role     Role
	Span     source.Span
	Params   []Var
	Captured []Var // the fields of its closure
	Vars     []VarInfo
	Body     *Block

	// Selects is n if this thunk only takes field n, counted from 1, out of
	// the one value that it captures. The collector can do that for it.
	Selects int
	Keeps   ConstantSet // what running it may come to need

	crowding int // of the program so far, while this is analysed
}

// A Var is a local variable: an index in Proc.Vars.
type Var int32

// NoVar is the Dst of an instruction whose result is not wanted.
const NoVar Var = -1

// VarInfo is what is known about a variable.
type VarInfo struct {
	Name      string
	Evaluated bool // it never holds a thunk
	Scalar    bool // it never holds a pointer
	Argument  int8 // n if it is next passed as argument n, counted from 1
}

// An AtomKind tells the operands apart.
type AtomKind uint8

// The kinds of Atom.
const (
	Local    AtomKind = iota // variable N
	Int                      // the number N
	Nullary                  // Con, which has no fields
	Constant                 // Program.Constants[N], which may not be evaluated yet
)

// An Atom is an operand.
type Atom struct {
	Kind AtomKind
	Last bool // no later instruction reads this Local
	N    int32
	Con  *value.Constructor
}

// Use is the atom that reads v.
func Use(v Var) Atom { return Atom{N: int32(v)} }

// Var is the variable of a Local.
func (a Atom) Var() Var { return Var(a.N) }

// An Opcode names an instruction.
type Opcode uint8

// The instructions. Those from Return on end a block.
const (
	Compute Opcode = iota // Dst = Op on Args
	Select                // Dst = Args[2] if Op holds of Args[0] and Args[1], otherwise Args[3]
	Field                 // Dst = field N of Args[0], which is a Con
	Build                 // Dst = a new Con with fields Args
	Close                 // Dst = a new closure of Proc that captures Args, perhaps Dst itself
	Force                 // Dst = the value of Args[0]
	Call                  // Dst = Proc on Args
	Apply                 // Dst = the function Args[0] on the other Args

	Return    // Args[0], which is evaluated
	TailForce // Force, Call and Apply, whose result is the procedure's
	TailCall
	TailApply
	If     // Blocks[0] if Op holds of Args, otherwise Blocks[1]
	Switch // Blocks[i] if Args[0] is a Cons[i]; one more block is the default
	Ready  // Blocks[0], with its Params the values of Args, if all have one already; otherwise Blocks[1]
	Join   // Blocks[0], from inside which Blocks[1] is jumped to
	Jump   // to the join point Blocks[0], with Args for its Params
	Fail   // the program ends with Fault
)

// An Instr is one instruction.
type Instr struct {
	Opcode Opcode
	Op     value.Op
	Dst    Var
	N      int32
	Keeps  ConstantSet // what the procedure may need after it
	Args   []Atom
	Con    *value.Constructor
	Proc   *Proc
	Cons   []*value.Constructor
	Blocks []*Block
	Fault  *diag.Diagnostic
	Span   source.Span
}

// A Block is straight code. Its last instruction, and no other, ends it.
type Block struct {
	Params []Var // of a join point, or of the first block of a Ready; NoVar if unused
	Instrs []*Instr
	Live   []Var // the variables from outside that it needs, in increasing order
	Keeps  ConstantSet
}

// End is the instruction that ends b.
func (b *Block) End() *Instr { return b.Instrs[len(b.Instrs)-1] }

// Walk visits every instruction of b and of the blocks inside it.
func (b *Block) Walk(visit func(*Instr)) {
	for _, in := range b.Instrs {
		visit(in)
	}
	if end := b.End(); end.Opcode != Jump {
		for _, inner := range end.Blocks {
			inner.Walk(visit)
		}
	}
}

// CanFail reports whether a Compute may divide by zero.
func (in *Instr) CanFail() bool {
	divides := in.Opcode == Compute && (in.Op == value.Div || in.Op == value.Rem)
	return divides && (in.Args[1].Kind != Int || in.Args[1].N == 0)
}

// A ConstantSet has bit n mod 32 for constant n. The collector lets go of a
// constant once no code that can still run has its bit.
type ConstantSet uint32

// Constants is the set of the constants among some atoms.
func Constants(atoms ...Atom) ConstantSet {
	var set ConstantSet
	for _, a := range atoms {
		if a.Kind == Constant {
			set |= 1 << (a.N % 32)
		}
	}
	return set
}
