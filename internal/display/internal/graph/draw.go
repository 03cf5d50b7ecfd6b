package graph

import (
	"context"
	"math"
	"slices"
	"strconv"

	"pcflab/internal/draw"
	"pcflab/internal/draw/scene"
)

const margin = 12

// Draw has pcf-draw lay the graph out, and draws it.
func (g *Graph) Draw(ctx context.Context) (*scene.Scene, error) {
	layout, err := draw.Shared().Layout(ctx, g.Skeleton())
	if err != nil {
		return nil, err
	}
	type key struct{ from, colour string }
	routes := map[key][]scene.Point{}
	for _, route := range layout.Edges {
		if route.To[0] == 'n' {
			routes[key{route.From, route.Colour}] = route.Points
		}
	}
	inner := &scene.Scene{W: layout.W, H: layout.H}
	tagsLeft := g.tagsOnTheLeft(layout)
	for i, n := range g.Nodes {
		centre := layout.Centres[name(i)]
		n.tagLeft = tagsLeft[i]
		drawNode(inner, n, centre)
		for j, e := range n.Edges {
			target := layout.Centres[name(e.To)]
			if route := routes[key{name(i), edgeColour(j)}]; g.Tree || route == nil || len(route) == 4 && n.isShortEdge(j, centre, target) {
				drawEdge(inner, e, []scene.Point{n.rim(centre, target), g.Nodes[e.To].rim(target, centre)}, !g.Tree)
			} else {
				drawEdge(inner, e, route, true)
			}
		}
	}
	// A tag, or an edge that leaves by a port, can lie outside the size that Graphviz reports.
	var corner scene.Point
	for _, label := range inner.Labels {
		corner.X = min(corner.X, label.X)
	}
	for _, path := range inner.Paths {
		for _, p := range path.Points {
			corner = scene.Point{X: min(corner.X, p.X), Y: min(corner.Y, p.Y)}
			inner.W, inner.H = max(inner.W, p.X), max(inner.H, p.Y)
		}
	}
	s := &scene.Scene{Title: g.Title}
	s.Place(inner, margin-corner.X, margin-corner.Y)
	s.W, s.H = s.W+margin, s.H+margin
	return s, nil
}

// tagsOnTheLeft finds the nodes that an edge reaches from above and to the right, where a tag would cover it.
func (g *Graph) tagsOnTheLeft(layout *draw.Layout) map[int]bool {
	left := map[int]bool{}
	for i, n := range g.Nodes {
		for _, e := range n.Edges {
			from, to := layout.Centres[name(i)], layout.Centres[name(e.To)]
			left[e.To] = left[e.To] || from.X > to.X && from.Y < to.Y
		}
	}
	return left
}

func name(index int) string { return "n" + strconv.Itoa(index) }

// isShortEdge reports whether edge i leads to the next rank, on its own side, and
// so steeply that a straight line can touch no other node.
func (n Node) isShortEdge(i int, from, to scene.Point) bool {
	dx, dy := to.X-from.X, to.Y-from.Y
	ownSide := n.Kind != Fork || i == 0 && dx < -8 || i == 1 && dx > 8
	return ownSide && dy > 0 && dy < 60 && math.Abs(dx) < 2.2*dy
}

// rim is where a straight edge to another point leaves the node.
func (n Node) rim(centre, other scene.Point) scene.Point {
	w, h := n.size()
	dx, dy := other.X-centre.X, other.Y-centre.Y
	part := w / 2 / max(math.Hypot(dx, dy), 1)
	switch n.Kind {
	case Judgement:
		return scene.Point{X: centre.X + max(-w/3, min(w/3, dx/4)), Y: centre.Y + math.Copysign(h/2, dy)}
	case Leaf, Boxed, Folded:
		part = min(w/2/max(math.Abs(dx), 1), h/2/max(math.Abs(dy), 1))
	}
	return scene.Point{X: centre.X + dx*part, Y: centre.Y + dy*part}
}

func drawEdge(s *scene.Scene, e Edge, points []scene.Point, arrow bool) {
	pen := scene.Pen{Stroke: scene.Grey, Dashed: e.Dashed}
	if e.Heavy {
		pen.Stroke, pen.Width = scene.Blue, 2.4
	}
	if arrow {
		points = slices.Clone(points)
		tip := points[len(points)-1]
		behind := points[0]
		for _, p := range points {
			if math.Hypot(p.X-tip.X, p.Y-tip.Y) > 1 {
				behind = p
			}
		}
		sin, cos := math.Sincos(math.Atan2(tip.Y-behind.Y, tip.X-behind.X))
		at := func(back, side float64) scene.Point {
			return scene.Point{X: tip.X - back*cos - side*sin, Y: tip.Y - back*sin + side*cos}
		}
		half := 2.2 + pen.Width/2
		s.Paths = append(s.Paths, scene.Path{Points: []scene.Point{tip, at(6.5, half), at(6.5, -half)}, Pen: scene.Pen{Fill: pen.Stroke}})
		points[len(points)-1] = at(3, 0)
	}
	s.Paths = append(s.Paths, scene.Path{Points: points, Curved: len(points) > 2, Pen: pen})
}

func (m Mark) pen() scene.Pen {
	return [...]scene.Pen{
		Unmarked: {Stroke: scene.Grey},
		Spine:    {Stroke: scene.Blue, Fill: scene.BlueWash, Width: 2},
		Redex:    {Stroke: scene.Amber, Fill: scene.AmberWash, Width: 1.5},
		Failed:   {Stroke: scene.Red, Fill: scene.RedWash, Width: 2, Dashed: true},
	}[m]
}

func drawNode(s *scene.Scene, n Node, centre scene.Point) {
	w, h := n.size()
	box := scene.Box{X: centre.X - w/2, Y: centre.Y - h/2, W: w, H: h, Radius: 4, Pen: n.Mark.pen()}
	switch {
	case n.Mark == Redex:
		box.Radius = 0
	case n.Kind == Fork:
		box.Radius = w / 2
	}
	box.Dashed = box.Dashed || n.Kind == Folded
	if n.Updated {
		const ring = 4
		s.Boxes = append(s.Boxes, scene.Box{X: box.X - ring, Y: box.Y - ring, W: w + 2*ring, H: h + 2*ring,
			Radius: box.Radius + ring, Pen: scene.Pen{Stroke: scene.Green, Fill: scene.GreenWash, Width: 1.8}})
	}
	if !n.isBare() {
		s.Boxes = append(s.Boxes, box)
	}
	if n.New {
		s.Write(scene.Label{X: box.X - 9, Y: box.Y + 4, Size: 14}, scene.Run{Text: "+", Ink: scene.Green, Bold: true})
	}
	label, tag := n.label(), n.tag()
	label.X, label.Y = centre.X, centre.Y+5
	if tag.X, tag.Y = box.X+w+5, box.Y+1; n.tagLeft {
		tag.X = box.X - 5 - tag.Width()
	}
	switch n.Kind {
	case Fork:
		label.Size, label.Y = 13, centre.Y+3.5
	case Judgement:
		label.Y = centre.Y + 12
		tag.X, tag.Y, tag.Centred = centre.X, centre.Y-6, true
	}
	s.Add(label)
	if n.Tag != "" {
		s.Add(tag)
	}
}

// Legend explains the marks of a reduction, in one line.
func Legend() *scene.Scene {
	s := &scene.Scene{H: 34}
	x := float64(margin)
	for _, entry := range []struct {
		node Node
		text string
	}{{Node{Mark: Spine}, "spine"}, {Node{Mark: Redex}, "next redex"}, {Node{Updated: true}, "just updated"}, {Node{New: true}, "new"}} {
		entry.node.Label = []scene.Run{{Text: "@"}}
		drawNode(s, entry.node, scene.Point{X: x + 11, Y: 16})
		s.Write(scene.Label{X: x + 30, Y: 20, Size: 14, Face: scene.Serif}, scene.Run{Text: entry.text, Ink: scene.Grey})
		x = s.W + 18
	}
	return s
}
