package server

import (
	"bytes"
	"fmt"
	"image/color"
	"math"

	"github.com/fogleman/gg"

	"pcflab/internal/draw/scene"
)

// A PNG is painted at twice the scene's size, to stay sharp on a slide, unless
// that would take more pixels than this.
const maxPixels = 40_000_000

func paint(s *scene.Scene) ([]byte, error) {
	w, h := math.Ceil(max(s.W, 1)), math.Ceil(max(s.H, 1))
	if w*h > maxPixels {
		return nil, fmt.Errorf("the picture is %.0f by %.0f pixels and a PNG may have %d million; write it as SVG", w, h, maxPixels/1_000_000)
	}
	scale := min(2, math.Sqrt(maxPixels/(w*h)))
	c := &canvas{Context: gg.NewContext(int(w*scale), int(h*scale)), scale: scale}
	c.use(scene.Paper)
	c.Clear()
	c.Scale(scale, scale)
	c.SetLineCapButt()
	for _, box := range s.Boxes {
		c.DrawRoundedRectangle(box.X, box.Y, box.W, box.H, box.Radius)
		c.finish(box.Pen)
	}
	for _, path := range s.Paths {
		c.trace(path)
		c.finish(path.Pen)
	}
	for _, label := range s.Labels {
		c.write(label)
	}
	var png bytes.Buffer
	err := c.EncodePNG(&png)
	return png.Bytes(), err
}

type canvas struct {
	*gg.Context
	scale float64 // gg does not scale the widths of lines
}

func (c *canvas) use(ink scene.Ink) {
	rgb := ink.RGB()
	c.SetColor(color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255})
}

func (c *canvas) trace(path scene.Path) {
	for p := path.Points; len(p) > 0; {
		if _, started := c.GetCurrentPoint(); started && path.Curved && len(p) >= 3 {
			c.CubicTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
			p = p[3:]
		} else {
			c.LineTo(p[0].X, p[0].Y)
			p = p[1:]
		}
	}
}

// finish fills and strokes the outline just traced.
func (c *canvas) finish(pen scene.Pen) {
	if pen.Fill != scene.None {
		c.use(pen.Fill)
		c.ClosePath()
		c.FillPreserve()
	}
	if pen.Stroke != scene.None {
		c.use(pen.Stroke)
		c.SetLineWidth(max(pen.Width, 1) * c.scale)
		if c.SetDash(); pen.Dashed {
			c.SetDash(4*c.scale, 3*c.scale)
		}
		c.StrokePreserve()
	}
	c.ClearPath()
}
