package proof

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
)

func randomTree(r *rand.Rand, depth int, all *[]*Node) *Node {
	text := fmt.Sprintf("<%d>%s", len(*all), strings.Repeat("x", r.IntN(r.IntN(60)+1)))
	n := &Node{Rule: "Compare"[:1+r.IntN(7)], Plain: text, Conclusion: rich.Plain(text), Elided: r.IntN(20) == 0}
	*all = append(*all, n)
	for i := r.IntN(2 + r.IntN(6)); i > 0 && depth > 0 && len(*all) < 150; i-- {
		n.Premises = append(n.Premises, randomTree(r, depth-1, all))
	}
	return n
}

func bounds(l scene.Label) (left, right, top, bottom float64) {
	left = l.X
	if l.Centred {
		left -= l.Width() / 2
	}
	return left, left + l.Width(), l.Y - 0.7*l.Size, l.Y + 0.2*l.Size
}

func TestRandomProofsFitThePageAndNothingOverlaps(t *testing.T) {
	for seed := range uint64(150) {
		var all []*Node
		root := randomTree(rand.New(rand.NewPCG(seed, 1)), 20, &all)
		bars := 0
		for _, part := range Parts(root) {
			s := part.Scene()
			bars += len(s.Paths)
			if s.W > pixels().page+100 {
				t.Errorf("seed %d: a part is %.0f wide", seed, s.W)
			}
			checkLabels(t, seed, s)
		}
		if bars != len(all) {
			t.Errorf("seed %d: %d bars for %d rules", seed, bars, len(all))
		}
		text := Text(root)
		for _, n := range all {
			if !strings.Contains(text, n.Plain) {
				t.Errorf("seed %d: the text lacks %s", seed, n.Plain)
			}
		}
	}
}

func checkLabels(t *testing.T, seed uint64, s *scene.Scene) {
	for i, a := range s.Labels {
		left, right, top, bottom := bounds(a)
		if left < 0 || top < 0 || right > s.W || bottom > s.H {
			t.Errorf("seed %d: %v is off the page", seed, a.Runs)
		}
		for _, b := range s.Labels[:i] {
			if l, r, u, d := bounds(b); left < r-0.01 && l < right-0.01 && top < d && u < bottom {
				t.Errorf("seed %d: %v overlaps %v", seed, a.Runs, b.Runs)
			}
		}
	}
}

func TestSelectKeepsADeepFailure(t *testing.T) {
	failed := &Node{Plain: "failed", Failure: "why"}
	root := failed
	for range 5000 {
		root = &Node{Plain: "step", Premises: []*Node{{Plain: "leaf"}, root}}
	}
	described := 0
	kept, cut := Select(root, 100, func(n *Node) []*Node { return n.Premises }, func(n *Node) bool { return n == failed },
		func(n *Node) *Node {
			described++
			return &Node{Plain: n.Plain, Failure: n.Failure}
		})
	if !cut || described > 100 || !strings.Contains(Text(kept), "✗ Fails here: why") {
		t.Errorf("cut %v, %d nodes:\n%s", cut, described, Text(kept))
	}
}
