package graph

import (
	"cmp"
	"slices"

	"pcflab/translate/ski"
)

// maxCounted is where [Snapshot.Hidden] stops counting.
const maxCounted = 2_000

// A Snapshot is the graph between two steps: it shows what the last did and what the next will take.
type Snapshot struct {
	Step int64  // steps made so far
	Rule string // of the step just made, or "" where the machine starts on a term or a field
	Says string // a sentence on that
	Next string // the combinator of the next step, or "" if the term is evaluated or has failed

	Nodes   []Node // each before those that are first reached through it
	Root    int    // the ID from which all of them are reached
	Spine   []int  // from the top down to the head, and on through each operand being evaluated
	Redex   []int  // the end of Spine that the next step takes, its root first
	Updated int    // the root that the last step overwrote, or 0

	Hidden     int  // cells that are folded away, below Folded nodes or above Root
	MoreHidden bool // the count stopped at Hidden, and there may be more
}

// A Node is a cell of the graph, or an atom in one.
type Node struct {
	ID    int // never 0, and the same from one snapshot to the next
	Kind  NodeKind
	Label string // of an Atom
	Name  string // of the definition whose root this is, if any
	// Fun and Arg are the IDs of the two sides of an Application. An Indirection leads to Arg.
	Fun, Arg int
	New      bool // made by the last step
	Waiting  bool // the root of a redex whose operand is being evaluated: a black hole
}

// NodeKind tells nodes apart.
type NodeKind uint8

// The kinds of [Node].
const (
	Application NodeKind = iota
	Atom                 // a combinator, a constant or a constructor
	Indirection          // a root that was overwritten with another node
	Folded               // stands for all that is below it
)

// A view is the graph as it is drawn. In it a black hole still has its left side, a chain
// of indirections is one, and the spine still passes through one that the last step made.
type view struct {
	*machine
	funs    map[ref]ref
	waiting map[ref]bool
	spine   []ref // the cells of the newest part of the stack
}

func (m *machine) view(maxSpine int) *view {
	v := &view{machine: m, funs: map[ref]ref{}, waiting: map[ref]bool{}}
	bypassed := m.last.parent != 0 && m.heap.isIndirection(m.last.root)
	if bypassed && m.heap[m.last.parent].fun == m.heap[m.last.root].arg {
		v.funs[m.last.parent] = m.last.root
	}
	for i := max(0, m.sp-maxSpine); i < m.sp; i++ {
		r, below := m.stack[i], m.head
		if !r.isCell() {
			continue
		}
		if i+1 < m.sp {
			below = m.stack[i+1]
		}
		v.spine = append(v.spine, r)
		if _, ok := v.funs[r]; ok {
			v.spine = append(v.spine, m.last.root)
		} else if m.heap[r].fun == blackHole && below != blackHole {
			v.funs[r], v.waiting[r] = below, true
		}
	}
	return v
}

func (v *view) cell(r ref) cell {
	c := v.heap[r]
	if c.fun == blackHole || r == v.last.parent {
		c.fun = cmp.Or(v.funs[r], c.fun)
	}
	for c.fun == indirection && c.arg != v.last.root && v.heap.isIndirection(c.arg) {
		c.arg = v.heap[c.arg].arg
	}
	return c
}

// A cellSet is a set of cells that is quick to fill and to empty, however large the heap is.
type cellSet struct {
	has   []bool
	cells []ref // in the order in which they came
}

// reset empties the set, and makes room for the cells below end.
func (s *cellSet) reset(end ref) {
	for _, r := range s.cells {
		s.has[r] = false
	}
	s.has, s.cells = append(s.has, make([]bool, max(0, int(end)-len(s.has)))...), s.cells[:0]
}

func (s *cellSet) add(r ref) {
	if r.isCell() && !s.has[r] {
		s.has[r], s.cells = true, append(s.cells, r)
	}
}

func (s *cellSet) contains(r ref) bool { return r.isCell() && s.has[r] }

// reach makes v.shown at most limit cells that can be reached from the seeds, the nearest first.
func (v *view) reach(limit int, seeds ...[]ref) {
	found := &v.shown
	found.reset(v.free)
	add := func(r ref) {
		if len(found.cells) < limit {
			found.add(r)
		}
	}
	for _, some := range seeds {
		for i := 0; i < len(some) && len(found.cells) < limit; i++ {
			found.add(some[i])
		}
	}
	for i := 0; i < len(found.cells) && len(found.cells) < limit; i++ {
		if c := v.cell(found.cells[i]); c.holdsRef() {
			add(c.fun)
			add(c.arg)
		}
	}
}

// snapshot shows about maxCells cells at most. If there are more, it keeps those nearest the redex.
func (m *machine) snapshot(maxCells int) Snapshot {
	hasRedex := m.settle()
	v := m.view(4 * maxCells) // at least one in three entries is a cell
	root := m.top
	if root == 0 { // a collection has moved it
		root = append(v.spine, m.head)[0]
	}
	limit := 4*maxCells + maxCounted
	v.reach(limit, []ref{root}, m.stack[max(0, m.sp-3*limit):m.sp])
	all := len(m.shown.cells)
	if all > maxCells {
		root = v.focus(root, maxCells)
	}
	m.drawn.reset(m.free)
	d := drawing{view: v, nodes: make([]Node, 0, 2*len(m.shown.cells)+1)}
	s := Snapshot{Root: d.draw(root, -1)}
	s.Nodes, s.Hidden, s.Spine = d.nodes, min(all-d.cells, maxCounted), d.spineIDs()
	s.MoreHidden = s.Hidden == maxCounted
	if hasRedex {
		s.Next, s.Redex = ruleName(m.term(m.head)), m.redex(s.Spine)
	}
	if d.drawn.contains(m.last.root) {
		s.Updated = int(m.last.root)
	}
	return s
}

// focus chooses the cells to show of a large graph, and returns the root that they hang from.
func (v *view) focus(root ref, maxCells int) ref {
	// The spine is cut above a waiting redex or in the newest frame, where all below is connected.
	if cut := len(v.spine) - (maxCells+1)/2; cut > 0 {
		if i := slices.IndexFunc(v.spine[cut:], func(r ref) bool { return v.waiting[r] }); i >= 0 {
			cut += i
		} else {
			cut = max(cut, len(v.spine)-(v.sp-v.base))
		}
		v.spine = v.spine[cut:]
	}
	if len(v.spine) > 0 && !slices.Contains(v.chain(root), v.spine[0]) {
		root = v.spine[0]
	}
	seeds := v.chain(root)
	for _, r := range v.spine {
		seeds = append(seeds, r)
		if c := v.cell(r); c.holdsRef() && v.heap.isIndirection(c.arg) {
			seeds = append(seeds, v.chain(c.arg)...)
		}
	}
	slices.Reverse(seeds)
	v.reach(max(maxCells, len(seeds)), seeds)
	return root
}

// chain is r and the cells that it leads to through indirections.
func (v *view) chain(r ref) []ref {
	if v.heap.isIndirection(r) {
		return append([]ref{r}, v.chain(v.cell(r).arg)...)
	}
	return []ref{r}
}

func (d *drawing) spineIDs() (ids []int) {
	for _, r := range d.spine {
		if d.drawn.contains(r) {
			ids = append(ids, int(r))
			if c := d.cell(r); !c.fun.isCell() && c.holdsRef() && c.fun != indirection {
				ids = append(ids, funID(r))
			}
		}
	}
	return ids
}

// redex is the end of the spine, from the root of the next redex on.
func (m *machine) redex(spine []int) []int {
	root := int(m.stack[m.sp-ski.Arity(m.term(m.head))])
	for i, id := range slices.Backward(spine) {
		if id == root {
			return spine[i:]
		}
	}
	return spine
}

// An atom has no cell, so it takes its ID from the side of the cell that holds it.
func funID(r ref) int { return -2 * int(r) }
func argID(r ref) int { return -2*int(r) - 1 }

type drawing struct {
	*view
	nodes []Node
	cells int
}

// draw adds the node of r, unless it is there, and returns its ID.
func (d *drawing) draw(r ref, atomID int) int {
	if d.drawn.contains(r) {
		return int(r)
	}
	if !r.isCell() {
		d.nodes = append(d.nodes, Node{ID: atomID, Kind: Atom, Label: d.label(r)})
		return atomID
	}
	d.drawn.add(r)
	c, at := d.cell(r), len(d.nodes)
	node := Node{ID: int(r), New: d.last.root != 0 && r >= d.last.firstNew, Waiting: d.waiting[r]}
	if !d.hasMoved && int(r) < firstCell+len(d.program.Defs) {
		node.Name = d.program.Defs[r-firstCell].Name
	}
	d.nodes = append(d.nodes, node)
	d.cells++
	switch {
	case c.fun == integer:
		node.Kind, node.Label = Atom, ski.Int(c.arg).String()
	case c.fun == boolean:
		node.Kind, node.Label = Atom, ski.Bool(c.arg != 0).String()
	case !d.shown.contains(r):
		node.Kind = Folded
		d.cells--
	case c.fun == indirection:
		node.Kind, node.Arg = Indirection, d.draw(c.arg, argID(r))
	default:
		node.Fun = d.draw(c.fun, funID(r))
		node.Arg = d.draw(c.arg, argID(r))
	}
	d.nodes[at] = node
	return node.ID
}

func (d *drawing) label(atom ref) string {
	if d.labels == nil {
		d.labels = map[ref]string{blackHole: "●"}
	}
	if d.labels[atom] == "" { // that of a CASE can be long, so all the snapshots share it
		d.labels[atom] = d.term(atom).String()
	}
	return d.labels[atom]
}
