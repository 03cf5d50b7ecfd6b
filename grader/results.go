package grader

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"pcflab/grader/internal/gradebook"
	"pcflab/grader/internal/intake"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
	"pcflab/internal/atomicfile"
	"pcflab/pcf/phrase"
)

// results is the output folder while it is being written.
type results struct {
	folder    string
	run       marks.Run
	pages     []string
	csvFile   *atomicfile.File
	jsonFile  *atomicfile.File
	csv       *report.CSV
	json      *report.JSON
	class     *report.Class
	manual    *gradebook.Manual
	gradebook *gradebook.Book
	entries   []gradebook.Entry
	summary   Summary
}

// openResults reads the instructor's sheets first, so that a mistake in one stops the run before it starts.
func (m *Master) openResults(batch Batch, class *intake.Class) (r *results, err error) {
	r = &results{folder: batch.Output, run: m.describe(), summary: Summary{MaxScore: m.maxScore(), Warnings: m.Warnings()}}
	if err := r.checkFolder(); err != nil {
		return nil, err
	}
	if class.Ignored != nil {
		r.warn("not taken for submissions: " + phrase.List(class.Ignored, maxNamesInNote))
	}
	var students, cellIDs []string
	for _, s := range class.Submissions {
		students = append(students, s.Student)
	}
	worth := map[string]float64{}
	for _, c := range m.cells {
		if c.graded() {
			cellIDs, worth[c.ID] = append(cellIDs, c.ID), c.Points
		}
	}
	if batch.Gradebook != "" {
		if r.gradebook, err = gradebook.Open(batch.Gradebook, batch.Column, m.name(), r.run.Title); err != nil {
			return nil, err
		}
	}
	if err := os.MkdirAll(r.path("feedback"), 0o777); err != nil {
		return nil, err
	}
	if r.manual, err = gradebook.OpenManual(r.path("manual.csv"), worth, students); err != nil {
		return nil, err
	}
	atomicfile.Sweep(r.folder)
	atomicfile.Sweep(r.path("feedback"))
	if r.csvFile, err = atomicfile.Create(r.path("grades.csv"), 0o666); err != nil {
		return nil, err
	}
	if r.jsonFile, err = atomicfile.Create(r.path("grades.json"), 0o666); err != nil {
		r.csvFile.Discard()
		return nil, err
	}
	r.pages, r.class, r.csv = report.PageNames(students), report.NewClass(r.run), report.NewCSV(r.csvFile, cellIDs)
	r.json = report.NewJSON(r.jsonFile, r.run)
	return r, nil
}

// checkFolder refuses the results of another assignment, whose marks would be
// replaced and whose manual.csv would be counted.
func (r *results) checkFolder() error {
	file, err := os.Open(r.path("grades.json"))
	if err != nil {
		return nil
	}
	defer file.Close()
	switch earlier := report.ReadHead(file); {
	case earlier.Version > marks.Version:
		return fmt.Errorf("%s is in format %d, and this release writes format %d; upgrade pcflab, or choose another folder", file.Name(), earlier.Version, marks.Version)
	case earlier.Version > 0 && earlier.Assignment != r.run.Assignment && earlier.Title != r.run.Title:
		return fmt.Errorf("%s holds the results of another assignment, %s; choose another folder, or if you only renamed it, delete %s", r.folder, earlier.Assignment, file.Name())
	}
	return nil
}

func (r *results) path(elements ...string) string {
	return filepath.Join(r.folder, filepath.Join(elements...))
}

func (r *results) add(g graded) error {
	s, page := g.student, r.pages[r.summary.Students]
	r.manual.Apply(s)
	r.class.Add(s, page, g.answers)
	r.summary.Students++
	if len(s.Notes) > 0 {
		r.summary.Noted++
	}
	for _, cell := range s.Cells {
		if cell.Unmarked {
			r.summary.Unmarked++
		}
	}
	if r.gradebook != nil {
		r.entries = append(r.entries, gradebook.Entry{Student: s.Student, ID: s.ID, Score: s.Score, MaxScore: s.MaxScore})
	}
	feedback := func(w io.Writer) error { return report.Feedback(w, r.run, s) }
	return errors.Join(r.csv.Add(s), r.json.Add(s), atomicfile.WriteFunc(r.path("feedback", page), 0o666, feedback))
}

func (r *results) commit() (*Summary, error) {
	r.summary.Mean, _ = r.class.Statistics()
	r.warn(r.manual.Warnings()...)
	if !r.manual.Empty() {
		if err := atomicfile.WriteFunc(r.path("manual.csv"), 0o666, r.manual.Write); err != nil {
			return nil, err
		}
	}
	if err := r.fillGradebook(); err != nil {
		return nil, err
	}
	page := func(w io.Writer) error { return r.class.Write(w, r.summary.Warnings) }
	if err := errors.Join(r.csv.Close(), r.json.Close(), atomicfile.WriteFunc(r.path("report.html"), 0o666, page)); err != nil {
		return nil, err
	}
	if err := r.retireOthers(); err != nil {
		return nil, err
	}
	return &r.summary, errors.Join(r.jsonFile.Commit(), r.csvFile.Commit())
}

func (r *results) fillGradebook() error {
	path := r.path("gradebook.csv")
	if r.gradebook == nil {
		if _, err := os.Stat(path); err == nil {
			r.warn("gradebook.csv still has the marks of an earlier run; give --gradebook again before you import it")
		}
		return nil
	}
	if r.warn(r.gradebook.Fill(r.entries)...); r.summary.Unmarked > 0 {
		r.warn("gradebook.csv counts the answers that are not yet marked as 0")
	}
	return atomicfile.WriteFunc(path, 0o666, r.gradebook.Write)
}

func (r *results) warn(warnings ...string) {
	r.summary.Warnings = append(r.summary.Warnings, warnings...)
}

// retireOthers removes the feedback that an earlier run wrote for students who are not in
// this one. Their marks would go with the old grades.csv, so it keeps a copy of that.
func (r *results) retireOthers() error {
	pages := r.otherPages()
	if len(pages) == 0 {
		return nil
	}
	if grades, err := os.ReadFile(r.path("grades.csv")); err == nil {
		if err := atomicfile.Write(r.path("grades.previous.csv"), grades, 0o666); err != nil {
			return err
		}
		r.warn(fmt.Sprintf(
			"this run leaves out %s of the one before, whose marks are kept in grades.previous.csv; to add a student, grade the whole class again",
			phrase.Plural(len(pages), "student")))
	}
	for _, page := range pages {
		_ = os.Remove(page)
	}
	return nil
}

func (r *results) otherPages() (paths []string) {
	current := map[string]bool{}
	for _, page := range r.pages {
		current[report.FoldName(page)] = true
	}
	entries, _ := os.ReadDir(r.path("feedback"))
	for _, entry := range entries {
		if current[report.FoldName(entry.Name())] || filepath.Ext(entry.Name()) != ".html" {
			continue
		}
		path := r.path("feedback", entry.Name())
		if page, err := os.ReadFile(path); err == nil && bytes.Contains(page, []byte(report.Signature)) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (r *results) discard() {
	r.csvFile.Discard()
	r.jsonFile.Discard()
}
