// Package graph draws trees and graphs. Graphviz places the nodes and routes
// the edges; the look is ours, so that it matches the other pictures.
package graph

import (
	"fmt"
	"math"
	"strings"

	"pcflab/internal/draw"
	"pcflab/internal/draw/scene"
)

// A Kind is the shape of a node.
type Kind uint8

// The kinds of node.
const (
	Fork      Kind = iota // an application: a circle
	Leaf                  // a combinator or a constant: its bare name
	Boxed                 // a named term or a constructor
	Folded                // a part that is not drawn: a dashed box
	Judgement             // a box with the rule's name over its text
)

// A Mark picks a node out, by its outline as well as by its colour.
type Mark uint8

// The marks.
const (
	Unmarked Mark = iota
	Spine         // a heavy outline
	Redex         // a square around it
	Failed        // a heavy, dashed outline
)

// A Node is a vertex with its edges, in order from left to right.
type Node struct {
	Kind    Kind
	Mark    Mark
	Updated bool // ringed
	New     bool // has a plus sign
	Label   []scene.Run
	Tag     string // a small note beside the node, or a judgement's rule
	Edges   []Edge

	tagLeft bool // set once the layout is known
}

// An Edge leads to a node, by its index.
type Edge struct {
	To     int
	Heavy  bool // on the spine
	Dashed bool
}

// A Graph has its root first.
type Graph struct {
	Title   string
	Nodes   []Node
	Tree    bool // nothing is shared, so edges are straight and need no arrowheads
	Upwards bool // the root is at the bottom
}

const (
	labelSize = 15
	tagSize   = 11
)

func (n Node) label() scene.Label {
	return scene.Label{Size: labelSize, Face: scene.Serif, Centred: true, Runs: n.Label}
}

func (n Node) text() string {
	var b strings.Builder
	for _, run := range n.Label {
		b.WriteString(run.Text)
	}
	return b.String()
}

func (n Node) tag() scene.Label {
	return scene.Label{Size: tagSize, Runs: []scene.Run{{Text: n.Tag, Ink: scene.Blue}}}
}

func (n Node) size() (w, h float64) {
	switch n.Kind {
	case Fork:
		return 22, 22
	case Judgement:
		return math.Ceil(max(n.label().Width(), n.tag().Width())) + 16, 40
	}
	return max(22, math.Ceil(n.label().Width())+10), 22
}

func (n Node) isBare() bool { return n.Kind == Leaf && n.Mark == Unmarked && !n.Updated }

func (n Node) shape() string {
	if n.Kind == Fork {
		return "circle"
	}
	return "box"
}

// source is the graph in DOT. A node is named n and its index, and the function gives its attributes.
func (g *Graph) source(settings string, balanced bool, node func(Node) string, edge func(i int, e Edge) string) string {
	var b strings.Builder
	direction, spacing := "TB", "nodesep=0.14, ranksep=0.24"
	if !g.Tree {
		spacing = "nodesep=0.18, ranksep=0.32" // room for arrowheads and rings
	}
	if g.Upwards {
		direction = "BT"
	}
	fmt.Fprintf(&b, "digraph {\n  graph [ordering=out, rankdir=%s, %s];\n  %s\n", direction, spacing, settings)
	for i, n := range g.Nodes {
		fmt.Fprintf(&b, "  n%d [%s];\n", i, node(n))
	}
	for i, n := range g.Nodes {
		for j, e := range n.Edges {
			if balanced && j == 1 && len(n.Edges) == 2 {
				// An unseen middle child keeps a fork over the gap between its two sides.
				fmt.Fprintf(&b, "  m%d [style=invis, label=\"\", shape=point, width=0.01];\n  n%[1]d -> m%[1]d [style=invis, weight=4];\n", i)
			}
			fmt.Fprintf(&b, "  n%d -> n%d [%s];\n", i, e.To, g.port(n, j)+edge(j, e))
		}
	}
	return b.String() + "}\n"
}

// port makes the function leave a fork on the left and the argument on the right, wherever they lie.
func (g *Graph) port(n Node, i int) string {
	if g.Tree || n.Kind != Fork {
		return ""
	}
	return [...]string{"tailport=sw, ", "tailport=se, "}[i%2]
}

// Skeleton is the DOT that pcf-draw lays out. It has the sizes of the nodes but
// no user's text, and an edge's colour is its position among its siblings.
func (g *Graph) Skeleton() string {
	settings := `node [label="", fixedsize=true]; edge [arrowhead=none];`
	if g.Tree {
		settings += " splines=false;"
	}
	return g.source(settings, !g.Upwards,
		func(n Node) string {
			w, h := n.size()
			return fmt.Sprintf("shape=%s, width=%.3f, height=%.3f", n.shape(), w/draw.PixelsPerInch, h/draw.PixelsPerInch)
		},
		func(i int, _ Edge) string { return "color=" + quote(edgeColour(i)) })
}

func edgeColour(i int) string { return fmt.Sprintf("#%06x", i) }

// DOT is the graph for Graphviz's own tools.
func (g *Graph) DOT() string {
	settings := "node [width=0.3, height=0.3, margin=0.04]; edge [arrowsize=0.6];"
	if g.Tree {
		settings = strings.Replace(settings, "arrowsize=0.6", "arrowhead=none", 1)
	}
	return g.source(settings, false, dotAttributes, func(_ int, e Edge) string {
		switch {
		case e.Heavy:
			return "style=bold"
		case e.Dashed:
			return "style=dashed"
		}
		return "style=solid"
	})
}

func dotAttributes(n Node) string {
	attributes := "shape=" + n.shape() + ", label=" + quote(n.text())
	switch {
	case n.Kind == Judgement:
		attributes = "shape=box, label=" + quote(n.Tag+"\n"+n.text())
	case n.isBare():
		attributes = "shape=plaintext, label=" + quote(n.text())
	case n.Kind == Folded:
		attributes += ", style=dashed"
	}
	if n.Tag != "" && n.Kind != Judgement {
		attributes += ", xlabel=" + quote(n.Tag)
	}
	if n.Updated {
		attributes += ", peripheries=2"
	}
	if n.Mark == Unmarked {
		return attributes
	}
	look := [...]string{Spine: "style=bold", Redex: "style=diagonals", Failed: `style="bold,dashed"`}
	return fmt.Sprintf(`%s, %s, color="#%06x"`, attributes, look[n.Mark], n.Mark.pen().Stroke.RGB())
}

// quote writes a DOT string in which no character has a meaning of its own.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;").Replace(text) + `"`
}
