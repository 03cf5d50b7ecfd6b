package gradebook

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pcflab/grader/internal/points"
	"pcflab/grader/internal/sheet"
	"pcflab/grader/marks"
)

const (
	manualVersion = 1
	maxExcerpt    = 2000 // bytes of an answer in the sheet; the feedback page has all of it
)

// Manual is the sheet in which the instructor marks written answers. Rows and
// columns are added to it and never taken away, so no mark is ever lost.
type Manual struct {
	table  *sheet.Table
	column map[string]int
	rows   map[[2]string]*sheet.Row // by student and cell
	unused map[*sheet.Row]bool      // marks that no student has claimed yet
}

// OpenManual reads the sheet at path, or starts one. worth gives each graded
// cell's points, and students are those about to be graded.
func OpenManual(path string, worth map[string]float64, students []string) (*Manual, error) {
	table, err := sheet.ReadFile(path, func(t *sheet.Table) bool {
		return t.Column("student") >= 0 && t.Column("cell") >= 0 && t.Column("score") >= 0
	})
	switch {
	case errors.Is(err, fs.ErrNotExist):
		table = &sheet.Table{Name: filepath.Base(path), Comma: ','}
	case errors.Is(err, sheet.ErrNoHeader):
		return nil, fmt.Errorf("%w with the columns student, cell and score; mend it or move it away", err)
	case err != nil:
		return nil, err
	}
	m := &Manual{table: table, column: map[string]int{}, rows: map[[2]string]*sheet.Row{}, unused: map[*sheet.Row]bool{}}
	for _, heading := range []string{"student", "cell", "score", "max_score", "comment", "answer", "answer_id", "format"} {
		if table.Column(heading) < 0 {
			table.Header = append(table.Header, heading)
			for _, row := range table.Rows {
				row.Fields = append(row.Fields, "")
			}
		}
		m.column[heading] = table.Column(heading)
	}
	restoreStudent, restoreCell := restorer(students), restorer(slices.Collect(maps.Keys(worth)))
	for _, row := range table.Rows {
		if err := m.admit(row, restoreStudent(m.get(row, "student")), restoreCell(m.get(row, "cell")), worth); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, row.Line, err)
		}
	}
	return m, nil
}

// restorer returns a function that undoes what a spreadsheet does to one of these names.
func restorer(names []string) func(string) string {
	byKey := map[string][]string{}
	for _, name := range names {
		byKey[sheet.Key(name)] = append(byKey[sheet.Key(name)], name)
	}
	return func(name string) string {
		if found := byKey[sheet.Key(name)]; len(found) == 1 {
			return found[0]
		}
		return name
	}
}

func (m *Manual) get(row *sheet.Row, heading string) string { return row.Get(m.column[heading]) }
func (m *Manual) set(row *sheet.Row, heading, text string) {
	row.Fields[m.column[heading]] = sheet.Text(text)
}

func (m *Manual) admit(row *sheet.Row, student, cell string, worth map[string]float64) error {
	if version, _ := sheet.Number(m.get(row, "format")); version > manualVersion {
		return fmt.Errorf("the sheet is in format %v, and this release reads format %d", version, manualVersion)
	}
	field := m.get(row, "score")
	key := [2]string{student, cell}
	earlier := m.rows[key]
	if field == "" {
		if earlier == nil {
			m.rows[key] = row
		}
		return nil
	}
	score, ok := sheet.Number(field)
	most, known := worth[cell]
	switch {
	case !ok:
		return fmt.Errorf("the score %q is not a plain number such as 2 or 1.5", field)
	case score < 0 || known && score > most:
		return fmt.Errorf("the score %s is not between 0 and %s, the points of %s", field, points.Format(most), cell)
	case earlier != nil && m.get(earlier, "score") != "":
		return fmt.Errorf("%s has a score for %s on line %d too", student, cell, earlier.Line)
	}
	m.rows[key], m.unused[row] = row, true
	return nil
}

// Apply gives a student the instructor's marks and comments, and lists the
// student's written answers in the sheet.
func (m *Manual) Apply(student *marks.Student) {
	for i := range student.Cells {
		cell := &student.Cells[i]
		row := m.rows[[2]string{student.Student, cell.ID}]
		if row == nil && !cell.Manual {
			continue
		}
		if row == nil {
			row = &sheet.Row{Fields: make([]string, len(m.table.Header))}
			m.set(row, "student", student.Student)
			m.set(row, "cell", cell.ID)
			m.table.Rows = append(m.table.Rows, row)
		}
		delete(m.unused, row)
		if note := m.applyRow(row, cell); note != "" {
			student.Notes = append(student.Notes, note)
		}
	}
	points.Total(student)
}

func (m *Manual) applyRow(row *sheet.Row, cell *marks.Cell) (note string) {
	score, marked := sheet.Number(m.get(row, "score"))
	id := answerID(cell.Answer)
	switch markedID := m.get(row, "answer_id"); {
	case marked && !cell.Manual:
		note = fmt.Sprintf("the instructor set the score of %s; its tests gave %s", cell.ID, points.Format(cell.Score))
	case marked && markedID != "" && markedID != id:
		note = fmt.Sprintf("the answer to %s has changed since it was marked", cell.ID)
	default:
		m.set(row, "answer_id", id)
	}
	excerpt := strings.ToValidUTF8(cell.Answer[:min(len(cell.Answer), maxExcerpt)], "")
	if cell.Unmarked && excerpt == "" {
		excerpt = "(to mark: look for it in the student's file)"
	}
	if marked {
		cell.Score, cell.Unmarked = score, false
	}
	cell.Comment = m.get(row, "comment")
	m.set(row, "max_score", points.Format(cell.MaxScore))
	m.set(row, "answer", excerpt)
	m.set(row, "format", strconv.Itoa(manualVersion))
	return note
}

// answerID begins with a letter so that no spreadsheet takes it for a number.
func answerID(answer string) string {
	sum := sha256.Sum256([]byte(answer))
	return fmt.Sprintf("x%x", sum[:4])
}

// Empty reports whether there is nothing to write.
func (m *Manual) Empty() bool { return len(m.table.Rows) == 0 }

// Warnings lists the marks that went to nobody.
func (m *Manual) Warnings() []string {
	warnings := slices.Clone(m.table.Warnings)
	for _, row := range m.table.Rows {
		if m.unused[row] {
			warnings = append(warnings, fmt.Sprintf("%s:%d: no submission of %q has a cell %q; the mark is kept and not counted",
				m.table.Name, row.Line, m.get(row, "student"), m.get(row, "cell")))
		}
	}
	return warnings
}

// Write writes the sheet. Without the byte-order mark Excel would garble it.
func (m *Manual) Write(w io.Writer) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return m.table.Write(w)
}
