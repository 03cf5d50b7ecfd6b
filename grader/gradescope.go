package grader

import (
	"archive/zip"
	"bytes"
	"context"
	"debug/elf"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"pcflab/grader/internal/intake"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
)

const setupScript = `#!/usr/bin/env bash
# The grader is one executable, so there is nothing to install.
set -e
cd "$(dirname "$0")"
[ -f pcf ] || cd /autograder/source
chmod +x pcf
./pcf --version
`

const runScript = `#!/usr/bin/env bash
set -e
# Gradescope runs a copy of this script in /autograder, beside source/ and submission/.
here=$(cd "$(dirname "$0")" && pwd)
for root in "$here" "$here/.." "$PWD" /autograder; do
  [ -f "$root/source/pcf" ] && break
done
[ -x "$root/source/pcf" ] || chmod +x "$root/source/pcf"
mkdir -p "$root/results"
exec "$root/source/pcf" gradescope run "$root/source/assignment/"%s "$root/submission" -o "$root/results/results.json"%s
`

// WriteGradescope writes a Gradescope autograder: a zip archive with the master
// and executable, which is pcf itself for Linux on x86-64.
func (m *Master) WriteGradescope(w io.Writer, executable []byte) error {
	if header, err := elf.NewFile(bytes.NewReader(executable)); err != nil || header.Machine != elf.EM_X86_64 {
		return fmt.Errorf("the autograder needs a pcf for Linux on x86-64; give one with --pcf, " +
			"from the Linux wheel or from `GOOS=linux GOARCH=amd64 go build ./cmd/pcf`")
	}
	if len(m.solutionFaults) > 0 {
		return m.solutionFaults[0]
	}
	master, err := m.master.Marshal()
	if err != nil {
		return err
	}
	name := m.name() + ".ipynb"
	files := map[string][]byte{
		"setup.sh": []byte(setupScript), "pcf": executable, "assignment/" + name: master,
		"run_autograder": fmt.Appendf(nil, runScript, shellQuote(name), m.options.flags()),
	}
	for name, data := range m.loaded {
		files["assignment/"+name] = data
	}
	archive := zip.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)}
		header.SetMode(map[bool]fs.FileMode{true: 0o644, false: 0o755}[strings.Contains(name, "/")])
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(files[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}

func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// flags is the options as the command line spells them.
func (o Options) flags() (flags string) {
	for i, limit := range []int64{o.Limits.Steps, o.Limits.Memory, o.Limits.Output} {
		if limit != 0 {
			flags += fmt.Sprintf(" --max-%s %d", []string{"steps", "memory", "output"}[i], limit)
		}
	}
	if o.Engine != "" {
		flags += " --engine " + shellQuote(o.Engine)
	}
	if o.AllOrNothing {
		flags += " --all-or-nothing"
	}
	return flags
}

type gradescopeResults struct {
	Score            float64          `json:"score"`
	Output           string           `json:"output"`
	OutputFormat     string           `json:"output_format"`
	TestOutputFormat string           `json:"test_output_format"`
	TestNameFormat   string           `json:"test_name_format"`
	StdoutVisibility string           `json:"stdout_visibility"`
	Tests            []gradescopeTest `json:"tests"`
}

type gradescopeTest struct {
	Name       string   `json:"name"`
	Score      *float64 `json:"score,omitempty"`
	MaxScore   *float64 `json:"max_score,omitempty"`
	Status     string   `json:"status"`
	Output     string   `json:"output"`
	Visibility string   `json:"visibility"`
}

// GradescopeResults grades the files in a folder as one student's, and returns Gradescope's results.json.
func (m *Master) GradescopeResults(ctx context.Context, folder string) ([]byte, error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	handedIn, err := intake.OpenOne(folder)
	if err != nil {
		return nil, err
	}
	result, err := m.markStudent(ctx, handedIn)
	if err != nil {
		return nil, err
	}
	s := result.student
	results := gradescopeResults{
		Score: s.Score, Output: strings.Join(slices.Concat(report.Notes(s), s.Errors), "\n\n"), Tests: []gradescopeTest{},
		OutputFormat: "text", TestOutputFormat: "text", TestNameFormat: "text", StdoutVisibility: "hidden",
	}
	for _, cell := range s.Cells {
		if !cell.Manual {
			results.Tests = append(results.Tests, gradescopeTests(cell)...)
		}
	}
	data, err := json.MarshalIndent(results, "", "  ")
	return append(data, '\n'), err
}

// gradescopeTests is a cell's score and, if that must wait for publication
// because of hidden tests, the outcome of its visible ones at once.
func gradescopeTests(cell marks.Cell) []gradescopeTest {
	status := map[bool]string{true: "passed", false: "failed"}
	failed := func(t marks.Test) bool { return t.Status != marks.Passed }
	scored := gradescopeTest{cell.ID, &cell.Score, &cell.MaxScore, status[!slices.ContainsFunc(cell.Tests, failed)], report.CellText(cell), "visible"}
	visible := marks.Cell{Tests: slices.DeleteFunc(slices.Clone(cell.Tests), func(t marks.Test) bool { return t.Hidden })}
	if len(visible.Tests) == len(cell.Tests) {
		return []gradescopeTest{scored}
	}
	if scored.Visibility = "after_published"; len(visible.Tests) == 0 {
		return []gradescopeTest{scored}
	}
	early := gradescopeTest{
		Name: cell.ID + " (visible tests)", Status: status[!slices.ContainsFunc(visible.Tests, failed)],
		Output: report.CellText(visible), Visibility: "visible",
	}
	return []gradescopeTest{early, scored}
}
