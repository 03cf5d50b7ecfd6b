package core

import (
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// The bounds on a term that a run has computed, such as a normal form.
const (
	MaxTermDepth = 200_000
	MaxTermSize  = 4_000_000
)

// CheckSize refuses a computed term that is too large to be walked or printed.
// It uses no recursion, and is safe on a term that shares its parts.
func CheckSize(e Expr) error {
	type entry struct {
		expr  Expr
		depth int
	}
	todo := []entry{{e, 1}}
	for size := 1; len(todo) > 0; size++ {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if size > MaxTermSize || next.depth > MaxTermDepth {
			return diag.Limitf("term-too-large", source.Span{}, "the term has more than %s nodes or %s levels",
				phrase.Count(MaxTermSize), phrase.Count(MaxTermDepth))
		}
		for _, child := range Children(next.expr) {
			todo = append(todo, entry{child, next.depth + 1})
		}
	}
	return nil
}

// Print writes an expression in PCF⁺. A binder that would hide another name gets a number.
func Print(e Expr) string {
	r := raiser{names: map[*Binder]string{}, taken: map[string]bool{}, numbers: map[string]int{}}
	r.reserve(e)
	return syntax.Print(r.raise(e))
}

// String writes each definition on a line.
func (p *Program) String() string {
	var out strings.Builder
	for _, def := range p.Defs {
		out.WriteString(def.Name + " = " + Print(def.Body) + "\n")
	}
	return out.String()
}

// A raiser turns core back into syntax, so that there is one printer.
type raiser struct {
	names   map[*Binder]string
	taken   map[string]bool
	numbers map[string]int // the last number given to each name in scope
}

func (r *raiser) reserve(e Expr) {
	switch e := e.(type) {
	case *Const:
		r.taken[e.Name] = true
	case *Global:
		r.taken[e.Def.Name] = true
	}
	for _, child := range Children(e) {
		r.reserve(child)
	}
}

// under raises body in the scope of some binders, and returns their names.
func (r *raiser) under(body Expr, binders ...*Binder) ([]syntax.Name, syntax.Term) {
	names := make([]syntax.Name, len(binders))
	for i, b := range binders {
		name, hidden, number := b.Name, r.names[b], r.numbers[b.Name]
		for r.taken[name] && name != "_" {
			r.numbers[b.Name]++
			name = b.Name + "_" + strconv.Itoa(r.numbers[b.Name])
		}
		names[i].Text, r.names[b], r.taken[name] = name, name, true
		defer func() { r.names[b], r.taken[name], r.numbers[b.Name] = hidden, false, number }()
	}
	return names, r.raise(body)
}

func (r *raiser) all(exprs []Expr) []syntax.Term {
	terms := make([]syntax.Term, len(exprs))
	for i, e := range exprs {
		terms[i] = r.raise(e)
	}
	return terms
}

func (r *raiser) raise(e Expr) syntax.Term {
	switch e := e.(type) {
	case *Var:
		if name := r.names[e.Binder]; name != "" {
			return &syntax.Var{Name: name}
		}
		return &syntax.Var{Name: e.Binder.Name}
	case *Global:
		return &syntax.Var{Name: e.Def.Name}
	case *Const:
		return &syntax.Var{Name: e.Name}
	case *Int:
		return &syntax.Int{Value: e.Value}
	case *Bool:
		return &syntax.Bool{Value: e.Value}
	case *Prim:
		return &syntax.Prim{Op: e.Op, Args: r.all(e.Args)}
	case *If:
		return &syntax.If{Cond: r.raise(e.Cond), Then: r.raise(e.Then), Else: r.raise(e.Else)}
	case *Lam:
		names, body := r.under(e.Body, e.Param)
		return &syntax.Lambda{Param: names[0], Strict: e.Strict, Body: body}
	case *App:
		return &syntax.App{Fun: r.raise(e.Fun), Arg: r.raise(e.Arg)}
	case *Rec:
		names, body := r.under(e.Body, e.Self)
		return &syntax.Rec{Self: names[0], Body: body}
	case *Let:
		names, body := r.under(e.Body, e.Name)
		return &syntax.Let{Name: names[0], Value: r.raise(e.Value), Body: body}
	case *Con:
		return syntax.Construct(e.Con, r.all(e.Args))
	case *Case:
		return r.caseOf(e)
	case *Fail:
		if e.Hole {
			return &syntax.Hole{}
		}
	}
	return &syntax.Var{Name: "nomatch"}
}

func (r *raiser) caseOf(e *Case) syntax.Term {
	term := &syntax.Case{Scrutinee: r.raise(e.Scrutinee)}
	for _, alt := range e.Alts {
		names, body := r.under(alt.Body, alt.Fields...)
		fields := make([]*syntax.Pattern, len(names))
		for i, name := range names {
			fields[i] = &syntax.Pattern{Name: name.Text}
		}
		term.Arms = append(term.Arms, syntax.Arm{Pattern: syntax.ConstructPattern(alt.Con, fields), Body: body})
	}
	if e.Default != nil {
		term.Arms = append(term.Arms, syntax.Arm{Pattern: &syntax.Pattern{Name: "_"}, Body: r.raise(e.Default)})
	}
	return term
}
