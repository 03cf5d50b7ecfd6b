package linear

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/debruijn"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

var opNames = [...]string{
	Fst: "fst", Snd: "snd", Cur: "cur", App: "app", Push: "push", Swap: "swap", Cons: "cons",
	Freeze: "freeze", Unfreeze: "unfreeze", CurStrict: "cur_s", CurLazy: "cur_l", FreezeIf: "freeze?",
	branch: "branch", match: "case", fail: "fail", rec: "rec", unroll: "unroll", keep: "keep",
}

// State is the three registers, and their categorical reading.
func (m *Machine) State() amachine.State {
	saved := func(i int) Value { return m.stack[len(m.stack)-1-i] }
	return amachine.State{Says: m.says(), Parts: []amachine.Part{
		notation.Register("Environment", asCode.value(m.Env)),
		notation.Register("Code", m.writeCode),
		m.shown.Column("Stack", len(m.stack), saved, func(i int) notation.Doc { return asCode.value(saved(i)) }),
		notation.Register(notation.ReadingName, m.Reading()),
	}}
}

// present is the code that is about to run, with the fsts that are done taken off.
func (m *Machine) present() *Instr {
	if m.done == 0 {
		return m.code
	}
	return &Instr{Op: Fst, times: m.code.times - m.done, Next: m.code.Next}
}

func (m *Machine) writeCode(p *notation.Printer) {
	most := p.Room() + 1 // one more shows that the list goes on
	code := listed(nil, m.present(), most)
	for i := len(m.rest) - 1; i >= 0 && len(code) < most; i-- {
		code = listed(code, m.rest[i], most)
	}
	asCode.list(p, code)
}

// listed adds the instructions of code to a list, until that has most.
func listed(list []*Instr, code *Instr, most int) []*Instr {
	for ; code != nil && len(list) < most; code = code.Next {
		list = append(list, code)
	}
	return list
}

// A style prints code either as it is run, or as the categorical term that it stands for.
type style bool

const (
	asCode  style = false
	asArrow style = true
)

func (s style) code(code *Instr) notation.Doc {
	return func(p *notation.Printer) {
		if s == asArrow {
			balanced, _ := balancedPart(code)
			s.list(p, balanced)
		} else {
			s.list(p, listed(make([]*Instr, 0, 16), code, p.Room()+1))
		}
	}
}

func (s style) list(p *notation.Printer, code []*Instr) {
	p.List(len(code), "; ", func(i int) { s.instr(p, code[i]) })
}

func (s style) instr(p *notation.Printer, in *Instr) {
	switch {
	case in.Op == Push && s == asArrow:
		writePairing(p, in)
	case in.Op == Fst:
		debruijn.Fsts(p, in.times-1)
		p.Text("fst")
	case in.Body != nil:
		p.Between(opNames[in.Op]+"(", ")", func() { s.code(in.Body)(p) })
	case in.arms != nil:
		p.Between(opNames[in.Op]+"(", ")", func() { s.arms(p, in) })
	case in.Op == quote && s == asCode:
		p.Text("quote(", constantName(in.constant), ")")
	case in.Op == quote:
		p.Text(constantName(in.constant))
	case in.Op == operate:
		p.Text(delta.OpName(in.source.(*core.Prim).Op))
	case in.Op == pack:
		p.Text("pack(", in.source.(*core.Con).Con.Name, ")")
	case in.Op == call:
		p.Text(in.def.name)
	default:
		p.Text(opNames[in.Op])
	}
}

func (s style) arms(p *notation.Printer, in *Instr) {
	e, isCase := in.source.(*core.Case)
	if !isCase {
		p.List(2, ", ", func(i int) { s.code(in.arms[i])(p) })
		return
	}
	patterns := delta.Patterns(e)
	p.List(len(in.arms), " | ", func(i int) {
		p.Text(patterns[i], " → ")
		s.code(in.arms[i])(p)
	})
}

func constantName(v Value) string { return headOf(v).String() }

func (s style) value(v Value) notation.Doc {
	return func(p *notation.Printer) {
		switch v := v.(type) {
		case nil:
			p.Text("id")
		case *Pair:
			p.Pair(s.value(v.Left), s.value(v.Right))
		case *Closure:
			p.Then(s.value(v.Env), func(p *notation.Printer) { s.instr(p, &Instr{Op: v.Op, Body: v.Body}) })
		case *applied:
			p.Pair(s.value(v.fun), s.value(v.arg))
			p.Text("; app")
		case *data:
			if v.con.Arity == 0 {
				p.Text(v.con.Name)
			} else {
				p.Then(s.value(v.fields), notation.Text("pack("+v.con.Name+")"))
			}
		default:
			p.Text(constantName(v))
		}
	}
}

// Listing is the code of each definition.
func (m *Machine) Listing() []string {
	return notation.Listing(len(m.defs), func(i int) (string, notation.Doc) { return m.defs[i].name, asCode.code(m.defs[i].code) })
}
