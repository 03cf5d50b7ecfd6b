package jupyter

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"pcflab/kernel"
)

// A cursor is a place in a cell. The protocol counts it in code points.
type cursor struct {
	Code     string `json:"code"`
	Position *int   `json:"cursor_pos"`
}

// offset is the place in bytes, kept within the cell.
func (c cursor) offset() int {
	runes := 0
	for offset := range c.Code {
		if c.Position != nil && runes >= *c.Position {
			return offset
		}
		runes++
	}
	return len(c.Code)
}

func (s *server) complete(r *request) (object, error) {
	var at cursor
	if err := r.read(&at); err != nil {
		return nil, err
	}
	found := s.session.Complete(at.Code, at.offset())
	start, end := utf8.RuneCountInString(at.Code[:found.Start]), utf8.RuneCountInString(at.Code[:found.End])
	matches, typed := []string{}, []object{}
	for _, match := range found.Matches {
		matches = append(matches, match.Text)
		typed = append(typed, object{"start": start, "end": end, "text": match.Text, "type": match.Kind, "signature": match.Detail})
	}
	return object{
		"matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": object{"_jupyter_types_experimental": typed},
	}, nil
}

func (s *server) inspect(r *request) (object, error) {
	var at cursor
	if err := r.read(&at); err != nil {
		return nil, err
	}
	data := object{}
	text, found := s.session.Inspect(at.Code, at.offset())
	if found {
		data["text/plain"] = text
	}
	return object{"found": found, "data": data, "metadata": object{}}, nil
}

func (s *server) isComplete(r *request) (object, error) {
	var ask struct{ Code string }
	if err := r.read(&ask); err != nil {
		return nil, err
	}
	switch found := s.session.Completeness(ask.Code); {
	case found == kernel.CellComplete:
		return object{"status": "complete"}, nil
	case found == kernel.CellIncomplete && !endsInEmptyLine(ask.Code):
		return object{"status": "incomplete", "indent": "  "}, nil
	}
	return object{"status": "invalid"}, nil
}

// endsInEmptyLine reports whether the user has asked a console to run the cell as it is.
// Without that way out, a console would ask for more lines for ever.
func endsInEmptyLine(code string) bool {
	blank := code[len(strings.TrimRightFunc(code, unicode.IsSpace)):]
	_, after, _ := strings.Cut(blank, "\n")
	return after != ""
}
