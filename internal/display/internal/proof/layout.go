package proof

import (
	"math"
	"slices"
)

// The layout counts lines upwards from the conclusion at the bottom. A
// judgement takes one line and the bar over it the next. Widths are in pixels
// for a drawing and in columns for text.
type metrics struct {
	conclusion  func(*Node) float64
	rule        func(*Node) float64 // with the space before it
	gap         float64             // between premises
	name        float64             // room for the name of a part
	page        float64
	mostAbreast int // premises in one row, or 0 for any number
}

// maxLines is the height at which a branch becomes a part of its own.
const maxLines = 24

// An item is a judgement in its place, or with no node the dots that stand for premises left out.
type item struct {
	node     *Node
	part     *Part // where the judgement is proved, if not here
	line     int
	centre   float64
	from, to float64 // the ends of the bar
	stacked  bool    // its premises do not fit one row, so none shows premises of its own
}

// An extent is the part of one line that is taken.
type extent struct{ left, right float64 }

func (e extent) union(other extent) extent {
	return extent{min(e.left, other.left), max(e.right, other.right)}
}

func centred(width float64) extent { return extent{-width / 2, width / 2} }

// A shape is a laid-out tree, or several side by side. Its first item is the root.
type shape struct {
	items []item
	lines []extent
}

func (s shape) bounds() extent {
	all := extent{math.Inf(1), math.Inf(-1)}
	for _, line := range s.lines {
		all = all.union(line)
	}
	return all
}

func (s shape) width() float64 { return s.bounds().right - s.bounds().left }

// with is s and another shape, moved right by dx and up by some lines.
func (s shape) with(other shape, dx float64, up int) shape {
	s = shape{slices.Clone(s.items), slices.Clone(s.lines)}
	for _, it := range other.items {
		it.line, it.centre, it.from, it.to = it.line+up, it.centre+dx, it.from+dx, it.to+dx
		s.items = append(s.items, it)
	}
	for i, line := range other.lines {
		if line = (extent{line.left + dx, line.right + dx}); i+up < len(s.lines) {
			s.lines[i+up] = s.lines[i+up].union(line)
		} else {
			s.lines = append(s.lines, line)
		}
	}
	return s
}

// beside puts a shape to the right of s, as close as their outlines allow.
func (s shape) beside(other shape, gap float64) shape {
	if len(s.lines) == 0 {
		return other
	}
	dx := math.Inf(-1)
	for i := range min(len(s.lines), len(other.lines)) {
		dx = max(dx, s.lines[i].right-other.lines[i].left+gap)
	}
	return s.with(other, dx, 0)
}

// layOut sets a node under its premises. While that overflows the page, the
// largest premise moves to a part of its own; if the bare premises still
// overflow, they stand in several rows.
func (m metrics) layOut(node *Node) shape {
	var premises []shape
	for _, premise := range node.Premises {
		s := m.layOut(premise)
		if len(s.lines) >= maxLines {
			s = m.detach(s)
		}
		premises = append(premises, s)
	}
	if node.Elided {
		premises = append(premises, shape{[]item{{}}, []extent{centred(m.name)}})
	}
	tooMany := m.mostAbreast > 0 && len(premises) > m.mostAbreast
	for {
		s := m.conclude(node, premises, math.Inf(1))
		if s.width() <= m.page && !tooMany {
			return s
		}
		i := largest(premises)
		if i < 0 {
			s = m.conclude(node, premises, m.page-m.rule(node))
			s.items[0].stacked = len(premises) > 1
			return s
		}
		premises[i] = m.detach(premises[i])
	}
}

// largest is the index of the widest shape that has premises, or -1.
func largest(shapes []shape) int {
	best := -1
	for i, s := range shapes {
		if len(s.items) > 1 && (best < 0 || s.width() > shapes[best].width()) {
			best = i
		}
	}
	return best
}

// detach makes a part of a shape, and returns its conclusion under the part's name.
func (m metrics) detach(s shape) shape {
	root := s.items[0].node
	return shape{
		items: []item{{node: root, part: &Part{Root: root, shape: s}}},
		lines: []extent{s.lines[0], s.lines[0], centred(m.name)},
	}
}

// conclude draws a node's bar under its premises, which are set in rows of a given width.
func (m metrics) conclude(node *Node, premises []shape, rowWidth float64) shape {
	var rows []shape
	for _, premise := range premises {
		if last := len(rows) - 1; last >= 0 {
			if wider := rows[last].beside(premise, m.gap); wider.width() <= rowWidth {
				rows[last] = wider
				continue
			}
		}
		rows = append(rows, premise)
	}
	var above shape
	bar := centred(m.conclusion(node))
	for i, row := range slices.Backward(rows) {
		feet := row.lines[0]
		bar = bar.union(centred(feet.right - feet.left))
		if i < len(rows)-1 {
			above.lines = append(above.lines, extent{}) // a blank line between rows
		}
		above = above.with(row, -(feet.left+feet.right)/2, len(above.lines))
	}
	own := shape{
		items: []item{{node: node, from: bar.left, to: bar.right}},
		lines: []extent{centred(m.conclusion(node)), {bar.left, bar.right + m.rule(node)}},
	}
	return own.with(above, 0, 2)
}
