package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pcflab/grader"
	"pcflab/lessons"
	"pcflab/pcf/phrase"
	"pcflab/x86gen"
)

func init() { register(newGradeCommand) }

func newGradeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "grade MASTER SUBMISSIONS -o DIR",
		Short: "Grade a file, a folder or a zip of submissions",
		Long: `Grade submissions on the tests of MASTER, a notebook in nbgrader's cell format or a
Markdown lesson. SUBMISSIONS is a file, a folder, or a zip from Canvas or Moodle.

DIR gets grades.csv, grades.json, report.html and a page for each student in feedback/.
Mark written answers in DIR/manual.csv and grade again: those marks are kept.`,
		Example: "  pcf grade hw1.ipynb submissions.zip -o results\n  pcf grade hw1.ipynb submissions/ -o results --gradebook export.csv",
		Args:    takes("MASTER", "SUBMISSIONS"),
	}
	var batch grader.Batch
	options := gradingFlags(cmd)
	requireOutput(cmd, &batch.Output, "the `DIR` for the results")
	cmd.Flags().StringVar(&batch.Gradebook, "gradebook", "", "a `CSV` exported from Canvas or Moodle, to fill in as DIR/gradebook.csv")
	cmd.Flags().StringVar(&batch.Column, "column", "", "the `HEADING` of the gradebook's column, if the assignment's name does not tell")
	cmd.Flags().IntVarP(&batch.Jobs, "jobs", "j", 0, "how many students to grade at once (by default enough to keep every core busy)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		master, err := openMaster(cmd, args[0], options())
		if err != nil {
			return err
		}
		batch.Jobs = tuneRuntime(batch.Jobs, x86gen.CanRun && options().Engine != "graph")
		batch.Submissions, batch.Progress = args[1], progress(cmd)
		summary, err := master.GradeClass(cmd.Context(), batch)
		if err != nil {
			return err
		}
		warn(cmd, summary.Warnings)
		printSummary(cmd.OutOrStdout(), summary, batch.Output)
		return nil
	}
	return cmd
}

// tuneRuntime returns how many students to grade at once, unless that was chosen.
func tuneRuntime(jobs int, startsProcesses bool) int {
	cores := runtime.GOMAXPROCS(0)
	// Little is live and compiling makes much garbage, so collect seldom while the heap is small.
	debug.SetGCPercent(400)
	debug.SetMemoryLimit(int64(max(jobs, cores)) << 28)
	if jobs > 0 || !startsProcesses {
		return jobs
	}
	// Starting a process holds one of Go's threads until the exec, and a job then waits for its
	// process, so with one for each core the cores stand idle. But each job may fill a test's memory.
	jobs = min(4*cores, max(8, 2*cores))
	runtime.GOMAXPROCS(jobs)
	return jobs
}

func printSummary(w io.Writer, summary *grader.Summary, folder string) {
	fmt.Fprintf(w, "graded %s: mean %v of %v, %d with notes\n", phrase.Plural(summary.Students, "student"), summary.Mean, summary.MaxScore, summary.Noted)
	if summary.Unmarked > 0 {
		fmt.Fprintf(w, "%s to mark in %s\n", phrase.Plural(summary.Unmarked, "written answer"), filepath.Join(folder, "manual.csv"))
	}
	fmt.Fprintf(w, "see %s and %s\n", filepath.Join(folder, "grades.csv"), filepath.Join(folder, "report.html"))
}

func requireOutput(cmd *cobra.Command, path *string, usage string) {
	cmd.Flags().StringVarP(path, "output", "o", "", usage)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if *path == "" {
			return usageError(cmd, errors.New("-o is missing"))
		}
		return nil
	}
}

// gradingFlags adds the flags that can change a mark.
func gradingFlags(cmd *cobra.Command) func() grader.Options {
	limits := limitFlags(cmd)
	for name, usage := range map[string]string{
		"max-steps":  "steps for each test (default 25 million on x86, or 50 times the solution's if that is more)",
		"max-memory": "memory for each test (default 128 MiB, or 1 GiB if the solution needs much)",
		"max-output": "size of a printed value (default 1 MiB, or 16 MiB if the solution needs much)",
	} {
		cmd.Flags().Lookup(name).Usage = usage
	}
	engine := choiceFlag(cmd, "engine", "auto", "what runs the tests", "auto", "native", "graph")
	whole := cmd.Flags().Bool("all-or-nothing", false, "give a cell's points only if all its tests pass, as nbgrader does")
	return func() grader.Options { return grader.Options{Engine: *engine, Limits: *limits, AllOrNothing: *whole} }
}

func openMaster(cmd *cobra.Command, path string, options grader.Options) (*grader.Master, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() || strings.EqualFold(filepath.Ext(path), ".zip") {
		return nil, usageError(cmd, fmt.Errorf("%s is no master: that is one notebook or Markdown file, and it comes first", path))
	}
	if !strings.EqualFold(filepath.Ext(path), ".md") {
		return grader.Open(cmd.Context(), path, options)
	}
	data, err := lessons.ReadMaster(path)
	if err != nil {
		return nil, err
	}
	return grader.Parse(cmd.Context(), data, path, os.DirFS(filepath.Dir(path)), options)
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
}

// progress redraws one line on a terminal, and in a log writes a line now and then.
func progress(cmd *cobra.Command) func(done, total int) {
	format, pause := "graded %d of %d\n", 5*time.Second
	live := term.IsTerminal(int(os.Stderr.Fd()))
	if live {
		format, pause = "\rgraded %d of %d", 100*time.Millisecond
	}
	last := time.Now()
	return func(done, total int) {
		switch {
		case done == total && live:
			fmt.Fprintf(cmd.ErrOrStderr(), "\r%*s\r", len(fmt.Sprintf(format, done, total)), "")
		case time.Since(last) >= pause:
			fmt.Fprintf(cmd.ErrOrStderr(), format, done, total)
			last = time.Now()
		}
	}
}
