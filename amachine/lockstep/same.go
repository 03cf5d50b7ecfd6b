package lockstep

import (
	"slices"

	"pcflab/amachine/internal/timcode"
)

// A comparer tells whether two TIM states are the same but for the names of their frames.
// Frames never change, so each frame of the second state remembers its match in the first.
type comparer struct {
	met []framePair // during this comparison
}

type framePair struct{ a, b *timcode.Frame }

func (c *comparer) states(a, b timState) bool {
	c.met = c.met[:0]
	same := sameCode(a.code, b.code) && (dropsFrame(a.code) || c.meet(a.frame, b.frame)) &&
		slices.EqualFunc(a.stack, b.stack, c.closures)
	for i := 0; same && i < len(c.met); i++ {
		same = slices.EqualFunc(c.met[i].a.Slots, c.met[i].b.Slots, c.closures)
	}
	if !same {
		for _, pair := range c.met {
			pair.b.Same = nil
		}
	}
	return same
}

// dropsFrame is section 3.2.4: "combinators discharge the environments they are composed with".
func dropsFrame(code *timcode.Instr) bool {
	return code.Op == timcode.EnterCombinator || code.Op == timcode.EnterConstant
}

func (c *comparer) closures(a, b timcode.Closure) bool {
	return sameEntry(a.Entry, b.Entry) && (a.Entry != nil || sameCode(a.Code, b.Code)) && c.meet(a.Frame, b.Frame)
}

// meet takes two frames to be the same for now, and notes that their slots must be compared.
func (c *comparer) meet(a, b *timcode.Frame) bool {
	if a == nil || b == nil {
		return a == b
	}
	if b.Same != a {
		b.Same, c.met = a, append(c.met, framePair{a, b})
	}
	return true
}

func sameEntry(a, b *timcode.Entry) bool {
	return a == b || a != nil && b != nil && a.Name == b.Name && a.Label == b.Label
}

func sameCode(a, b *timcode.Instr) bool {
	for ; a != nil && b != nil; a, b = a.Next, b.Next {
		if a.Op != b.Op || a.N != b.N || !sameEntry(a.Entry, b.Entry) {
			return false
		}
		if a.Constant != b.Constant && a.Constant.String() != b.Constant.String() {
			return false
		}
	}
	return a == b
}
