// Package multi is what Categorical Multi-Combinators and their partial version share:
// expressions, their compilation, and a machine that keeps the leftmost application taken
// apart, so that it finds the next redex at once.
package multi

import (
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
)

// An Expr is one of the types below.
type Expr interface{ Write(*notation.Printer) }

type (
	// Var is a variable: a place in a frame.
	Var int

	// App is Fun applied to each of Args in turn.
	App struct {
		Fun  Expr
		Args []Expr
	}

	// Abs is Lⁿ(Body), a function of n+1 arguments.
	Abs struct {
		Arity int
		Body  Expr
	}

	// Closure is the composition ⟨Code, Frame⟩.
	Closure struct {
		Code  Expr
		Frame *Frame
	}

	// An Entry is the name of a combinator or a label, linked to its code in the script.
	Entry struct {
		Name  string
		Code  Expr
		Label bool
		Size  int // of the frame in which a label's code runs
	}

	// Const is a constant.
	Const struct{ *delta.Constant }

	hole struct{}
)

// A Frame is a multi-pair (x₀, …, xₙ), with the first argument on the left. Nil is ().
type Frame struct {
	Items []Expr
	// Partial says that law P.4 made it, so that it lacks the later arguments.
	Partial bool
	// Twin is its translation for TIM, kept here by the lockstep view so that the two are freed together.
	Twin any
}

// Size is the number of items in f.
func (f *Frame) Size() int {
	if f == nil {
		return 0
	}
	return len(f.Items)
}

// Apply is fun applied to args, of which there may be none.
func Apply(fun Expr, args []Expr) Expr {
	if len(args) == 0 {
		return fun
	}
	return &App{fun, args}
}

// Apart reads e as ⟨code, frame⟩; what is no closure has no frame.
func Apart(e Expr) (code Expr, frame *Frame) {
	if closure, ok := e.(*Closure); ok {
		return closure.Code, closure.Frame
	}
	return e, nil
}

// Distribute is ⟨x₀, y⟩ … ⟨xₙ, y⟩, the right side of laws M*.2 and P.2.
func Distribute(app *App, frame *Frame) *App {
	args, closures := make([]Expr, len(app.Args)), make([]Closure, len(app.Args))
	for i, arg := range app.Args {
		closures[i] = Closure{arg, frame}
		args[i] = &closures[i]
	}
	return &App{&Closure{app.Fun, frame}, args}
}

func (v Var) Write(p *notation.Printer)    { p.Int(int(v)) }
func (e *Entry) Write(p *notation.Printer) { p.Text(e.Name) }
func (c Const) Write(p *notation.Printer)  { p.Text(c.String()) }
func (hole) Write(p *notation.Printer)     { p.Text(notation.Hole) }

func (a *App) Write(p *notation.Printer) {
	p.List(1+len(a.Args), " ", func(i int) {
		if i > 0 {
			writeArgument(p, a.Args[i-1])
		} else if _, nested := a.Fun.(*App); nested {
			p.Nested(func() { a.Fun.Write(p) })
		} else {
			a.Fun.Write(p)
		}
	})
}

func writeArgument(p *notation.Printer, arg Expr) {
	if _, nested := arg.(*App); nested {
		p.Between("(", ")", func() { arg.Write(p) })
	} else {
		arg.Write(p)
	}
}

func (a *Abs) Write(p *notation.Printer) {
	p.Between("L"+notation.Superscript(a.Arity-1)+"(", ")", func() { a.Body.Write(p) })
}

func (c *Closure) Write(p *notation.Printer) { p.Pair(c.Code.Write, c.Frame.Write) }

func (f *Frame) Write(p *notation.Printer) {
	if f == nil {
		p.Text("()")
		return
	}
	p.Between("(", ")", func() { p.List(len(f.Items), ", ", func(i int) { f.Items[i].Write(p) }) })
}
