package ski

import (
	"strconv"
	"strings"

	"pcflab/pcf/value"
)

var operatorNames = [...]string{
	value.Add: "ADD", value.Sub: "SUB", value.Mul: "MULT", value.Eq: "EQUAL", value.Le: "LEQUAL",
	value.Not: "NOT", value.And: "AND", value.Or: "OR", value.Div: "DIV", value.Rem: "MOD", value.Neg: "NEG",
	value.Ne: "NEQUAL", value.Lt: "LESS", value.Gt: "GREATER", value.Ge: "GEQUAL",
}

// String writes each definition and each check on a line, in the form that [Parse] reads.
func (p *Program) String() string {
	out := printer{spelt: map[Const]string{}}
	for _, def := range p.Defs {
		out.spelt[Const(def.Name)] = `"` + def.Name + `"` // or it would be read as the definition
	}
	sides := map[*Def]bool{}
	for _, check := range p.Checks {
		sides[check.Actual], sides[check.Expected] = true, true
	}
	for _, def := range p.Defs {
		if !sides[def] {
			out.WriteString(def.Name + " = ")
			out.term(def.Body)
			out.WriteString("\n")
		}
	}
	for _, check := range p.Checks {
		out.WriteString("assert ")
		out.term(check.Actual.Body)
		out.WriteString(" = ")
		out.term(check.Expected.Body)
		out.WriteString("\n")
	}
	return out.String()
}

func (a *App) String() string  { return show(a) }
func (c Comb) String() string  { return combinators[c].name }
func (b Bulk) String() string  { return b.Comb.String() + strconv.Itoa(b.N) }
func (n Int) String() string   { return strconv.Itoa(int(n)) }
func (d *Def) String() string  { return d.Name }
func (p *Prim) String() string { return operatorNames[p.Op] }
func (*If) String() string     { return "IF" }

func (b Bool) String() string {
	if b {
		return "TRUE"
	}
	return "FALSE"
}

// String is the name, in quotes if it could be taken for a combinator.
func (c Const) String() string {
	if name := string(c); isReserved(name) || misspeltWord(name) != "" {
		return `"` + name + `"`
	}
	return string(c)
}

// String gives a declared constructor its arity, as in S/1, which also sets it apart from a combinator.
func (c Con) String() string {
	switch {
	case c.Constructor == value.Nil:
		return "NIL"
	case c.Constructor == value.Cons:
		return "CONS"
	case c.IsTuple():
		return "TUPLE" + strconv.Itoa(c.Arity)
	}
	return c.Name + "/" + strconv.Itoa(c.Arity)
}

func (c *Case) String() string {
	var names []string
	for _, con := range c.Cons {
		names = append(names, Con{con}.String())
	}
	if c.Default {
		names = append(names, "_")
	}
	return "CASE{" + strings.Join(names, ",") + "}"
}

func (f *Fail) String() string {
	if f.Hole {
		return "???"
	}
	return "FAIL"
}

func show(t Term) string {
	out := printer{spelt: map[Const]string{}}
	out.term(t)
	return out.String()
}

// A printer writes terms, and notes where it wrote the marked one.
type printer struct {
	strings.Builder
	mark  struct{ Start, End int }
	spelt map[Const]string // the constants met so far, as it is slow to tell which need quotes
}

func (p *printer) term(t Term) {
	switch t := t.(type) {
	case *App:
		p.bracketed(t.Fun, isLambda(t.Fun))
		p.WriteString(" ")
		p.bracketed(t.Arg, isCompound(t.Arg))
	case *lambda:
		p.WriteString("λ" + t.param.name + ". ")
		p.term(t.body)
	case *pending:
		p.WriteString("T[")
		p.term(t.Term)
		p.WriteString("]")
	case *marked:
		p.mark.Start = p.Len()
		p.term(t.Term)
		p.mark.End = p.Len()
	case Const:
		if p.spelt[t] == "" {
			p.spelt[t] = t.String()
		}
		p.WriteString(p.spelt[t])
	default:
		p.WriteString(t.String())
	}
}

func (p *printer) bracketed(t Term, needed bool) {
	if !needed {
		p.term(t)
		return
	}
	p.WriteString("(")
	p.term(t)
	p.WriteString(")")
}

func isLambda(t Term) bool {
	if m, ok := t.(*marked); ok {
		t = m.Term
	}
	_, ok := t.(*lambda)
	return ok
}

func isCompound(t Term) bool {
	switch t := t.(type) {
	case *App, *lambda, *open:
		return true
	case Int:
		return t < 0
	case *marked:
		return isCompound(t.Term)
	}
	return false
}
