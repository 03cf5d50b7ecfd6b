package proof

import (
	"math"
	"strings"
	"unicode"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
)

// TextSize is the font size of a judgement.
const TextSize = 15

const (
	ruleSize = 11.5
	pitch    = 13 // from a judgement to its bar
	margin   = 10
)

// Label is typeset text at the size of a judgement.
func Label(text rich.Text) scene.Label {
	return scene.Label{Size: TextSize, Face: scene.Serif, Runs: text.Runs()}
}

func pixels() metrics {
	return metrics{
		conclusion: func(n *Node) float64 { return Label(n.Conclusion).Width() + 4 },
		rule:       func(n *Node) float64 { return ruleWidth(n) + 4 },
		gap:        16,
		name:       30,
		page:       920,
	}
}

// smallCaps sets a rule's name in capitals of two sizes, starting at x = 0.
func smallCaps(n *Node) (labels []scene.Label, width float64) {
	run := scene.Run{Ink: scene.Blue}
	if n.Failure != "" {
		run = scene.Run{Ink: scene.Red, Bold: true}
	}
	for name := n.label(); name != ""; {
		size, rest := ruleSize*0.82, strings.TrimLeftFunc(name, isSmall)
		if rest == name {
			size, rest = ruleSize, strings.TrimLeftFunc(name, func(r rune) bool { return !isSmall(r) })
		}
		run.Text = strings.Map(capital, name[:len(name)-len(rest)])
		label := scene.Label{X: width, Size: size, Face: scene.Serif, Runs: []scene.Run{run}}
		labels, width, name = append(labels, label), width+label.Width(), rest
	}
	return labels, width
}

// Only Latin letters become small capitals: β and λ must stay as they are.
func isSmall(r rune) bool { return 'a' <= r && r <= 'z' }

func capital(r rune) rune {
	if isSmall(r) {
		return unicode.ToUpper(r)
	}
	return r
}

func ruleWidth(n *Node) float64 {
	_, width := smallCaps(n)
	return width
}

// Parts lays a proof out for drawing.
func Parts(root *Node) []*Part { return split(root, pixels()) }

// Scene draws a part that [Parts] made.
func (p *Part) Scene() *scene.Scene {
	s := &scene.Scene{Title: p.Root.Plain, W: p.shape.width() + 2*margin, H: float64(len(p.shape.lines))*pitch + 2*margin}
	dx := margin - p.shape.bounds().left
	for _, it := range p.shape.items {
		x, y := it.centre+dx, s.H-margin-(float64(it.line)+0.5)*pitch
		switch {
		case it.node == nil:
			write(s, rich.Plain("…"), x, y)
			continue
		case it.part != nil:
			for dot := -1.0; dot <= 1; dot++ {
				s.Boxes = append(s.Boxes, scene.Box{X: x - 0.8, Y: y - pitch + 3.5*dot, W: 1.6, H: 1.6, Radius: 0.8, Pen: scene.Pen{Fill: scene.Black}})
			}
			write(s, NameOf(it.part), x, y-2*pitch)
		default:
			drawRule(s, it.node, it.from+dx, it.to+dx, x, y)
		}
		write(s, it.node.Conclusion, x, y)
	}
	return s
}

// write centres text on a point.
func write(s *scene.Scene, text rich.Text, x, y float64) {
	label := Label(text)
	label.X, label.Y, label.Centred = x, y+TextSize*0.3, true
	s.Add(label)
}

// drawRule draws the bar and the name over a conclusion whose middle is at (x, y).
func drawRule(s *scene.Scene, n *Node, from, to, x, y float64) {
	bar, pen := math.Floor(y-pitch)+0.5, scene.Pen{Stroke: scene.Black}
	if n.Failure != "" {
		pen = scene.Pen{Stroke: scene.Red, Width: 2, Dashed: true}
		width := Label(n.Conclusion).Width() + 8
		s.Boxes = append(s.Boxes, scene.Box{X: x - width/2, Y: bar, W: width, H: 2*pitch - 2, Pen: scene.Pen{Fill: scene.RedWash}})
	}
	s.Line(from, bar, to, bar, pen)
	labels, _ := smallCaps(n)
	for _, label := range labels {
		label.X, label.Y = label.X+to+4, bar+ruleSize*0.3
		s.Add(label)
	}
}
