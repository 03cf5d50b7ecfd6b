// Package delta is what we add to the machines that keep their arguments on a stack:
// Krivine's, TIM, and the two systems of multi-combinators.
//
// Their papers have no arithmetic and no data. Here each of those is a constant, applied
// like any function, so the papers' compilers and rules stay as they are. A built-in
// constant has a δ-rule, which fires once it has its arguments:
//
//	if True a b                a
//	+ m n                      the sum of m and n, and likewise for each operator
//	case{C | D} (D x y) f g    g x y
//	strict f a                 f v, where v is the weak head normal form of a
package delta

import (
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

type kind uint8

const (
	number kind = iota
	truth
	freeName
	constructor
	function // stands for any function whose value is looked at
	operator
	conditional
	selector
	strict
	failure
)

// A Constant is a literal, a free name, a constructor or a built-in function.
type Constant struct {
	kind   kind
	number int32
	con    *value.Constructor
	source core.Expr // what a free name or a built-in function was made from
}

// Literal is the constant for an Int or a Bool.
func Literal(h value.Head) *Constant {
	if h.Kind == value.Bool {
		return &Constant{kind: truth, number: h.Int}
	}
	return &Constant{kind: number, number: h.Int}
}

// Inert is the constant for a *core.Int, a *core.Bool or a *core.Const.
func Inert(e core.Expr) *Constant {
	switch e := e.(type) {
	case *core.Int:
		return Literal(value.OfInt(e.Value))
	case *core.Bool:
		return Literal(value.OfBool(e.Value))
	}
	return &Constant{kind: freeName, source: e}
}

// Core is the inverse of [Inert].
func (k *Constant) Core() core.Expr {
	switch k.kind {
	case number:
		return &core.Int{Value: k.number}
	case truth:
		return &core.Bool{Value: k.number != 0}
	}
	return &core.Const{Name: k.String()}
}

// String is the constant's name. A number has a quote, to tell it from a variable's index.
func (k *Constant) String() string {
	switch e := k.source.(type) {
	case *core.Prim:
		return OpName(e.Op)
	case *core.If:
		return "if"
	case *core.Case:
		return "case{" + strings.Join(Patterns(e), " | ") + "}"
	case *core.Lam:
		return "strict"
	case *core.Fail:
		return "fail"
	}
	switch k.kind {
	case number:
		return "'" + strconv.Itoa(int(k.number))
	case constructor:
		return ConName(k.con)
	}
	return k.head().String()
}

// head is the constant as a value, without its fields.
func (k *Constant) head() value.Head {
	switch k.kind {
	case number:
		return value.OfInt(k.number)
	case truth:
		return value.OfBool(k.number != 0)
	case freeName:
		return value.Head{Kind: value.Constant, Name: k.source.(*core.Const).Name}
	case constructor:
		return value.Head{Kind: value.Data, Con: k.con}
	}
	return value.Head{Kind: value.Function}
}

// arity is how many arguments the constant takes. A free name takes any number.
func (k *Constant) arity() int {
	switch k.kind {
	case constructor:
		return k.con.Arity
	case operator:
		return k.source.(*core.Prim).Op.Arity()
	case conditional:
		return 3
	case selector:
		c := k.source.(*core.Case)
		if c.Default != nil {
			return len(c.Alts) + 2
		}
		return len(c.Alts) + 1
	case strict:
		return 2
	}
	return 0
}

// OpName is an operator written before its operands.
func OpName(op value.Op) string {
	if op == value.Neg {
		return "neg"
	}
	return op.String()
}

// ConName is a constructor written before its fields.
func ConName(con *value.Constructor) string {
	if con == value.Cons {
		return "(:)"
	}
	return con.Name
}

// Patterns names the arms of a case, with _ for its default.
func Patterns(c *core.Case) []string {
	var names []string
	for _, alt := range c.Alts {
		names = append(names, ConName(alt.Con))
	}
	if c.Default != nil {
		names = append(names, "_")
	}
	return names
}

// Arm is the index of the arm that c takes for h; the default comes after the others.
func Arm(c *core.Case, h value.Head) (int, error) {
	if h.Kind != value.Data || h.Con.Type != c.Type() {
		return 0, fault.Stuck(c.Span, "`case` cannot take `%s` apart", h.String())
	}
	i, found := slices.BinarySearchFunc(c.Alts, h.Con.Tag, func(alt core.Alt, tag int) int { return alt.Con.Tag - tag })
	if !found {
		return len(c.Alts), nil
	}
	return i, nil
}

// Branch is 0 if the conditional takes its first branch for h, and 1 if its second.
func Branch(c *core.If, h value.Head) (int, error) {
	if h.Kind != value.Bool {
		return 0, fault.Stuck(c.Span, "`if` cannot test `%s`", h.String())
	}
	return 1 - int(h.Int), nil
}

// NotAFunction is the error of a number or a data value that is applied to an argument.
func NotAFunction(h value.Head) error {
	return fault.Stuck(source.Span{}, "`%s` is not a function", h.String())
}

// Computed tells of an operation in a sentence: "2 + 3 is 5."
func Computed(op value.Op, result value.Head, operands ...value.Head) string {
	if op.Arity() == 1 {
		return OpName(op) + " " + operands[0].String() + " is " + result.String() + "."
	}
	return operands[0].String() + " " + op.String() + " " + operands[1].String() + " is " + result.String() + "."
}

// TooLarge is the error of a normalizer whose result has outgrown the bounds of [core.CheckSize].
func TooLarge() error {
	return diag.Limitf("term-too-large", source.Span{}, "the normal form has more than %s nodes or %s levels",
		phrase.Count(core.MaxTermSize), phrase.Count(core.MaxTermDepth)).
		Hintf("a term that unfolds for ever, such as a fixed point, has no normal form")
}
