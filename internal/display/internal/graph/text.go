package graph

import (
	"fmt"
	"strings"
)

// Append adds the nodes of another graph, unconnected.
func (g *Graph) Append(other *Graph) {
	offset := len(g.Nodes)
	for _, n := range other.Nodes {
		edges := make([]Edge, len(n.Edges))
		for i, e := range n.Edges {
			e.To += offset
			edges[i] = e
		}
		n.Edges = edges
		g.Nodes = append(g.Nodes, n)
	}
}

// Text draws a tree for a terminal, a node on each line.
func (g *Graph) Text() string {
	var b strings.Builder
	var write func(n Node, indent string)
	write = func(n Node, indent string) {
		b.WriteString(n.text() + "\n")
		for i, e := range n.Edges {
			branch, below := "├─ ", "│  "
			if i == len(n.Edges)-1 {
				branch, below = "└─ ", "   "
			}
			b.WriteString(indent + branch)
			write(g.Nodes[e.To], indent+below)
		}
	}
	fmt.Fprintf(&b, "%s =\n", g.Nodes[0].Tag)
	write(g.Nodes[0], "")
	return b.String()
}
