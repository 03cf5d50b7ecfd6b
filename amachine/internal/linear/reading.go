package linear

import "pcflab/amachine/internal/notation"

// maxPieces is how many unfinished pairs and calls a reading takes in.
const maxPieces = 40

// Reading is the state as one categorical term.
//
// The paper defines that for Krivine's machine only, since linear code "loses the balancing
// of pairing". But the stack holds just what restores the balance: a swap that is still
// to come is the comma of a pair whose environment is saved there, and a cons is the end
// of a pair whose left side is saved there.
func (m *Machine) Reading() notation.Doc {
	term, code, rest, stack := asArrow.value(m.Env), m.present(), m.rest, m.stack
	for range maxPieces {
		balanced, closer := balancedPart(code)
		term = followedBy(term, balanced)
		if closer == nil {
			if len(rest) == 0 {
				return term
			}
			code, rest = rest[len(rest)-1], rest[:len(rest)-1]
			continue
		}
		saved := asArrow.value(stack[len(stack)-1])
		stack = stack[:len(stack)-1]
		switch closer.Op {
		case Swap:
			right, cons := balancedPart(closer.Next)
			term, code = paired(term, followedBy(saved, right)), cons.Next
		case Cons:
			term, code = paired(saved, term), closer.Next
		default:
			term, code = followedBy(paired(saved, term), []*Instr{closer}), closer.Next
		}
	}
	return notation.Unfinished(term)
}

// balancedPart lists code up to the first instruction that needs an older entry of the
// stack, which it also returns. A push in the list stands for the whole of its pairing.
func balancedPart(code *Instr) (balanced []*Instr, closer *Instr) {
	for ; code != nil; code = code.Next {
		switch code.Op {
		case Swap, Cons, branch, match:
			return balanced, code
		case keep: // means nothing
			continue
		}
		balanced = append(balanced, code)
		for code.closer != nil {
			code = code.closer
		}
	}
	return balanced, nil
}

// writePairing writes push; A; swap; B; cons as ⟨A, B⟩, and push; A; branch(…) as ⟨id, A⟩; branch(…).
func writePairing(p *notation.Printer, push *Instr) {
	first, closer := asArrow.code(push.Next), push.closer
	if closer.Op == Swap {
		p.Pair(first, asArrow.code(closer.Next))
		return
	}
	p.Pair(notation.Text("id"), first)
	p.Text("; ")
	asArrow.instr(p, closer)
}

func followedBy(term notation.Doc, code []*Instr) notation.Doc {
	if len(code) == 0 {
		return term
	}
	return func(p *notation.Printer) {
		term(p)
		p.Text("; ")
		asArrow.list(p, code)
	}
}

func paired(left, right notation.Doc) notation.Doc {
	return func(p *notation.Printer) { p.Pair(left, right) }
}
