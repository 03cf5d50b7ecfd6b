package gradebook

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pcflab/grader/marks"
)

const canvas = `Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),HW 1 (12),Current Score
"    Points Possible",,,,,5.00,20.00,(read only)
"Alpha, Élève",47,007,ea1,S,4,,80
"Beta, Student",48,008,sb1,S,3,EX,60
"Gamma, Student",49,009,sg1,S,3,1,60
"Gamma, Student",50,010,sg2,S,3,2,60
`

func temp(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "book.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func fill(t *testing.T, text, heading string, entries ...Entry) (filled, warnings string) {
	t.Helper()
	book, err := Open(temp(t, text), heading, "hw1")
	if err != nil {
		t.Fatal(err)
	}
	warnings = strings.Join(book.Fill(entries), "\n")
	var out strings.Builder
	if err := book.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String(), warnings
}

func TestCanvasInAnyForm(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(canvas)
	legacy, _ := charmap.Windows1252.NewEncoder().String(canvas)
	want := strings.Replace(canvas, "S,4,,80", "S,4,15,80", 1)
	for _, text := range []string{canvas, "\ufeff" + canvas, utf16, legacy, "Grades\n\n" + canvas + ",,,\n", strings.ReplaceAll(canvas, "\n", "\r")} {
		for _, who := range []Entry{{Student: "x", ID: "47"}, {Student: "ea1"}, {Student: "7"}, {Student: "alphaeleve"}, {Student: "Élève Alpha"}} {
			who.Score, who.MaxScore = 7.5, 10
			if got, _ := fill(t, text, "", who); got != want {
				t.Fatalf("%+v in %q gave\n%s", who, text, got)
			}
		}
	}
}

func TestMaximaInAnotherLanguage(t *testing.T) {
	text := strings.Replace(canvas, `"    Points Possible"`, ",,,,,,Manual Posting,\nPunkte", 1)
	if got, warnings := fill(t, text, "", Entry{"ea1", "", 1, 10}); !strings.Contains(got, "S,4,2,80") || !strings.HasSuffix(warnings, ": 3") {
		t.Errorf("%s\n%s", got, warnings)
	}
}

func TestNothingIsGuessed(t *testing.T) {
	got, warnings := fill(t, canvas, "", Entry{"gammastudent", "", 1, 20}, Entry{"sb1", "", 1, 20},
		Entry{"alphaeleve", "99", 1, 20}, Entry{"sg1", "", 1, 20}, Entry{"009", "", 2, 20})
	if got != canvas {
		t.Errorf("changed to\n%s", got)
	}
	for _, want := range []string{"gammastudent was not entered: 2 rows", "sb1 is excused", "alphaeleve was not entered: 0 rows", "sg1 was not entered: another"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in\n%s", want, warnings)
		}
	}
	if _, err := Open(temp(t, canvas), "", "other"); err == nil || !strings.Contains(err.Error(), `["Quiz (11)" "HW 1 (12)"]`) {
		t.Errorf("err = %v", err)
	}
}

func TestMoodle(t *testing.T) {
	for _, c := range []struct{ heading, text, want string }{
		{"", "Identifier,Full name,Grade,Maximum Grade\nParticipant 12,Student A,,100.00\n", "Student A,25,100.00"},
		{"", "Identifier;Full name;Grade;Maximum Grade\nParticipant 12;Student A;;10,00\n", "Student A;2,5;10,00"},
		{"Bewertung", "Kennung,Vollständiger Name,Bewertung\nTeilnehmer/in12,Student A,\n", "Student A,1\n"},
		{"", "First name,Last name,Assignment: HW1 (Real),Course total (Real)\nStudent,A,-,-\n", "Student,A,1,-"},
	} {
		if got, _ := fill(t, c.text, c.heading, Entry{"Student A", "12", 1, 4}); !strings.Contains(got, c.want) {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestManualMarksSurvive(t *testing.T) {
	path, worth := filepath.Join(t.TempDir(), "manual.csv"), map[string]float64{"essay": 3}
	regrade := func(answer string) (marks.Student, string) {
		t.Helper()
		student := marks.Student{Student: "007", Cells: []marks.Cell{{ID: "essay", MaxScore: 3, Manual: true, Unmarked: true, Answer: answer}}}
		manual, err := OpenManual(path, worth, []string{"007"})
		if err != nil {
			t.Fatal(err)
		}
		manual.Apply(&student)
		var out strings.Builder
		_ = manual.Write(&out)
		return student, out.String()
	}
	student, text := regrade("=1+1")
	if student.Unmarked != 3 || !strings.Contains(text, ",'=1+1,") {
		t.Fatalf("%+v\n%s", student, text)
	}
	// As a spreadsheet in a German locale saves it, with one more row.
	text = strings.ReplaceAll(text, ",", ";") + "gone;essay;1;;;;;\n"
	path = temp(t, strings.Replace(text, "007;essay;;3;", "7;essay;2,5;3;good", 1))
	if student, text = regrade("=1+1"); student.Score != 2.5 || student.Cells[0].Comment != "good" || student.Notes != nil || !strings.Contains(text, "gone;essay;1") {
		t.Errorf("%+v\n%s", student, text)
	}
	if student, _ = regrade("another"); student.Score != 2.5 || len(student.Notes) != 1 {
		t.Errorf("after a change: %+v", student)
	}
	for rows, want := range map[string]string{
		"a,essay,4,": ":2: the score 4 is not between", "a,essay,two,": "not a plain number",
		"a,essay,1,2": "format 2", "a,essay,1,\na,essay,2,": "line 2 too",
	} {
		if _, err := OpenManual(temp(t, "student,cell,score,format\n"+rows), worth, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", rows, err)
		}
	}
}
