package display

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pcflab/amachine/thesis"
	"pcflab/pcf/budget"
)

func memoryOf(t *testing.T, program string, steps int) Picture {
	return Memory(must(thesis.Record(t.Context(), lowered(program), budget.Limits{}, steps)))
}

func TestMemoryHoldsEveryStepOfFactInLittleSpace(t *testing.T) {
	p := memoryOf(t, golden("fact.pcf"), 5000)
	if size := len(must(json.Marshal(p.Bundle()))); size >= 500_000 {
		t.Errorf("the output has %d bytes", size)
	}
	rows := strings.Split(strings.TrimSpace(golden("fact.trace.tsv")), "\n")
	frames := framesOf[memoryState](p)
	if len(frames) != 1+1215 || len(rows) != len(frames) {
		t.Fatalf("%d frames for %d rows", len(frames), len(rows))
	}
	var stack, backup []int
	spaced := func(stack []int) string { return strings.Trim(fmt.Sprint(stack), "[]") }
	for i, f := range frames {
		stack = append(stack[:f.Shows.Stack[0]], f.Shows.Stack[1:]...)
		backup = append(backup[:f.Shows.Backup[0]], f.Shows.Backup[1:]...)
		want := strings.Split(rows[i], "\t")
		got := fmt.Sprintf("%d\t%s\t%s\t%s\t%d", f.Step, want[1], spaced(stack), spaced(backup), f.Shows.Heap)
		if i > 0 && (got != rows[i] || f.Says == "") {
			t.Fatalf("got %q, saying %q; want %q", got, f.Says, rows[i])
		}
	}
	wantNote(t, p, "The value is 120, after 1,215 steps.")
}

func TestMemoryIsFigure44(t *testing.T) {
	p := memoryOf(t, golden("linear.pcf"), 100)
	wantText(t, p, `
 150 151 152 153 154 155 156 157 158 159
│ 1 │       4       │ 1 │       7       │
 ──────step 21────── ──────step 28──────
address stack: 155 (top)
backup stack:  empty`, "│131│128│   ┊\n")
	var allocating []int
	for _, f := range framesOf[memoryState](p) {
		if f.Allocates {
			allocating = append(allocating, f.Step)
		}
	}
	if fmt.Sprint(allocating) != "[3 6 13 21 28]" {
		t.Errorf("allocations at steps %v", allocating)
	}
}

func TestMemorySaysHowARunEnds(t *testing.T) {
	wantNote(t, memoryOf(t, golden("linear.pcf"), 0), "Cut after 0 steps")
	wantNote(t, memoryOf(t, "main :: Int = 1 / 0", 100), "Stopped after")
	endless := memoryOf(t, "main :: Int = (rec f. λn. f (n + 1)) 0", 2*maxFrames)
	wantNote(t, endless, "Cut after 19,999 steps")
	wantNote(t, endless, "The table is cut to the first 30,000 bytes")
	if size := len(endless.HTML()); size > maxPackedBytes {
		t.Errorf("the output has %d bytes", size)
	}
}
