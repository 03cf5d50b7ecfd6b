package graph

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/translate/ski"
)

func record(t *testing.T, p *ski.Program, maxSteps, maxCells int) *Recording {
	t.Helper()
	recording, err := Record(t.Context(), p, budget.Limits{}, maxSteps, maxCells)
	if err != nil {
		t.Fatal(err)
	}
	checkRecording(t, recording)
	return recording
}

// checkRecording makes sure that each snapshot can be drawn: it names only nodes that it has,
// its spine is a path, and it owns up to folding.
func checkRecording(t *testing.T, r *Recording) {
	t.Helper()
	for i, s := range r.Snapshots {
		nodes, used, folded := map[int]Node{}, slices.Concat([]int{s.Root}, s.Spine, s.Redex), false
		for _, node := range s.Nodes {
			nodes[node.ID], folded = node, folded || node.Kind == Folded
			used = append(used, slices.DeleteFunc([]int{node.Fun, node.Arg, s.Updated}, func(id int) bool { return id == 0 })...)
		}
		if len(nodes) != len(s.Nodes) || slices.ContainsFunc(used, func(id int) bool { return nodes[id].ID == 0 }) || folded && s.Hidden == 0 {
			t.Fatalf("snapshot %d is broken: %+v", i, s)
		}
		for j := 1; j < len(s.Redex); j++ {
			if above := nodes[s.Redex[j-1]]; above.Fun != s.Redex[j] && above.Kind != Indirection {
				t.Fatalf("the redex of snapshot %d is no path: %+v", i, s)
			}
		}
		if i > 0 && s.Rule != "" && r.Snapshots[i-1].Next != s.Rule {
			t.Fatalf("step %d is %s, but %s was next", s.Step, s.Rule, r.Snapshots[i-1].Next)
		}
	}
	if r.String() == "" {
		t.Fatal("no text")
	}
}

func TestSnapshotsShowSharing(t *testing.T) {
	r := record(t, parse(t, "S MULT I (ADD 1 2)"), 100, 100)
	var texts []string
	for _, s := range r.Snapshots {
		texts = append(texts, s.Rule+": "+s.String())
	}
	want := []string{": main = S MULT I (ADD 1 2)", "S: main = MULT @7 (I @7)\n@7 = ADD 1 2", "ADD: main = MULT 3 (I 3)", "I: main = MULT 3 3", "MULT: main = 9"}
	if !slices.Equal(texts, want) || r.Value != "9" {
		t.Errorf("got %q", texts)
	}
	for i, s := range r.Snapshots[1:] {
		if s.Updated != r.Snapshots[i].Redex[0] {
			t.Errorf("step %d updated %d, not the root of its redex", s.Step, s.Updated)
		}
	}
	afterS := r.Snapshots[1]
	made := slices.DeleteFunc(slices.Clone(afterS.Nodes), func(n Node) bool { return !n.New })
	if len(made) != 2 || !afterS.Nodes[0].Waiting || len(afterS.Spine) != 6 || len(afterS.Redex) != 3 {
		t.Errorf("after S: %+v", afterS)
	}
}

func TestSnapshotsShowCyclesAndIndirections(t *testing.T) {
	r := record(t, parse(t, "Y (CONS 1)"), 5, 100)
	if root := r.Snapshots[1].Nodes[0]; root.Arg != root.ID || !r.Cut {
		t.Errorf("after Y: %+v", r.Snapshots[1])
	}
	s := record(t, parse(t, "K NEG 0 1"), 5, 100).Snapshots[1]
	if !slices.ContainsFunc(s.Nodes, func(n Node) bool { return n.ID == s.Updated && n.Kind == Indirection }) {
		t.Errorf("after K: %+v", s)
	}
}

func TestLargeGraphsAreFolded(t *testing.T) {
	const maxCells = 12
	for seed := range uint64(24) {
		p, _ := ski.Translate(t.Context(), enginetest.Core(t, randprog.Program(seed, randprog.Options{Lazy: true}), false), ski.Schemes()[seed%4])
		for _, s := range record(t, p, 40, maxCells).Snapshots {
			if len(s.Nodes) > 4*maxCells || s.Next != "" && len(s.Redex) == 0 {
				t.Fatalf("seed %d: %+v", seed, s)
			}
		}
	}
}

func TestAnyNumberOfStepsMayBeAskedFor(t *testing.T) {
	if r := record(t, parse(t, "TUPLE2 (I 1) 2"), math.MaxInt, math.MaxInt); r.Value != "(1, 2)" {
		t.Errorf("got %v", r)
	}
	trace, err := amachine.Record(Load, enginetest.Core(t, "(1, 2)", true), budget.NewMeter(t.Context(), budget.Limits{}), math.MaxInt)
	if err != nil || trace.Value != "(1, 2)" {
		t.Errorf("got %v, %v", trace, err)
	}
}

func TestARecordingEndsWithItsFault(t *testing.T) {
	if r := record(t, parse(t, "DIV 1 (I 0)"), 10, 100); len(r.Snapshots) != 2 || diag.CodeOf(r.Err) != "division-by-zero" {
		t.Errorf("got %v%v", r, r.Err)
	}
}

func TestTraceStates(t *testing.T) {
	p := enginetest.Core(t, enginetest.Read(t, "golden/fact.pcf"), false)
	trace, err := amachine.Record(loaderFor(ski.Turner), p, budget.NewMeter(t.Context(), budget.Limits{}), 1000)
	if err != nil || trace.Value != "120" {
		t.Fatal(trace, err)
	}
	for i, frame := range trace.Frames[1:] {
		if redex := trace.Frames[i].State.Parts[1].Items[0]; !strings.HasPrefix(redex, frame.Rule.Name+" ") {
			t.Errorf("step %d applies %s to the redex %s", frame.Step, frame.Rule.Name, redex)
		}
	}
}
