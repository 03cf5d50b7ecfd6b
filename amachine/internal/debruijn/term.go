// Package debruijn is the code of Krivine's machine and of Asperti's two normalizers:
// λ-terms in which a variable is a number, that of the λs between it and its binder.
package debruijn

import (
	"slices"

	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
)

// A Term is code. A machine's closures are terms too, as section 9 points out.
type Term interface {
	// Write prints the term as the paper's tables do.
	Write(*notation.Printer)
	// Arrow prints it as a categorical term, with the abbreviations of section 4
	// spelt out: n is fst; …; fst; snd, and M N is ⟨M, N⟩; app.
	Arrow(*notation.Printer)
}

type (
	// Index is a variable.
	Index int
	// Shifted is a variable as section 9 writes it: ↑ᵐ(0) for m.
	Shifted int
	// App is an application.
	App struct{ Fun, Arg Term }
	// Cur is an abstraction. Name is kept only to print a normal form.
	Cur struct {
		Name string
		Body Term
	}
	// Rec is recursion, which we add: in Body, the variable 0 is the Rec itself.
	Rec struct{ Body Term }
	// Global is a named definition, which we add.
	Global struct {
		Name string
		Body Term
	}
	// Const is a constant, which we add.
	Const struct{ *delta.Constant }
	// Mark stands where a term is awaited, or left out.
	Mark string
)

// Apply is fun applied to each of args in turn.
func Apply(fun Term, args []Term) Term {
	for _, arg := range args {
		fun = &App{fun, arg}
	}
	return fun
}

func (n Index) Write(p *notation.Printer)   { p.Int(int(n)) }
func (n Shifted) Write(p *notation.Printer) { p.Text("↑", notation.Superscript(int(n)), "(0)") }
func (c *Cur) Write(p *notation.Printer)    { p.Between("cur(", ")", func() { c.Body.Write(p) }) }
func (r *Rec) Write(p *notation.Printer)    { p.Between("rec(", ")", func() { r.Body.Write(p) }) }
func (g *Global) Write(p *notation.Printer) { p.Text(g.Name) }
func (c Const) Write(p *notation.Printer)   { p.Text(c.String()) }
func (m Mark) Write(p *notation.Printer)    { p.Text(string(m)) }

// maxSpine bounds the walk down a function's arguments, which a run can make very many.
const maxSpine = 1 << 10

func (a *App) Write(p *notation.Printer) {
	spine := append(make([]Term, 0, 8), a)
	for app, ok := a, true; ok; app, ok = app.Fun.(*App) {
		if len(spine) == maxSpine {
			spine[len(spine)-1] = Mark(notation.Ellipsis)
			break
		}
		spine = append(spine[:len(spine)-1], app.Arg, app.Fun)
	}
	slices.Reverse(spine)
	p.List(len(spine), " ", func(i int) {
		if _, nested := spine[i].(*App); nested {
			p.Between("(", ")", func() { spine[i].Write(p) })
		} else {
			spine[i].Write(p)
		}
	})
}

func (n Index) Arrow(p *notation.Printer)   { Fsts(p, int(n)); p.Text("snd") }
func (n Shifted) Arrow(p *notation.Printer) { Index(n).Arrow(p) }
func (c *Cur) Arrow(p *notation.Printer)    { p.Between("cur(", ")", func() { c.Body.Arrow(p) }) }
func (r *Rec) Arrow(p *notation.Printer)    { p.Between("rec(", ")", func() { r.Body.Arrow(p) }) }
func (g *Global) Arrow(p *notation.Printer) { g.Write(p) }
func (c Const) Arrow(p *notation.Printer)   { c.Write(p) }
func (m Mark) Arrow(p *notation.Printer)    { m.Write(p) }

func (a *App) Arrow(p *notation.Printer) {
	p.Pair(a.Fun.Arrow, a.Arg.Arrow)
	p.Text("; app")
}

// Fsts writes n projections, each followed by a semicolon. More than three become a power.
func Fsts(p *notation.Printer, n int) {
	if n > 3 {
		p.Text("fst", notation.Superscript(n), "; ")
		return
	}
	for range n {
		p.Text("fst; ")
	}
}
