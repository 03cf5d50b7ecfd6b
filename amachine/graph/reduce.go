package graph

// A halt is why reduce returned.
type halt uint8

const (
	paused      halt = iota // the fuel is used up
	stackFull               // nothing else is wrong
	finished                // the term is in weak head normal form
	wrongKind               // an operand is evaluated, and its operator cannot work on it
	notFunction             // a number or data is applied to an argument
	failed                  // by the rule of the head: FAIL, a zero divisor, a CASE with no arm
	circular                // a value depends on itself
)

// reduce makes at most fuel moves, for which there must be room in the heap, and returns
// the fuel that is left. A move unwinds the spine and then applies a rule, or is idle: it
// starts or ends a frame, or passes an indirection.
//
// This is one long function that calls no other, and whose jumps all go forward, because
// only so does Go keep the machine's registers in the processor's.
func (m *machine) reduce(fuel int) (left int, why halt) {
	h, s := m.heap.unchecked(), uncheckedStack(m.stack)
	head, sp, free := m.head, m.sp, m.free
	for {
		var root, x ref
		for ; sp < m.stackLimit && head.isCell(); head, sp = h.at(head).fun, sp+1 {
			*s.at(sp) = head
		}
		if sp >= m.stackLimit {
			why = stackFull
			goto stop
		}
		if fuel == 0 {
			goto stop
		}
		fuel--
		if sp-head.needs() < m.base {
			goto evaluated
		}

		// Each rule overwrites the root of its redex, so that all who share it see the result.
		switch head.op() {
		case opS: // S f g x → f x (g x)
			root, head = *s.at(sp - 3), h.arg(s, sp-1)
			x = h.at(root).arg
			*h.at(free), *h.at(free + 1) = cell{head, x}, cell{h.arg(s, sp-2), x}
			*h.at(root), *s.at(sp - 2) = cell{free, free + 1}, free
			sp, free = sp-1, free+2
		case opK: // K x y → x
			x, sp = h.arg(s, sp-1), sp-2
			goto becomeX
		case opI: // I x → x
			x, sp = h.arg(s, sp-1), sp-1
			goto becomeX
		case opY: // Y f → f (Y f), where Y f is the root itself
			root, head = *s.at(sp - 1), h.arg(s, sp-1)
			*h.at(root) = cell{head, root}
		case opB: // B f g x → f (g x)
			root, head = *s.at(sp - 3), h.arg(s, sp-1)
			*h.at(free) = cell{h.arg(s, sp-2), h.at(root).arg}
			*h.at(root) = cell{head, free}
			sp, free = sp-2, free+1
		case opC: // C f g x → f x g
			root, head = *s.at(sp - 3), h.arg(s, sp-1)
			*h.at(free) = cell{head, h.at(root).arg}
			*h.at(root), *s.at(sp - 2) = cell{free, h.arg(s, sp-2)}, free
			sp, free = sp-1, free+1
		case opW: // W f x → f x x
			root, head = *s.at(sp - 2), h.arg(s, sp-1)
			*h.at(free) = cell{head, h.at(root).arg}
			h.at(root).fun, *s.at(sp - 1) = free, free
			free++
		case opSPrime: // S' c f g x → c (f x) (g x)
			root, head = *s.at(sp - 4), h.arg(s, sp-1)
			x = h.at(root).arg
			*h.at(free) = cell{head, free + 1}
			*h.at(free + 1) = cell{h.arg(s, sp-2), x}
			*h.at(free + 2) = cell{h.arg(s, sp-3), x}
			*h.at(root), *s.at(sp - 3) = cell{free, free + 2}, free
			sp, free = sp-2, free+3
		case opBStar: // B* c f g x → c (f (g x))
			root, head = *s.at(sp - 4), h.arg(s, sp-1)
			*h.at(free) = cell{h.arg(s, sp-2), free + 1}
			*h.at(free + 1) = cell{h.arg(s, sp-3), h.at(root).arg}
			*h.at(root) = cell{head, free}
			sp, free = sp-3, free+2
		case opCPrime: // C' c f g x → c (f x) g
			root, head = *s.at(sp - 4), h.arg(s, sp-1)
			*h.at(free) = cell{head, free + 1}
			*h.at(free + 1) = cell{h.arg(s, sp-2), h.at(root).arg}
			*h.at(root), *s.at(sp - 3) = cell{free, h.arg(s, sp-3)}, free
			sp, free = sp-2, free+2
		case opBulkS: // Sn f g x1 … xn → f x1 … xn (g x1 … xn)
			last := sp - 2 - head.index()
			if last < m.base {
				goto evaluated
			}
			root, head, sp = *s.at(last), h.arg(s, sp-1), sp-1
			c := cell{head, h.arg(s, sp-1)}
			for i := sp - 2; i >= last; i-- {
				x = h.arg(s, i)
				*h.at(free), *h.at(free + 1), *s.at(i + 1) = cell{c.fun, x}, cell{c.arg, x}, free
				c, free = cell{free, free + 1}, free+2
			}
			*h.at(root) = c
		case opBulkB: // Bn f g x1 … xn → f (g x1 … xn)
			last := sp - 2 - head.index()
			if last < m.base {
				goto evaluated
			}
			root, head, x = *s.at(last), h.arg(s, sp-1), h.arg(s, sp-2)
			for sp -= 2; sp > last; sp-- {
				*h.at(free) = cell{x, h.arg(s, sp-1)}
				x, free = free, free+1
			}
			*h.at(root) = cell{head, x}
			sp++
		case opBulkC: // Cn f g x1 … xn → f x1 … xn g
			last := sp - 2 - head.index()
			if last < m.base {
				goto evaluated
			}
			root, head, sp = *s.at(last), h.arg(s, sp-1), sp-1
			c := cell{head, h.arg(s, sp-1)}
			for i := sp - 2; i >= last; i-- {
				*h.at(free), *s.at(i + 1) = cell{c.fun, h.arg(s, i)}, free
				c.fun, free = free, free+1
			}
			*h.at(root) = c
		case opStrict, opStrictReady: // STRICT f x → f x, once x is evaluated
			if root, x = *s.at(sp - 2), h.arg(s, sp-2); head == strict && !h.is(x, integer) {
				head = strictReady
				goto evaluateX
			}
			head, sp = h.arg(s, sp-1), sp-1
			h.at(root).fun = head
		case opIf: // IF TRUE a b → a, IF FALSE a b → b
			if x = h.arg(s, sp-1); !h.is(h.skip(x), boolean) {
				root = *s.at(sp - 3)
				goto evaluateX
			}
			x, sp = h.arg(s, sp-3+int(h.at(h.skip(x)).arg)), sp-3
			goto becomeX
		case opCase: // CASE (Ci x1 … xk) a1 … an → ai x1 … xk
			match := &m.atoms[head.index()]
			if sp-match.arity < m.base {
				goto evaluated
			}
			root, x = *s.at(sp - match.arity), h.skip(h.arg(s, sp-1))
			end, fields := h.walk(x, m.widest)
			if !end.isConstructor() || m.atoms[end.index()].arity != fields {
				x = h.arg(s, sp-1)
				goto evaluateX
			}
			arm, named := match.armFor(&m.atoms[end.index()])
			if arm == 0 {
				goto ruleFails
			}
			head, sp = h.arg(s, sp-1-arm), sp-match.arity
			if fields == 0 || !named {
				x = head
				goto becomeX
			}
			at := root
			for ; fields > 1; fields-- {
				*s.at(sp), *h.at(at) = at, cell{free, h.at(x).arg}
				x, at, sp, free = h.at(x).fun, free, sp+1, free+1
			}
			*s.at(sp), *h.at(at) = at, cell{head, h.at(x).arg}
			sp++
		case opAdd, opSub, opMul, opDiv, opRem, opEq, opNe, opLe, opLt, opGe, opGt, opAnd, opOr:
			root, x = *s.at(sp - 2), h.arg(s, sp-1)
			if !h.is(h.skip(x), head.wants()) {
				goto evaluateX
			}
			a := int32(h.at(h.skip(x)).arg)
			if x = h.at(root).arg; !h.is(h.skip(x), head.wants()) {
				goto evaluateX
			}
			b := int32(h.at(h.skip(x)).arg)
			var result cell
			switch head.op() {
			case opAdd:
				result = number(a + b)
			case opSub:
				result = number(a - b)
			case opMul:
				result = number(a * b)
			case opDiv:
				if b == 0 {
					goto ruleFails
				}
				result = number(a / b)
			case opRem:
				if b == 0 {
					goto ruleFails
				}
				result = number(a % b)
			case opEq:
				result = truth(a == b)
			case opNe:
				result = truth(a != b)
			case opLe:
				result = truth(a <= b)
			case opLt:
				result = truth(a < b)
			case opGe:
				result = truth(a >= b)
			case opGt:
				result = truth(a > b)
			case opAnd:
				result = truth(a&b != 0)
			case opOr:
				result = truth(a|b != 0)
			}
			*h.at(root) = result
			head, sp = result.fun, sp-1
			goto scalar
		case opNeg, opNot:
			if root, x = *s.at(sp - 1), h.arg(s, sp-1); !h.is(h.skip(x), head.wants()) {
				goto evaluateX
			}
			result := *h.at(h.skip(x))
			if head.op() == opNeg {
				result.arg = -result.arg
			} else {
				result.arg ^= 1
			}
			*h.at(root), head = result, result.fun
			goto scalar
		case opIndirection:
			m.idle++
			root, x, sp = *s.at(sp - 1), h.arg(s, sp-1), sp-1
			goto bypass
		case opInt, opBool:
			m.idle++
			goto scalar
		case opCon:
			if sp-m.atoms[head.index()].arity > m.base {
				m.idle++
				why = notFunction
				goto stop
			}
			goto evaluated
		case opConst:
			goto evaluated
		case opFail:
			goto ruleFails
		default: // a black hole
			m.idle++
			why = circular
			goto stop
		}
		m.touch(root)
		continue

	becomeX: // The root becomes an indirection to x.
		root = *s.at(sp)
		*h.at(root) = cell{indirection, x}
		m.touch(root)
	bypass: // The spine goes straight to the end of the chain, and so does each link of it.
		for head = x; h.is(head, indirection); head = h.at(head).arg {
			if head == root {
				h.at(root).fun = blackHole
				break
			}
		}
		for ; x != head; root, x = x, h.at(x).arg {
			h.at(root).arg = head
			m.touch(root)
		}
		if sp > m.base {
			h.at(*s.at(sp - 1)).fun = head
			m.touch(*s.at(sp - 1))
		}
		continue

	evaluateX: // The redex waits, and its operand x gets a frame of its own.
		m.idle++
		h.at(root).fun = blackHole
		*s.at(sp), *s.at(sp + 1) = head, atomBit|ref(m.base)
		head, sp, m.base = x, sp+frameHeader, sp+frameHeader
		continue

	evaluated: // The frame holds a value that is no number.
		m.idle++
		if m.base == 0 {
			why = finished
			goto stop
		}
		if x = *s.at(m.base - 2); x.op() == opCase && head.op() == opCon && sp-m.atoms[head.index()].arity == m.base {
			goto resume
		}
		goto mismatch

	scalar: // The frame holds a number or a Boolean.
		if sp-1 > m.base {
			why = notFunction
			goto stop
		} else if m.base == 0 {
			why = finished
			goto stop
		}
		if x = *s.at(m.base - 2); x.wants() == head {
			goto resume
		}
	mismatch:
		if x != strictReady {
			why = wrongKind
			goto stop
		}
	resume: // The operator x looks at its operands again.
		head, sp = x, m.base-frameHeader
		m.base = int(*s.at(sp + 1) &^ atomBit)
		m.lowWater = min(m.lowWater, m.base)
		continue

	ruleFails:
		m.idle++
		why = failed
		break
	}
stop:
	m.head, m.sp, m.free = head, sp, free
	return fuel, why
}
