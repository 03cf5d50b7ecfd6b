// Package proof sets trees of inference rules as a textbook does: premises over
// a bar, the rule's name beside it, and the conclusion below. A tree too large
// for the page is split into named parts.
package proof

import (
	"slices"
	"strconv"
	"strings"

	"pcflab/internal/display/internal/rich"
)

// A Node is one use of a rule.
type Node struct {
	Rule       string
	Plain      string    // the conclusion, for a terminal
	Conclusion rich.Text // the same, typeset
	Premises   []*Node
	Failure    string // why the rule does not apply, if it does not
	Elided     bool   // some premises are left out
}

// Select chooses what to draw of a tree that may be huge: the path to the node
// that failed, if any, and then the nodes nearest the root, up to a limit. It
// returns them as Nodes made by describe, which sees them root first and from
// left to right, and reports whether any were left out.
func Select[T comparable](root T, limit int, premises func(T) []T, failed func(T) bool, describe func(T) *Node) (*Node, bool) {
	path, _ := pathTo(root, premises, failed)
	cut := len(path) > limit/4
	if cut {
		path = path[:limit/4]
		root = path[len(path)-1]
	}
	chosen := map[T]bool{root: true}
	for _, t := range path {
		chosen[t] = true
	}
	for queue := []T{root}; len(queue) > 0; queue = queue[1:] {
		for _, t := range premises(queue[0]) {
			if chosen[t] || len(chosen) < limit {
				chosen[t] = true
				queue = append(queue, t)
			}
		}
	}
	var build func(T) *Node
	build = func(t T) *Node {
		node := describe(t)
		for _, premise := range premises(t) {
			if chosen[premise] {
				node.Premises = append(node.Premises, build(premise))
			} else {
				node.Elided, cut = true, true
			}
		}
		return node
	}
	node := build(root)
	return node, cut
}

// pathTo is the nodes from the one that failed down to t.
func pathTo[T any](t T, premises func(T) []T, failed func(T) bool) ([]T, bool) {
	if failed(t) {
		return []T{t}, true
	}
	for _, premise := range premises(t) {
		if path, found := pathTo(premise, premises, failed); found {
			return append(path, t), true
		}
	}
	return nil, false
}

// A Part is a piece of a proof that fits the page.
type Part struct {
	Name    string // such as D₁; empty for the part that holds the root
	Root    *Node
	Failure string // the note of the failed node, if this part has it
	shape   shape
}

// NameOf is the name of a part, typeset.
func NameOf(p *Part) rich.Text { return rich.Plain(p.Name).Mark(0, 1, rich.Variable) }

// Subscript writes a number in subscript digits.
func Subscript(n int) string {
	return strings.Map(func(r rune) rune { return r - '0' + '₀' }, strconv.Itoa(n))
}

// split lays a proof out in parts, the root's first and the rest in the order of their names.
func split(root *Node, m metrics) []*Part {
	parts := []*Part{{Root: root, shape: m.layOut(root)}}
	for i := 0; i < len(parts); i++ {
		elsewhere := map[*Node]*Part{}
		for _, it := range parts[i].shape.items {
			elsewhere[it.node] = it.part
		}
		var visit func(*Node)
		visit = func(n *Node) {
			if part := elsewhere[n]; part != nil {
				part.Name = "D" + Subscript(len(parts))
				parts = append(parts, part)
				return
			}
			if n.Failure != "" {
				parts[i].Failure = FailureNote(n)
			}
			for _, premise := range n.Premises {
				visit(premise)
			}
		}
		visit(parts[i].Root)
	}
	return parts
}

// FailureNote is the line that explains a failed node.
func FailureNote(n *Node) string { return "✗ Fails here: " + n.Failure }

// Fits reports whether a proof is drawn in one piece.
func Fits(root *Node) bool {
	return !slices.ContainsFunc(pixels().layOut(root).items, func(it item) bool { return it.part != nil })
}
