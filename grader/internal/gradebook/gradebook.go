// Package gradebook fills in a CSV exported from Canvas or Moodle. It changes
// one column and leaves the rest as it came, so that the import accepts it.
package gradebook

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pcflab/grader/internal/points"
	"pcflab/grader/internal/sheet"
)

// A Book is a gradebook, and the column for one assignment.
type Book struct {
	*sheet.Table
	column   int
	students []*sheet.Row
	maxima   *sheet.Row // Canvas's Points Possible
}

// An Entry is one student's total.
type Entry struct {
	Student, ID     string
	Score, MaxScore float64
}

// Open reads a gradebook. It fills the column with the given heading or, if
// that is empty, the one that one of the assignment's names suggests.
func Open(path, heading string, names ...string) (*Book, error) {
	table, err := sheet.ReadFile(path, func(t *sheet.Table) bool {
		return t.Column(slices.Concat(idHeadings(), loginHeadings(), nameHeadings(), lastNameHeadings())...) >= 0 ||
			heading != "" && t.Column(heading) >= 0
	})
	if errors.Is(err, sheet.ErrNoHeader) {
		return nil, fmt.Errorf("%w with a column such as Student, ID, Identifier or Email address; "+
			"export it from Canvas or Moodle, and if it is not in English name the grade column with --column", err)
	}
	if err != nil {
		return nil, err
	}
	book := &Book{Table: table}
	if book.column, err = book.findColumn(heading, names); err != nil {
		return nil, err
	}
	for _, row := range table.Rows {
		// Above its students, Canvas has rows with no ID: the maxima, in any language, and when grades are posted.
		_, isNumber := sheet.Number(row.Get(book.column))
		heads := book.students == nil && table.Column("ID") >= 0 && table.Column("Section") >= 0 && row.Get(table.Column("ID")) == ""
		if heads && isNumber || slices.ContainsFunc(row.Fields, func(field string) bool { return sheet.Fold(field) == "pointspossible" }) {
			book.maxima = row
		} else if !heads {
			book.students = append(book.students, row)
		}
	}
	if table.Comma != ';' { // the one other separator that the imports know
		table.Comma = ','
	}
	return book, book.checkMaxima()
}

func (b *Book) findColumn(heading string, names []string) (int, error) {
	if i := b.Column(heading); heading != "" && i >= 0 {
		return i, nil
	}
	if i := b.Column("Grade"); heading == "" && i >= 0 {
		return i, nil
	}
	if heading != "" {
		names = []string{heading}
	}
	var assignments, named []int
	for i, text := range b.Header {
		title, ok := assignmentTitle(text)
		if ok {
			assignments = append(assignments, i)
		}
		if slices.ContainsFunc(names, func(name string) bool { return name != "" && letters(name) == letters(title) }) {
			named = append(named, i)
		}
	}
	if len(named) == 0 && heading == "" {
		named = assignments
	}
	if len(named) == 1 {
		return named[0], nil
	}
	choices := b.Header
	if len(assignments) > 0 {
		choices = nil
		for _, i := range assignments {
			choices = append(choices, b.Header[i])
		}
	}
	return 0, fmt.Errorf("%s: cannot tell which column to fill; give --column one of %q", b.Name, choices)
}

// assignmentTitle reads Canvas's "Title (123)" and Moodle's "Assignment: Title (Real)".
func assignmentTitle(heading string) (title string, ok bool) {
	heading = strings.TrimSpace(norm.NFKC.String(heading))
	open := strings.LastIndexByte(heading, '(')
	if open < 0 || !strings.HasSuffix(heading, ")") {
		return heading, false
	}
	title, tag := heading[:open], heading[open+1:len(heading)-1]
	if _, rest, found := strings.Cut(title, ":"); found && strings.EqualFold(tag, "Real") {
		return rest, true
	}
	if _, isNumber := sheet.Number(tag); !isNumber {
		return heading, false
	}
	return title, true
}

// maximum is the field that says what the assignment is worth, and its line.
func (b *Book) maximum(row *sheet.Row) (string, int) {
	if b.maxima != nil {
		return b.maxima.Get(b.column), b.maxima.Line
	}
	return row.Get(b.Column("Maximum Grade")), row.Line
}

func (b *Book) checkMaxima() error {
	for _, row := range b.students {
		field, line := b.maximum(row)
		if points, ok := sheet.Number(field); field != "" && (!ok || points < 0) {
			return fmt.Errorf("%s:%d: the assignment's maximum is %q; write it as a plain number such as 10 or 7.5", b.Name, line, field)
		}
	}
	return nil
}

// Fill enters the scores, and returns what the instructor should know of it.
func (b *Book) Fill(entries []Entry) []string {
	rows, warnings := b.match(entries)
	warnings = append(slices.Clone(b.Warnings), warnings...)
	filled, scaled := 0, ""
	for i, entry := range entries {
		row := rows[i]
		if row == nil {
			continue
		}
		if filled++; strings.EqualFold(row.Get(b.column), "EX") {
			warnings = append(warnings, fmt.Sprintf("%s is excused in %s, and stays so", entry.Student, b.Name))
			continue
		}
		score := entry.Score
		field, _ := b.maximum(row)
		if worth, _ := sheet.Number(field); worth > 0 && entry.MaxScore > 0 && worth != entry.MaxScore {
			score *= worth / entry.MaxScore
			scaled = fmt.Sprintf("scores were scaled from %s to %s, the maximum in %s", points.Format(entry.MaxScore), points.Format(worth), b.Name)
		}
		row.Fields[b.column] = points.Format(math.Round(score*100) / 100)
		if strings.Contains(field, ",") {
			row.Fields[b.column] = strings.Replace(row.Fields[b.column], ".", ",", 1)
		}
	}
	if scaled != "" {
		warnings = append(warnings, scaled)
	}
	if left := len(b.students) - filled; left > 0 {
		warnings = append(warnings, fmt.Sprintf("rows of %s with no submission, left as they were: %d", b.Name, left))
	}
	return warnings
}
