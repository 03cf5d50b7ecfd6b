package thesis

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"pcflab/amachine"
	"pcflab/amachine/internal/driver"
	"pcflab/internal/thesis/store"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// A Recording is a run as data, from which its memory can be drawn at every
// step, as in Figures 4.2 to 4.4. Its size is linear in the number of steps.
type Recording struct {
	Heap      []byte // at the end; as cells never change, a frame's heap is a prefix of it
	ImageSize int
	Cells     []Cell // by address
	Frames    []Frame
	Value     string // if the run reached its end
	Err       error  // the fault or limit that ended the run, if any
	Cut       bool   // the run goes on after the last frame

	image *store.Image
	said  int // bytes in the frames' sentences
}

// A Cell is an opcode and its fields.
type Cell struct {
	Address int
	Opcode  byte
	Name    string // the opcode's, as in Table 4.1
	Fields  []Field
	Label   string // the definition that starts here, if any
	Step    int    // the step that allocated the cell; -1 in the image
}

// A Field is a number in a cell.
type Field struct {
	Width     int // 1 or 4 bytes
	Value     int
	IsAddress bool
}

// A Frame is a step and the state after it.
type Frame struct {
	// Step counts from 0, as Figure 4.4 does. It is -1 for no step: the machine
	// is started on main, on a side of an assert, or on a field to be printed.
	Step          int
	Rule          *amachine.Rule // named after the opcode at Address
	Address       int            // on top of the stack before the step
	Says          string         // a sentence on what the step does
	Stack, Backup Change         // the address stack, bottom first, and the backup stack, oldest first
	HeapSize      int
}

// A Change turns the stack of one frame into that of the next.
type Change struct {
	Keep int   // how many entries stay, from the bottom
	Push []int // the entries above those
}

// Apply returns the changed stack. It reuses the array of the old one.
func (c Change) Apply(stack []int) []int { return append(stack[:c.Keep], c.Push...) }

func changeOf(stack []int32, keep int) Change {
	c := Change{Keep: max(0, min(keep, len(stack)))}
	for _, address := range stack[c.Keep:] {
		c.Push = append(c.Push, int(address))
	}
	return c
}

// Record runs a program for at most maxSteps steps, or until its sentences take
// 64 MiB. Its error is a failure to load the program, or a
// cancellation; a fault in the run is in the recording.
func Record(ctx context.Context, program *core.Program, limits budget.Limits, maxSteps int) (*Recording, error) {
	image, err := store.NewImage(ctx, program)
	if err != nil {
		return nil, err
	}
	return record(ctx, image, program, limits, maxSteps)
}

// RecordCombinators is [Record] for a program that was written as combinators (section 5.2.4).
func RecordCombinators(ctx context.Context, program *ski.Program, limits budget.Limits, maxSteps int) (*Recording, error) {
	image, err := store.ImageOf(program)
	if err != nil {
		return nil, err
	}
	return record(ctx, image, driver.Outline(program), limits, maxSteps)
}

func record(ctx context.Context, image *store.Image, program *core.Program, limits budget.Limits, maxSteps int) (*Recording, error) {
	meter := budget.NewMeter(ctx, limits)
	m, err := load(image, meter)
	if err != nil {
		return nil, err
	}
	r := &Recording{ImageSize: len(m.Heap), image: m.Image}
	r.addCells(m, 0, -1)
	full := func() bool { return meter.Steps() >= int64(maxSteps) || r.said > driver.MaxTraceBytes }
	text, err := driver.Evaluate(program, meter, func(thunk value.Thunk) (value.Head, error) {
		if full() {
			return value.Head{}, driver.ErrCut
		}
		r.start(m, thunk)
		for !m.halted {
			if full() {
				return value.Head{}, driver.ErrCut
			}
			if err := r.step(m); err != nil {
				return value.Head{}, err
			}
		}
		return m.Head(), nil
	})
	r.Heap = m.Heap[:r.heapSize()]
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r.Value, r.Cut, r.Err = driver.Ending(text, err)
	return r, nil
}

// heapSize leaves out what a failed step allocated.
func (r *Recording) heapSize() int {
	if len(r.Frames) == 0 {
		return r.ImageSize
	}
	return r.Frames[len(r.Frames)-1].HeapSize
}

func (r *Recording) start(m *machine, thunk value.Thunk) {
	m.Enter(thunk)
	address, what := m.peek(0), "the next part of the value"
	if def, ok := thunk.(*core.Def); ok {
		what = def.Name
	}
	r.Frames = append(r.Frames, Frame{
		Step: -1, Rule: m.Opcode(address).Rule(), Address: int(address), Stack: changeOf(m.stack, 0), HeapSize: len(m.Heap),
		Says: fmt.Sprintf("Start on %s: push its address, %d.", what, address),
	})
}

func (r *Recording) step(m *machine) error {
	address, step := m.peek(0), int(m.meter.Steps())
	// A step takes its arguments at most, and a free name takes one.
	untouched, backedUp := len(m.stack)-1-max(1, m.Arity(address)), len(m.backup)
	if _, err := m.Step(); err != nil {
		return err
	}
	if err := m.meter.Step(); err != nil {
		return err
	}
	r.said += len(m.says)
	r.addCells(m, r.heapSize(), step)
	r.Frames = append(r.Frames, Frame{
		Step: step, Rule: m.Opcode(address).Rule(), Address: int(address), Says: m.says,
		Stack: changeOf(m.stack, untouched), Backup: changeOf(m.backup, backedUp), HeapSize: len(m.Heap),
	})
	return nil
}

// addCells adds the cells from an address on, as made in a step.
func (r *Recording) addCells(m *machine, from, step int) {
	for c := range m.Cells(from) {
		cell := Cell{Address: c.Address, Opcode: byte(c.Opcode), Name: c.Opcode.String(), Label: c.Label, Step: step}
		for _, field := range c.Fields {
			cell.Fields = append(cell.Fields, Field(field))
		}
		r.Cells = append(r.Cells, cell)
	}
}

// Term writes the term in the cell at an address as combinators, cut with … after about limit bytes.
func (r *Recording) Term(address, limit int) string {
	return (&store.Memory{Image: r.image, Heap: r.Heap}).Term(int32(address), limit)
}

// WriteTSV writes a header and a row for each step: its number, the opcode on top
// before it, and after it the address stack, the backup stack and the size of the heap.
// Deep stacks make long rows, so it stops with an error after 64 MiB.
func (r *Recording) WriteTSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "step\topcode\tstack\tbackup\theap")
	var stack, backup []int
	written := 0
	for _, f := range r.Frames {
		stack, backup = f.Stack.Apply(stack), f.Backup.Apply(backup)
		if f.Step < 0 {
			continue
		}
		if written > driver.MaxTraceBytes {
			return cmp.Or[error](out.Flush(), diag.Limitf("trace-cut", source.Span{},
				"the trace was cut here, as it is longer than %s", phrase.Size(driver.MaxTraceBytes)))
		}
		n, err := fmt.Fprintf(out, "%d\t%d\t%s\t%s\t%d\n", f.Step, r.Heap[f.Address], spaced(stack), spaced(backup), f.HeapSize)
		if err != nil {
			return err
		}
		written += n
	}
	return out.Flush()
}

func spaced(numbers []int) []byte {
	var text []byte
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	return text
}
