package display

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pcflab/amachine"
	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
)

// Trace animates a run of any machine: each state, the rule that led to it, and
// what that rule added and removed. The title names the machine.
func Trace(title string, trace *amachine.Trace) Picture {
	r := newReel(header{View: "html", Title: title})
	widths := registerWidths(trace.Frames)
	var before amachine.State
	for _, f := range trace.Frames {
		if r.full() {
			break
		}
		if f.Rule.Name == "" {
			before = f.State
		}
		r.add(frame{Step: f.Step, Rule: f.Rule.Name, Says: f.Rule.Says, Allocates: f.Allocates, Calls: f.Rule.Call,
			Shows: stateHTML(before, f.State, widths)})
		before = f.State
	}
	p := Picture{title: title}
	var steps int64
	if r.frames > 0 {
		steps = trace.Frames[r.frames-1].Step
		p.text = headed(title, traceText(trace.Frames))
		p.body, p.kit = captionHTML(title)+r.html(traceTable(trace.Frames)), playerKit
	}
	if len(trace.Listing) > 0 {
		// A short script is worth its room: the states name its labels.
		const mostOpenLines = 12
		code := Listing("", strings.Join(trace.Listing, "\n"), Verbatim)
		p.text = p.Text() + "\n\nCompiled code:\n" + code.text
		p.body += details("Compiled code", code.body, len(trace.Listing) <= mostOpenLines)
	}
	return p.WithNote(ending(int(steps), trace.Cut || r.frames < len(trace.Frames), trace.Value, trace.Err))
}

// ending says how a run ends, after the steps that its picture holds.
func ending(steps int, cut bool, value string, err error) string {
	switch {
	case cut:
		return fmt.Sprintf("Cut after %s; the run goes on.", phrase.Plural(steps, "step"))
	case err != nil:
		return fmt.Sprintf("Stopped after %s: %s.", phrase.Plural(steps, "step"), reason(err))
	}
	return fmt.Sprintf("The value is %s, after %s.", rich.Plain(value).Shorten(maxSentenceLength).Plain, phrase.Plural(steps, "step"))
}

// reason is an error in one line, without the source that a diagnostic quotes.
func reason(err error) string {
	message := err.Error()
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		message = d.Message
	}
	line, _, _ := strings.Cut(message, "\n")
	return line
}

// traceRows sets the first states as a paper does, one to a row, with what is new marked.
func traceRows(frames []amachine.Frame, most int, separator string) (t table, note string) {
	t.columns = []Column{{"step", Number}, {"rule", Prose}}
	size, widths := 0, registerWidths(frames)
	for i, f := range frames {
		if i > most || size > maxStillBytes {
			return t, fmt.Sprintf("This table is cut after step %d.", frames[i-1].Step)
		}
		before := f.State
		if f.Rule.Name != "" && i > 0 {
			before = frames[i-1].State
		}
		row := []rich.Text{rich.Plain(strconv.FormatInt(f.Step, 10)), rich.Plain(f.Rule.Name)}
		for _, part := range f.State.Parts {
			if widths[part.Name] == 0 {
				continue
			}
			column := slices.Index(t.columns, Column{part.Name, Verbatim})
			if column < 0 {
				column, t.columns = len(t.columns), append(t.columns, Column{part.Name, Verbatim})
			}
			row = append(row, make([]rich.Text, max(0, column+1-len(row)))...)
			row[column] = registerText(itemsOf(before, part.Name), part.Items, separator)
			size += len(row[column].Plain)
		}
		t.rows = append(t.rows, row)
	}
	return t, ""
}

func registerText(before, after []string, separator string) rich.Text {
	var items []rich.Text
	for _, e := range compare(before, after) {
		switch e.kind {
		case "":
			items = append(items, rich.Plain(e.item))
		case added:
			items = append(items, rich.Styled(e.item, rich.Changed))
		}
	}
	return rich.Join(items, separator)
}

func traceTable(frames []amachine.Frame) string {
	t, note := traceRows(frames, maxStillSteps, "\n")
	return div("", "max-height:480px;overflow:auto", sharpenAngles(t.filled().html())) +
		noteHTML(rich.Concat(rich.Styled("Boxed", rich.Changed), rich.Plain(" is what the step changed. "+note)))
}

// traceText is a table if that fits a terminal, and otherwise has a line for each register.
func traceText(frames []amachine.Frame) string {
	const widest = 120
	t, note := traceRows(frames, maxTextSteps, " │ ")
	text := t.filled().text()
	if !slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return diag.Width(line) > widest }) {
		return text + "\n" + note
	}
	tall := table{columns: []Column{{"", Number}, {}, {}}}
	for i, row := range t.rows {
		tall.rows = append(tall.rows, []rich.Text{row[0], rich.Plain(strings.TrimPrefix(row[1].Plain+": "+frames[i].Rule.Says, ": "))})
		for column := 2; column < len(row); column++ {
			if row[column].Plain != "" {
				tall.rows = append(tall.rows, []rich.Text{{}, rich.Plain(t.columns[column].Name), row[column]})
			}
		}
	}
	return tall.text() + "\n" + note
}

// filled gives every row a cell in every column, so that none runs on.
func (t table) filled() table {
	for i, row := range t.rows {
		t.rows[i] = append(row, make([]rich.Text, len(t.columns)-len(row))...)
	}
	return t
}
