package thesis_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/thesis"
	"pcflab/internal/enginetest"
	"pcflab/internal/thesis/store"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

func lower(text string, untyped bool) *core.Program {
	programs, err := pcf.Load(source.NewFile("a.pcf", text), untyped).Programs()
	if err != nil {
		panic(err)
	}
	return translate.Lower(programs[0])
}

func run(t *testing.T, program *core.Program, limits budget.Limits) (amachine.Result, error) {
	return amachine.Run(thesis.Load, program, budget.NewMeter(t.Context(), limits))
}

func record(t *testing.T, program *core.Program, maxSteps int) *thesis.Recording {
	t.Helper()
	r, err := thesis.Record(t.Context(), program, budget.Limits{}, maxSteps)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func Example() {
	program := lower("main :: Int = 2 + 3;", false)
	recording, _ := thesis.Record(context.Background(), program, budget.Limits{}, 100)
	fmt.Printf("%d\n", recording.Heap)
	for _, frame := range recording.Frames {
		fmt.Println(frame.Says)
	}
	// Output:
	// [128 0 0 0 9 0 0 0 24 128 0 0 0 18 0 0 0 19 64 1 0 0 0 2 1 0 0 0 3 1 0 0 0 5]
	// Start on main: push its address, 0.
	// Open the application at 0: push its argument 24, then its function 9.
	// Open the application at 9: push its argument 19, then its function 18.
	// 2 + 3 is 5: allocate that at 29, in place of ADD and its operands.
	// The constant 5 at 29 is alone on the stacks: halt.
}

func TestConforms(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(thesis.Load), enginetest.Options{})
}

func TestGoldenImagesAndTraces(t *testing.T) {
	for _, name := range []string{"linear", "branch", "fact"} {
		program := lower(enginetest.Read(t, "golden/"+name+".pcf"), false)
		image, err := store.NewImage(t.Context(), program)
		if err != nil || image.String()+"\n" != enginetest.Read(t, "golden/"+name+".image") {
			t.Errorf("%s: image %v (%v)", name, image, err)
		}
		var trace strings.Builder
		if err := record(t, program, 10000).WriteTSV(&trace); err != nil || trace.String() != enginetest.Read(t, "golden/"+name+".trace.tsv") {
			t.Errorf("%s: trace\n%.2000s(%v)", name, &trace, err)
		}
	}
}

func TestFigure44(t *testing.T) {
	r := record(t, lower(enginetest.Read(t, "golden/linear.pcf"), false), 100)
	var got []string
	for _, c := range r.Cells {
		if c.Step >= 0 {
			got = append(got, fmt.Sprintf("%d@%d %s", c.Step, c.Address, r.Term(c.Address, 80)))
		}
	}
	want := []string{"3@123 K 3 2", "6@132 S (K (MULT 2)) I 2", "13@141 I 2", "21@150 4", "28@155 7"}
	if !slices.Equal(got, want) || len(r.Heap) != 160 || r.Value != "7" {
		t.Errorf("got %q, %d bytes and %s", got, len(r.Heap), r.Value)
	}
	if got := r.Term(0, 12); got != "S (S (K ADD)…" {
		t.Errorf("a cut term is %q", got)
	}
}

// everyOpcode is untyped, so that it can use free names.
const everyOpcode = `data T = A | B Int Int | C;
f :: a = rec g. λn. if n <= 0 then A else B (n * 7 / 2 % 5 - 1) (-n + 1);
assert (1 < 2, 1 > 2, 1 >= 1, 1 /= 1, not (1 = 1) or True and False) = (True, False, True, False, False);
(case f 3 of { B x y -> free x y; _ -> ??? }, case f 0 of { C -> 1; _ -> 2 }, (λ!h. h 1) ((λa b. b) 0), [λx. x]);`

// The recording keeps only changes, so replay it against the machine's own account of each state.
func TestRecordingAgreesWithTheTrace(t *testing.T) {
	program := lower(everyOpcode, true)
	r := record(t, program, 10000)
	trace, err := amachine.Record(thesis.Load, program, budget.NewMeter(t.Context(), budget.Limits{}), 10000)
	if err != nil || r.Value != "(free (-1) (-2), 2, 1, [<function>])" || trace.Value != r.Value || len(trace.Frames) != len(r.Frames) {
		t.Fatalf("got %q (%v, %v)", r.Value, r.Err, err)
	}
	var stacks [2][]int
	for i, f := range r.Frames {
		stacks = [2][]int{f.Stack.Apply(stacks[0]), f.Backup.Apply(stacks[1])}
		for part, stack := range stacks {
			items := trace.Frames[i].State.Parts[part].Items
			for depth, address := range stack[max(0, len(stack)-12):] {
				want := fmt.Sprintf("%d: %s", address, r.Term(address, 60))
				if got := items[min(len(stack), 12)-1-depth]; got != want {
					t.Fatalf("frame %d holds %q, want %q", i, got, want)
				}
			}
		}
		if !strings.HasSuffix(f.Says, ".") || strings.Contains(f.Says, "%!") {
			t.Errorf("frame %d says %q", i, f.Says)
		}
	}
	end, opcodes := 0, map[byte]bool{}
	for _, c := range r.Cells {
		if c.Address != end {
			t.Fatalf("a cell at %d follows one that ends at %d", c.Address, end)
		}
		end, opcodes[c.Opcode] = end+1, true
		for _, field := range c.Fields {
			end += field.Width
		}
	}
	if end != len(r.Heap) || len(opcodes) != 32 {
		t.Errorf("the cells end at %d of %d, and use %d opcodes", end, len(r.Heap), len(opcodes))
	}
}

func TestRecordingEnds(t *testing.T) {
	if r := record(t, lower("main :: [Int] = rec xs. 1 : xs;", false), 50); !r.Cut || r.Frames[len(r.Frames)-1].Step != 49 {
		t.Errorf("an endless value: cut %v after %d frames", r.Cut, len(r.Frames))
	}
	if r := record(t, lower(enginetest.Read(t, "golden/linear.pcf"), false), 30); r.Cut {
		t.Error("a run of just the allowed length was cut")
	}
	if r := record(t, lower("main :: Int = 1 / 0;", false), 50); diag.CodeOf(r.Err) != "division-by-zero" || len(r.Frames) != 3 {
		t.Errorf("a fault: %v after %d frames", r.Err, len(r.Frames))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := thesis.Record(ctx, lower("main :: Int = main;", false), budget.Limits{}, 1e6); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestADeepTraceIsCut(t *testing.T) {
	r := record(t, lower("main :: Int = main"+strings.Repeat(" + 1", 5000), false), 100_000)
	if err := r.WriteTSV(io.Discard); diag.CodeOf(err) != "trace-cut" {
		t.Errorf("got %v", err)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"main :: Int = main + 1;":             "stack overflow: the address and backup stacks hold 1,024 entries",
		"(rec f. λx. f x) 1;":                 "the heap is full",
		"main :: Int = main;":                 "step limit of 100,000",
		"1 + (λx y. x) 2;":                    "a.pcf:1:1: error[stuck]: evaluation is stuck: `+` cannot work on `<function>`",
		"(1 2) + 3;":                          "`1` is not a function",
		"if x y then 1 else 2;":               "a.pcf:1:1: error[stuck]: evaluation is stuck: `if`",
		"case (1, 2) of { [] -> 1; _ -> 2 };": "`(,)`",
		"(λ!x y. y) (1 / 0);":                 "division by zero",
	} {
		if _, err := run(t, lower(text, true), budget.Limits{Steps: 100_000, Memory: 64 << 10}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	if _, err := run(t, lower(enginetest.Read(t, "golden/fact.pcf"), false), budget.Limits{Memory: 500}); err == nil || !strings.Contains(err.Error(), "heap is full") {
		t.Errorf("an image larger than the heap: %v", err)
	}
}

func recordCombinators(t *testing.T, text string) (*thesis.Recording, error) {
	program, err := ski.Parse(source.NewFile("a.ski", text).Span())
	if err != nil {
		return nil, err
	}
	return thesis.RecordCombinators(t.Context(), program, budget.Limits{Memory: 1 << 16}, 2000)
}

var combinatorPrograms = map[string]string{
	"K 1 2": "1",
	"main = twice (ADD 1) 0\ntwice = S (S (K S) K) I\nassert K TRUE I": "2",
	"assert I 1 = 2\nmain = 0":        "assert failed",
	"S K":                             "<function>",
	"B f g x":                         "no opcode for `B`",
	"CASE{NIL} (CONS 1 NIL) 0":        "no arm",
	"CASE{CONS,_} (CONS 1 NIL) K ???": "1",
}

func TestCombinatorPrograms(t *testing.T) {
	for text, want := range combinatorPrograms {
		r, err := recordCombinators(t, text)
		if err == nil {
			err = r.Err
		}
		if err == nil && r.Value != want || err != nil && !strings.Contains(err.Error(), want) || err != nil && len(want) < 2 {
			t.Errorf("%s: got %+v, %v, want %q", text, r, err, want)
		}
	}
}

// Any combinator program at all must run without a panic, and leave stacks of cells.
func FuzzCombinatorPrograms(f *testing.F) {
	for text := range combinatorPrograms {
		f.Add(text)
	}
	f.Add("Y (S (K (TUPLE2 (STRICT I K))) (IF (LEQUAL 1 (DIV 4 2)) (x (P/2 1))))")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := recordCombinators(t, text)
		if err != nil {
			return
		}
		var stack []int
		for _, frame := range r.Frames {
			stack = frame.Stack.Apply(stack)
			if top := stack[len(stack)-1]; top >= frame.HeapSize || r.Term(top, 40) == "" {
				t.Fatalf("after %q the top is %d", frame.Says, top)
			}
		}
	})
}

func BenchmarkSteps(b *testing.B) {
	program := lower("let rec nfib n = if n <= 1 then 1 else nfib (n - 1) + nfib (n - 2); main :: Int = nfib 18;", false)
	steps := int64(0)
	for b.Loop() {
		result, err := amachine.Run(thesis.Load, program, budget.NewMeter(b.Context(), budget.Limits{}))
		if err != nil {
			b.Fatal(err)
		}
		steps += result.Stats.Steps
	}
	b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/step")
}
