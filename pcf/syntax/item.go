package syntax

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

// An Item is what stands between two semicolons: a *Def, *Data, *Assert, *Bare or *Broken.
type Item interface {
	Where() source.Span
	isItem()
}

// A Def is `name :: Type = Body` or `let [rec] name = Body`.
//
// In a checked Def, Type is the declared or inferred type, with every variable quantified
// (nil in untyped mode). A later Def of the same name is another Def: compare pointers.
type Def struct {
	At
	Name      Name
	Declared  bool // it was written with its type, so it may be used before its place
	Recursive bool // it is a let rec
	Untyped   bool // it was checked in untyped mode
	Type      *Type
	Body      Term
	Doc       string // the comment lines right above it
	Err       error  // in a checked Def: why it cannot be run, in which case Body may be nil
}

// A Data is `data Name Params = Variants`.
type Data struct {
	At
	Name     Name
	Params   []Name
	Variants []*Variant
	Doc      string
	Err      error // in a checked Data: what is wrong with it
}

// A Variant is one constructor of a data declaration.
type Variant struct {
	Name   Name
	Fields []*Type
	Data   *Data              // once checked
	Con    *value.Constructor // once checked
}

// An Assert is `assert Actual`, or `assert Actual => Expected`.
type Assert struct {
	At
	Actual, Expected Term
}

// A Bare is a term on its own, to be evaluated and shown.
type Bare struct {
	At
	Term Term
	Type *Type // once checked; nil in untyped mode
}

// A Broken is an item that did not parse or, once checked, an assert or a term with an error.
type Broken struct {
	At
	Names  []Name // what it seems to declare, so that uses of those are not reported too
	IsData bool   // Names is then a type and its constructors
	Err    *diag.Diagnostic
}

func (*Def) isItem()    {}
func (*Data) isItem()   {}
func (*Assert) isItem() {}
func (*Bare) isItem()   {}
func (*Broken) isItem() {}

// Sides is the two terms that must print the same. `assert a = b` compares a with b, so
// that a failure can show both, and any other plain assert compares its term with True.
func (a *Assert) Sides() (actual, expected Term) {
	if a.Expected != nil {
		return a.Actual, a.Expected
	}
	if eq, ok := a.Actual.(*Prim); ok && eq.Op == value.Eq {
		return eq.Args[0], eq.Args[1]
	}
	return a.Actual, &Bool{a.At, true}
}

// TypeKind tells the forms of type apart.
type TypeKind uint8

// The forms of type.
const (
	IntType TypeKind = iota
	BoolType
	VarType   // Name
	FuncType  // Args[0] -> Args[1]
	ListType  // [Args[0]]
	TupleType // (Args)
	DataType  // Name and Args; Data once resolved
)

// A Type is a written or an inferred type. Its place, if it has one, is where it was
// written or what in the program gave rise to it.
type Type struct {
	At
	Kind TypeKind
	Name string
	Args []*Type
	Data *Data
}

// Type is the constructor's type as a function of its fields.
func (v *Variant) Type() *Type {
	t := &Type{At: v.Name.At, Kind: DataType, Name: v.Data.Name.Text, Data: v.Data}
	for _, param := range v.Data.Params {
		t.Args = append(t.Args, &Type{At: param.At, Kind: VarType, Name: param.Text})
	}
	for i := len(v.Fields) - 1; i >= 0; i-- {
		t = &Type{At: v.Name.At, Kind: FuncType, Args: []*Type{v.Fields[i], t}}
	}
	return t
}

// Terms is the terms that stand directly in an item.
func Terms(item Item) []Term {
	switch item := item.(type) {
	case *Def:
		if item.Body != nil {
			return []Term{item.Body}
		}
	case *Bare:
		return []Term{item.Term}
	case *Assert:
		if item.Expected != nil {
			return []Term{item.Actual, item.Expected}
		}
		return []Term{item.Actual}
	}
	return nil
}
