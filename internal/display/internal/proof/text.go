package proof

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/diag"
)

func columns() metrics {
	return metrics{
		conclusion: func(n *Node) float64 { return float64(diag.Width(n.Plain)) },
		rule:       func(n *Node) float64 { return float64(1 + diag.Width(n.label())) },
		gap:        3,
		name:       4,
		page:       100,
	}
}

// label is what stands beside the bar.
func (n *Node) label() string {
	if n.Failure != "" {
		return n.Rule + " ✗"
	}
	return n.Rule
}

// Text sets a proof for a terminal.
func Text(root *Node) string {
	var parts []string
	for _, part := range split(root, columns()) {
		text := part.text()
		if part.Name != "" {
			text = part.Name + ":\n" + text
		}
		if part.Failure != "" {
			text += "\n" + part.Failure
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "\n\n")
}

func (p *Part) text() string {
	type word struct {
		column int
		text   string
	}
	lines := make([][]word, len(p.shape.lines))
	margin := p.shape.bounds().left
	put := func(line int, x float64, text string) {
		lines[line] = append(lines[line], word{int(math.Floor(x - margin)), text})
	}
	centre := func(line int, x float64, text string) { put(line, x-float64(diag.Width(text))/2, text) }
	for _, it := range p.shape.items {
		switch {
		case it.node == nil:
			centre(it.line, it.centre, "…")
			continue
		case it.part != nil:
			centre(it.line+1, it.centre, "⋮")
			centre(it.line+2, it.centre, it.part.Name)
		default:
			put(it.line+1, it.from, strings.Repeat("─", int(math.Ceil(it.to-it.from)))+" "+it.node.label())
		}
		centre(it.line, it.centre, it.node.Plain)
	}
	var texts []string
	for _, words := range slices.Backward(lines) {
		slices.SortFunc(words, func(a, b word) int { return cmp.Compare(a.column, b.column) })
		text := ""
		for _, w := range words {
			text = rich.Pad(text, w.column) + w.text
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "\n")
}
