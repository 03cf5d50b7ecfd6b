// Package named is what Lins's two calculi of explicit substitutions share: λ-terms with
// named variables and substitutions inside them, and the search for the leftmost-outermost redex.
package named

import (
	"slices"

	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

// A Term is one of the types below.
type Term interface{ Write(*notation.Printer) }

type (
	// A Name is a variable. There is one for each spelling, so an inner λx hides an outer.
	Name struct {
		text   string
		primed bool // a constant has the same spelling
		number int  // of a new variable, from 1
		open   int  // how many λs with this name the search is under
	}

	// Lam is λParam. Body.
	Lam struct {
		Param *Name
		Body  Term
	}

	// App is an application.
	App struct{ Fun, Arg Term }

	// Subst is [A₁/x₁, …, Aₙ/xₙ]Body.
	Subst struct {
		Pairs []Pair
		Body  Term
	}

	constant struct{ *delta.Constant }
	elided   struct{}
)

// A Pair is Term/For: the term that a variable is to be replaced by.
type Pair struct {
	Term Term
	For  *Name
}

type compiler struct {
	constants map[string]bool
	names     map[string]*Name
	binders   map[*core.Binder]*Name
}

func compile(e core.Expr) Term {
	c := compiler{map[string]bool{}, map[string]*Name{}, map[*core.Binder]*Name{}}
	c.findConstants(e)
	return c.compile(e)
}

func (c *compiler) findConstants(e core.Expr) {
	if k, ok := e.(*core.Const); ok {
		c.constants[k.Name] = true
	}
	for _, child := range core.Children(e) {
		c.findConstants(child)
	}
}

func (c *compiler) compile(e core.Expr) Term {
	switch e := e.(type) {
	case *core.Var:
		return c.binders[e.Binder]
	case *core.App:
		return &App{c.compile(e.Fun), c.compile(e.Arg)}
	case *core.Lam:
		text := e.Param.Name
		if c.names[text] == nil {
			c.names[text] = &Name{text: text, primed: c.constants[text]}
		}
		c.binders[e.Param] = c.names[text]
		return &Lam{c.names[text], c.compile(e.Body)}
	}
	return constant{delta.Inert(e)}
}

// toCore converts a closed normal form, without recursion.
func toCore(normal Term) core.Expr {
	type task struct {
		term  Term
		into  *core.Expr
		leave *Name // if set, the task is to end the scope of this name
	}
	var result core.Expr
	scopes := map[*Name][]*core.Binder{}
	for todo := []task{{term: normal, into: &result}}; len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch t := next.term.(type) {
		case nil:
			scopes[next.leave] = scopes[next.leave][:len(scopes[next.leave])-1]
		case *Name:
			*next.into = &core.Var{Binder: scopes[t][len(scopes[t])-1]}
		case constant:
			*next.into = t.Core()
		case *App:
			app := &core.App{}
			*next.into = app
			todo = append(todo, task{term: t.Arg, into: &app.Arg}, task{term: t.Fun, into: &app.Fun})
		case *Lam:
			lam := &core.Lam{Param: &core.Binder{Name: t.Param.text}}
			*next.into, scopes[t.Param] = lam, append(scopes[t.Param], lam.Param)
			todo = append(todo, task{leave: t.Param}, task{term: t.Body, into: &lam.Body})
		}
	}
	return result
}

// Spine takes f a₁ … aₙ apart, going through at most most applications.
func Spine(t Term, most int) (fun Term, args []Term) {
	for app, ok := t.(*App); ok && len(args) < most; app, ok = t.(*App) {
		t, args = app.Fun, append(args, app.Arg)
	}
	slices.Reverse(args)
	return t, args
}

func (n *Name) Write(p *notation.Printer) {
	p.Text(n.text)
	if n.primed {
		p.Text("′")
	}
	if n.number > 0 {
		p.Text(notation.Subscript(n.number))
	}
}

// Write prints a number as it is: here it cannot be taken for a variable.
func (c constant) Write(p *notation.Printer) { p.Text(core.Print(c.Core())) }
func (elided) Write(p *notation.Printer)     { p.Text(notation.Ellipsis) }

func (l *Lam) Write(p *notation.Printer) {
	p.Text("λ")
	l.Param.Write(p)
	p.Between(". ", "", func() { l.Body.Write(p) })
}

func (a *App) Write(p *notation.Printer) {
	fun, args := Spine(a, delta.MaxShown)
	if _, more := fun.(*App); more {
		fun = elided{}
	}
	writeAtom(p, fun)
	p.Text(" ")
	p.List(len(args), " ", func(i int) { writeAtom(p, args[i]) })
}

func (s *Subst) Write(p *notation.Printer) {
	p.Between("[", "]", func() {
		p.List(len(s.Pairs), ", ", func(i int) {
			writeAtom(p, s.Pairs[i].Term)
			p.Text("/")
			s.Pairs[i].For.Write(p)
		})
	})
	if _, isApp := s.Body.(*App); isApp {
		writeAtom(p, s.Body)
	} else {
		p.Nested(func() { s.Body.Write(p) })
	}
}

func writeAtom(p *notation.Printer, t Term) {
	switch t.(type) {
	case *Lam, *App, *Subst:
		p.Between("(", ")", func() { t.Write(p) })
	default:
		t.Write(p)
	}
}
