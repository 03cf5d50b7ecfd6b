package notebook

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"pcflab/internal/limited"
	"pcflab/pcf/source"
)

// MaxSize is the size in bytes of the largest notebook that is read.
const MaxSize = 64 << 20

var errTooLarge = errors.New("the notebook is larger than 64 MiB, the limit; clear its outputs")

// ReadFile reads the notebook at path.
func ReadFile(path string) (*Notebook, error) {
	data, err := limited.ReadFile(path, MaxSize)
	if err != nil {
		return nil, err
	}
	notebook, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return notebook, nil
}

// Parse reads a notebook in UTF-8, UTF-16 or UTF-32.
func Parse(data []byte) (*Notebook, error) {
	if len(data) > MaxSize {
		return nil, errTooLarge
	}
	text, exact := source.DecodeText(data)
	if !exact {
		at := position(text, strings.IndexRune(text, utf8.RuneError))
		return nil, fmt.Errorf("%s: the text is in a legacy code page; save the notebook as UTF-8", at)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var top map[string]any
	if err := decoder.Decode(&top); err != nil {
		return nil, explain(text, err)
	}
	if end := int(decoder.InputOffset()); strings.Trim(text[end:], " \t\r\n\x1a") != "" {
		return nil, fmt.Errorf("%s: more text follows the notebook's JSON", position(text, end))
	}
	if err := checkVersion(take(top, "nbformat")); err != nil {
		return nil, err
	}
	cells, ok := take(top, "cells").([]any)
	if !ok {
		return nil, errors.New(`not a notebook: it has no list of "cells"`)
	}
	minor, _ := Number(take(top, "nbformat_minor"))
	notebook := &Notebook{Minor: int(minor), unknown: top}
	notebook.Metadata, _ = take(top, "metadata").(map[string]any)
	for i, value := range cells {
		cell, err := parseCell(value)
		if err != nil {
			return nil, fmt.Errorf("cell %d: %w", i+1, err)
		}
		notebook.Cells = append(notebook.Cells, cell)
	}
	return notebook, nil
}

func checkVersion(value any) error {
	switch version, ok := Number(value); {
	case !ok:
		return errors.New(`not a notebook: it has no "nbformat" version`)
	case version < 4:
		return fmt.Errorf("the notebook is in the old format %v; open it in Jupyter and save it", version)
	case version > 4:
		return fmt.Errorf("the notebook is in format %v, and this release reads format 4", version)
	}
	return nil
}

func parseCell(value any) (*Cell, error) {
	object, _ := value.(map[string]any)
	cell := &Cell{unknown: object}
	var ok bool
	if cell.Type, ok = take(object, "cell_type").(string); !ok {
		return nil, errors.New(`it has no "cell_type"`)
	}
	if cell.Source, ok = joinLines(take(object, "source")); !ok {
		return nil, errors.New(`its "source" is not text`)
	}
	cell.ID, _ = take(object, "id").(string)
	cell.Metadata, _ = take(object, "metadata").(map[string]any)
	cell.Attachments, _ = take(object, "attachments").(map[string]any)
	count, _ := Number(take(object, "execution_count"))
	cell.ExecutionCount = int(count)
	outputs, _ := take(object, "outputs").([]any)
	for _, output := range outputs {
		if output, ok := output.(map[string]any); ok {
			cell.Outputs = append(cell.Outputs, output)
		}
	}
	return cell, nil
}

func take(object map[string]any, key string) any {
	value := object[key]
	delete(object, key)
	return value
}

// joinLines reads nbformat's multi-line string: a string or a list of them.
func joinLines(value any) (string, bool) {
	switch value := value.(type) {
	case nil:
		return "", true
	case string:
		return value, true
	case []any:
		var text strings.Builder
		for _, element := range value {
			line, ok := element.(string)
			if !ok {
				return "", false
			}
			text.WriteString(line)
		}
		return text.String(), true
	}
	return "", false
}

// explain turns an error of the JSON decoder into one about the file.
func explain(text string, err error) error {
	var syntax *json.SyntaxError
	switch {
	case errors.Is(err, io.EOF):
		return errors.New("the file is empty")
	case !strings.HasPrefix(strings.TrimSpace(text), "{"):
		return errors.New("not a notebook: a notebook is a JSON object and begins with {")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: the file is cut short", position(text, len(text)))
	case errors.As(err, &syntax):
		return fmt.Errorf("%s: damaged JSON: %w", position(text, int(syntax.Offset)-1), err)
	}
	return fmt.Errorf("not a notebook: %w", err)
}

func position(text string, offset int) string {
	before := text[:max(0, min(offset, len(text)))]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", strings.Count(before, "\n")+1, utf8.RuneCountInString(line)+1)
}
