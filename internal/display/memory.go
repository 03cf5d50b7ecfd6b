package display

import (
	"fmt"
	"slices"
	"strconv"

	"pcflab/amachine/thesis"
	"pcflab/internal/display/internal/heap"
	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/phrase"
)

// memoryState is what assets/memory.js needs of a frame. A stack is the number
// of entries kept from the frame before, and then the addresses pushed.
type memoryState struct {
	Heap   int   `json:"heap"`
	Stack  []int `json:"stack"`
	Backup []int `json:"backup"`
}

// Memory animates the thesis machine's memory table and both its stacks, like
// Figures 4.2 to 4.4. Its still image is the last state.
func Memory(recording *thesis.Recording) Picture {
	const title = "Memory of the thesis machine"
	frames := recording.Frames[:min(len(recording.Frames), maxFrames)]
	if len(frames) == 0 {
		frames = []thesis.Frame{{Step: -1, Says: "The program is loaded.", HeapSize: recording.ImageSize}}
	}
	size := frames[len(frames)-1].HeapSize
	last := heap.Table{Title: title, Cells: cellsOf(recording, min(size, maxMemoryBytes))}
	// The cells and frames are small and bounded in number, so the reel cannot fill.
	r := newReel(header{View: "pcf-memory-1", Title: title, Setting: last.Cells})
	log := table{columns: []Column{{"step", Number}, {"opcode", Verbatim}, {"what it does", Prose}}}
	steps, heapSize := 0, recording.ImageSize
	for _, f := range frames {
		state := memoryState{Heap: f.HeapSize}
		last.Stack, state.Stack = follow(last.Stack, f.Stack)
		last.Backup, state.Backup = follow(last.Backup, f.Backup)
		shown := frame{Step: int64(steps - 1), Says: f.Says, Allocates: f.HeapSize > heapSize, Shows: state}
		if f.Step >= 0 {
			shown.Step, shown.Rule, shown.Calls = int64(f.Step), f.Rule.Name, f.Rule.Call
			if steps++; steps <= maxTextSteps {
				log.rows = append(log.rows, []rich.Text{rich.Plain(strconv.Itoa(f.Step)), rich.Plain(shown.Rule), rich.Plain(f.Says)})
			}
		}
		r.add(shown)
		heapSize = f.HeapSize
	}
	p := Picture{title: title, kit: memoryKit, scene: last.Scene(maxMemoryBytes / heap.RowBytes * 2), text: last.Text(maxStillRows)}
	still := image(last.Scene(maxStillRows), fmt.Sprintf("%s after %s", title, phrase.Plural(steps, "step")))
	if steps > 0 {
		p.text = firstSteps(log, steps, maxTextSteps).Text() + "\n\n" + p.text
		still += details("The steps", firstSteps(log, steps, maxStillSteps).body, false)
	}
	p.body = r.html(still)
	if size > maxMemoryBytes {
		p = p.WithNote(fmt.Sprintf("The table is cut to the first %s of %d.", phrase.Plural(maxMemoryBytes, "byte"), size))
	}
	return p.WithNote(ending(steps, recording.Cut || len(frames) < len(recording.Frames), recording.Value, recording.Err))
}

// firstSteps is the first rows of a table of a run's steps, which count from 0.
func firstSteps(log table, steps, most int) Picture {
	if steps <= most {
		return log.picture("")
	}
	log.rows = log.rows[:most]
	return log.picture("").WithNote(fmt.Sprintf("This list is cut after step %d.", most-1))
}

// follow applies a change to a stack, and also gives it without the entries that it only puts back.
func follow(stack []int, change thesis.Change) (after, packed []int) {
	for len(change.Push) > 0 && change.Keep < len(stack) && stack[change.Keep] == change.Push[0] {
		change = thesis.Change{Keep: change.Keep + 1, Push: change.Push[1:]}
	}
	return change.Apply(stack), slices.Concat([]int{change.Keep}, change.Push)
}

func cellsOf(recording *thesis.Recording, size int) []heap.Cell {
	const termLength = 160
	var cells []heap.Cell
	for _, c := range recording.Cells {
		if c.Address >= size {
			break
		}
		cell := heap.Cell{At: c.Address, Step: c.Step, Name: c.Name, Label: shortLabel(c.Label),
			Term:   rich.Plain(recording.Term(c.Address, termLength)).Shorten(termLength + 1).Plain,
			Fields: []heap.Field{{Width: 1, Value: int(c.Opcode)}}}
		for _, f := range c.Fields {
			cell.Fields = append(cell.Fields, heap.Field{Width: f.Width, Value: f.Value, Points: f.IsAddress})
		}
		cells = append(cells, cell)
	}
	return cells
}
