// Package scene is a small vector drawing: boxes, curves and labels in named
// inks. The same scene is written as SVG here and as PNG by pcf-draw.
package scene

// An Ink is a colour by its purpose. It has a light and a dark value.
type Ink uint8

// The inks. Each accent has a Wash, pale enough to carry text.
const (
	None Ink = iota
	Paper
	Black
	Grey
	Hairline
	Shade
	Amber
	AmberWash
	Green
	GreenWash
	Blue
	BlueWash
	Red
	RedWash
	inkCount
)

var palette = [inkCount]struct{ light, dark uint32 }{
	Paper:     {0xffffff, 0x111111},
	Black:     {0x1f2328, 0xe3e5e8},
	Grey:      {0x636a73, 0x9aa1a9},
	Hairline:  {0xbfc5cc, 0x4a5058},
	Shade:     {0xf1f3f5, 0x24272c},
	Amber:     {0xb45309, 0xf5b049},
	AmberWash: {0xfdecc8, 0x4a3510},
	Green:     {0x0f766e, 0x4fd1b9},
	GreenWash: {0xd3f3ec, 0x123d37},
	Blue:      {0x1d5fc4, 0x7db1ff},
	BlueWash:  {0xe0ebfc, 0x172d4d},
	Red:       {0xc0262d, 0xff8a8a},
	RedWash:   {0xfde3e3, 0x4d1a1c},
}

// RGB is the ink's colour on light paper, as 0xRRGGBB.
func (i Ink) RGB() uint32 { return palette[i%inkCount].light }

// A Point is in pixels from the top left corner.
type Point struct{ X, Y float64 }

// A Pen says how an outline is drawn and what fills it.
type Pen struct {
	Stroke, Fill Ink
	Width        float64 // 0 means 1
	Dashed       bool
}

// A Box is a rectangle, with round corners if Radius is set.
type Box struct {
	X, Y, W, H, Radius float64
	Pen
}

// A Path joins its points by straight lines or, if Curved, by cubic Bézier
// segments of three points each. A filled path is closed.
type Path struct {
	Points []Point
	Curved bool
	Pen
}

// A Run is text in one style.
type Run struct {
	Text         string
	Ink          Ink // None means Black
	Bold, Italic bool
}

// A Label is one line of text. Y is its baseline, and X its left end or, if
// Centred, its middle.
type Label struct {
	X, Y, Size float64
	Face       Face
	Centred    bool
	Runs       []Run
}

// Width is the room that the label takes.
func (l Label) Width() float64 {
	width := 0.0
	for _, run := range l.Runs {
		width += l.Face.Measure(run, l.Size)
	}
	return width
}

// A Scene is painted in the order boxes, paths, labels.
type Scene struct {
	Title  string
	W, H   float64
	Boxes  []Box
	Paths  []Path
	Labels []Label
}

// Line adds a straight line.
func (s *Scene) Line(x1, y1, x2, y2 float64, pen Pen) {
	s.Paths = append(s.Paths, Path{Points: []Point{{x1, y1}, {x2, y2}}, Pen: pen})
}

// Write adds a label of one run and makes the scene wide enough for it.
func (s *Scene) Write(at Label, run Run) {
	at.Runs = []Run{run}
	s.Add(at)
}

// Add adds a label and makes the scene wide enough for it.
func (s *Scene) Add(l Label) {
	right := l.X + l.Width()
	if l.Centred {
		right = l.X + l.Width()/2
	}
	s.W = max(s.W, right+4)
	s.Labels = append(s.Labels, l)
}

// Place copies another scene into this one with its corner at (x, y), and
// grows this one to hold it.
func (s *Scene) Place(part *Scene, x, y float64) {
	for _, box := range part.Boxes {
		box.X, box.Y = box.X+x, box.Y+y
		s.Boxes = append(s.Boxes, box)
	}
	for _, path := range part.Paths {
		moved := make([]Point, len(path.Points))
		for i, p := range path.Points {
			moved[i] = Point{p.X + x, p.Y + y}
		}
		path.Points = moved
		s.Paths = append(s.Paths, path)
	}
	for _, label := range part.Labels {
		label.X, label.Y = label.X+x, label.Y+y
		s.Labels = append(s.Labels, label)
	}
	s.W, s.H = max(s.W, x+part.W), max(s.H, y+part.H)
}
