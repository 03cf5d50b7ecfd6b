package kernel

import (
	"cmp"
	"fmt"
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

// readCell splits a cell, but takes `name?` and `?name`, as IPython spells them, for %help.
func readCell(file *source.File) []cell.Part {
	text := strings.TrimSpace(file.Text)
	topic := strings.Trim(text, "?")
	if marks := len(text) - len(topic); marks == 0 || marks > 2 || strings.TrimFunc(strings.TrimPrefix(topic, "%"), isNamePart) != "" {
		return split(file)
	}
	word := func(text string) source.Span {
		start := strings.Index(file.Text, text)
		return source.Span{File: file, Start: start, End: start + len(text)}
	}
	help := cell.Part{Span: word(text), Name: cell.Word{Text: "help", Span: word(text)}}
	if topic != "" {
		help.Arguments = []cell.Word{{Text: topic, Span: word(topic)}}
	}
	return []cell.Part{help}
}

// title is how a message about another cell names this one.
func (c Cell) title() string {
	switch {
	case c.Line > 0:
		return fmt.Sprint("the cell at line ", c.Line)
	case c.Name == "":
		return "an earlier cell"
	}
	return c.Name
}

// file is the cell's text under its name.
func (c Cell) file() *source.File {
	name, code := cmp.Or(c.Name, "cell"), c.Code
	// nbgrader heads a test cell that it has restored with a Python comment.
	if rest, ok := strings.CutPrefix(code, "# This cell (id:"); ok {
		code = "-- This cell (id:" + rest
	}
	file := source.NewFile(name, code)
	file.LinesBefore = max(0, c.Line-1)
	return file
}
