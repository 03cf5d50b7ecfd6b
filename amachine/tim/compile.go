package tim

import (
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/amachine/internal/timcode"
	"pcflab/translate/core"
)

type compiler struct {
	script    []*timcode.Entry // the combinators, then the labels
	labels    int
	constants *delta.Constants
	params    map[*core.Binder]int // of the combinator at hand
}

func compile(source []delta.Combinator, constants *delta.Constants) []*timcode.Entry {
	c := compiler{constants: constants}
	for _, combinator := range source {
		c.script = append(c.script, &timcode.Entry{Name: combinator.Name})
	}
	for i, combinator := range source {
		c.params = combinator.Params
		code := c.body(combinator.Body)
		if n := len(c.params); n > 0 { // C.1: B⟦λa₁ … aₙ. body⟧ = [Take n; C⟦body⟧]
			code = &timcode.Instr{Op: timcode.Take, N: n, Next: code}
		}
		c.script[i].Code = code
	}
	return c.script
}

// body is scheme C.
func (c *compiler) body(e core.Expr) *timcode.Instr {
	switch e := e.(type) {
	case *core.App: // C.2: C⟦e₁ e₂⟧ = [P⟦e₂⟧; C⟦e₁⟧]
		rest := c.body(e.Fun)
		push := c.push(e.Arg)
		push.Next = rest
		return push
	default: // C.3: C⟦atom⟧ = E⟦atom⟧
		return c.enter(e)
	}
}

// push is scheme P.
func (c *compiler) push(e core.Expr) *timcode.Instr {
	switch e := e.(type) {
	case *core.Var: // C.4: P⟦aₘ⟧ = [Push arg m]
		return &timcode.Instr{Op: timcode.PushArg, N: 1 + c.params[e.Binder]}
	case *core.Global: // C.5: P⟦c⟧ = [Push combinator c]
		return &timcode.Instr{Op: timcode.PushCombinator, Entry: c.script[e.Def.Index]}
	case *core.App: // C.6: P⟦e⟧ = [Push label l], where l ↦ C⟦e⟧
		c.labels++
		label := &timcode.Entry{Name: "l" + notation.Subscript(c.labels), Label: true, Size: len(c.params)}
		c.script = append(c.script, label)
		label.Code = c.body(e)
		return &timcode.Instr{Op: timcode.PushLabel, Entry: label}
	}
	return &timcode.Instr{Op: timcode.PushConstant, Constant: c.constants.Of(e)}
}

// enter is scheme E.
func (c *compiler) enter(e core.Expr) *timcode.Instr {
	switch e := e.(type) {
	case *core.Var: // C.7: E⟦aₘ⟧ = [Enter arg m]
		return &timcode.Instr{Op: timcode.EnterArg, N: 1 + c.params[e.Binder]}
	case *core.Global: // C.8: E⟦c⟧ = [Enter combinator c]
		return &timcode.Instr{Op: timcode.EnterCombinator, Entry: c.script[e.Def.Index]}
	}
	return &timcode.Instr{Op: timcode.EnterConstant, Constant: c.constants.Of(e)}
}
