// Package shifted is what Asperti's two normalizers share: shifted environments, and a
// way to run conditional rules without recursion.
//
// A conditional rule has a premise: another run of the machine, which must reach its end
// before the rule can conclude. Here that takes two steps. The first puts the rule on a
// list of those that are pending, with the stack as it was, and starts the premise. The
// second, when the premise has ended, takes it off again.
package shifted

import (
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/notation"
)

// An Env is ↑ⁿ(id) or ↑ⁿ⟨ξ, χ⟩. The shift ↑ⁿ stands for n times fst: it adds n to each
// variable that comes out of the environment, as there are n more λs around it by now.
type Env struct {
	Shift int
	Pair  *Pair // nil for id
}

// A Pair binds the variable 0 to Top: a *Closure, or ↑⁰(0) for the variable of a λ that
// the machine has gone under.
type Pair struct {
	Rest Env
	Top  debruijn.Term
}

// A Closure is (↑ⁿ(ξ); C).
type Closure struct {
	Env  Env
	Code debruijn.Term
	// Reduced is its head normal form, once the machine of section 9 has found that.
	Reduced debruijn.Term
}

// By is e, shifted by n more.
func (e Env) By(n int) Env { return Env{e.Shift + n, e.Pair} }

// Write prints ↑ⁿ(id) or ↑ⁿ⟨ξ, χ⟩.
func (e Env) Write(p *notation.Printer) {
	p.Text("↑", notation.Superscript(e.Shift))
	if e.Pair == nil {
		p.Text("(id)")
	} else {
		p.Pair(e.Pair.Rest.Write, e.Pair.Top.Write)
	}
}

// Arrow prints the environment as a categorical term.
func (e Env) Arrow(p *notation.Printer) {
	debruijn.Fsts(p, e.Shift)
	if e.Pair == nil {
		p.Text("id")
	} else {
		p.Pair(e.Pair.Rest.Arrow, e.Pair.Top.Arrow)
	}
}

// Write prints the closure or, once it is reduced, what it points to, in braces.
func (c *Closure) Write(p *notation.Printer) {
	if c.Reduced != nil {
		p.Between("{", "}", func() { c.Reduced.Write(p) })
		return
	}
	p.Text("(")
	p.Then(c.Env.Write, c.Code.Write)
	p.Text(")")
}

// Arrow prints the closure as a categorical term.
func (c *Closure) Arrow(p *notation.Printer) {
	if c.Reduced != nil {
		p.Nested(func() { c.Reduced.Arrow(p) })
		return
	}
	p.Then(c.Env.Arrow, c.Code.Arrow)
}

// NF is a call of the controller of section 9. It means what its term does.
type NF struct{ Term debruijn.Term }

// Write prints NF(C).
func (n NF) Write(p *notation.Printer) { p.Between("NF(", ")", func() { n.Term.Write(p) }) }

// Arrow prints C as a categorical term.
func (n NF) Arrow(p *notation.Printer) { n.Term.Arrow(p) }
