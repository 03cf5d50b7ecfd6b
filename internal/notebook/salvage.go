package notebook

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
)

// These bound what [Salvage] makes of a file, which may be anything.
const (
	MaxCells       = 10_000
	maxFalseStarts = 100     // in the search for cells in a damaged file
	maxField       = 8 << 20 // bytes of a cell's source; a longer one is dropped
	maxNbgrader    = 4 << 10
)

var errTooManyCells = errors.New("it has more than 10,000 cells, the limit")

// cellStart matches where a cell may begin, whichever key its writer put first.
var cellStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\{\s*"(attachments|cell_type|execution_count|id|metadata|outputs|source)"\s*:`)
})

// A bareCell is a cell without its outputs, in format 4 or 3.
type bareCell struct {
	Type     string `json:"cell_type"`
	ID       string
	Metadata struct{ Nbgrader json.RawMessage }
	Source   json.RawMessage
	Input    json.RawMessage
}

// A cellList stops reading past the limit. Fields of the wrong type are left empty.
type cellList []*Cell

func (list *cellList) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, _ := decoder.Token(); token != json.Delim('[') {
		return nil
	}
	for *list = (cellList{}); decoder.More(); {
		if len(*list) == MaxCells {
			return errTooManyCells
		}
		var bare bareCell
		_ = decoder.Decode(&bare)
		*list = append(*list, bare.cell())
	}
	return nil
}

// Salvage returns the cells of a file that may be damaged, cut short, in the middle of a
// merge or in the old format 3. It leaves out outputs, attachments and all metadata but
// nbgrader's. With an error, which tells what was wrong, come the cells that could be read.
func Salvage(text string) ([]*Cell, error) {
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	cells, err := readBare(text)
	switch {
	case errors.Is(err, errTooManyCells):
		return cells, err
	case cells != nil:
		return cells, nil
	case err == nil:
		return nil, errors.New(`not a notebook: it has no list of "cells"`)
	case strings.Contains(text, "\n<<<<<<<"):
		return scan(ourSide(text)), errors.New("it holds a merge conflict; the first side was read")
	}
	if cells, _ = readBare(mendEdits(text)); cells == nil {
		cells = scan(text)
	}
	return cells, explain(text, err)
}

func readBare(text string) ([]*Cell, error) {
	var file struct {
		Cells      cellList
		Worksheets [1]struct{ Cells cellList }
	}
	err := json.NewDecoder(strings.NewReader(text)).Decode(&file)
	if file.Cells == nil {
		return file.Worksheets[0].Cells, err
	}
	return file.Cells, err
}

// mendEdits undoes the slips of someone who types an answer into the JSON with a text editor:
// a bare backslash or line end in a string, a comma missing between two lines or one too many, odd spaces.
func mendEdits(text string) string {
	out := make([]byte, 0, len(text))
	last := 0 // where the latest byte that is no space went
	for i, inString := 0, false; i < len(text); i++ {
		switch c := text[i]; {
		case inString && c == '\\' && i+1 < len(text) && strings.IndexByte(`"\/bfnrtu`, text[i+1]) >= 0:
			i++
			out = append(out, c, text[i])
		case inString && (c == '\\' || c < ' '):
			out = fmt.Appendf(out, `\u%04x`, c)
		case !inString && c >= utf8.RuneSelf: // such as a no-break space
		case c <= ' ':
			out = append(out, c)
		default:
			if !inString && last < len(out) && c == '"' && out[last] == '"' {
				out = append(out, ',')
			} else if !inString && last < len(out) && (c == ']' || c == '}') && out[last] == ',' {
				out[last] = ' '
			}
			inString = inString != (c == '"')
			last, out = len(out), append(out, c)
		}
	}
	return string(out)
}

func smallValue(raw json.RawMessage, limit int) (value any) {
	if len(raw) <= limit {
		_ = json.Unmarshal(raw, &value)
	}
	return value
}

func (b bareCell) cell() *Cell {
	source, _ := joinLines(smallValue(b.Source, maxField))
	input, _ := joinLines(smallValue(b.Input, maxField))
	metadata := map[string]any{"nbgrader": smallValue(b.Metadata.Nbgrader, maxNbgrader)}
	return &Cell{ID: b.ID, Type: cmp.Or(b.Type, Code), Source: cmp.Or(source, input), Metadata: metadata}
}

// scan finds the whole cells in text that is not JSON as a whole.
func scan(text string) (cells []*Cell) {
	for falseStarts := 0; falseStarts < maxFalseStarts && len(cells) < MaxCells; {
		match := cellStart().FindStringIndex(text)
		if match == nil {
			break
		}
		var bare bareCell
		decoder := json.NewDecoder(strings.NewReader(text[match[0]:]))
		if decoder.Decode(&bare) != nil || bare.Type == "" || bare.Source == nil && bare.Input == nil { // nbgrader's metadata has a type too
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
