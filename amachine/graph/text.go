package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf/phrase"
)

func (m *machine) State() amachine.State {
	const maxCells = 120
	s := m.snapshot(maxCells)
	w := newWriter(&s)
	parts := []amachine.Part{{Name: "Graph", Items: w.equations()}, {Name: "Redex"}}
	if len(s.Redex) > 0 {
		parts[1].Items = []string{w.redex()}
	}
	return amachine.State{Parts: parts}
}

// String writes the graph as equations, one on each line. A node that is shared, or is on a
// cycle, has an equation of its own under a name such as @12; what is folded is "…".
func (s Snapshot) String() string {
	if len(s.Nodes) == 0 {
		return ""
	}
	return strings.Join(newWriter(&s).equations(), "\n")
}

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

// A writer turns a snapshot into text.
type writer struct {
	*Snapshot
	places map[int]int // of each ID in Nodes
	names  []string    // by place: what stands for a node that has an equation, or ""
	root   int         // the place of the node that Root leads to
	out    []byte
}

func newWriter(s *Snapshot) *writer {
	w := &writer{Snapshot: s, places: make(map[int]int, len(s.Nodes)), names: make([]string, len(s.Nodes))}
	for i := range s.Nodes {
		w.places[s.Nodes[i].ID], w.names[i] = i, s.Nodes[i].Name
	}
	w.root = w.target(s.Root)
	w.names[w.root] = cmp.Or(w.names[w.root], w.names[w.places[s.Root]])
	uses := make([]int, len(s.Nodes))
	uses[w.root] = 2 // it has an equation in any case
	for i := range s.Nodes {
		if node := &s.Nodes[i]; node.Kind == Application {
			uses[w.target(node.Fun)]++
			uses[w.target(node.Arg)]++
		}
	}
	for i, n := range uses {
		if n > 1 && w.names[i] == "" && s.Nodes[i].Kind == Application {
			w.names[i] = "@" + strconv.Itoa(s.Nodes[i].ID)
		}
	}
	return w
}

// target is the place of a node. It skips indirections, which text has no use for.
func (w *writer) target(id int) int {
	place := w.places[id]
	for w.Nodes[place].Kind == Indirection {
		place = w.places[w.Nodes[place].Arg]
	}
	return place
}

func (w *writer) equations() []string {
	lines := []string{w.equation(w.root)}
	for place, name := range w.names {
		if name != "" && place != w.root && w.Nodes[place].Kind == Application {
			lines = append(lines, w.equation(place))
		}
	}
	if w.MoreHidden {
		lines = append(lines, "… stands for "+phrase.Plural(w.Hidden, "cell")+" or more")
	} else if w.Hidden > 0 {
		lines = append(lines, "… stands for "+phrase.Plural(w.Hidden, "cell"))
	}
	return lines
}

func (w *writer) equation(place int) string {
	if name := w.names[place]; name != "" {
		w.write(name, " = ")
	}
	w.body(place)
	return w.line()
}

// redex is written out along its spine, whatever is shared there.
func (w *writer) redex() string {
	w.use(w.Redex[len(w.Redex)-1], false)
	for _, id := range slices.Backward(w.Redex[:len(w.Redex)-1]) {
		if node := &w.Nodes[w.places[id]]; node.Kind == Application {
			w.write(" ")
			w.use(node.Arg, true)
		}
	}
	return w.line()
}

func (w *writer) body(place int) {
	switch node := &w.Nodes[place]; node.Kind {
	case Application:
		w.use(node.Fun, false)
		w.write(" ")
		w.use(node.Arg, true)
	case Folded:
		w.write("…")
	default:
		w.write(node.Label)
	}
}

func (w *writer) use(id int, isArgument bool) {
	place := w.target(id)
	switch node := &w.Nodes[place]; {
	case w.names[place] != "" && node.Kind != Atom:
		w.write(w.names[place])
	case isArgument && (node.Kind == Application || strings.HasPrefix(node.Label, "-")):
		w.write("(")
		w.body(place)
		w.write(")")
	default:
		w.body(place)
	}
}

func (w *writer) write(parts ...string) {
	for _, part := range parts {
		w.out = append(w.out, part...)
	}
}

// line takes what has been written.
func (w *writer) line() string {
	text := string(w.out)
	w.out = w.out[:0]
	return text
}
