// Package grader releases and grades assignments.
//
// An assignment is a [Master]: a notebook in nbgrader's cell format, with
// solutions and tests. It gives the students' copy, and marks one file or a class.
package grader

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"pcflab/grader/internal/link"
	"pcflab/grader/marks"
	"pcflab/internal/notebook"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
)

// A Master is an assignment whose solution has been run on its tests. It never
// changes, so goroutines may share it.
type Master struct {
	*assignment
	options        Options
	runner         *runner
	solution       *link.Linker
	prepared       map[*test]*preparedTest
	solutionFaults []error
	warnings       []string
}

// Options say how to grade. The zero value is a good default.
type Options struct {
	// Engine runs the tests. By default they are compiled to x86 where that can run.
	Engine string
	// Limits bound each test. A field that is zero follows from what the solution needs.
	Limits budget.Limits
	// AllOrNothing gives a cell's points only if all its tests pass, as nbgrader does.
	AllOrNothing bool
}

// Open reads the master notebook at path, and runs its solution. It refuses the students' copy.
func Open(ctx context.Context, path string, options Options) (*Master, error) {
	master, err := notebook.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return newMaster(ctx, master, path, os.DirFS(filepath.Dir(path)), options)
}

// Parse is [Open] for a notebook in memory. The path names the assignment, and
// files stand for its folder, from which %load reads.
func Parse(ctx context.Context, data []byte, path string, files fs.FS, options Options) (*Master, error) {
	master, err := notebook.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return newMaster(ctx, master, path, files, options)
}

func newMaster(ctx context.Context, master *notebook.Notebook, path string, files fs.FS, options Options) (*Master, error) {
	if isStudentsCopy(master) {
		return nil, refusal(source.Span{}, "%s is the students' copy, which has no solutions and no hidden tests", path).
			Hintf("give the master that it was released from; to make a master of this one, put BEGIN SOLUTION and END SOLUTION round a solution")
	}
	a, err := readAssignment(master, path, files)
	if err != nil {
		return nil, err
	}
	return prepare(ctx, a, options)
}

// Warnings is what the instructor should know before trusting the marks.
func (m *Master) Warnings() []string {
	const most = 3
	warnings := slices.Clone(m.warnings)
	for _, err := range m.solutionFaults[:min(len(m.solutionFaults), most)] {
		warnings = append(warnings, err.Error())
	}
	if more := len(m.solutionFaults) - most; more > 0 {
		warnings = append(warnings, fmt.Sprintf("the solution fails %d more of the tests", more))
	}
	if m.runner.note != "" {
		warnings = append(warnings, fmt.Sprintf("graded on the %s engine, since %s", m.runner.engine.Name, m.runner.note))
	}
	return warnings
}

// usable refuses to grade with a test that nobody could pass.
func (m *Master) usable() error {
	for _, c := range m.cells {
		for _, t := range c.tests {
			if err := m.prepared[t].broken; err != nil {
				return fmt.Errorf("a test of %s needs a solution that works:\n%w", c.ID, err)
			}
		}
	}
	return nil
}

func (m *Master) describe() marks.Run {
	return marks.Run{
		Assignment: m.name(), Title: m.title(), MaxScore: m.maxScore(), Engine: m.runner.engine.Name, EngineNote: m.runner.note,
		MaxSteps: m.runner.least.Steps, MaxMemory: m.runner.least.Memory, MaxOutput: m.runner.least.Output,
	}
}
