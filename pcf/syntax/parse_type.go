package syntax

import "pcflab/pcf/source"

// An Equation says that two types are the same.
type Equation struct{ Left, Right *Type }

func (e Equation) String() string { return e.Left.String() + " ≐ " + e.Right.String() }

// ParseEquations reads equations between types, such as `a -> Int = Bool -> b, c = [a]`.
func ParseEquations(text source.Span) ([]Equation, error) {
	p := newParser(text)
	var equations []Equation
	if err := p.attempt(func() {
		for ok := true; ok; ok = p.accept(",") {
			left := p.typ()
			if !p.accept("≐") {
				p.expect("=", "between the types")
			}
			equations = append(equations, Equation{left, p.typ()})
		}
		if p.accept(";"); !p.atEnd() {
			panic(p.expected("`,` and another equation"))
		}
	}); err != nil {
		return nil, err
	}
	return equations, nil
}

// type = (Name {typeAtom} | typeAtom) ["->" type]
func (p *parser) typ() *Type {
	p.descend()
	first := p.peek()
	t := p.typeAtom()
	for first.Kind == NameToken && t.Kind == DataType && p.startsTypeAtom() {
		t.Args = append(t.Args, p.typeAtom())
		t.At = p.since(first.Span)
	}
	if p.accept("->") {
		result := p.typ()
		t = &Type{At: p.since(first.Span), Kind: FuncType, Args: []*Type{t, result}}
	}
	switch {
	case p.at("=>"):
		panic(habitAt(p.since(first.Span).Span.To(p.peek().Span), "PCF⁺ has no type classes").
			Hintf("arithmetic and comparison work on Int alone, so write Int for the type variable"))
	case p.at("*"):
		panic(habitAt(p.peek().Span, "the type of a pair is written `(Int, Bool)`"))
	case p.at("list") && !p.startsLine(p.next):
		panic(habitAt(p.peek().Span, "the type of a list is written in brackets, as in `[Int]`"))
	}
	p.depth--
	return t
}

func (p *parser) startsTypeAtom() bool {
	// The name of the declaration, at the start of a line, begins an equation under a signature.
	equation := p.at(p.token(p.itemStart).Text) && p.startsLine(p.next)
	return p.peek().Kind == NameToken && !equation && !p.startsItem(p.next) || p.at("(") || p.at("[")
}

// typeAtom = "Int" | "Bool" | name | Name | "(" type {"," type} ")" | "[" type "]"
func (p *parser) typeAtom() *Type {
	first := p.peek()
	t := &Type{}
	switch {
	case p.accept("Int"):
		t.Kind = IntType
	case p.accept("Bool"):
		t.Kind = BoolType
	case first.Kind == NameToken:
		if t.Kind, t.Name = VarType, p.take().Text; IsCapitalised(t.Name) {
			t.Kind = DataType
		}
	case p.accept("["):
		t.Kind, t.Args = ListType, []*Type{p.typ()}
		p.close(first, "]")
	case p.accept("("):
		if t.Kind, t.Args = TupleType, list(p, first, ")", p.typ); len(t.Args) == 1 {
			return t.Args[0]
		}
	default:
		panic(p.expected("a type"))
	}
	t.At = p.since(first.Span)
	return t
}
