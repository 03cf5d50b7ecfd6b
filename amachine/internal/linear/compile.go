package linear

import "pcflab/translate/core"

// Code is a piece of code that is not linked yet: given what follows it, it returns its start.
type Code func(next *Instr) *Instr

// Seq is one piece of code after another.
func Seq(pieces ...Code) Code {
	return func(next *Instr) *Instr {
		for i := len(pieces) - 1; i >= 0; i-- {
			next = pieces[i](next)
		}
		return next
	}
}

// Do is one plain instruction.
func Do(op Op) Code { return emit(Instr{Op: op}) }

// Holding is the instruction op(body).
func Holding(op Op, body Code) Code { return emit(Instr{Op: op, Body: body(nil)}) }

// Pairing is ⟨left, right⟩ as linear code: push; left; swap; right; cons.
func Pairing(left, right Code) Code {
	return func(next *Instr) *Instr {
		cons := &Instr{Op: Cons, Next: next}
		swap := &Instr{Op: Swap, Next: right(cons), closer: cons}
		return &Instr{Op: Push, Next: left(swap), closer: swap}
	}
}

func emit(instr Instr) Code {
	return func(next *Instr) *Instr {
		linked := instr
		linked.Next = next
		return &linked
	}
}

// A Scheme is a compilation of the paper: Definition 1.1, 2.7 or 7.1.
type Scheme struct {
	// ByName says that the fields of data are frozen, and definitions evaluated at each use.
	ByName bool
	// Frozen reports whether the parameter of a λ is bound to a frozen argument.
	Frozen func(*core.Lam) bool
	// Lambda and Apply compile a λ and an application, from the code of their parts.
	Lambda func(lam *core.Lam, body Code) Code
	Apply  func(fun, arg Code) Code
}

type compiler struct {
	Scheme
	defs  []*definition
	slots map[*core.Binder]slot
}

// A slot is a variable's place in the paper's "dummy environment".
type slot struct {
	level int  // how many variables are bound outside it
	open  Code // what turns the entry into a value
}

func compileProgram(program *core.Program, scheme Scheme) []*definition {
	c := compiler{Scheme: scheme, slots: map[*core.Binder]slot{}}
	for _, def := range program.Defs {
		c.defs = append(c.defs, &definition{name: def.Name})
	}
	for i, def := range program.Defs {
		c.defs[i].code = c.compile(def.Body, 0)(nil)
	}
	return c.defs
}

func (c *compiler) bind(variable *core.Binder, level int, frozen bool) {
	open := Seq()
	if frozen {
		open = Do(Unfreeze)
	}
	c.slots[variable] = slot{level, open}
}

func (c *compiler) compile(e core.Expr, depth int) Code {
	switch e := e.(type) {
	case *core.Var:
		slot := c.slots[e.Binder]
		access := Seq(Do(Snd), slot.open)
		if n := depth - 1 - slot.level; n > 0 {
			return Seq(emit(Instr{Op: Fst, times: n}), access)
		}
		return access
	case *core.Lam:
		c.bind(e.Param, depth, c.Frozen(e))
		return c.Lambda(e, c.compile(e.Body, depth+1))
	case *core.App:
		return c.Apply(c.compile(e.Fun, depth), c.compile(e.Arg, depth))
	}
	return c.compileAdded(e, depth)
}

func (c *compiler) compileAdded(e core.Expr, depth int) Code {
	switch e := e.(type) {
	case *core.Int:
		return emit(Instr{Op: quote, constant: e.Value})
	case *core.Bool:
		return emit(Instr{Op: quote, constant: e.Value})
	case *core.Const:
		return emit(Instr{Op: quote, constant: name(e.Name)})
	case *core.Global:
		return emit(Instr{Op: call, def: c.defs[e.Def.Index], source: e})
	case *core.Let:
		return c.compile(&core.App{Fun: &core.Lam{Param: e.Name, Body: e.Body}, Arg: e.Value}, depth)
	case *core.Rec:
		c.slots[e.Self] = slot{depth, Do(unroll)}
		return Holding(rec, c.compile(e.Body, depth+1))
	case *core.Prim:
		return Seq(c.tuple(e.Args, depth, false), emit(Instr{Op: operate, source: e}))
	case *core.Con:
		if len(e.Args) == 0 {
			return emit(Instr{Op: quote, constant: &data{con: e.Con}})
		}
		return Seq(c.tuple(e.Args, depth, c.ByName), emit(Instr{Op: pack, source: e}))
	case *core.If:
		arms := []*Instr{c.compile(e.Then, depth)(nil), c.compile(e.Else, depth)(nil)}
		return choice(c.compile(e.Cond, depth), Instr{Op: branch, arms: arms, source: e})
	case *core.Case:
		return choice(c.compile(e.Scrutinee, depth), Instr{Op: match, arms: c.arms(e, depth), source: e})
	}
	return emit(Instr{Op: fail, source: e})
}

// tuple is ⟨⟨first, second⟩, third⟩ and so on; one part stands alone.
func (c *compiler) tuple(parts []core.Expr, depth int, frozen bool) Code {
	var tuple Code
	for _, part := range parts {
		code := c.compile(part, depth)
		if frozen {
			code = Holding(Freeze, code)
		}
		if tuple != nil {
			code = Pairing(tuple, code)
		}
		tuple = code
	}
	return tuple
}

func (c *compiler) arms(e *core.Case, depth int) []*Instr {
	var arms []*Instr
	for _, alt := range e.Alts {
		for i, field := range alt.Fields {
			c.bind(field, depth+i, c.ByName)
		}
		arms = append(arms, c.compile(alt.Body, depth+len(alt.Fields))(nil))
	}
	if e.Default != nil {
		arms = append(arms, c.compile(e.Default, depth)(nil))
	}
	return arms
}

// choice is push; subject; chooser. The chooser gets the environment back from the stack.
func choice(subject Code, chooser Instr) Code {
	return func(next *Instr) *Instr {
		closer := emit(chooser)(next)
		return &Instr{Op: Push, Next: subject(closer), closer: closer}
	}
}
