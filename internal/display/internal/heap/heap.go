// Package heap sets the thesis machine's memory as Figures 4.2 to 4.4 do:
// addresses over bytes, thirty to a row, and a field of four bytes as one box.
// assets/memory.js sets the same cells for the player.
package heap

import (
	"cmp"
	"slices"
	"strconv"
)

// RowBytes is the length of a row.
const RowBytes = 30

// A Cell is an opcode and its operands.
type Cell struct {
	At     int     `json:"at"`
	Step   int     `json:"step"` // that allocated it; negative in the program's image
	Name   string  `json:"name"` // of the opcode
	Term   string  `json:"term"`
	Label  string  `json:"label,omitempty"` // the definition that starts here
	Fields []Field `json:"fields"`          // the opcode first
}

// A Field is a number of one or four bytes.
type Field struct {
	Width  int  `json:"width"`
	Value  int  `json:"value"`
	Points bool `json:"points,omitempty"`
}

// A Table is the memory and the stacks at one moment.
type Table struct {
	Title         string
	Cells         []Cell
	Stack, Backup []int // the top last
}

// A piece is the part of a field, or of the line under a cell, that lies in one row.
type piece struct {
	cell          *Cell
	column, width int
	text          string // only the widest piece has it
	opcode        bool
	open          [2]bool // whether it goes on past its left and right ends
}

type row struct {
	start, bytes    int
	fields, remarks []piece
}

func (t Table) rows() []row {
	var rows []row
	spread := func(whole piece, from int, into func(*row) *[]piece) {
		var pieces []piece
		for at, end := from, from+whole.width; at < end; at += pieces[len(pieces)-1].width {
			p := piece{cell: whole.cell, opcode: whole.opcode, column: at % RowBytes, width: min(end-at, RowBytes-at%RowBytes)}
			p.open = [2]bool{at > from, at+p.width < end}
			pieces = append(pieces, p)
		}
		widest := slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.width, b.width) })
		pieces[slices.Index(pieces, widest)].text = whole.text
		for i, p := range pieces {
			index := from/RowBytes + i
			for len(rows) <= index {
				rows = append(rows, row{start: len(rows) * RowBytes})
			}
			*into(&rows[index]) = append(*into(&rows[index]), p)
			rows[index].bytes = max(rows[index].bytes, p.column+p.width)
		}
	}
	for i := range t.Cells {
		cell := &t.Cells[i]
		at := cell.At
		for _, f := range cell.Fields {
			spread(piece{cell: cell, width: f.Width, text: f.text(), opcode: at == cell.At}, at, func(r *row) *[]piece { return &r.fields })
			at += f.Width
		}
		if remark := cell.remark(); remark != "" {
			spread(piece{cell: cell, width: at - cell.At, text: remark}, cell.At, func(r *row) *[]piece { return &r.remarks })
		}
	}
	return rows
}

func (f Field) text() string {
	if f.Points {
		return "→" + strconv.Itoa(f.Value)
	}
	return strconv.Itoa(f.Value)
}

func (c *Cell) remark() string {
	if c.Step >= 0 {
		return "step " + strconv.Itoa(c.Step)
	}
	return c.Label
}

// abridged keeps the first rows and the last few. It returns the index of the
// row that follows the gap, or -1, and a note for the gap.
func abridged(rows []row, most int) (kept []row, gap int, note string) {
	if len(rows) <= most {
		return rows, -1, ""
	}
	head, tail := rows[:most-most/4], rows[len(rows)-most/4:]
	note = "… bytes " + strconv.Itoa(len(head)*RowBytes) + " to " + strconv.Itoa(tail[0].start-1) + " are left out …"
	return slices.Concat(head, tail), len(head), note
}

func (t Table) termAt(address int) string {
	if i, found := slices.BinarySearchFunc(t.Cells, address, func(c Cell, at int) int { return c.At - at }); found {
		return t.Cells[i].Term
	}
	return ""
}
