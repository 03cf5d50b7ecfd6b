package graph

import (
	"fmt"
	"strconv"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf/phrase"
)

func (m *machine) State() amachine.State {
	const maxCells = 120
	s := m.snapshot(maxCells)
	w := newWriter(&s)
	parts := []amachine.Part{{Name: "graph", Items: w.equations()}, {Name: "redex"}}
	if len(s.Redex) > 0 {
		parts[1].Items = []string{w.redex()}
	}
	return amachine.State{Parts: parts}
}

// String writes the graph as equations, one on each line. A node that is shared, or is on a
// cycle, has an equation of its own under a name such as @12; what is folded is "…".
func (s Snapshot) String() string { return strings.Join(newWriter(&s).equations(), "\n") }

// String writes each step's number and rule beside the graph after it, and then the value.
// A definition that a step left as it was is not repeated. It leaves out Err.
func (r *Recording) String() string {
	var out strings.Builder
	before := map[string]bool{}
	for _, s := range r.Snapshots {
		w := newWriter(&s)
		margin, now := fmt.Sprintf("%d  %s", s.Step, s.Rule), map[string]bool{}
		for i, line := range w.equations() {
			if now[line] = true; i == 0 || !before[line] || strings.HasPrefix(line, "@") {
				fmt.Fprintf(&out, "%-12s %s\n", margin, line)
				margin = ""
			}
		}
		before = now
	}
	if r.Cut {
		out.WriteString("… cut here\n")
	} else if r.Value != "" {
		fmt.Fprintf(&out, "%-12s %s\n", "value", r.Value)
	}
	return out.String()
}

type writer struct {
	*Snapshot
	nodes map[int]Node
	uses  map[int]int
}

func newWriter(s *Snapshot) *writer {
	w := &writer{s, map[int]Node{}, map[int]int{}}
	for _, node := range s.Nodes {
		w.nodes[node.ID] = node
	}
	for _, node := range s.Nodes {
		if node.Kind == Application {
			w.uses[w.target(node.Fun).ID]++
			w.uses[w.target(node.Arg).ID]++
		}
	}
	// The root is written as the node that it leads to.
	root := w.target(s.Root)
	if w.uses[root.ID] += 2; root.Name == "" {
		root.Name = w.nodes[s.Root].Name
		w.nodes[root.ID] = root
	}
	return w
}

// target skips indirections, which text has no use for.
func (w *writer) target(id int) Node {
	node := w.nodes[id]
	for node.Kind == Indirection {
		node = w.nodes[node.Arg]
	}
	return node
}

// name is what stands for a node that has an equation, or "".
func (w *writer) name(node Node) string {
	if node.Name == "" && node.Kind == Application && w.uses[node.ID] > 1 {
		return "@" + strconv.Itoa(node.ID)
	}
	return node.Name
}

func (w *writer) equations() []string {
	root := w.target(w.Root)
	lines := []string{w.equation(root)}
	for _, node := range w.Nodes {
		if node.Kind == Application && node.ID != root.ID && w.name(node) != "" {
			lines = append(lines, w.equation(node))
		}
	}
	if w.MoreHidden {
		lines = append(lines, fmt.Sprintf("… stands for %s cells or more", phrase.Count(w.Hidden)))
	} else if w.Hidden > 0 {
		lines = append(lines, fmt.Sprintf("… stands for %s cells", phrase.Count(w.Hidden)))
	}
	return lines
}

func (w *writer) equation(node Node) string {
	if name := w.name(node); name != "" {
		return name + " = " + w.body(node)
	}
	return w.body(node)
}

func (w *writer) body(node Node) string {
	switch node.Kind {
	case Application:
		return w.use(node.Fun, false) + " " + w.use(node.Arg, true)
	case Folded:
		return "…"
	}
	return node.Label
}

func (w *writer) use(id int, isArgument bool) string {
	node := w.target(id)
	if name := w.name(node); name != "" && node.Kind != Atom {
		return name
	}
	if isArgument && (node.Kind == Application || strings.HasPrefix(node.Label, "-")) {
		return "(" + w.body(node) + ")"
	}
	return w.body(node)
}

// redex is written out along its spine, whatever is shared there.
func (w *writer) redex() string {
	text := w.use(w.Redex[len(w.Redex)-1], false)
	for i := len(w.Redex) - 2; i >= 0; i-- {
		if node := w.nodes[w.Redex[i]]; node.Kind == Application {
			text += " " + w.use(node.Arg, true)
		}
	}
	return text
}
