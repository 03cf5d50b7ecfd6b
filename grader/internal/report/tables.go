package report

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"pcflab/grader/internal/points"
	"pcflab/grader/internal/sheet"
	"pcflab/grader/marks"
)

// CSV writes grades.csv a student at a time.
type CSV struct{ writer *csv.Writer }

// NewCSV writes the header. A write error here shows in Close.
func NewCSV(w io.Writer, cellIDs []string) *CSV {
	header := []string{"student", "score", "max_score", "unmarked", "late", "id", "file", "notes"}
	for _, id := range cellIDs {
		for slices.Contains(header, id) { // a cell may be called "score"
			id = "cell_" + id
		}
		header = append(header, sheet.Text(id))
	}
	table := &CSV{csv.NewWriter(w)}
	_ = table.writer.Write(header)
	return table
}

// Add writes one row.
func (c *CSV) Add(s *marks.Student) error {
	row := []string{
		sheet.Text(s.Student), points.Format(s.Score), points.Format(s.MaxScore), points.Format(s.Unmarked), strconv.FormatBool(s.Late),
		sheet.Text(s.ID), sheet.Text(strings.Join(s.Files, ", ")), sheet.Text(strings.Join(s.Notes, "; ")),
	}
	for _, cell := range s.Cells {
		if cell.Unmarked {
			row = append(row, "")
		} else {
			row = append(row, points.Format(cell.Score))
		}
	}
	return c.writer.Write(row)
}

// Close ends the table.
func (c *CSV) Close() error {
	c.writer.Flush()
	return c.writer.Error()
}

// JSON writes grades.json a student at a time, each on a line.
type JSON struct {
	w         io.Writer
	encoder   *json.Encoder
	separator string
	err       error
}

// NewJSON writes what precedes the students. An error here shows in Close.
func NewJSON(w io.Writer, run marks.Run) *JSON {
	head, err := json.Marshal(struct {
		Version int `json:"version"`
		marks.Run
	}{marks.Version, run})
	if err == nil {
		_, err = fmt.Fprintf(w, "%s,\"students\":[\n", head[:len(head)-1])
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return &JSON{w: w, encoder: encoder, err: err}
}

// ReadHead reads what precedes the students in grades.json, as far as it can.
func ReadHead(r io.Reader) (head marks.File) {
	fields := map[string]any{"version": &head.Version, "assignment": &head.Assignment, "title": &head.Title}
	decoder := json.NewDecoder(r)
	_, err := decoder.Token()
	for err == nil && len(fields) > 0 {
		var token json.Token
		if token, err = decoder.Token(); err == nil {
			key, _ := token.(string)
			err = decoder.Decode(cmp.Or(fields[key], any(new(json.RawMessage))))
			delete(fields, key)
		}
	}
	return head
}

// Add writes one student.
func (j *JSON) Add(s *marks.Student) error {
	if _, err := io.WriteString(j.w, j.separator); err != nil {
		return err
	}
	j.separator = ","
	return j.encoder.Encode(s)
}

// Close ends the document.
func (j *JSON) Close() error {
	_, err := io.WriteString(j.w, "]}\n")
	return errors.Join(j.err, err)
}
