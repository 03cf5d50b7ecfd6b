package graph

// A halt is why reduce returned.
type halt uint8

const (
	paused    halt = iota // the fuel is used up
	stackFull             // nothing else is wrong
	evaluated             // the newest frame holds a value, and no operator below can take it
	failed                // by the head: FAIL, a zero divisor, a CASE with no arm, a black hole
)

// reduce makes at most fuel moves, for which there must be room in the heap, and returns
// the fuel that is left. A move unwinds the spine and then applies a rule, or is idle: it
// starts or ends a frame, or passes an indirection.
//
// This is one long function that calls no other, because only so does Go keep the
// machine's registers in the processor's.
func (m *machine) reduce(fuel int) (left int, why halt) {
	h, head, free := m.heap.unchecked(), m.head, m.free
	top, base := m.place(m.sp), m.place(m.base)
moves:
	for {
		var root, x ref
		if top.reaches(m.stackLimit) {
			why = stackFull
			goto stop
		}
		// Unwind. A loop would take a branch for each cell, which costs more than the cell does.
		if head.isCell() {
			if head, top = h.push(top, head); head.isCell() {
				if head, top = h.push(top, head); head.isCell() {
					if head, top = h.push(top, head); head.isCell() {
						if head, top = h.push(top, head); head.isCell() {
							continue
						}
					}
				}
			}
		}
		if fuel--; fuel < 0 {
			fuel = 0
			goto stop
		}

		// Each rule overwrites the root of its redex, so that all who share it see the result.
		// It also leaves the spine of the result on the stack, as far as it has made that.
		switch head.op() {
		case opS: // S f g x → f x (g x)
			if top.lacks(3, base) {
				goto value
			}
			root, head = *top.entry(3), h.arg(top, 1)
			x = h.at(root).arg
			*h.at(free), *h.after(free, 1) = cell{head, x}, cell{h.arg(top, 2), x}
			*h.at(root), *top.entry(2) = cell{free, free + 1}, free
			top, free = top.move(-1), free+2
		case opK: // K x y → x
			if top.lacks(2, base) {
				goto value
			}
			x, top = h.arg(top, 1), top.move(-2)
			goto becomeX
		case opI: // I x → x
			if top.lacks(1, base) {
				goto value
			}
			x, top = h.arg(top, 1), top.move(-1)
			goto becomeX
		case opY: // Y f → f (Y f), where Y f is the root itself
			if top.lacks(1, base) {
				goto value
			}
			root, head = *top.entry(1), h.arg(top, 1)
			*h.at(root) = cell{head, root}
		case opB: // B f g x → f (g x)
			if top.lacks(3, base) {
				goto value
			}
			root, head = *top.entry(3), h.arg(top, 1)
			*h.at(free) = cell{h.arg(top, 2), h.at(root).arg}
			*h.at(root) = cell{head, free}
			top, free = top.move(-2), free+1
		case opC: // C f g x → f x g
			if top.lacks(3, base) {
				goto value
			}
			root, head = *top.entry(3), h.arg(top, 1)
			*h.at(free) = cell{head, h.at(root).arg}
			*h.at(root), *top.entry(2) = cell{free, h.arg(top, 2)}, free
			top, free = top.move(-1), free+1
		case opW: // W f x → f x x
			if top.lacks(2, base) {
				goto value
			}
			root, head = *top.entry(2), h.arg(top, 1)
			*h.at(free) = cell{head, h.at(root).arg}
			h.at(root).fun, *top.entry(1) = free, free
			free++
		case opSPrime: // S' c f g x → c (f x) (g x)
			if top.lacks(4, base) {
				goto value
			}
			root, head = *top.entry(4), h.arg(top, 1)
			x = h.at(root).arg
			*h.at(free) = cell{head, free + 1}
			*h.after(free, 1) = cell{h.arg(top, 2), x}
			*h.after(free, 2) = cell{h.arg(top, 3), x}
			*h.at(root), *top.entry(3) = cell{free, free + 2}, free
			top, free = top.move(-2), free+3
		case opBStar: // B* c f g x → c (f (g x))
			if top.lacks(4, base) {
				goto value
			}
			root, head = *top.entry(4), h.arg(top, 1)
			*h.at(free) = cell{h.arg(top, 2), free + 1}
			*h.after(free, 1) = cell{h.arg(top, 3), h.at(root).arg}
			*h.at(root) = cell{head, free}
			top, free = top.move(-3), free+2
		case opCPrime: // C' c f g x → c (f x) g
			if top.lacks(4, base) {
				goto value
			}
			root, head = *top.entry(4), h.arg(top, 1)
			*h.at(free) = cell{head, free + 1}
			*h.after(free, 1) = cell{h.arg(top, 2), h.at(root).arg}
			*h.at(root), *top.entry(3) = cell{free, h.arg(top, 3)}, free
			top, free = top.move(-2), free+2
		case opBulkS: // Sn f g x1 … xn → f x1 … xn (g x1 … xn)
			last := 2 + head.index()
			if top.lacks(last, base) {
				goto value
			}
			root, head = *top.entry(last), h.arg(top, 1)
			c := cell{head, h.arg(top, 2)}
			for i := 3; i <= last; i++ {
				x = h.arg(top, i)
				*h.at(free), *h.after(free, 1), *top.entry(i - 1) = cell{c.fun, x}, cell{c.arg, x}, free
				c, free = cell{free, free + 1}, free+2
			}
			*h.at(root), top = c, top.move(-1)
		case opBulkB: // Bn f g x1 … xn → f (g x1 … xn)
			last := 2 + head.index()
			if top.lacks(last, base) {
				goto value
			}
			root, head, x = *top.entry(last), h.arg(top, 1), h.arg(top, 2)
			for i := 3; i <= last; i++ {
				*h.at(free) = cell{x, h.arg(top, i)}
				x, free = free, free+1
			}
			*h.at(root), top = cell{head, x}, top.move(1-last)
		case opBulkC: // Cn f g x1 … xn → f x1 … xn g
			last := 2 + head.index()
			if top.lacks(last, base) {
				goto value
			}
			root, head = *top.entry(last), h.arg(top, 1)
			c := cell{head, h.arg(top, 2)}
			for i := 3; i <= last; i++ {
				*h.at(free), *top.entry(i - 1) = cell{c.fun, h.arg(top, i)}, free
				c.fun, free = free, free+1
			}
			*h.at(root), top = c, top.move(-1)
		case opStrict, opStrictReady: // STRICT f x → f x, once x is evaluated
			if top.lacks(2, base) {
				goto value
			}
			if root, x = *top.entry(2), h.arg(top, 2); head == strict && !h.is(x, integer) {
				head = strictReady
				goto evaluateX
			}
			head, top = h.arg(top, 1), top.move(-1)
			h.at(root).fun = head
		case opIf: // IF TRUE a b → a, IF FALSE a b → b
			if top.lacks(3, base) {
				goto value
			}
			x = h.arg(top, 1)
			condition := h.peek(x)
			if condition.fun != boolean {
				root = *top.entry(3)
				goto evaluateX
			}
			x, top = h.arg(top, 3-int(condition.arg)), top.move(-3)
			goto becomeX
		case opCase: // CASE (Ci x1 … xk) a1 … an → ai x1 … xk
			match := &m.atoms[head.index()]
			if top.lacks(match.arity, base) {
				goto value
			}
			root, x = *top.entry(match.arity), h.skip(h.arg(top, 1))
			end, fields := h.walk(x, m.widest)
			if end.isCell() || end.op() != opCon || m.atoms[end.index()].arity != fields {
				x = h.arg(top, 1)
				goto evaluateX
			}
			arm, named := match.armFor(&m.atoms[end.index()])
			if arm == 0 {
				goto fail
			}
			head, top = h.arg(top, 1+arm), top.move(-match.arity)
			if fields == 0 || !named {
				x = head
				goto becomeX
			}
			last := h.at(root)
			for ; fields > 1; fields-- {
				*last = cell{free, h.at(x).arg}
				x, last, free = h.at(x).fun, h.at(free), free+1
			}
			*last, head = cell{head, h.at(x).arg}, root
		case opAdd, opSub, opMul, opDiv, opRem, opEq, opNe, opLe, opLt, opGe, opGt:
			if top.lacks(2, base) {
				goto value
			}
			root, x = *top.entry(2), h.arg(top, 1)
			left := h.peek(x)
			if left.fun != integer {
				goto evaluateX
			}
			x = h.at(root).arg
			right := h.peek(x)
			if right.fun != integer {
				goto evaluateX
			}
			var result cell
			switch a, b := int32(left.arg), int32(right.arg); head.op() {
			case opAdd:
				result = number(a + b)
			case opSub:
				result = number(a - b)
			case opMul:
				result = number(a * b)
			case opDiv:
				if b == 0 {
					goto fail
				}
				result = number(a / b)
			case opRem:
				if b == 0 {
					goto fail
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
			}
			*h.at(root), head, top = result, result.fun, top.move(-1)
			goto scalar
		case opAnd, opOr:
			if top.lacks(2, base) {
				goto value
			}
			root, x = *top.entry(2), h.arg(top, 1)
			left := h.peek(x)
			if left.fun != boolean {
				goto evaluateX
			}
			x = h.at(root).arg
			result := h.peek(x)
			if result.fun != boolean {
				goto evaluateX
			} else if head.op() == opAnd {
				result.arg &= left.arg
			} else {
				result.arg |= left.arg
			}
			*h.at(root), head, top = result, boolean, top.move(-1)
			goto scalar
		case opNeg, opNot:
			if top.lacks(1, base) {
				goto value
			}
			root, x = *top.entry(1), h.arg(top, 1)
			result := h.peek(x)
			if result.fun != head.operands() {
				goto evaluateX
			} else if head.op() == opNeg {
				result.arg = -result.arg
			} else {
				result.arg ^= 1
			}
			*h.at(root), head = result, result.fun
			goto scalar
		case opIndirection:
			m.idle++
			root, x, top = *top.entry(1), h.arg(top, 1), top.move(-1)
			goto bypass
		case opInt, opBool:
			m.idle++
			goto scalar
		case opCon, opConst:
			goto value
		default: // FAIL, or a black hole
			goto fail
		}
		m.touch(root)
		continue

	becomeX: // The root becomes an indirection to x.
		root = *top.entry(0)
		*h.at(root) = cell{indirection, x}
		m.touch(root)
	bypass: // The spine goes straight to the end of the chain, and so does each link of it.
		if head = x; h.is(x, indirection) {
			for ; h.is(head, indirection); head = h.at(head).arg {
				if head == root {
					h.at(root).fun = blackHole
					break
				}
			}
			for ; x != head; root, x = x, h.at(x).arg {
				h.at(root).arg = head
				m.touch(root)
			}
		}
		if top != base {
			h.at(*top.entry(1)).fun = head
			m.touch(*top.entry(1))
		}
		continue

	evaluateX: // The redex waits, and its operand x gets a frame of its own.
		m.idle++
		h.at(root).fun = blackHole
		*top.entry(0), *top.entry(-1) = head, top.linkTo(base)
		head, top = x, top.move(frameHeader)
		base = top
		continue

	scalar: // The frame holds a number or a Boolean.
		if x = *base.entry(frameHeader); !x.takes(head) && x != strictReady || top.move(-1) != base {
			why = evaluated
			goto stop
		}
		head, top = x, base.move(-frameHeader)
		base = top.follow(*top.entry(-1))
	}
value: // The frame holds data or a function.
	m.idle++
	if x := *base.entry(frameHeader); x.op() == opCase && head.op() == opCon && top.above(base) == m.atoms[head.index()].arity ||
		x == strictReady && (head.op() != opCon || top.above(base) <= m.atoms[head.index()].arity) {
		head, top = x, base.move(-frameHeader)
		base = top.follow(*top.entry(-1))
		goto moves
	}
	why = evaluated
	goto stop
fail:
	m.idle++
	why = failed
stop:
	m.head, m.free, m.sp, m.base = head, free, top.above(m.place(0)), base.above(m.place(0))
	return fuel, why
}
