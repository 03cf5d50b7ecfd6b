package display

import (
	"context"
	"fmt"
	"strings"

	"pcflab/internal/display/internal/graph"
	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
	"pcflab/pcf/phrase"
	"pcflab/translate/ski"
)

// Chain plays a translation to combinators, or a reduction of them, rule by rule.
func Chain(title string, chain *ski.Chain) Picture {
	c := calculation{title: title, sign: chain.Sign, redex: "what the rule rewrites"}
	l := line{term: rich.Plain(chain.Start), says: "This is the term at the start."}
	for i, step := range chain.Steps {
		l.term = l.term.Mark(step.Redex.Start, step.Redex.End, rich.Redex)
		c.lines = append(c.lines, l)
		after := rich.Plain(step.Term).Mark(step.Result.Start, step.Result.End, rich.Result)
		l = line{step: i + 1, term: after, rule: step.Rule, says: "Rewrite by the law " + step.Law + "."}
	}
	c.lines = append(c.lines, l)
	if chain.Cut || chain.Err != nil {
		return c.picture().WithNote(ending(len(chain.Steps), chain.Cut, "", chain.Err))
	}
	return c.picture()
}

// Tree draws definitions as trees of combinators, like Figure 4.1, one below
// the other. The deepest parts of a large tree are folded.
func Tree(ctx context.Context, defs ...*ski.Def) Picture {
	all := Picture{title: "Combinator tree", scene: &scene.Scene{Title: "Combinator tree"}}
	forest := &graph.Graph{Tree: true}
	folded := 0
	shown := defs[:min(len(defs), maxTrees)]
	for _, def := range shown {
		if named, ok := def.Body.(*ski.Def); ok && len(defs) == 1 {
			def = named // the tree of a name is the tree of its definition
		}
		g, hidden := treeOf(def)
		folded += hidden
		forest.Append(g)
		all.text += g.Text() + "\n"
		if all.err != nil {
			continue
		}
		var drawing *scene.Scene
		if drawing, all.err = g.Draw(ctx); all.err == nil {
			all.body += image(drawing, g.Title)
			all.scene.Place(drawing, 0, all.scene.H)
		}
	}
	all.dot = forest.DOT()
	if all.err != nil {
		all = all.asText(all.err)
	}
	if folded > 0 {
		all = all.WithNote(fmt.Sprintf("A tree shows at most %d nodes; %s are folded into the dashed boxes marked ….",
			maxTreeNodes, phrase.Plural(folded, "node")))
	}
	if len(defs) > len(shown) {
		all = all.WithNote(fmt.Sprintf("Cut after %s of %d.", phrase.Plural(len(shown), "definition"), len(defs)))
	}
	return all
}

// treeOf takes the nodes nearest the root, and reports how many it has folded.
func treeOf(def *ski.Def) (g *graph.Graph, folded int) {
	g = &graph.Graph{Title: "Combinator tree of " + def.Name, Tree: true}
	for terms := []ski.Term{def.Body}; len(g.Nodes) < len(terms); {
		var node graph.Node
		switch t := terms[len(g.Nodes)].(type) {
		case *ski.App:
			if len(terms)+2 > maxTreeNodes {
				size := 2*ski.Size(t) - 1
				node, folded = foldedNode(size), folded+size
				break
			}
			node = forkNode(graph.Edge{To: len(terms)}, graph.Edge{To: len(terms) + 1})
			terms = append(terms, t.Fun, t.Arg)
		case *ski.Def:
			node = graph.Node{Kind: graph.Boxed, Label: []scene.Run{{Text: shortLabel(t.Name), Italic: true}}}
		default:
			node = atomNode(t.String())
		}
		g.Nodes = append(g.Nodes, node)
	}
	g.Nodes[0].Tag = shortLabel(def.Name)
	return g, folded
}

func shortLabel(text string) string { return rich.Plain(text).Shorten(24).Plain }

func forkNode(function, argument graph.Edge) graph.Node {
	return graph.Node{Kind: graph.Fork, Label: []scene.Run{{Text: "@"}}, Edges: []graph.Edge{function, argument}}
}

func foldedNode(size int) graph.Node {
	return graph.Node{Kind: graph.Folded, Label: []scene.Run{{Text: fmt.Sprintf("… %d", size), Ink: scene.Grey}}}
}

// atomNode sets combinators and operators in bold, and numbers plain.
func atomNode(text string) graph.Node {
	return graph.Node{Kind: graph.Leaf, Label: []scene.Run{{Text: shortLabel(text), Bold: strings.Trim(text, "-0123456789") != ""}}}
}
