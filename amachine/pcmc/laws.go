package pcmc

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/multi"
)

var (
	lawP1     = &amachine.Rule{Name: "P.1", Says: "Look-up: a variable fetches its item from the frame, counting from 0 at the left."}
	lawP1Past = &amachine.Rule{Name: "P.1", Says: "This variable's argument has not come yet: it is renumbered among those still awaited."}
	lawP2     = &amachine.Rule{Name: "P.2", Says: "Distribution: each part of an application gets the frame."}
	lawP3     = &amachine.Rule{Name: "P.3", Says: "Multi-β: a function takes all its arguments at once, as a new frame.", Call: true}
	lawP4     = &amachine.Rule{Name: "P.4", Says: "Partial multi-β: a function takes the arguments that it has, and becomes a function of the rest.", Call: true}
	lawP5     = &amachine.Rule{Name: "P.5", Says: "A constant has no variables, so it drops the frame."}
)

// open rewrites a closure. It returns no law if there is none for it.
func (m *machine) open(c *multi.Closure) (multi.Expr, *amachine.Rule) {
	switch code := c.Code.(type) {
	case multi.Var: // P.1: ⟨n, (x₀, …, xₘ)⟩ ⇒ xₙ if n ≤ m, or else n−m−1
		if size := c.Frame.Size(); int(code) >= size {
			return code - multi.Var(size), lawP1Past
		}
		return c.Frame.Items[code], lawP1
	case *multi.App: // P.2: ⟨x₀ x₁ … xₙ, y⟩ ⇒ ⟨x₀, y⟩ … ⟨xₙ, y⟩
		m.Allocated += int64(1 + len(code.Args))
		return multi.Distribute(code, c.Frame), lawP2
	case *multi.Abs:
		return c, nil
	case *multi.Closure:
		if isPartial(code) {
			return c, nil
		}
	}
	// P.5: ⟨k, y⟩ ⇒ k. A name is a constant, and so is a closure with a whole frame.
	return c.Code, lawP5
}

// apply rewrites a function with up to as many arguments as it takes. They must be closed.
func (m *machine) apply(function *multi.Abs, args []multi.Expr) (multi.Expr, *amachine.Rule) {
	body := &multi.Closure{Code: function.Body, Frame: &multi.Frame{Items: args}}
	m.Allocated += 2
	switch lacking := function.Arity - len(args); lacking {
	case 0: // P.3: ⟨Lⁿ(y), w⟩ x₀ … xₙ ⇒ ⟨y, (x₀, …, xₙ)⟩
		return body, lawP3
	default: // P.4: ⟨Lⁿ(y), w⟩ x₀ … xₘ ⇒ ⟨Lⁿ⁻ᵐ⁻¹(⟨y, (x₀, …, xₘ)⟩), ()⟩ if m < n
		body.Frame.Partial = true
		m.Allocated++
		return &multi.Closure{Code: &multi.Abs{Arity: lacking, Body: body}}, lawP4
	}
}

func isPartial(c *multi.Closure) bool { return c.Frame != nil && c.Frame.Partial }
