package celltest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// Inputs are the options of %random that decide its inputs.
type Inputs struct {
	Count, Size, Seed int64
	Low, High         int64 // the range of Ints
}

var defaultInputs = Inputs{Count: 50, Size: 8, Low: -20, High: 20}

// maxNesting bounds the search for the smallest value of a type.
const maxNesting = 8

// A sample is a generated value: a number, a constructor with its fields, or a function.
type sample struct {
	typ      *syntax.Type
	number   int64           // an Int or a Bool; of a function, which of its family it is
	variant  *syntax.Variant // of a data type
	children []*sample       // elements, fields, or the constants that a function returns
}

// A generator makes samples. Released notebooks hold fingerprints of its
// output, so what it draws, and in which order, must never change.
type generator struct {
	Inputs
	bits   *rand.PCG
	depths map[string]int
}

func (g *generator) below(n int64) int64 { return int64(g.bits.Uint64() % uint64(n)) }

// simplest is the Int of the range that is nearest to zero.
func (in Inputs) simplest() int64 { return min(max(0, in.Low), in.High) }

// integer favours small numbers, so that equal ones meet, and the ends of the range.
func (g *generator) integer() int64 {
	low, high := g.Low, g.High
	switch g.below(10) {
	case 0:
		return []int64{low, high, g.simplest()}[g.below(3)]
	case 1, 2, 3, 4:
		low, high = max(low, g.simplest()-3), min(high, g.simplest()+3)
	}
	return low + g.below(high-low+1)
}

// sample makes a value of about the given size. The type must be inhabited.
func (g *generator) sample(t *syntax.Type, size int64) *sample {
	s := &sample{typ: t}
	switch t.Kind {
	case syntax.IntType, syntax.VarType:
		s.number = g.integer()
	case syntax.BoolType:
		s.number = g.below(2)
	case syntax.ListType:
		if g.depth(t.Args[0], maxNesting) < 0 {
			break
		}
		for range g.below(size + 1) {
			s.children = append(s.children, g.sample(t.Args[0], min(size/2, 8)))
		}
	case syntax.TupleType:
		for _, field := range t.Args {
			s.children = append(s.children, g.sample(field, size))
		}
	case syntax.DataType:
		g.construct(s, size)
	case syntax.FuncType:
		_, result := signature(t)
		s.number, s.children = 1+g.below(functionForms), []*sample{g.sample(result, size/2), g.sample(result, size/2)}
	}
	return s
}

// construct picks a constructor, and shares the size among its fields. At size
// zero it picks one that leads to the shallowest value, so that it ends.
func (g *generator) construct(s *sample, size int64) {
	var choices []*syntax.Variant
	least := g.depth(s.typ, maxNesting)
	for _, variant := range variants(s.typ) {
		switch d := g.variantDepth(s.typ, variant, maxNesting); {
		case d == least:
			choices = append(choices, variant)
		case d > least && size > 0:
			choices = append(choices, variant, variant, variant)
		}
	}
	s.variant = choices[g.below(int64(len(choices)))]
	fields, large := fieldTypes(s.typ, s.variant), int64(0)
	for _, field := range fields {
		if len(field.Args) > 0 || field.Kind == syntax.DataType {
			large++
		}
	}
	for _, field := range fields {
		s.children = append(s.children, g.sample(field, max(size-1, 0)/max(large, 1)))
	}
}

// variants is by name, since a student may declare a type's constructors in any order.
func variants(t *syntax.Type) []*syntax.Variant {
	return slices.SortedFunc(slices.Values(t.Data.Variants), func(a, b *syntax.Variant) int { return cmp.Compare(a.Name.Text, b.Name.Text) })
}

func fieldTypes(t *syntax.Type, variant *syntax.Variant) []*syntax.Type {
	var substitute func(*syntax.Type) *syntax.Type
	substitute = func(field *syntax.Type) *syntax.Type {
		if field.Kind == syntax.VarType {
			return t.Args[slices.IndexFunc(t.Data.Params, func(param syntax.Name) bool { return param.Text == field.Name })]
		}
		instance := *field
		instance.Args = nil
		for _, arg := range field.Args {
			instance.Args = append(instance.Args, substitute(arg))
		}
		return &instance
	}
	return substitute(&syntax.Type{Kind: syntax.TupleType, Args: variant.Fields}).Args
}

// depth is how deeply constructors nest in the type's shallowest value, or -1
// if that is over limit, as for a stream, which has no finite value.
func (g *generator) depth(t *syntax.Type, limit int) int {
	switch t.Kind {
	case syntax.TupleType:
		return g.deepest(t.Args, limit)
	case syntax.FuncType:
		return g.depth(t.Args[1], limit)
	case syntax.DataType:
		key := fmt.Sprintf("%d %p %s", limit, t.Data, t.Short(1000))
		least, known := g.depths[key]
		if known {
			return least
		}
		least = -1
		for _, variant := range t.Data.Variants {
			if d := g.variantDepth(t, variant, limit); d >= 0 && (least < 0 || d < least) {
				least = d
			}
		}
		g.depths[key] = least
		return least
	}
	return 0
}

func (g *generator) variantDepth(t *syntax.Type, variant *syntax.Variant, limit int) int {
	if limit == 0 {
		return -1
	}
	if d := g.deepest(fieldTypes(t, variant), limit-1); d >= 0 {
		return d + 1
	}
	return -1
}

func (g *generator) deepest(types []*syntax.Type, limit int) int {
	most := 0
	for _, t := range types {
		d := g.depth(t, limit)
		if d < 0 {
			return -1
		}
		most = max(most, d)
	}
	return most
}

// signature takes a -> b -> c apart into its parameters and its result.
func signature(t *syntax.Type) (params []*syntax.Type, result *syntax.Type) {
	for ; t.Kind == syntax.FuncType; t = t.Args[1] {
		params = append(params, t.Args[0])
	}
	return params, t
}

func isNumeric(t *syntax.Type) bool { return t.Kind == syntax.IntType || t.Kind == syntax.VarType }

// term writes the sample as a term that is yet to be checked.
func (s *sample) term() syntax.Term {
	children := make([]syntax.Term, len(s.children))
	for i, child := range s.children {
		children[i] = child.term()
	}
	switch s.typ.Kind {
	case syntax.BoolType:
		return &syntax.Bool{Value: s.number == 1}
	case syntax.ListType:
		return &syntax.List{Items: children}
	case syntax.TupleType:
		return &syntax.Tuple{Items: children}
	case syntax.DataType:
		return syntax.Apply(&syntax.Var{Name: s.variant.Name.Text}, children...)
	case syntax.FuncType:
		return s.function(children[0], children[1])
	}
	return &syntax.Int{Value: int32(s.number)}
}

// functionForms is how many forms a generated function has, besides the constant one.
const functionForms = 4

// function writes a small function whose result depends on its numeric and
// Boolean parameters, and on their order.
func (s *sample) function(first, second syntax.Term) syntax.Term {
	prim := func(op value.Op, args ...syntax.Term) syntax.Term { return &syntax.Prim{Op: op, Args: args} }
	number := func(n int64) syntax.Term { return &syntax.Int{Value: int32(n)} }
	params, result := signature(s.typ)
	names := make([]string, len(params))
	var mix syntax.Term
	for i, param := range params {
		names[i] = string("xyzw"[i%4])
		if i >= 4 {
			names[i] += fmt.Sprint(i / 4)
		}
		var part syntax.Term = &syntax.Var{Name: names[i]}
		if param.Kind == syntax.BoolType {
			part = &syntax.If{Cond: part, Then: number(1), Else: number(0)}
		}
		switch {
		case !isNumeric(param) && param.Kind != syntax.BoolType:
		case mix == nil:
			mix = part
		default:
			mix = prim(value.Sub, mix, prim(value.Mul, number(s.number%2+1), part))
		}
	}
	body := first
	if mix != nil && s.number > 0 {
		test := prim(value.Le, mix, number(s.number/2))
		if s.number%2 == 0 {
			test = prim(value.Eq, prim(value.Rem, mix, number(s.number/2+1)), number(0))
		}
		switch {
		case isNumeric(result) && s.number <= 2:
			body = prim(value.Add, mix, first)
		case isNumeric(result):
			body = prim(value.Add, prim(value.Mul, number(s.number-1), mix), first)
		case result.Kind == syntax.BoolType:
			body = test
		default:
			body = &syntax.If{Cond: test, Then: first, Else: second}
		}
	}
	for _, name := range slices.Backward(names) {
		body = &syntax.Lambda{Param: syntax.Name{Text: name}, Body: body}
	}
	return body
}
