package core

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// PureTerm is a definition's body as one closed term of the pure λ-calculus with constants.
// The definitions that it uses are copied in, and a let becomes a redex. Operators, data,
// recursion and strict parameters are refused.
func PureTerm(def *Def) (Expr, error) {
	c := purifier{open: map[*Def]bool{}, copies: map[*Binder]*Binder{}}
	term := c.copy(&Global{def}, def.Span, 0)
	if c.err != nil {
		return nil, c.err
	}
	return term, nil
}

type purifier struct {
	open   map[*Def]bool // being copied
	copies map[*Binder]*Binder
	size   int
	err    *diag.Diagnostic
}

// maxPureDepth leaves the normalisers' compilers free to recurse.
const maxPureDepth = MaxTermDepth / 4

func (c *purifier) copy(e Expr, at source.Span, depth int) Expr {
	if c.size++; c.err == nil && (c.size > MaxTermSize || depth > maxPureDepth) {
		c.err = diag.Limitf("term-too-large", at, "with its definitions copied in, the term has more than %s nodes or %s levels",
			phrase.Count(MaxTermSize), phrase.Count(maxPureDepth))
	}
	if c.err != nil {
		return nil
	}
	depth++
	switch e := e.(type) {
	case *Var:
		return &Var{c.copies[e.Binder]}
	case *Const, *Int, *Bool:
		return e
	case *Global:
		if c.open[e.Def] {
			return c.refuse(e.Def.Span, "a recursive definition")
		}
		c.open[e.Def] = true
		defer delete(c.open, e.Def)
		return c.copy(e.Def.Body, e.Def.Span, depth)
	case *Lam:
		if e.Strict {
			return c.refuse(e.Span, "a strict parameter")
		}
		param := &Binder{e.Param.Name}
		c.copies[e.Param] = param
		return &Lam{Param: param, Body: c.copy(e.Body, e.Span, depth), Span: e.Span}
	case *App:
		return &App{c.copy(e.Fun, at, depth), c.copy(e.Arg, at, depth), e.Span}
	case *Let:
		return c.copy(&App{&Lam{Param: e.Name, Body: e.Body, Span: at}, e.Value, at}, at, depth)
	case *Prim:
		return c.refuse(e.Span, "the operator `"+e.Op.String()+"`")
	case *If:
		return c.refuse(e.Span, "`if`")
	case *Rec:
		return c.refuse(at, "`rec`")
	case *Con:
		return c.refuse(e.Span, "data")
	case *Fail:
		c.err = e.Fault()
		return nil
	}
	return c.refuse(at, "`case`")
}

func (c *purifier) refuse(at source.Span, what string) Expr {
	c.err = diag.Errorf("not-pure", at, "this normaliser takes pure λ-terms with constants, so it cannot take %s", what).
		Hintf("the `reference` engine takes the whole language")
	return nil
}
