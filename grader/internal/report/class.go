package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
	"pcflab/pcf/phrase"
)

// These keep the report readable, and its memory small, however large the class.
const (
	bins          = 10
	wrongKept     = 256 // distinct wrong answers counted for each test
	wrongShown    = 3
	wrongLength   = 160
	groupsShown   = 8
	membersShown  = 30
	groupTextSize = 4000
)

// An Answer is one of a student's answers, with a digest that ignores renaming.
type Answer struct {
	Name   string
	Digest uint64
	Text   string
}

// Class gathers the class report a student at a time.
type Class struct {
	run      marks.Run
	students []classRow
	cells    []*cellTally
	answers  []*answerTally
}

type classRow struct {
	Student, Page, Notes string
	Score, Unmarked      float64
	Late                 bool
}

type cellTally struct {
	ID            string
	MaxScore, sum float64
	marked        int
	Unmarked      int
	Tests         []*testTally
}

type testTally struct {
	Source          string
	Hidden          bool
	passed, entered int
	wrong           map[wrongAnswer]int
}

type answerTally struct {
	Name   string
	first  map[uint64]int32 // the first student to give each answer
	groups map[uint64]*group
}

type group struct {
	Text    string
	members []int32
}

// NewClass starts a report.
func NewClass(run marks.Run) *Class { return &Class{run: run} }

// Add counts a student, whose feedback is in the file page.
func (c *Class) Add(s *marks.Student, page string, answers []Answer) {
	for i, cell := range s.Cells {
		if i == len(c.cells) {
			c.cells = append(c.cells, &cellTally{ID: cell.ID, MaxScore: cell.MaxScore})
		}
		c.cells[i].add(cell)
	}
	for _, answer := range answers {
		i := slices.IndexFunc(c.answers, func(t *answerTally) bool { return t.Name == answer.Name })
		if i < 0 {
			i = len(c.answers)
			c.answers = append(c.answers, &answerTally{answer.Name, map[uint64]int32{}, map[uint64]*group{}})
		}
		c.answers[i].add(answer, int32(len(c.students)))
	}
	c.students = append(c.students, classRow{s.Student, page, strings.Join(s.Notes, "; "), s.Score, s.Unmarked, s.Late})
}

func (t *cellTally) add(cell marks.Cell) {
	if cell.Unmarked {
		t.Unmarked++
	} else {
		t.sum, t.marked = t.sum+cell.Score, t.marked+1
	}
	for i, test := range cell.Tests {
		if i == len(t.Tests) {
			t.Tests = append(t.Tests, &testTally{Source: test.Source, Hidden: test.Hidden, wrong: map[wrongAnswer]int{}})
		}
		t.Tests[i].add(test)
	}
}

func (t *testTally) add(test marks.Test) {
	if t.entered++; test.Status == marks.Passed {
		t.passed++
		return
	}
	wrong := wrongAnswer{Text: Verdict(test)}
	if test.Status == marks.Wrong && test.Actual != "" {
		wrong = wrongAnswer{Text: phrase.Cut(test.Actual, wrongLength), IsValue: true}
	}
	if test.Input != "" {
		wrong = wrongAnswer{Text: phrase.Cut(test.Input, wrongLength) + " → " + wrong.Text, IsValue: true}
	}
	if t.wrong[wrong] == 0 && len(t.wrong) == wrongKept {
		maps.DeleteFunc(t.wrong, func(_ wrongAnswer, count int) bool { return count == 1 })
	}
	if t.wrong[wrong] > 0 || len(t.wrong) < wrongKept {
		t.wrong[wrong]++
	}
}

// add keeps an answer's text only once a second student has given it.
func (t *answerTally) add(answer Answer, student int32) {
	first, seen := t.first[answer.Digest]
	switch g := t.groups[answer.Digest]; {
	case !seen:
		t.first[answer.Digest] = student
	case g == nil:
		t.groups[answer.Digest] = &group{strings.Clone(phrase.Cut(answer.Text, groupTextSize)), []int32{first, student}}
	default:
		g.members = append(g.members, student)
	}
}

// Mean is the cell's mean score, over those who have one.
func (t *cellTally) Mean() float64 { return hundredths(t.sum / float64(max(t.marked, 1))) }

// Rate is the percentage who passed; it is 0 or 100 only if none or all did.
func (t *testTally) Rate() int {
	if t.passed == 0 || t.passed == t.entered {
		return 100 * min(t.passed, 1)
	}
	return min(max((100*t.passed+t.entered/2)/t.entered, 1), 99)
}

type wrongAnswer struct {
	Text    string
	IsValue bool
	Count   int
}

// Wrong is the commonest ways to fail the test.
func (t *testTally) Wrong() []wrongAnswer {
	var all []wrongAnswer
	for wrong, count := range t.wrong {
		all = append(all, wrongAnswer{wrong.Text, wrong.IsValue, count})
	}
	slices.SortFunc(all, func(a, b wrongAnswer) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Text, b.Text)) })
	return all[:min(len(all), wrongShown)]
}

func hundredths(x float64) float64 { return math.Round(x*100) / 100 }

type bar struct {
	Label         string
	Count, Height int
}

// histogram has a bar for each score if there are few, otherwise one for each tenth.
func (c *Class) histogram() []bar {
	top := c.run.MaxScore
	width := top / bins
	if top == math.Trunc(top) && top <= 2*bins || top == 0 {
		width = 1
	}
	bars, tallest := make([]bar, int(math.Round(top/width))+1), 1
	for _, s := range c.students {
		b := &bars[min(int(s.Score/width+1e-9), len(bars)-1)]
		b.Count++
		tallest = max(tallest, b.Count)
	}
	for i := range bars {
		bars[i].Label, bars[i].Height = points.Format(hundredths(float64(i)*width)), 100*bars[i].Count/tallest
	}
	return bars
}

type shownAnswer struct {
	Name             string
	Distinct, Shared int
	Groups           []shownGroup
}

type shownGroup struct {
	Text        string
	Count, More int
	Members     []classRow
}

func (c *Class) showAnswer(t *answerTally) shownAnswer {
	shown := shownAnswer{Name: t.Name, Distinct: len(t.first), Shared: len(t.groups)}
	groups := slices.SortedFunc(maps.Values(t.groups), func(a, b *group) int {
		return cmp.Or(len(b.members)-len(a.members), cmp.Compare(a.members[0], b.members[0]))
	})
	for _, g := range groups[:min(len(groups), groupsShown)] {
		entry := shownGroup{Text: g.Text, Count: len(g.members), More: max(0, len(g.members)-membersShown)}
		for _, i := range g.members[:entry.Count-entry.More] {
			entry.Members = append(entry.Members, c.students[i])
		}
		shown.Groups = append(shown.Groups, entry)
	}
	return shown
}

// Statistics is the mean and the median score.
func (c *Class) Statistics() (mean, median float64) {
	n := len(c.students)
	if n == 0 {
		return 0, 0
	}
	scores := make([]float64, n)
	for i, s := range c.students {
		scores[i] = s.Score
		mean += s.Score
	}
	slices.Sort(scores)
	return hundredths(mean / float64(n)), hundredths((scores[(n-1)/2] + scores[n/2]) / 2)
}

// Write writes the page.
func (c *Class) Write(w io.Writer, warnings []string) error {
	page := struct {
		Run                   marks.Run
		Warnings              []string
		Mean, Median          float64
		Full, Noted, Unmarked int
		Histogram             []bar
		Cells                 []*cellTally
		Answers               []shownAnswer
		Students              []classRow
	}{Run: c.run, Warnings: warnings, Histogram: c.histogram(), Cells: c.cells, Students: c.students}
	page.Mean, page.Median = c.Statistics()
	for _, s := range c.students {
		if s.Score >= c.run.MaxScore {
			page.Full++
		}
		if s.Notes != "" {
			page.Noted++
		}
	}
	for _, cell := range c.cells {
		page.Unmarked += cell.Unmarked
	}
	for _, t := range c.answers {
		page.Answers = append(page.Answers, c.showAnswer(t))
	}
	if err := pages().ExecuteTemplate(w, "class.html", page); err != nil {
		return fmt.Errorf("writing the class report: %w", err)
	}
	return nil
}
