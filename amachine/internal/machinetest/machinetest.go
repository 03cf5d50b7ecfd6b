// Package machinetest is what the tests of the papers' machines share: traces as text,
// random λ-terms, and a model in which categorical terms can be compared.
package machinetest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
)

// Program lowers untyped source text that has one term, or a main.
func Program(t testing.TB, text string) *core.Program {
	t.Helper()
	programs, err := pcf.Load(source.NewFile("test.pcf", text), true).Programs()
	if err != nil || len(programs) != 1 {
		t.Fatalf("%s\ngives %d programs and the error %v", text, len(programs), err)
	}
	return translate.Lower(programs[0])
}

// Of is the program whose main is term.
func Of(term core.Expr) *core.Program {
	main := &core.Def{Name: "main", Body: term}
	return &core.Program{Defs: []*core.Def{main}, Main: main, Untyped: true}
}

// Meter allows a number of steps, or the default for 0.
func Meter(t testing.TB, steps int64) *budget.Meter {
	return budget.NewMeter(t.Context(), budget.Limits{Steps: steps})
}

// maxTraced is more steps than any worked example has.
const maxTraced = 1000

// Record traces source text on a machine.
func Record(t testing.TB, load amachine.Loader, text string) *amachine.Trace {
	t.Helper()
	trace, err := amachine.Record(load, Program(t, text), Meter(t, 0), maxTraced)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

// RecordNormalize traces source text on a normalizer.
func RecordNormalize(t testing.TB, load amachine.TermLoader, text string) *amachine.Trace {
	t.Helper()
	trace, err := amachine.RecordNormalize(load, Program(t, text), Meter(t, 0), maxTraced)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

// States checks a whole trace against a table. A row is the rule, and then the first parts
// of the state that it led to, with | between them; the items of a stack are joined by dots.
func States(t testing.TB, trace *amachine.Trace, parts int, table string) {
	t.Helper()
	var rows []string
	for _, frame := range trace.Frames {
		cells := []string{frame.Rule.Name}
		for _, part := range frame.State.Parts[:parts] {
			cells = append(cells, strings.Join(part.Items, " . "))
		}
		rows = append(rows, strings.Join(cells, " | "))
	}
	Lines(t, rows, table)
}

// Lines checks lines against a block of text, however either is aligned with spaces.
func Lines(t testing.TB, got []string, block string) {
	t.Helper()
	squeezed := func(lines []string) (out []string) {
		for _, line := range lines {
			out = append(out, strings.Join(strings.Fields(line), " "))
		}
		return out
	}
	if diff := cmp.Diff(squeezed(strings.Split(strings.TrimSpace(block), "\n")), squeezed(got)); diff != "" {
		t.Errorf("(-want +got):\n%s\ngot:\n%s", diff, strings.Join(got, "\n"))
	}
}

// Count is how many steps of a trace were by the rule of a name.
func Count(trace *amachine.Trace, rule string) int {
	n := 0
	for _, frame := range trace.Frames {
		if frame.Rule.Name == rule {
			n++
		}
	}
	return n
}
