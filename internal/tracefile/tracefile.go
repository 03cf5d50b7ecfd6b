// Package tracefile writes the steps of any engine as text, TSV or JSON, with nothing left out.
package tracefile

import (
	"fmt"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf/phrase"
	"pcflab/pcf/stepper"
)

// A File is a trace in the one shape that all formats are written from.
type File struct {
	engine string
	code   []string
	steps  []step
	value  string
	cut    bool
	err    error
}

// A step with no rule is a starting state.
type step struct {
	number     int64
	rule, says string
	state      []amachine.Part
}

// key is the name of a register in JSON and TSV, which programs read.
func key(register string) string { return strings.ToLower(register) }

// OfMachine is the file of an abstract machine's trace.
func OfMachine(engine string, trace *amachine.Trace) *File {
	f := &File{engine, trace.Listing, make([]step, len(trace.Frames)), trace.Value, trace.Cut, trace.Err}
	for i, frame := range trace.Frames {
		f.steps[i] = step{frame.Step, frame.Rule.Name, frame.Rule.Says, frame.State.Parts}
	}
	return f
}

// OfStepper is the file of a source-level trace. Each step has the term before it with the
// redex between « and », and the term after it with the result between them.
func OfStepper(trace *stepper.Trace) *File {
	f := &File{engine: "reference", value: trace.Value, cut: trace.Cut != "", err: trace.Err}
	marked := func(name string, m stepper.Marked) amachine.Part {
		text := m.Text[:m.Start] + "«" + m.Text[m.Start:m.End] + "»" + m.Text[m.End:]
		return amachine.Part{Name: name, Items: strings.Split(text, "\n")}
	}
	f.steps = append(f.steps, step{says: "Start on the term.", state: []amachine.Part{{Name: "before", Items: []string{trace.Start}}}})
	for _, s := range trace.Steps {
		if s.Folded > 0 {
			s.Says = fmt.Sprintf("(After %s.) %s", phrase.Plural(s.Folded, "arithmetic step"), s.Says)
		}
		f.steps = append(f.steps, step{int64(s.Number), s.Rule, s.Says, []amachine.Part{marked("before", s.Before), marked("after", s.After)}})
	}
	return f
}
