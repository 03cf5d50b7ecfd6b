package report

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
)

func sample(name, actual string) *marks.Student {
	s := &marks.Student{Student: name, Notes: []string{"<i>note"}, Cells: []marks.Cell{{ID: "score", Score: 1, MaxScore: 3, Tests: []marks.Test{
		{Source: "assert f 1 => 2", Status: marks.Passed},
		{Source: "assert f 2 => 4", Status: marks.Wrong, Expected: "4", Actual: actual},
		{Source: "secret", Hidden: true, Status: marks.Wrong, Input: "secret", Expected: "secret", Actual: "secret", Message: "secret"},
	}}}}
	points.Total(s)
	return s
}

func TestFeedbackKeepsSecretsAndEscapes(t *testing.T) {
	var page, text strings.Builder
	student := sample("<script>", "55")
	if Feedback(&page, marks.Run{}, student) != nil || Text(&text, student) != nil {
		t.Fatal("writing failed")
	}
	for _, got := range []string{page.String(), text.String()} {
		if strings.Contains(got, "secret") || !strings.Contains(got, "55") || !strings.Contains(got, "0 of 1 passed") {
			t.Error(got)
		}
	}
	if strings.Contains(page.String(), "<script>") || strings.Contains(page.String(), "<i>note") {
		t.Error("the student's text became markup")
	}
}

func TestTables(t *testing.T) {
	var table, document strings.Builder
	rows := NewCSV(&table, []string{"score"})
	objects := NewJSON(&document, marks.Run{Engine: "native"})
	for _, name := range []string{"=cmd()", "b"} {
		_, _ = rows.Add(sample(name, "5")), objects.Add(sample(name, "5"))
	}
	_, _ = rows.Close(), objects.Close()
	if want := "student,score,max_score,unmarked,late,id,file,notes,cell_score\n'=cmd(),1,3,0,false,,,<i>note,1\n"; !strings.HasPrefix(table.String(), want) {
		t.Error(table.String())
	}
	var read struct {
		Version  int
		Students []marks.Student
	}
	if err := json.Unmarshal([]byte(document.String()), &read); err != nil || read.Version != 1 || len(read.Students) != 2 {
		t.Errorf("%v in %s", err, document.String())
	}
}

func TestClassReport(t *testing.T) {
	class := NewClass(marks.Run{MaxScore: 3})
	for i, actual := range []string{"7", "9", "9"} {
		class.Add(sample("s#"+actual, actual), "s#.html", []Answer{{"f", uint64(min(i, 1)), "let f x = 9"}})
	}
	var page strings.Builder
	if err := class.Write(&page, nil); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"2 ×</span> <code>9<", "2 students:", "2 different", "feedback/s%23.html", "3 students from 1 points", "100%</td>"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("no %q in the report", want)
		}
	}
}

func TestPageNames(t *testing.T) {
	got := PageNames([]string{"a", "A", "../x", "con", `a:b\`, "É é"})
	if want := []string{"a.html", "A~2.html", "_.._x.html", "_con.html", "a_b_.html", "É é.html"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
