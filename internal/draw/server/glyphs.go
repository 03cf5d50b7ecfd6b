package server

import (
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/gomonobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"pcflab/internal/draw/scene"
)

// Text is painted in the Go fonts, which are built in, so that a PNG is the
// same on every machine. A label is squeezed to the width that the scene gave it.

// em is the size at which outlines are read.
var em = fixed.I(1000)

var parsedFonts = map[*byte]*sfnt.Font{}

func fontOf(face scene.Face, run scene.Run) *sfnt.Font {
	file := goregular.TTF
	switch {
	case face == scene.Mono && run.Bold:
		file = gomonobold.TTF
	case face == scene.Mono:
		file = gomono.TTF
	case run.Bold:
		file = gobold.TTF
	case run.Italic:
		file = goitalic.TTF
	}
	if parsedFonts[&file[0]] == nil {
		parsedFonts[&file[0]], _ = sfnt.Parse(file)
	}
	return parsedFonts[&file[0]]
}

// strokes are the symbols that the Go fonts lack, as lines x1, y1, x2, y2 in
// ems from the left end of the baseline.
var strokes = map[rune][][4]float64{
	'⊢': {{.12, 0, .12, .68}, {.12, .34, .58, .34}},
	'∀': {{.05, .7, .31, 0}, {.31, 0, .57, .7}, {.14, .45, .48, .45}},
	'⇓': {{.22, .7, .22, .1}, {.4, .7, .4, .1}, {.06, .3, .31, -.04}, {.31, -.04, .56, .3}},
	'⇒': {{.03, .4, .46, .4}, {.03, .22, .46, .22}, {.32, .55, .6, .31}, {.6, .31, .32, .07}},
	'↦': {{.05, .15, .05, .47}, {.05, .31, .58, .31}, {.4, .47, .58, .31}, {.58, .31, .4, .15}},
	'✗': {{.06, .02, .56, .64}, {.06, .64, .56, .02}},
	'⟨': {{.42, .75, .2, .3}, {.2, .3, .42, -.15}},
	'⟩': {{.2, .75, .42, .3}, {.42, .3, .2, -.15}},
	'∧': {{.08, 0, .3, .55}, {.3, .55, .52, 0}},
	'∨': {{.08, .55, .3, 0}, {.3, 0, .52, .55}},
}

var lookalikes = map[rune]rune{'∅': 'Ø', '∘': '◦', '⋮': ':', '\u2009': ' '}

// A glyph is an outline or a few strokes, and the room it takes in ems.
type glyph struct {
	outline sfnt.Segments
	strokes [][4]float64
	size    float64 // less than 1 for a subscript
	advance float64
}

func glyphOf(face scene.Face, run scene.Run, r rune) glyph {
	g := glyph{strokes: strokes[r], size: 1, advance: 0.66}
	if g.strokes == nil {
		if r >= '₀' && r <= '₉' {
			r, g.size = r-'₀'+'0', 0.7
		} else if other, ok := lookalikes[r]; ok {
			r = other
		}
		// A character that the font lacks gets index 0, an empty box.
		font := fontOf(face, run)
		index, _ := font.GlyphIndex(nil, r)
		g.outline, _ = font.LoadGlyph(nil, index, em, nil)
		advance, _ := font.GlyphAdvance(nil, index, em, 0)
		g.advance = float64(advance) / float64(em) * g.size
	}
	if face == scene.Mono {
		g.advance = face.Measure(scene.Run{Text: string(r)}, 1)
	}
	return g
}

func (c *canvas) write(label scene.Label) {
	glyphs, natural := make([][]glyph, len(label.Runs)), 0.0
	for i, run := range label.Runs {
		for _, r := range run.Text {
			g := glyphOf(label.Face, run, r)
			glyphs[i], natural = append(glyphs[i], g), natural+g.advance
		}
	}
	if natural == 0 {
		return
	}
	x, width := label.X, label.Width()
	if label.Centred {
		x -= width / 2
	}
	c.Push()
	defer c.Pop()
	c.Translate(x, label.Y)
	c.Scale(width/natural, min(label.Size, 1.06*width/natural))
	for i, run := range label.Runs {
		for _, g := range glyphs[i] {
			c.stamp(g, max(run.Ink, scene.Black))
			c.Translate(g.advance, 0)
		}
	}
}

func (c *canvas) stamp(g glyph, ink scene.Ink) {
	for _, line := range g.strokes {
		c.DrawLine(line[0], -line[1], line[2], -line[3])
		c.finish(scene.Pen{Stroke: ink})
	}
	if len(g.outline) == 0 {
		return
	}
	for _, segment := range g.outline {
		var x, y [3]float64
		for i, p := range segment.Args {
			x[i], y[i] = float64(p.X)/float64(em)*g.size, float64(p.Y)/float64(em)*g.size+(1-g.size)/2
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			c.MoveTo(x[0], y[0])
		case sfnt.SegmentOpLineTo:
			c.LineTo(x[0], y[0])
		case sfnt.SegmentOpQuadTo:
			c.QuadraticTo(x[0], y[0], x[1], y[1])
		case sfnt.SegmentOpCubeTo:
			c.CubicTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
	c.finish(scene.Pen{Fill: ink})
}
