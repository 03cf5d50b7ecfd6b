package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
)

// A shownCell is what a student may see of a cell: of hidden tests, only a count.
type shownCell struct {
	marks.Cell
	Outcome string // full, some, none or open
	Visible []shownTest
	Hidden  string
	Blocked bool // a condition failed, so passed tests earned nothing
}

type shownTest struct {
	marks.Test
	Verdict string
}

func show(cell marks.Cell) shownCell {
	shown := shownCell{Cell: cell, Outcome: "some"}
	shown.Tests = nil
	hidden, hiddenPassed, anyPassed := 0, 0, false
	for _, test := range cell.Tests {
		passed := test.Status == marks.Passed
		anyPassed = anyPassed || passed && !test.Condition
		shown.Blocked = shown.Blocked || test.Condition && !passed
		if !test.Hidden {
			shown.Visible = append(shown.Visible, shownTest{test, Verdict(test)})
		} else if hidden++; passed {
			hiddenPassed++
		}
	}
	shown.Blocked = shown.Blocked && anyPassed && cell.Score == 0
	if hidden > 0 {
		shown.Hidden = fmt.Sprintf("Hidden tests: %d of %d passed.", hiddenPassed, hidden)
	}
	switch {
	case cell.Unmarked:
		shown.Outcome = "open"
	case cell.Score >= cell.MaxScore:
		shown.Outcome = "full"
	case cell.Score == 0:
		shown.Outcome = "none"
	}
	return shown
}

// Feedback writes a student's page.
func Feedback(w io.Writer, run marks.Run, student *marks.Student) error {
	cells := make([]shownCell, len(student.Cells))
	for i, cell := range student.Cells {
		cells[i] = show(cell)
	}
	return pages().ExecuteTemplate(w, "feedback.html", struct {
		Run     marks.Run
		Student *marks.Student
		Notes   []string
		Cells   []shownCell
	}{run, student, Notes(student), cells})
}

// The starts of notes that sum up for the instructor what feedback tells in full.
const (
	ErrorsNote = "errors in "
	LimitsNote = "stopped at a limit in "
)

// Notes is the notes to show a student.
func Notes(student *marks.Student) []string {
	return slices.DeleteFunc(slices.Clone(student.Notes), func(note string) bool {
		return strings.HasPrefix(note, ErrorsNote) || strings.HasPrefix(note, LimitsNote)
	})
}

// CellText is the feedback on one cell as plain text.
func CellText(cell marks.Cell) string {
	shown := show(cell)
	var lines []string
	for _, test := range shown.Visible {
		lines = append(lines, test.Verdict+": "+indent(test.Source))
		for _, detail := range [][2]string{{"input:    ", test.Input}, {"expected: ", test.Expected}, {"actual:   ", test.Actual}, {"", test.Message}} {
			if detail[1] != "" {
				lines = append(lines, "    "+detail[0]+indent(detail[1]))
			}
		}
	}
	if shown.Hidden != "" {
		lines = append(lines, shown.Hidden)
	}
	if shown.Blocked {
		lines = append(lines, "A condition is not met, so this part earns nothing.")
	}
	if cell.Unmarked {
		lines = append(lines, "The instructor marks this part.")
	}
	return strings.Join(lines, "\n")
}

func indent(text string) string { return strings.ReplaceAll(text, "\n", "\n    ") }

// Text writes a student's feedback for a terminal.
func Text(w io.Writer, student *marks.Student) error {
	var out strings.Builder
	for _, note := range Notes(student) {
		fmt.Fprintf(&out, "note: %s\n", note)
	}
	for _, diagnostic := range student.Errors {
		fmt.Fprintln(&out, diagnostic)
	}
	for _, cell := range student.Cells {
		if !cell.Manual && len(cell.Tests) == 0 {
			fmt.Fprintf(&out, "%s: its tests are hidden\n", cell.ID)
			continue
		}
		fmt.Fprintf(&out, "%s: %s of %s\n", cell.ID, points.Format(cell.Score), points.Format(cell.MaxScore))
		if text := CellText(cell); text != "" {
			fmt.Fprintf(&out, "  %s\n", strings.ReplaceAll(text, "\n", "\n  "))
		}
	}
	fmt.Fprintf(&out, "total: %s of %s\n", points.Format(student.Score), points.Format(student.MaxScore))
	_, err := io.WriteString(w, out.String())
	return err
}
