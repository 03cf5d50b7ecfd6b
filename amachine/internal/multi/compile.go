package multi

import (
	"slices"

	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

// A Scheme is how one paper compiles the body of a combinator.
type Scheme struct {
	// Number is the variable for the parameter at a position, from 0, among arity of them.
	Number func(position, arity int) Var
	// Labels says that an application in argument position is replaced by a label.
	Labels bool
}

// A Script is a compiled program.
type Script struct {
	Defs    []*Entry // the program's definitions, by index
	Entries []*Entry // all that has a name, in the order in which it is listed
	Waits   bool     // whether there is a built-in function
}

type compiler struct {
	Scheme
	constants *delta.Constants
	source    []delta.Combinator
	entries   []*Entry
	labels    []*Entry
	named     map[*Entry]bool
	written   int // how many of the entries are the program's own
}

// Compile lifts a program and compiles it. A λ outside any other stays where it was
// written, as in the example of "Partial Categorical Multi-Combinators".
func Compile(program *core.Program, scheme Scheme) (*Script, error) {
	source, constants, err := delta.Script(program)
	if err != nil {
		return nil, err
	}
	c := compiler{Scheme: scheme, constants: constants, source: source, named: map[*Entry]bool{}, written: len(program.Defs)}
	for i, combinator := range source {
		entry := &Entry{Name: combinator.Name}
		c.entries, c.named[entry] = append(c.entries, entry), i < c.written
		if arity := len(combinator.Params); arity > 0 { // T.1: ⟨Lⁿ⁻¹(R a), ()⟩
			entry.Code = &Closure{Code: &Abs{Arity: arity}}
		}
	}
	for i, combinator := range source {
		body := c.compile(combinator.Body, combinator.Params)
		if function, ok := c.entries[i].Code.(*Closure); ok {
			function.Code.(*Abs).Body = body
		} else {
			c.entries[i].Code = body
		}
	}
	listed := slices.DeleteFunc(slices.Clone(c.entries), func(e *Entry) bool { return !c.named[e] })
	return &Script{c.entries[:c.written], append(listed, c.labels...), constants.Waits()}, nil
}

// compile is the papers' R, with the rule numbers of "On the Equivalence Between CMC and TIM".
func (c *compiler) compile(e core.Expr, params map[*core.Binder]int) Expr {
	switch e := e.(type) {
	case *core.App: // T.2: R (a … b) = R a … R b
		fun, args := delta.Spine(e)
		app := &App{Fun: c.compile(fun, params)}
		for _, arg := range args {
			app.Args = append(app.Args, c.argument(arg, params))
		}
		return app
	case *core.Var: // T.4: R xᵢ = i
		return c.Number(params[e.Binder], len(params))
	case *core.Global: // T.3: names are constants
		entry := c.entries[e.Def.Index]
		if len(params) == 0 && e.Def.Index >= c.written && len(c.source[e.Def.Index].Params) > 0 {
			return entry.Code
		}
		c.named[entry] = true
		return entry
	}
	return Const{c.constants.Of(e)} // T.3: R b = b
}

func (c *compiler) argument(e core.Expr, params map[*core.Binder]int) Expr {
	if _, nested := e.(*core.App); !nested || !c.Labels || len(params) == 0 {
		return c.compile(e, params)
	}
	// T.2′: R (a … b) = l, where l ↦ R a … R b
	label := &Entry{Name: "l" + notation.Subscript(len(c.labels)+1), Label: true, Size: len(params)}
	c.labels = append(c.labels, label)
	label.Code = c.compile(e, params)
	return label
}
