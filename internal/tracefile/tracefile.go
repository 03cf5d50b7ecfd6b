// Package tracefile writes the steps of any engine as text, TSV or JSON, with nothing left out.
package tracefile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"pcflab/amachine"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/stepper"
)

// version numbers the JSON format. Fields may be added without changing it.
const version = 1

// A File is a trace in the one shape that all formats are written from.
type File struct {
	Version int      `json:"version"`
	Engine  string   `json:"engine"`
	Code    []string `json:"code,omitempty"`
	Steps   []step   `json:"steps"`
	Value   string   `json:"value,omitempty"`
	Cut     bool     `json:"cut"`
	Error   string   `json:"error,omitempty"`
}

// A step with no rule is a starting state.
type step struct {
	Number int64      `json:"step"`
	Rule   string     `json:"rule"`
	Says   string     `json:"says"`
	State  []register `json:"state"`
}

type register struct {
	Name  string   `json:"name"`
	Items []string `json:"items"`
}

func newFile(engine, value string, cut bool, err error) *File {
	f := &File{Version: version, Engine: engine, Value: value, Cut: cut, Steps: []step{}}
	if err != nil {
		f.Error = err.Error()
	}
	return f
}

// OfMachine is the file of an abstract machine's trace.
func OfMachine(engine string, trace *amachine.Trace) *File {
	f := newFile(engine, trace.Value, trace.Cut, trace.Err)
	f.Code = trace.Listing
	for _, frame := range trace.Frames {
		s := step{Number: frame.Step, Rule: frame.Rule.Name, Says: frame.Rule.Says}
		for _, part := range frame.State.Parts {
			s.State = append(s.State, register{part.Name, append([]string{}, part.Items...)})
		}
		f.Steps = append(f.Steps, s)
	}
	return f
}

// OfStepper is the file of a source-level trace. Each step has the term before it with the
// redex between « and », and the term after it with the result between them.
func OfStepper(trace *stepper.Trace) *File {
	f := newFile("reference", trace.Value, trace.Cut != "", trace.Err)
	marked := func(m stepper.Marked) []string {
		return strings.Split(m.Text[:m.Start]+"«"+m.Text[m.Start:m.End]+"»"+m.Text[m.End:], "\n")
	}
	f.Steps = append(f.Steps, step{Says: "Start on the term.", State: []register{{"before", []string{trace.Start}}}})
	for _, s := range trace.Steps {
		if s.Folded > 0 {
			s.Says = fmt.Sprintf("(After %s.) %s", phrase.Plural(s.Folded, "arithmetic step"), s.Says)
		}
		f.Steps = append(f.Steps, step{int64(s.Number), s.Rule, s.Says, []register{{"before", marked(s.Before)}, {"after", marked(s.After)}}})
	}
	return f
}

// WriteJSON writes one object.
func (f *File) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(f)
}

// registers is the name of every register that some step has.
func (f *File) registers() (names []string) {
	for _, s := range f.Steps {
		for _, r := range s.State {
			if !slices.Contains(names, r.Name) {
				names = append(names, r.Name)
			}
		}
	}
	return names
}

// WriteTSV writes a header, and for each step its number, its rule and a column for each register.
func (f *File) WriteTSV(w io.Writer) error {
	out, names := bufio.NewWriter(w), f.registers()
	fmt.Fprintln(out, strings.Join(append([]string{"step", "rule"}, names...), "\t"))
	for _, s := range f.Steps {
		cells := make([]string, len(names))
		for _, r := range s.State {
			cells[slices.Index(names, r.Name)] = strings.Join(strings.Fields(strings.Join(r.Items, " │ ")), " ")
		}
		fmt.Fprintf(out, "%d\t%s\t%s\n", s.Number, s.Rule, strings.Join(cells, "\t"))
	}
	return out.Flush()
}

// WriteText writes each step as a heading with its registers below it, and the value last.
func (f *File) WriteText(w io.Writer) error {
	out, width := bufio.NewWriter(w), 0
	for _, name := range f.registers() {
		width = max(width, diag.Width(name))
	}
	for _, line := range f.Code {
		fmt.Fprintln(out, line)
	}
	for _, s := range f.Steps {
		if s.Rule == "" {
			fmt.Fprintln(out, s.Says)
		} else {
			fmt.Fprintf(out, "%d. %s: %s\n", s.Number, s.Rule, s.Says)
		}
		for _, r := range s.State {
			fmt.Fprintf(out, "    %-*s  %s\n", width, r.Name, itemsText(r.Items, strings.Repeat(" ", 6+width)))
		}
	}
	if f.Value != "" {
		fmt.Fprintln(out, "Value:", f.Value)
	}
	return out.Flush()
}

// itemsText keeps short items on one line, and gives long or indented ones a line each.
func itemsText(items []string, indent string) string {
	const lineWidth = 80
	line := strings.Join(items, " │ ")
	switch {
	case line == "":
		return "∅"
	case diag.Width(line) <= lineWidth && !strings.HasPrefix(items[len(items)-1], " "):
		return line
	}
	return strings.Join(items, "\n"+indent)
}
