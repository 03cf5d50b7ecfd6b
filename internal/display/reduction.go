package display

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	reducer "pcflab/amachine/graph"
	"pcflab/internal/display/internal/graph"
	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
	"pcflab/pcf/phrase"
)

// GraphCells is a good bound on the cells of each graph that [Reduction] is given.
const GraphCells = 40

const reductionTitle = "Graph reduction"

// Reduction animates graph reduction, with the spine, the next redex and the
// node just updated marked. Its still image is the first graph.
func Reduction(ctx context.Context, recording *reducer.Recording) Picture {
	snapshots := recording.Snapshots[:min(len(recording.Snapshots), maxGraphFrames)]
	p := Picture{title: reductionTitle, text: reductionText(snapshots), kit: playerKit}
	r := newReel(header{View: "svg", Title: reductionTitle})
	var first, later string
	for i := 0; i < len(snapshots) && !r.full(); i++ {
		s := snapshots[i]
		one := Graph(ctx, s)
		if one.err != nil {
			p.dot = graphOf(snapshots[0]).DOT()
			return p.asText(one.err).WithNote(reductionEnding(recording, len(snapshots)))
		}
		r.add(frame{Step: s.Step, Rule: s.Rule, Says: s.Says, Shows: one.SVG(),
			Allocates: slices.ContainsFunc(s.Nodes, func(n reducer.Node) bool { return n.New })})
		if i == 0 {
			p.scene, p.dot, first = one.scene, one.dot, one.body
		} else if i <= maxStillGraphs && len(later) < 2*maxStillBytes {
			later += noteHTML(rich.Plain(fmt.Sprintf("Step %d. %s", s.Step, s.Says))) + one.body
		}
	}
	if later != "" {
		first += details("The first steps", later, false)
	}
	if r.frames == 0 {
		p.kit = stillKit
	} else {
		p.body = r.html(first)
	}
	return p.WithNote(reductionEnding(recording, r.frames))
}

func reductionEnding(recording *reducer.Recording, shown int) string {
	steps := 0
	if shown > 0 {
		steps = int(recording.Snapshots[shown-1].Step)
	}
	return ending(steps, recording.Cut || shown < len(recording.Snapshots), recording.Value, recording.Err)
}

// Graph draws one moment of a graph reduction.
func Graph(ctx context.Context, s reducer.Snapshot) Picture {
	g := graphOf(s)
	p := Picture{title: g.Title, text: s.String(), dot: g.DOT()}
	drawing, err := g.Draw(ctx)
	if err != nil {
		return p.asText(err).WithNote(foldNote(s))
	}
	// The legend is on top, where it stays put as the graph changes.
	p.scene = graph.Legend()
	p.scene.Title = g.Title
	p.scene.Place(drawing, max(0, (p.scene.W-drawing.W)/2), p.scene.H)
	p.scene = withFootnote(p.scene, foldNote(s), scene.Grey)
	p.text += "\n" + foldNote(s)
	p.body = image(p.scene, g.Title)
	return p
}

func foldNote(s reducer.Snapshot) string {
	switch {
	case s.MoreHidden:
		return "Folded away, far from the redex: at least " + phrase.Plural(s.Hidden, "cell") + "."
	case s.Hidden > 0:
		return "Folded away, far from the redex: " + phrase.Plural(s.Hidden, "cell") + "."
	}
	return ""
}

func graphOf(s reducer.Snapshot) *graph.Graph {
	index := map[int]int{}
	for i, n := range s.Nodes {
		index[n.ID] = i
	}
	heavy := spineEdges(s, index)
	g := &graph.Graph{Title: "The graph after " + phrase.Plural(int(s.Step), "step")}
	for _, n := range s.Nodes {
		edge := func(to int) graph.Edge {
			return graph.Edge{To: index[to], Heavy: heavy[[2]int{n.ID, to}], Dashed: n.Kind == reducer.Indirection}
		}
		var node graph.Node
		switch n.Kind {
		case reducer.Application:
			node = forkNode(edge(n.Fun), edge(n.Arg))
		case reducer.Indirection:
			node = graph.Node{Kind: graph.Boxed, Label: []scene.Run{{Text: "ind", Italic: true}}, Edges: []graph.Edge{edge(n.Arg)}}
		case reducer.Folded:
			node = graph.Node{Kind: graph.Folded, Label: []scene.Run{{Text: "…"}}}
		case reducer.Atom:
			node = atomNode(n.Label)
		}
		if slices.Contains(s.Redex, n.ID) {
			node.Mark = graph.Redex
		} else if slices.Contains(s.Spine, n.ID) {
			node.Mark = graph.Spine
		}
		node.Tag, node.New, node.Updated = shortLabel(n.Name), n.New, n.ID == s.Updated
		g.Nodes = append(g.Nodes, node)
	}
	return g
}

// spineEdges is the edges, as pairs of IDs, that lead down the spine. Where an
// operand is being evaluated, the way to it starts at a node higher up and may
// pass through indirections.
func spineEdges(s reducer.Snapshot, index map[int]int) map[[2]int]bool {
	edges := map[[2]int]bool{}
	var join func(from, by, to, hops int) bool
	join = func(from, by, to, hops int) bool {
		next := s.Nodes[index[by]]
		if by == to || by != 0 && hops > 0 && next.Kind == reducer.Indirection && join(by, next.Arg, to, hops-1) {
			edges[[2]int{from, by}] = true
			return true
		}
		return false
	}
	const mostHops = 4
	for i, to := range s.Spine {
		for _, from := range slices.Backward(s.Spine[:i]) {
			if n := s.Nodes[index[from]]; join(from, n.Fun, to, mostHops) || join(from, n.Arg, to, mostHops) {
				break
			}
		}
	}
	return edges
}

func reductionText(snapshots []reducer.Snapshot) string {
	t := table{columns: []Column{{"step", Number}, {"rule", Prose}, {"graph", Verbatim}}}
	size := 0
	for i, s := range snapshots {
		if i > maxTextSteps || size > maxStillBytes {
			return fmt.Sprintf("%s\nThis table is cut after step %d.", t.text(), snapshots[i-1].Step)
		}
		step, rule := strconv.FormatInt(s.Step, 10), s.Rule
		for equation := range strings.SplitSeq(strings.TrimSpace(s.String()+"\n"+foldNote(s)), "\n") {
			t.rows = append(t.rows, []rich.Text{rich.Plain(step), rich.Plain(rule), rich.Plain(equation)})
			step, rule, size = "", "", size+len(equation)
		}
	}
	return t.text()
}
