package syntax

import (
	"math"
	"strconv"
	"strings"

	"pcflab/pcf/value"
)

// The precedence levels of language.md, loosest first.
const (
	precOpen = iota // λ, rec, let and if, which reach as far right as they can
	precOr
	precAnd
	precNot
	precCompare
	precCons
	precSum
	precProduct
	precNeg
	precApp
	precAtom
)

// precedence is the level of an operator, and the loosest that each operand may have.
func precedence(op value.Op) (own, left, right int) {
	switch op {
	case value.Or:
		return precOr, precAnd, precOr
	case value.And:
		return precAnd, precNot, precAnd
	case value.Not:
		return precNot, 0, precNot
	case value.Add, value.Sub:
		return precSum, precSum, precProduct
	case value.Mul, value.Div, value.Rem:
		return precProduct, precProduct, precNeg
	case value.Neg:
		return precNeg, 0, precApp
	}
	return precCompare, precCons, precCons
}

// Print writes a term on one line, with the parentheses it needs to be read back.
func Print(t Term) string { return PrintShort(t, math.MaxInt) }

// PrintShort is [Print] that stops with "…" after about limit bytes, at no further cost.
func PrintShort(t Term, limit int) string {
	p := printer{limit: limit}
	p.term(t, precOpen)
	return p.text()
}

// PrintMarked is [Print], and the byte offsets between which the subterm at a path,
// as [Replace] takes it, is printed.
func PrintMarked(t Term, path []int) (text string, start, end int) {
	subterm := t
	for _, i := range path {
		subterm = Children(subterm)[i]
	}
	p := printer{limit: math.MaxInt}
	p.term(Replace(t, path, &mark{subterm}), precOpen)
	return p.text(), p.markStart, p.markEnd
}

// A mark tells one use of a subterm from its other uses, which may be the same pointer.
type mark struct{ Term }

type printer struct {
	out                strings.Builder
	limit              int
	cut                bool
	markStart, markEnd int
}

func (p *printer) text() string {
	if p.cut {
		return strings.TrimRight(p.out.String(), " ") + " …"
	}
	return p.out.String()
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		if p.cut = p.cut || p.out.Len() > p.limit; !p.cut {
			p.out.WriteString(part)
		}
	}
}

// enclose writes body, in parentheses if its level is looser than its place allows.
func (p *printer) enclose(level, allowed int, body func()) {
	if p.cut {
		return
	}
	if level < allowed {
		p.write("(")
		defer p.write(")")
	}
	body()
}

func (p *printer) commas(opening, closing string, n int, item func(int)) {
	p.write(opening)
	for i := 0; i < n && !p.cut; i++ {
		if i > 0 {
			p.write(", ")
		}
		item(i)
	}
	p.write(closing)
}

func unmarked(t Term) Term {
	if m, ok := t.(*mark); ok {
		return m.Term
	}
	return t
}

func level(t Term) int {
	switch t := unmarked(t).(type) {
	case *Lambda, *Rec, *Let, *If, *Case:
		return precOpen
	case *Prim:
		own, _, _ := precedence(t.Op)
		return own
	case *Cons:
		return precCons
	case *App:
		return precApp
	case *Int:
		if t.Value < 0 {
			return precNeg
		}
	}
	return precAtom
}

func (p *printer) term(t Term, allowed int) {
	p.enclose(level(t), allowed, func() { p.bare(t) })
}

func (p *printer) bare(t Term) {
	switch t := t.(type) {
	case *Var:
		p.write(t.Name)
	case *Const:
		p.write(t.Name)
	case *Hole:
		p.write("???")
	case *Global:
		p.write(t.Def.Name.Text)
	case *Con:
		p.write(t.Variant.Name.Text)
	case *Int:
		p.write(strconv.Itoa(int(t.Value)))
	case *Bool:
		p.write(value.OfBool(t.Value).String())
	case *Prim:
		p.prim(t)
	case *If:
		p.after("if ", t.Cond)
		p.after(" then ", t.Then)
		p.after(" else ", t.Else)
	case *Lambda:
		p.write("λ")
		if t.Strict {
			p.write("!")
		}
		p.after(t.Param.Text+". ", t.Body)
	case *Rec:
		p.after("rec "+t.Self.Text+". ", t.Body)
	case *App:
		p.term(t.Fun, precApp)
		p.write(" ")
		p.term(t.Arg, precAtom)
	case *Let:
		p.write("let ")
		if t.Recursive {
			p.write("rec ")
		}
		p.after(t.Name.Text+" = ", t.Value)
		p.after(" in ", t.Body)
	case *Cons:
		p.term(t.Head, precSum)
		p.write(" : ")
		p.term(t.Tail, precCons)
	case *List:
		p.commas("[", "]", len(t.Items), func(i int) { p.term(t.Items[i], precOpen) })
	case *Tuple:
		p.commas("(", ")", len(t.Items), func(i int) { p.term(t.Items[i], precOpen) })
	case *Case:
		p.caseOf(t)
	case *mark:
		p.markStart = p.out.Len()
		p.bare(t.Term)
		p.markEnd = p.out.Len()
	}
}

func (p *printer) after(words string, t Term) {
	p.write(words)
	p.term(t, precOpen)
}

func (p *printer) prim(t *Prim) {
	_, left, right := precedence(t.Op)
	switch t.Op {
	case value.Not:
		p.write("not ")
	case value.Neg:
		p.write("-")
		if _, ok := unmarked(t.Args[0]).(*Int); ok {
			right = precAtom + 1 // -(1) is a negation, but -1 is a constant
		}
	default:
		p.term(t.Args[0], left)
		p.write(" ", t.Op.String(), " ")
	}
	p.term(t.Args[len(t.Args)-1], right)
}

func (p *printer) caseOf(t *Case) {
	p.after("case ", t.Scrutinee)
	separator := " of { "
	for i := 0; i < len(t.Arms) && !p.cut; i++ {
		p.write(separator)
		p.pattern(t.Arms[i].Pattern, precOpen)
		p.after(" -> ", t.Arms[i].Body)
		separator = "; "
	}
	p.write(" }")
}

// String writes the pattern as it is read.
func (p *Pattern) String() string {
	out := printer{limit: math.MaxInt}
	out.pattern(p, precOpen)
	return out.text()
}

func (p *printer) pattern(q *Pattern, allowed int) {
	item := func(i int) { p.pattern(q.Args[i], precOpen) }
	switch q.Kind {
	case IntPattern:
		p.term(&Int{Value: q.Value}, allowed)
	case BoolPattern:
		p.term(&Bool{Value: q.Value != 0}, allowed)
	case ListPattern:
		p.commas("[", "]", len(q.Args), item)
	case TuplePattern:
		p.commas("(", ")", len(q.Args), item)
	case ConsPattern:
		p.enclose(precCons, allowed, func() {
			p.pattern(q.Args[0], precSum)
			p.write(" : ")
			p.pattern(q.Args[1], precCons)
		})
	case VarPattern, ConPattern:
		p.applied(q.Name, len(q.Args), allowed, func(i int) { p.pattern(q.Args[i], precAtom) })
	}
}

// applied writes a constructor, of values or of types, and its n arguments.
func (p *printer) applied(name string, n, allowed int, arg func(int)) {
	if n == 0 {
		allowed = precOpen
	}
	p.enclose(precApp, allowed, func() {
		p.write(name)
		for i := range n {
			p.write(" ")
			arg(i)
		}
	})
}

// String writes the type as it is read.
func (t *Type) String() string { return t.Short(math.MaxInt) }

// Short is String that stops with "…" after about limit bytes.
func (t *Type) Short(limit int) string {
	p := printer{limit: limit}
	p.typ(t, precOpen)
	return p.text()
}

func (p *printer) typ(t *Type, allowed int) {
	if p.cut {
		return
	}
	item := func(i int) { p.typ(t.Args[i], precOpen) }
	switch t.Kind {
	case IntType:
		p.write("Int")
	case BoolType:
		p.write("Bool")
	case FuncType:
		p.enclose(precOpen, allowed, func() {
			p.typ(t.Args[0], precApp)
			p.write(" -> ")
			item(1)
		})
	case ListType:
		p.commas("[", "]", 1, item)
	case TupleType:
		p.commas("(", ")", len(t.Args), item)
	case VarType, DataType:
		p.applied(t.Name, len(t.Args), allowed, func(i int) { p.typ(t.Args[i], precAtom) })
	}
}

// PrintItem writes an item as source text, without its semicolon.
func PrintItem(item Item) string {
	switch item := item.(type) {
	case *Def:
		switch {
		case item.Body == nil:
		case item.Declared && item.Type != nil:
			return item.Name.Text + " :: " + item.Type.String() + " = " + Print(item.Body)
		case item.Recursive || item.Declared:
			return "let rec " + item.Name.Text + " = " + Print(item.Body)
		default:
			return "let " + item.Name.Text + " = " + Print(item.Body)
		}
	case *Data:
		return printData(item)
	case *Assert:
		if item.Expected == nil {
			return "assert " + Print(item.Actual)
		}
		return "assert " + Print(item.Actual) + " => " + Print(item.Expected)
	case *Bare:
		return Print(item.Term)
	}
	return item.Where().Text()
}

func printData(d *Data) string {
	p := printer{limit: math.MaxInt}
	p.write("data ", d.Name.Text)
	for _, param := range d.Params {
		p.write(" ", param.Text)
	}
	separator := " = "
	for _, v := range d.Variants {
		p.write(separator)
		p.applied(v.Name.Text, len(v.Fields), precOpen, func(i int) { p.typ(v.Fields[i], precAtom) })
		separator = " | "
	}
	return p.text()
}
