package notebook

import (
	"cmp"
	"encoding/json"
	"errors"
	"regexp"
	"strings"
	"sync"
)

// maxFalseStarts bounds the search for cells in a damaged file.
const maxFalseStarts = 100

// cellStart matches where a cell may begin, whichever key its writer put first.
var cellStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\{\s*"(attachments|cell_type|execution_count|id|source)"\s*:`)
})

// A bareCell is a cell without its outputs, in format 4 or 3.
type bareCell struct {
	Type     string `json:"cell_type"`
	ID       any    `json:"id"`
	Metadata any    `json:"metadata"`
	Source   any    `json:"source"`
	Input    any    `json:"input"`
}

// Salvage returns the cells of a file that may be damaged, cut short, in the
// middle of a merge or in the old format 3. It leaves out outputs and
// attachments. If the error is not nil, it tells what was wrong with the file,
// and the cells are those that were whole.
func Salvage(text string) ([]*Cell, error) {
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	var file struct {
		Cells      []bareCell
		Worksheets []struct{ Cells []bareCell }
	}
	err := json.NewDecoder(strings.NewReader(text)).Decode(&file)
	if mistyped := (*json.UnmarshalTypeError)(nil); errors.As(err, &mistyped) && len(file.Cells) > 0 {
		err = nil
	}
	switch {
	case err != nil && strings.Contains(text, "\n<<<<<<<"):
		return scan(ourSide(text)), errors.New("it holds a merge conflict; the first side was read")
	case err != nil:
		return scan(text), explain(text, err)
	case file.Cells == nil && file.Worksheets == nil:
		return nil, errors.New(`not a notebook: it has no list of "cells"`)
	}
	for _, sheet := range file.Worksheets {
		file.Cells = append(file.Cells, sheet.Cells...)
	}
	cells := make([]*Cell, len(file.Cells))
	for i, bare := range file.Cells {
		cells[i] = bare.cell()
	}
	return cells, nil
}

func (b bareCell) cell() *Cell {
	source, _ := joinLines(b.Source)
	input, _ := joinLines(b.Input)
	cell := &Cell{Type: cmp.Or(b.Type, Code), Source: cmp.Or(source, input)}
	cell.ID, _ = b.ID.(string)
	cell.Metadata, _ = b.Metadata.(map[string]any)
	return cell
}

// scan finds the whole cells in text that is not JSON as a whole.
func scan(text string) (cells []*Cell) {
	for falseStarts := 0; falseStarts < maxFalseStarts; {
		match := cellStart().FindStringIndex(text)
		if match == nil {
			break
		}
		var bare bareCell
		decoder := json.NewDecoder(strings.NewReader(text[match[0]:]))
		if decoder.Decode(&bare) != nil || bare.Type == "" {
			text, falseStarts = text[match[1]:], falseStarts+1
			continue
		}
		cells, text = append(cells, bare.cell()), text[match[0]+int(decoder.InputOffset()):]
	}
	return cells
}

// ourSide resolves each of git's conflict regions in favour of its first side.
func ourSide(text string) string {
	var kept strings.Builder
	theirs := false
	for line := range strings.Lines(text) {
		switch {
		case strings.HasPrefix(line, "<<<<<<<"), strings.HasPrefix(line, ">>>>>>>"):
			theirs = false
		case strings.HasPrefix(line, "======="), strings.HasPrefix(line, "|||||||"):
			theirs = true
		case !theirs:
			kept.WriteString(line)
		}
	}
	return kept.String()
}
