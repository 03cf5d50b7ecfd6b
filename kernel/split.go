package kernel

import (
	"strings"

	"pcflab/kernel/internal/cell"
	"pcflab/pcf/source"
)

// A Part is a stretch of a cell: code, or one command.
type Part struct {
	Command string      // its name without the %, or "" for code
	Span    source.Span // the whole of it
	Term    source.Span // a command's term, or nowhere
}

// Split cuts a cell into code and commands, in order. It never fails: an unknown
// command is a command all the same. A command ends the item before it, as `;` does.
func Split(file *source.File) []Part {
	var parts []Part
	for _, part := range split(file) {
		parts = append(parts, Part{part.Name.Text, part.Span, part.Term})
	}
	return parts
}

func split(file *source.File) []cell.Part { return cell.Split(file, grammarOf) }

// file is the cell's text under its name.
func (c Cell) file() *source.File {
	name, code := c.Name, c.Code
	if name == "" {
		name = "cell"
	}
	// nbgrader heads a test cell that it has restored with a Python comment.
	if rest, ok := strings.CutPrefix(code, "# This cell (id:"); ok {
		code = "-- This cell (id:" + rest
	}
	file := source.NewFile(name, code)
	file.LinesBefore = max(0, c.Line-1)
	return file
}
