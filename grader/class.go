package grader

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"pcflab/grader/internal/intake"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
)

// lookAhead is how many students may be marked while an earlier, slower one is
// still running. Results are written in order, so this bounds the memory.
const lookAhead = 256

// A Batch says which class to grade, and where the results go.
type Batch struct {
	Submissions string // a file, a folder or a zip archive
	Output      string // a folder

	Gradebook string // a CSV exported from Canvas or Moodle, to be filled in; optional
	Column    string // its column, if the assignment's name does not tell

	Jobs     int                   // students at once; by default one for each core
	Progress func(done, total int) // optional
}

// A Summary is how a batch went.
type Summary struct {
	Students int
	Noted    int // students with a note
	Unmarked int // written answers that wait in manual.csv
	Mean     float64
	MaxScore float64
	Warnings []string
}

// GradeClass grades every submission, and writes grades.csv, grades.json,
// report.html, feedback/ and, where they apply, manual.csv and gradebook.csv.
// Each file is replaced whole or not at all.
func (m *Master) GradeClass(ctx context.Context, batch Batch) (*Summary, error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	if sameFile(batch.Submissions, batch.Output) {
		return nil, fmt.Errorf("%s holds the submissions; choose another folder for the results", batch.Output)
	}
	skip := []string{m.path, batch.Output, batch.Gradebook}
	for name := range m.loaded {
		skip = append(skip, filepath.Join(filepath.Dir(m.path), name))
	}
	class, err := intake.Open(batch.Submissions, intake.Options{Assignment: m.name(), Skip: skip})
	if err != nil {
		return nil, err
	}
	defer class.Close()
	if len(class.Submissions) == 0 {
		return nil, fmt.Errorf("%s holds no submission", batch.Submissions)
	}
	out, err := m.openResults(batch, class)
	if err != nil {
		return nil, err
	}
	defer out.discard()
	if err := m.markAll(ctx, class.Submissions, batch, out); err != nil {
		return nil, err
	}
	return out.commit()
}

// A graded is one student's marks, on their way to the files.
type graded struct {
	student *marks.Student
	answers []report.Answer
}

// markAll marks in parallel, and hands the results on in order.
func (m *Master) markAll(ctx context.Context, class []*intake.Submission, batch Batch, out *results) error {
	jobs := batch.Jobs
	if jobs <= 0 {
		jobs = runtime.GOMAXPROCS(0)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(jobs + 1)
	queue := make(chan chan graded, lookAhead)
	group.Go(func() error {
		for done := 0; done < len(class); done++ {
			next, err := receive(ctx, queue)
			if err != nil {
				return err
			}
			result, err := receive(ctx, next)
			if err != nil {
				return err
			}
			if err := out.add(result); err != nil {
				return err
			}
			if batch.Progress != nil {
				batch.Progress(done+1, len(class))
			}
		}
		return nil
	})
	for _, handedIn := range class {
		slot := make(chan graded, 1)
		select {
		case queue <- slot:
		case <-ctx.Done():
			return group.Wait()
		}
		group.Go(func() error {
			result, err := m.markStudent(ctx, handedIn)
			if err == nil {
				slot <- result
			}
			return err
		})
	}
	return group.Wait()
}

func receive[T any](ctx context.Context, from <-chan T) (value T, err error) {
	select {
	case value = <-from:
	case <-ctx.Done():
	}
	return value, ctx.Err()
}

// markStudent gives a row even if the grader itself fails on a submission.
func (m *Master) markStudent(ctx context.Context, handedIn *intake.Submission) (result graded, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			note := fmt.Sprintf("not graded, because of a fault in pcflab itself (%v); mark it by hand", cause)
			result, err = graded{student: m.mark(ctx, &submission{document: document{notes: []string{note}}}).Student}, nil
		}
		result.student.Student, result.student.ID = handedIn.Student, handedIn.ID
	}()
	work, files := m.choose(handedIn)
	marked := m.mark(ctx, work)
	for _, file := range files {
		marked.Files = append(marked.Files, file.Path)
	}
	marked.Late = handedIn.Late && (files == nil || files[0].Late)
	marked.Notes = slices.Compact(marked.Notes)
	return graded{marked.Student, m.answers(marked)}, marked.err
}
