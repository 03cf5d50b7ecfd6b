package draw

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"pcflab/internal/draw/scene"
)

// PixelsPerInch converts between a scene's pixels and Graphviz's sizes.
const PixelsPerInch = 72

// A Layout is where Graphviz put things, in a scene's coordinates.
type Layout struct {
	W, H    float64
	Centres map[string]scene.Point // by node name
	Edges   []Route
}

// A Route is an edge as the points of a curved [scene.Path].
type Route struct {
	From, To string
	Colour   string // tells parallel edges apart, as the format has no edge names
	Points   []scene.Point
}

var errLayout = errors.New("pcf-draw sent a layout that cannot be read")

// parseLayout reads Graphviz's plain format. Node names must have no spaces, and edges no labels.
func parseLayout(plain string) (*Layout, error) {
	layout := &Layout{Centres: map[string]scene.Point{}}
	valid := true
	pixels := func(inches string) float64 {
		x, err := strconv.ParseFloat(inches, 64)
		valid = valid && err == nil && math.Abs(x) < 1e6
		return x * PixelsPerInch
	}
	point := func(xy []string) scene.Point { return scene.Point{X: pixels(xy[0]), Y: layout.H - pixels(xy[1])} }
	for line := range strings.Lines(plain) {
		switch f := strings.Fields(line); {
		case len(f) == 1 && f[0] == "stop" && valid:
			return layout, nil
		case len(f) == 4 && f[0] == "graph":
			layout.W, layout.H = pixels(f[2]), pixels(f[3])
		case len(f) >= 4 && f[0] == "node":
			layout.Centres[f[1]] = point(f[2:])
		case len(f) >= 14 && f[0] == "edge":
			route := Route{From: f[1], To: f[2], Colour: f[len(f)-1]}
			for xy := f[4 : len(f)-2]; len(xy) >= 2; xy = xy[2:] {
				route.Points = append(route.Points, point(xy))
			}
			valid = valid && len(route.Points)%3 == 1
			layout.Edges = append(layout.Edges, route)
		default:
			return nil, errLayout
		}
	}
	return nil, errLayout
}
