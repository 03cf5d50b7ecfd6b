package heap

import (
	"fmt"
	"slices"
	"strconv"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
)

const (
	byteWidth   = 25
	fieldHeight = 28
	stackWidth  = 132
	margin      = 8
)

// Scene draws at most some rows, with the stacks beside them.
func (t Table) Scene(mostRows int) *scene.Scene {
	stacks := &scene.Scene{}
	t.drawStack(stacks, "ADDRESS STACK", t.Stack)
	t.drawStack(stacks, "BACKUP STACK", t.Backup)

	table := &scene.Scene{W: RowBytes * byteWidth}
	heading(table, "MEMORY")
	rows, gap, note := abridged(t.rows(), mostRows)
	for i, r := range rows {
		if i == gap {
			table.Write(scene.Label{X: table.W / 2, Y: table.H + 18, Size: 11, Centred: true}, scene.Run{Text: note, Ink: scene.Grey})
			table.H += 28
		}
		drawRow(table, r)
	}
	s := &scene.Scene{Title: t.Title}
	s.Place(stacks, margin, margin)
	s.Place(table, stackWidth+3*margin, margin)
	s.W, s.H = s.W+margin, s.H+margin
	return s
}

func heading(s *scene.Scene, text string) {
	s.Write(scene.Label{Y: s.H + 10, Size: 10}, scene.Run{Text: text, Ink: scene.Grey, Bold: true})
	s.H += 16
}

func (t Table) drawStack(s *scene.Scene, name string, stack []int) {
	const height = 20
	heading(s, name)
	shown := stack[max(0, len(stack)-mostEntries):]
	for _, address := range slices.Backward(shown) {
		number := strconv.Itoa(address) + " "
		term := rich.Plain(t.termAt(address)).Shorten(18 - len(number)).Plain
		s.Boxes = append(s.Boxes, scene.Box{X: 0.5, Y: s.H + 0.5, W: stackWidth, H: height, Pen: scene.Pen{Stroke: scene.Hairline}})
		s.Add(scene.Label{X: 6, Y: s.H + 14, Size: 11, Runs: []scene.Run{{Text: number, Bold: true}, {Text: term, Ink: scene.Grey}}})
		s.H += height
	}
	if len(shown) == 0 || len(shown) < len(stack) {
		remark := "empty"
		if len(stack) > 0 {
			remark = fmt.Sprintf("%d more", len(stack)-len(shown))
		}
		s.Write(scene.Label{X: 6, Y: s.H + 14, Size: 11}, scene.Run{Text: remark, Ink: scene.Grey, Italic: true})
		s.H += height
	}
	s.H += 10
}

func drawRow(s *scene.Scene, r row) {
	size := min(8, 36/float64(len(strconv.Itoa(r.start+RowBytes))))
	for column := range r.bytes {
		s.Write(scene.Label{X: (float64(column) + 0.5) * byteWidth, Y: s.H + 10, Size: size, Centred: true},
			scene.Run{Text: strconv.Itoa(r.start + column), Ink: scene.Grey})
	}
	s.H += 13
	for _, p := range r.fields {
		drawField(s, p)
	}
	s.H += fieldHeight + 3
	for _, p := range r.remarks {
		x, w := float64(p.column*byteWidth), float64(p.width*byteWidth)
		if p.cell.Step < 0 {
			s.Write(scene.Label{X: x, Y: s.H + 9, Size: 10}, scene.Run{Text: p.text, Ink: scene.Blue, Italic: true})
			continue
		}
		s.Line(x+2, s.H, x+w-2, s.H, scene.Pen{Stroke: scene.Green, Width: 2})
		s.Write(scene.Label{X: x + w/2, Y: s.H + 12, Size: 10, Centred: true}, scene.Run{Text: p.text, Ink: scene.Green})
	}
	if len(r.remarks) > 0 {
		s.H += 15
	}
}

func drawField(s *scene.Scene, p piece) {
	box := scene.Box{X: float64(p.column*byteWidth) + 0.5, Y: s.H + 0.5, W: float64(p.width * byteWidth), H: fieldHeight,
		Pen: scene.Pen{Stroke: scene.Hairline}}
	if p.cell.Step >= 0 {
		box.Fill = scene.GreenWash
	} else if p.opcode {
		box.Fill = scene.Shade
	}
	s.Boxes = append(s.Boxes, box)
	for side, x := range []float64{box.X, box.X + box.W} {
		if p.open[side] {
			s.Line(x, box.Y+1, x, box.Y+box.H-1, scene.Pen{Stroke: scene.Paper, Width: 2, Dashed: true})
		}
	}
	label := scene.Label{X: box.X + box.W/2, Y: box.Y + 18, Size: 11, Centred: true}
	if p.opcode {
		s.Line(box.X, box.Y, box.X, box.Y+box.H, scene.Pen{Stroke: scene.Black})
		size := min(8, 38/float64(len(p.cell.Name)))
		s.Write(scene.Label{X: label.X, Y: box.Y + 24, Size: size, Centred: true}, scene.Run{Text: p.cell.Name})
		label.Y -= 5
	}
	if p.text != "" {
		s.Write(label, scene.Run{Text: p.text, Bold: p.opcode})
	}
}
