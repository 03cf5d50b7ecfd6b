package display

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pcflab/amachine"
	"pcflab/internal/draw/scene"
	"pcflab/kernel/display/internal/rich"
)

// Trace animates a run of any machine: each state, the rule that led to it, and
// what that rule added and removed. The title names the machine.
func Trace(title string, trace *amachine.Trace) Picture {
	r := newReel(header{View: "html", Title: title})
	var before amachine.State
	for _, f := range trace.Frames {
		if r.full() {
			break
		}
		if f.Rule.Name == "" {
			before = f.State
		}
		r.add(frame{Step: f.Step, Rule: f.Rule.Name, Says: f.Rule.Says, Allocates: f.Allocates, Calls: f.Rule.Call,
			Shows: stateHTML(before, f.State)})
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
		return fmt.Sprintf("Cut after %s; the run goes on.", count(steps, "step"))
	case err != nil:
		return fmt.Sprintf("Stopped after %s: %s", count(steps, "step"), firstLine(err))
	}
	return fmt.Sprintf("The value is %s, after %s.", rich.Plain(value).Shorten(maxSentenceLength).Plain, count(steps, "step"))
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// An edit is an item of a register, and what a step did with it.
type edit struct {
	item string
	kind string // its class in player.css: empty, pcf-new or pcf-gone
}

// compare lines up two versions of a register. Stacks change at the top, which
// comes first, so among equal items it pairs those nearest the end.
func compare(before, after []string) []edit {
	before, after = bounded(before), bounded(after)
	common := make([][]int, len(before)+1)
	for i := range common {
		common[i] = make([]int, len(after)+1)
		for j := 1; i > 0 && j <= len(after); j++ {
			if common[i][j] = max(common[i-1][j], common[i][j-1]); before[i-1] == after[j-1] {
				common[i][j] = common[i-1][j-1] + 1
			}
		}
	}
	var edits []edit
	for i, j := len(before), len(after); i > 0 || j > 0; {
		switch {
		case i > 0 && j > 0 && before[i-1] == after[j-1]:
			i, j, edits = i-1, j-1, append(edits, edit{after[j-1], ""})
		case j > 0 && (i == 0 || common[i][j-1] >= common[i-1][j]):
			j, edits = j-1, append(edits, edit{after[j-1], "pcf-new"})
		default:
			i, edits = i-1, append(edits, edit{before[i-1], "pcf-gone"})
		}
	}
	slices.Reverse(edits)
	return withoutRemarks(edits)
}

// withoutRemarks keeps a line such as "… 12 more" from counting as a change,
// and likewise the items that only slide under it or out from under it.
func withoutRemarks(edits []edit) []edit {
	isRemark := func(e edit) bool { return strings.HasPrefix(e.item, "… ") }
	if !slices.ContainsFunc(edits, isRemark) {
		return edits
	}
	end := len(edits)
	for end > 0 && (edits[end-1].kind != "" || isRemark(edits[end-1])) {
		end--
	}
	kept := edits[:0]
	for i, e := range edits {
		if isRemark(e) || end > 0 && i >= end {
			if e.kind == "pcf-gone" {
				continue
			}
			e.kind = ""
		}
		kept = append(kept, e)
	}
	return kept
}

func bounded(items []string) []string {
	kept := make([]string, min(len(items), maxRegisterItems))
	for i := range kept {
		kept[i] = rich.Plain(items[i]).Shorten(maxCellLength).Plain
	}
	if len(items) > len(kept) {
		kept = append(kept, fmt.Sprintf("… %d more", len(items)-len(kept)))
	}
	return kept
}

func itemsOf(state amachine.State, name string) []string {
	for _, part := range state.Parts {
		if part.Name == name {
			return part.Items
		}
	}
	return nil
}

// stateHTML is a panel for each register, with what the step removed and added.
func stateHTML(before, after amachine.State) string {
	var panels strings.Builder
	for _, part := range after.Parts {
		var items strings.Builder
		for _, e := range compare(itemsOf(before, part.Name), part.Items) {
			items.WriteString(div(strings.TrimSpace("pcf-item "+e.kind), "", scene.Escape(e.item)))
		}
		if len(part.Items) == 0 {
			items.WriteString(div("pcf-item pcf-empty", "", "empty"))
		}
		panels.WriteString(div("", "", div("pcf-label", "", scene.Escape(part.Name))+items.String()))
	}
	return div("pcf-panels", "", panels.String())
}

// traceRows sets the first states as a paper does, one to a row, with what is new marked.
func traceRows(frames []amachine.Frame, most int, separator string) (t table, note string) {
	t.columns = []Column{{"step", Number}, {"rule", Prose}}
	size := 0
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
		case "pcf-new":
			items = append(items, rich.Styled(e.item, rich.Changed))
		}
	}
	return rich.Join(items, separator)
}

func traceTable(frames []amachine.Frame) string {
	t, note := traceRows(frames, maxStillSteps, "\n")
	return div("", "max-height:480px;overflow:auto", t.filled().html()) +
		noteHTML(rich.Concat(rich.Styled("Boxed", rich.Changed), rich.Plain(" is what the step changed. "+note)))
}

func traceText(frames []amachine.Frame) string {
	t, note := traceRows(frames, maxTextSteps, " │ ")
	return t.filled().text() + "\n" + note
}

// filled gives every row a cell in every column, so that none runs on.
func (t table) filled() table {
	for i, row := range t.rows {
		t.rows[i] = append(row, make([]rich.Text, len(t.columns)-len(row))...)
	}
	return t
}
