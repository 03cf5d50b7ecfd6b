package graph

// A halt is why reduce returned.
type halt uint8

const (
	paused      halt = iota // before a redex, for want of fuel or of cells
	stackFull               // nothing else is wrong
	finished                // the term is in weak head normal form
	wrongKind               // an operand is evaluated, and its operator cannot work on it
	notFunction             // a number or data is applied to an argument
	failed                  // by the rule of the head: FAIL, a zero divisor, a CASE with no arm
	circular                // a value depends on itself
)

// reduce applies at most fuel rules, and returns the fuel that is left. It is one long
// function that keeps the machine's registers in local variables, because that is its speed.
func (m *machine) reduce(fuel int) (left int, why halt) {
	h, s := m.heap, m.stack
	head, sp, base, free := m.head, m.sp, m.base, m.free
	var root, x, y ref

unwind:
	for uint(head) < uint(len(h)) {
		if uint(sp) >= uint(len(s)) {
			why = stackFull
			goto stop
		}
		s[sp] = head
		sp++
		head = h[head].fun
	}

	// The first argument is now h[s[sp-1]].arg, the second h[s[sp-2]].arg, and so on.
operands:
	if sp-base < head.needs() {
		goto evaluated
	}
	switch op := head.op(); {
	case op < opAdd:
	case op < opNeg:
		if x = h[s[sp-1]].arg; !h.is(x, integer) {
			if x = m.follow(h, x); !h.is(x, integer) {
				root = s[sp-2]
				goto evaluateX
			}
		}
		if y = h[s[sp-2]].arg; !h.is(y, integer) {
			if y = m.follow(h, y); !h.is(y, integer) {
				root, x = s[sp-2], y
				goto evaluateX
			}
		}
		x, y = h[x].arg, h[y].arg
	default:
		switch op {
		case opNeg:
			if root, x = s[sp-1], m.follow(h, h[s[sp-1]].arg); !h.is(x, integer) {
				goto evaluateX
			}
		case opNot, opIf:
			if root, x = s[sp-head.needs()], m.follow(h, h[s[sp-1]].arg); !h.is(x, boolean) {
				goto evaluateX
			}
		case opAnd, opOr:
			if root, y = s[sp-2], m.follow(h, h[s[sp-1]].arg); !h.is(y, boolean) {
				x = y
				goto evaluateX
			}
			if x = m.follow(h, h[root].arg); !h.is(x, boolean) {
				goto evaluateX
			}
		case opStrict:
			if root, x = s[sp-2], m.follow(h, h[s[sp-2]].arg); !h.is(x, integer) {
				goto evaluateX
			}
		case opCase:
			arity := m.atoms[head.index()].arity
			if sp-base < arity {
				goto evaluated
			}
			root, x = s[sp-arity], m.follow(h, h[s[sp-1]].arg)
			fields := 0
			for y = x; uint(y) < uint(len(h)) && fields < m.widest; fields++ {
				y = h[y].fun
			}
			if y.isCell() || y.op() != opCon || m.atoms[y.index()].arity != fields {
				goto evaluateX
			}
		case opIndirection:
			sp--
			x = m.follow(h, s[sp])
			goto bypass
		case opInt, opBool:
			if sp-base > 1 {
				why = notFunction
				goto stop
			}
			goto scalar
		case opCon:
			if sp-base > m.atoms[head.index()].arity {
				why = notFunction
				goto stop
			}
			goto evaluated
		case opConst:
			goto evaluated
		case opFail:
			why = failed
			goto stop
		default: // a black hole
			why = circular
			goto stop
		}
	}

	if fuel == 0 || free > m.limit {
		if head.isBulk() && sp-base < 2+head.index() {
			goto evaluated
		}
		why = paused
		goto stop
	}
	fuel--

	// Each rule overwrites the root of its redex, so that all who share it see the result.
	switch head.op() {
	case opS: // S f g x → f x (g x)
		root = s[sp-3]
		f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[root].arg
		h[free], h[free+1], h[root] = cell{f, x}, cell{g, x}, cell{free, free + 1}
		s[sp-2] = free
		head, sp, free = f, sp-1, free+2
	case opK: // K x y → x
		x, sp = h[s[sp-1]].arg, sp-2
		goto becomeX
	case opI: // I x → x
		x, sp = h[s[sp-1]].arg, sp-1
		goto becomeX
	case opY: // Y f → f (Y f), where Y f is the root itself
		root = s[sp-1]
		head = h[root].arg
		h[root] = cell{head, root}
	case opB: // B f g x → f (g x)
		root = s[sp-3]
		f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[root].arg
		h[free], h[root] = cell{g, x}, cell{f, free}
		head, sp, free = f, sp-2, free+1
	case opC: // C f g x → f x g
		root = s[sp-3]
		f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[root].arg
		h[free], h[root] = cell{f, x}, cell{free, g}
		s[sp-2] = free
		head, sp, free = f, sp-1, free+1
	case opW: // W f x → f x x
		root = s[sp-2]
		f, x := h[s[sp-1]].arg, h[root].arg
		h[free], h[root] = cell{f, x}, cell{free, x}
		s[sp-1] = free
		head, free = f, free+1
	case opSPrime: // S' c f g x → c (f x) (g x)
		root = s[sp-4]
		c, f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[s[sp-3]].arg, h[root].arg
		h[free], h[free+1], h[free+2], h[root] = cell{c, free + 1}, cell{f, x}, cell{g, x}, cell{free, free + 2}
		s[sp-3] = free
		head, sp, free = c, sp-2, free+3
	case opBStar: // B* c f g x → c (f (g x))
		root = s[sp-4]
		c, f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[s[sp-3]].arg, h[root].arg
		h[free], h[free+1], h[root] = cell{f, free + 1}, cell{g, x}, cell{c, free}
		head, sp, free = c, sp-3, free+2
	case opCPrime: // C' c f g x → c (f x) g
		root = s[sp-4]
		c, f, g, x := h[s[sp-1]].arg, h[s[sp-2]].arg, h[s[sp-3]].arg, h[root].arg
		h[free], h[free+1], h[root] = cell{c, free + 1}, cell{f, x}, cell{free, g}
		s[sp-3] = free
		head, sp, free = c, sp-2, free+2
	case opBulkS: // Sn f g x1 … xn → f x1 … xn (g x1 … xn)
		last := sp - 2 - head.index()
		if last < base {
			goto unsaturated
		}
		f, g := h[s[sp-1]].arg, h[s[sp-2]].arg
		root, head = s[last], f
		for i := sp - 3; i >= last; i-- {
			x := h[s[i]].arg
			h[free], h[free+1] = cell{f, x}, cell{g, x}
			s[i+1] = free
			f, g, free = free, free+1, free+2
		}
		h[root] = cell{f, g}
		sp--
	case opBulkB: // Bn f g x1 … xn → f (g x1 … xn)
		last := sp - 2 - head.index()
		if last < base {
			goto unsaturated
		}
		g := h[s[sp-2]].arg
		root, head = s[last], h[s[sp-1]].arg
		for i := sp - 3; i >= last; i-- {
			h[free] = cell{g, h[s[i]].arg}
			g, free = free, free+1
		}
		h[root] = cell{head, g}
		sp = last + 1
	case opBulkC: // Cn f g x1 … xn → f x1 … xn g
		last := sp - 2 - head.index()
		if last < base {
			goto unsaturated
		}
		f, g := h[s[sp-1]].arg, h[s[sp-2]].arg
		root, head = s[last], f
		for i := sp - 3; i >= last; i-- {
			h[free] = cell{f, h[s[i]].arg}
			s[i+1] = free
			f, free = free, free+1
		}
		h[root] = cell{f, g}
		sp--
	case opStrict, opStrictReady: // STRICT f x → f x
		root = s[sp-2]
		head = h[s[sp-1]].arg
		h[root].fun = head
		sp--
	case opIf: // IF TRUE a b → a, IF FALSE a b → b
		x, sp = h[s[sp-3+int(h[x].arg)]].arg, sp-3
		goto becomeX
	case opCase: // CASE (Ci x1 … xk) a1 … an → ai x1 … xk
		match, con := &m.atoms[head.index()], &m.atoms[y.index()]
		arm, matches := match.armFor(con)
		if arm == 0 {
			goto ruleFails
		}
		y, sp = h[s[sp-1-arm]].arg, sp-match.arity
		if con.arity == 0 || !matches {
			x = y
			goto becomeX
		}
		head = root
		for at, n := root, con.arity; ; at, n, free = free, n-1, free+1 {
			if n == 1 {
				h[at] = cell{y, h[x].arg}
				break
			}
			h[at], x = cell{free, h[x].arg}, h[x].fun
		}
	case opAdd:
		head, x = integer, x+y
		goto binary
	case opSub:
		head, x = integer, x-y
		goto binary
	case opMul:
		head, x = integer, x*y
		goto binary
	case opDiv:
		if y == 0 {
			goto ruleFails
		}
		head, x = integer, ref(int32(x)/int32(y))
		goto binary
	case opRem:
		if y == 0 {
			goto ruleFails
		}
		head, x = integer, ref(int32(x)%int32(y))
		goto binary
	case opEq:
		head, x = boolean, truth(x == y).arg
		goto binary
	case opNe:
		head, x = boolean, truth(x != y).arg
		goto binary
	case opLe:
		head, x = boolean, truth(int32(x) <= int32(y)).arg
		goto binary
	case opLt:
		head, x = boolean, truth(int32(x) < int32(y)).arg
		goto binary
	case opGe:
		head, x = boolean, truth(int32(x) >= int32(y)).arg
		goto binary
	case opGt:
		head, x = boolean, truth(int32(x) > int32(y)).arg
		goto binary
	case opAnd:
		head, x = boolean, h[x].arg&h[y].arg
		goto binary
	case opOr:
		head, x = boolean, h[x].arg|h[y].arg
		goto binary
	case opNeg:
		head, x = integer, -h[x].arg
		goto computed
	case opNot:
		head, x = boolean, h[x].arg^1
		goto computed
	}
	m.touch(root)
	goto unwind

becomeX: // The root, which is s[sp], becomes an indirection.
	if root, x = s[sp], m.follow(h, x); x == root {
		head, why = root, circular
		goto stop
	}
	h[root] = cell{indirection, x}
	m.touch(root)
bypass:
	if head = x; sp > base {
		h[s[sp-1]].fun = x
		m.touch(s[sp-1])
	}
	goto unwind

binary:
	sp--
computed:
	h[s[sp-1]] = cell{head, x}
	if sp-base > 1 {
		goto operands
	}
scalar:
	if base == 0 || s[base-2].op().wants() != head.op() {
		goto evaluated
	}
resume:
	head, sp, base = s[base-2], base-2, int(s[base-1]&^atomBit)
	m.lowWater = min(m.lowWater, base)
	goto operands

unsaturated:
	fuel++
evaluated:
	if base == 0 {
		why = finished
	} else if waiting := s[base-2].op(); waiting == opStrictReady ||
		waiting == opCase && head.op() == opCon && sp-base == m.atoms[head.index()].arity {
		goto resume
	} else {
		why = wrongKind
	}
	goto stop

evaluateX: // The redex waits, and its operand x gets a frame of its own.
	if sp+2 > len(s) {
		why = stackFull
		goto stop
	}
	h[root].fun = blackHole
	if head == strict {
		head = strictReady
	}
	s[sp], s[sp+1] = head, atomBit|ref(base)
	head, sp, base = x, sp+2, sp+2
	goto unwind

ruleFails:
	fuel, why = fuel+1, failed
stop:
	m.head, m.sp, m.base, m.free = head, sp, base, free
	return fuel, why
}
