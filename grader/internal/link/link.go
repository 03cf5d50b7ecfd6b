package link

import (
	"cmp"
	"context"
	"slices"
	"time"

	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
)

// A Node is a declaration once it is linked and checked.
type Node struct {
	Decl  *Decl
	Item  syntax.Item // as checked; nil if there is a Fault
	Uses  []*Node
	Fault *Fault // its own, or that of something it uses

	// Answers reports whether it is, or uses, something that students write.
	Answers bool

	lowest, order int // for finding groups that use each other
	done          bool
}

// A Fault is why a declaration cannot be used.
type Fault struct {
	Decl    *Decl  // where the error is, or nil
	Err     error  // nil if Missing is set; with no Decl, the clock ran out
	Missing string // an answer that is absent or still the stub
}

// A Reading settles which of a student's repeated declarations count.
type Reading struct {
	LastCounts bool           // the last in the file, not the last above the use
	Faulty     map[*Decl]bool // those to pass over, where there is another
	RunStubs   bool           // a stub is an answer like any other
}

// A Linker links one student's work. It is not for use across goroutines.
type Linker struct {
	// Ambiguous reports whether a later declaration was passed over for one above a use.
	Ambiguous bool

	master  Decls
	work    *Work // nil for the master's own solution
	reading Reading
	shared  map[*Decl]*Node
	nodes   map[*Decl]*Node
	best    Decls
	stack   []*Node
	all     []*Node
	byItem  map[syntax.Item]*Node

	ctx       context.Context // of a student's linker
	typeParts int
}

// Solution links the master with its own answers.
func Solution(master Decls) *Linker {
	return &Linker{master: master, nodes: map[*Decl]*Node{}, byItem: map[syntax.Item]*Node{}}
}

// For links a student's work. Given code that uses no answer is not checked
// again, but taken from l, which must not link anything more.
func (l *Linker) For(ctx context.Context, work *Work, reading Reading) *Linker {
	student := Solution(l.master)
	student.work, student.reading, student.shared, student.best = work, reading, l.nodes, Decls{}
	student.ctx = ctx
	return student
}

// Scope is a scope in which the names mean what they do to a test at a place in
// the master. The optional names are left out if they are missing or faulty.
func (l *Linker) Scope(at Place, needs, optional []string) (*pcf.Scope, []*Node, *Fault) {
	var uses []*Node
	for i, name := range slices.Concat(needs, optional) {
		node, fault := l.Lookup(name, at)
		if fault == nil {
			uses = append(uses, node)
		} else if i < len(needs) {
			return nil, nil, fault
		}
	}
	return scopeOf(uses, false), uses, nil
}

// Lookup is what a name means to a test at a place in the master.
func (l *Linker) Lookup(name string, at Place) (*Node, *Fault) {
	d := l.fromMaster(name, at, nil)
	if fault := l.missing(d, name); fault != nil {
		return nil, fault
	}
	node := l.Node(d)
	return node, node.Fault
}

func (l *Linker) missing(d *Decl, name string) *Fault {
	if d == nil || d.Stub && !l.reading.RunStubs {
		return &Fault{Decl: d, Missing: name}
	}
	return nil
}

// Node links and checks a declaration, and all that it needs.
func (l *Linker) Node(d *Decl) *Node {
	if d.Copy != nil {
		d = d.Copy
	}
	if node := l.nodes[d]; node != nil {
		return node
	}
	if node := l.shared[d]; node != nil && !node.Answers {
		l.byItem[node.Item] = node
		return node
	}
	// This is Tarjan's algorithm: a group that uses itself is checked as one.
	node := &Node{Decl: d, order: len(l.all), lowest: len(l.all), Answers: d.Role == Student || d.Role == Answer}
	l.nodes[d], l.all = node, append(l.all, node)
	bottom := len(l.stack)
	l.stack = append(l.stack, node)
	for _, name := range d.Needs {
		if used := l.use(node, name); used != nil {
			if node.Uses = append(node.Uses, used); !used.done {
				node.lowest = min(node.lowest, used.lowest)
			}
		}
	}
	if node.lowest == node.order {
		l.check(l.stack[bottom:])
		l.stack = l.stack[:bottom]
	}
	return node
}

func (l *Linker) use(node *Node, name string) *Node {
	if node.Decl.Role == Student {
		if d := l.fromStudent(name, node.Decl); d != nil {
			return l.Node(d)
		}
		return nil // the checker will say so, and where
	}
	d := l.fromMaster(name, node.Decl.Place, node.Decl)
	if d == nil && l.work == nil {
		node.Answers = true // a master may lack its solution
		return nil
	}
	if fault := l.missing(d, name); fault != nil {
		node.Fault = cmp.Or(node.Fault, fault)
		return nil
	}
	return l.Node(d)
}

func (l *Linker) check(group []*Node) {
	slices.SortStableFunc(group, func(a, b *Node) int { return a.Decl.Place.Compare(b.Decl.Place) })
	var outside []*Node
	var fault *Fault
	answers, students := false, true
	for _, node := range group {
		fault, answers, students = cmp.Or(fault, node.Fault), answers || node.Answers, students && node.Decl.Role == Student
		for _, used := range node.Uses {
			if used.done {
				outside, fault, answers = append(outside, used), cmp.Or(fault, used.Fault), answers || used.Answers
			}
		}
	}
	if fault == nil {
		fault = l.checkItems(group, scopeOf(outside, students))
	}
	for _, node := range group {
		node.done, node.Fault, node.Answers = true, fault, answers
	}
}

func (l *Linker) checkItems(group []*Node, scope *pcf.Scope) *Fault {
	if fault := l.exhausted(group[0].Decl); fault != nil {
		return fault
	}
	start, items := time.Now(), make([]syntax.Item, len(group))
	for i, node := range group {
		items[i] = node.Decl.Item
	}
	unit := scope.Check(items)
	l.charge(unit.Items, start)
	if err := unit.Err(); err != nil {
		first := err.(diag.List)[0].Span //nolint:errorlint // Err is a List or nil
		culprit := slices.IndexFunc(items, func(item syntax.Item) bool { return item.Where().Contains(first) })
		return &Fault{Decl: group[max(culprit, 0)].Decl, Err: err}
	}
	for i, node := range group {
		node.Item, l.byItem[unit.Items[i]] = unit.Items[i], node
	}
	return nil
}

// scopeOf binds some nodes. Where two data types share a constructor's name,
// the asking side's wins, and then the later one.
func scopeOf(nodes []*Node, forStudent bool) *pcf.Scope {
	side := func(n *Node) int {
		if (n.Decl.Role == Student) == forStudent {
			return 1
		}
		return 0
	}
	items := make([]syntax.Item, len(nodes))
	for i, node := range slices.SortedStableFunc(slices.Values(nodes), func(a, b *Node) int {
		return cmp.Or(side(a)-side(b), a.Decl.Place.Compare(b.Decl.Place))
	}) {
		items[i] = node.Item
	}
	return new(pcf.Scope).With(items...)
}

// Nodes is everything that has been linked so far, in the order it was asked for.
func (l *Linker) Nodes() []*Node { return l.all }

// IsGiven reports whether a checked definition is the instructor's and no answer.
func (l *Linker) IsGiven(def *syntax.Def) bool {
	node := l.byItem[def]
	return node == nil || node.Decl.Role == Given || node.Decl.Role == Hidden
}
