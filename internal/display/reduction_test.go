package display

import (
	"context"
	"flag"
	"strings"
	"testing"

	reducer "pcflab/amachine/graph"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/translate/ski"
)

var seeds = flag.Uint64("seeds", 6, "how many random programs to draw")

func reduced(t *testing.T, program string, scheme ski.Scheme, steps int) *reducer.Recording {
	combinators := must(ski.Translate(t.Context(), lowered(program), scheme))
	return must(reducer.Record(t.Context(), combinators, budget.Limits{}, steps, GraphCells))
}

func TestTheSpineIsUnbrokenThroughAnOperand(t *testing.T) {
	// MULT waits for its operand 1 + 2, which it reaches through an indirection.
	s := reduced(t, "main :: Int = (λx. x * x) (1 + 2)", ski.Thesis, 4).Snapshots[4]
	heavy := 0
	for _, n := range graphOf(s).Nodes {
		for _, e := range n.Edges {
			if e.Heavy {
				heavy++
			}
		}
	}
	if heavy != len(s.Spine) {
		t.Errorf("%d heavy edges join a spine of %d nodes and one indirection", heavy, len(s.Spine))
	}
}

func TestALargeGraphIsFoldedWithANote(t *testing.T) {
	p := Reduction(t.Context(), reduced(t, golden("fact.pcf"), ski.Thesis, 2))
	wantNote(t, p, "Cut after 2 steps")
	wantText(t, p, "Folded away")
	if frames := framesOf[string](p); len(frames) != 3 || !strings.Contains(frames[2].Shows, "Folded away") {
		t.Errorf("%d frames, the last without the note", len(frames))
	}
}

func TestAnInterruptEndsDrawing(t *testing.T) {
	run := reduced(t, golden("fact.pcf"), ski.Thesis, 50)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if p := Reduction(ctx, run); p.Err() == nil {
		t.Error("a cancelled drawing went on")
	}
}

func TestRandomProgramsAreDrawn(t *testing.T) {
	for seed := range *seeds {
		program := randprog.Program(seed, randprog.Options{Lazy: true})
		run := reduced(t, program, ski.Schemes()[int(seed)%len(ski.Schemes())], 15)
		for _, s := range run.Snapshots {
			p := Graph(t.Context(), s)
			if p.Err() != nil {
				t.Fatalf("seed %d, step %d: %v\n%s", seed, s.Step, p.Err(), graphOf(s).Skeleton())
			}
			for _, path := range p.scene.Paths {
				for _, at := range path.Points {
					if at.X < 0 || at.Y < 0 || at.X > p.scene.W || at.Y > p.scene.H {
						t.Fatalf("seed %d, step %d: an edge leaves the picture", seed, s.Step)
					}
				}
			}
		}
		checkDrawings(t, memoryOf(t, program, 200))
	}
}
