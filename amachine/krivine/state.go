package krivine

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
)

func (m *machine) State() amachine.State {
	env, code := notation.Doc(m.env.Write), notation.Doc(m.code.Write)
	if m.ended {
		env, code = code, notation.Text("END")
	}
	parts := []amachine.Part{
		notation.Register("Environment", env),
		notation.Register("Code", code),
		m.shown.Column("Stack", m.stack.Len(), m.stack.At, func(i int) notation.Doc { return m.stack.At(i).Write }),
	}
	if m.hasDump {
		parts = append(parts, m.stack.Dump("Dump", debruijn.Mark(notation.Hole),
			func(fun debruijn.Term, args []debruijn.Term) notation.Doc { return debruijn.Apply(fun, args).Write }))
	}
	parts = append(parts, notation.Register(notation.ReadingName, m.Reading()))
	return amachine.State{Parts: parts, Says: m.stack.Says(m.last)}
}

// Reading is the state as a categorical term, by Definition 4.1: the closure (ξ; C),
// applied to the stack. Each function on the dump is applied to that in turn.
func (m *machine) Reading() notation.Doc {
	term := m.code
	if !m.ended {
		term = &closure{m.env, m.code}
	}
	term = debruijn.Apply(term, m.stack.Top(min(m.stack.Len(), delta.MaxShown)))
	if m.stack.Height()+m.stack.Waiting() > delta.MaxShown {
		return notation.Unfinished(term.Arrow)
	}
	for i := range m.stack.Waiting() {
		term = debruijn.Apply(m.stack.Context(i, term))
	}
	return term.Arrow
}

func (e *pair) Write(p *notation.Printer) {
	if e == nil {
		p.Text("id")
		return
	}
	p.Pair(e.rest.Write, e.top.Write)
}

func (e *pair) Arrow(p *notation.Printer) {
	if e == nil {
		p.Text("id")
		return
	}
	p.Pair(e.rest.Arrow, e.top.Arrow)
}

func (c *closure) Write(p *notation.Printer) {
	p.Text("(")
	p.Then(c.env.Write, c.code.Write)
	p.Text(")")
}

func (c *closure) Arrow(p *notation.Printer) { p.Then(c.env.Arrow, c.code.Arrow) }

func (m *machine) Listing() []string {
	return notation.Listing(len(m.globals), func(i int) (string, notation.Doc) { return m.globals[i].Name, m.globals[i].Body.Write })
}
