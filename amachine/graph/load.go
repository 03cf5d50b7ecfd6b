package graph

import (
	"fmt"

	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/ski"
)

// An atomInfo is what does not fit in the ref of an atom.
type atomInfo struct {
	term  ski.Term
	arity int
	data  *value.DataType // of a constructor or a CASE
	tag   int             // of a constructor
	// A CASE's arms are numbered from 1, and 0 is none.
	arms      []int32 // by tag, from firstTag on
	firstTag  int
	otherwise int
}

// armFor is the arm of a CASE that takes con, and whether that names it.
func (c *atomInfo) armFor(con *atomInfo) (arm int, named bool) {
	if con.data != c.data {
		return 0, false
	}
	if i := uint(con.tag - c.firstTag); i < uint(len(c.arms)) && c.arms[i] != 0 {
		return int(c.arms[i]), true
	}
	return c.otherwise, false
}

var (
	plainOpcodes = [...]opcode{
		ski.S: opS, ski.K: opK, ski.I: opI, ski.Y: opY, ski.Strict: opStrict, ski.B: opB, ski.C: opC, ski.W: opW,
		ski.SPrime: opSPrime, ski.BStar: opBStar, ski.CPrime: opCPrime,
	}
	bulkOpcodes = [...]opcode{ski.S: opBulkS, ski.B: opBulkB, ski.C: opBulkC}
)

// load stores a program as a graph. The root of definition i is cell firstCell + i.
func load(p *ski.Program, meter *budget.Meter, nursery int) (*machine, error) {
	meter.OwnHeap()
	m := &machine{program: p, meter: meter, nursery: nursery, leastNursery: nursery, head: caller}
	l := loader{machine: m, cells: make(cells, firstCell+len(p.Defs)), known: map[ski.Term]ref{}}
	m.reserve = 3 // for S'
	for i, def := range p.Defs {
		root := l.root(def.Body)
		l.cells[firstCell+i] = root
	}
	for _, def := range entries(p) {
		l.refTo(def)
	}
	if l.stray != nil {
		return nil, fmt.Errorf("the definition %s is not at its Index in the program's Defs", l.stray.Name)
	}
	m.holdEntries()
	m.setStack(firstStack)
	m.stack[0], m.stack[1] = caller, atomBit|scannedBit
	m.sp, m.base = frameHeader, frameHeader
	size, most := len(l.cells), m.maxCells(len(m.stack))
	if size+2*m.reserve > most {
		return nil, m.outOfMemory()
	}
	m.heap, m.old, m.free, m.counted = l.cells, firstCell, ref(size), ref(size)
	m.setLimit(most)
	return m, nil
}

type loader struct {
	*machine
	cells cells
	known map[ski.Term]ref // atoms
	stray *ski.Def         // one that is not the program's
}

// refTo is the root of a definition. A program can be put together by hand, and the
// inner loop trusts every ref.
func (l *loader) refTo(def *ski.Def) ref {
	if defs := l.program.Defs; def.Index < 0 || def.Index >= len(defs) || defs[def.Index] != def {
		l.stray = def
	}
	return ref(firstCell + def.Index)
}

// root is a cell whose value is t.
func (l *loader) root(t ski.Term) cell {
	switch t := t.(type) {
	case *ski.App:
		return cell{l.store(t.Fun), l.store(t.Arg)}
	case ski.Int:
		return number(int32(t))
	case ski.Bool:
		return truth(bool(t))
	case *ski.Def: // not an indirection, as those must never form a cycle
		return cell{l.store(ski.I), l.store(t)}
	}
	return cell{indirection, l.store(t)}
}

func (l *loader) store(t ski.Term) ref {
	switch t := t.(type) {
	case *ski.App, ski.Int, ski.Bool:
		root := l.root(t)
		l.cells = append(l.cells, root)
		return ref(len(l.cells) - 1)
	case *ski.Def:
		return l.refTo(t)
	case ski.Comb:
		return atom(plainOpcodes[t], 0)
	case ski.Bulk:
		l.reserve = max(l.reserve, 2*t.N)
		return atom(bulkOpcodes[t.Comb], t.N)
	}
	r, ok := l.known[t]
	if !ok {
		r = l.newAtom(t)
		l.known[t] = r
	}
	return r
}

func (l *loader) newAtom(t ski.Term) ref {
	info := atomInfo{term: t, arity: ski.Arity(t)}
	var op opcode
	var operands ref
	switch t := t.(type) {
	case *ski.Prim:
		op, operands = operators[t.Op], integerBit
		if t.Op.Operand() == value.Bool {
			operands = booleanBit
		}
	case *ski.If:
		op, operands = opIf, booleanBit
	case *ski.Case:
		op = opCase
		info.tabulate(t)
	case ski.Con:
		op, info.data, info.tag = opCon, t.Type, t.Tag
		l.widest, l.reserve = max(l.widest, t.Arity), max(l.reserve, t.Arity)
	case ski.Const:
		op = opConst
	case *ski.Fail:
		op = opFail
	}
	l.atoms = append(l.atoms, info)
	return atom(op, len(l.atoms)-1) | operands
}

func (c *atomInfo) tabulate(match *ski.Case) {
	first, last := match.Cons[0].Tag, match.Cons[0].Tag
	for _, con := range match.Cons {
		first, last = min(first, con.Tag), max(last, con.Tag)
	}
	c.data, c.firstTag, c.arms = match.Cons[0].Type, first, make([]int32, last-first+1)
	for i, con := range match.Cons {
		c.arms[con.Tag-first] = int32(i + 1)
	}
	if match.Default {
		c.otherwise = len(match.Cons) + 1
	}
}

// term is the combinator that an atom stands for.
func (m *machine) term(atom ref) ski.Term {
	op := atom.op()
	if op == opStrictReady {
		return ski.Strict
	}
	for c, code := range plainOpcodes {
		if code == op {
			return ski.Comb(c)
		}
	}
	for c, code := range bulkOpcodes {
		if code == op {
			return ski.Bulk{Comb: ski.Comb(c), N: atom.index()}
		}
	}
	return m.atoms[atom.index()].term
}
