package display

import (
	"context"
	"fmt"
	"strings"

	"pcflab/internal/display/internal/graph"
	"pcflab/internal/display/internal/proof"
	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
	"pcflab/pcf/phrase"
)

// An inference is a tree of rules with what goes under it.
type inference struct {
	title string
	root  *proof.Node
	where []formula // the definitions of the names that it uses
	note  string
}

// A formula is a line of mathematics, for a terminal and typeset.
type formula struct {
	plain string
	set   rich.Text
}

// maths is printed PCF⁺.
func maths(code string) formula { return formula{code, rich.Maths(code)} }

// brief is maths that was printed with a limit, which one long name can still overrun.
func brief(code string) formula { return maths(rich.Plain(code).Shorten(2 * maxJudgementPart).Plain) }

// sign is a name or a sign of the metalanguage.
func sign(text string) formula { return formula{text, rich.Plain(text)} }

func joinFormulas(parts ...formula) formula {
	var all formula
	for _, part := range parts {
		all = formula{all.plain + part.plain, rich.Concat(all.set, part.set)}
	}
	return all
}

func (f formula) node(rule, failure string) *proof.Node {
	return &proof.Node{Rule: rule, Plain: f.plain, Conclusion: f.set, Failure: failure}
}

func cutProofNote(cut bool) string {
	if !cut {
		return ""
	}
	return fmt.Sprintf("The tree is cut to %s; … stands for the premises left out.", phrase.Plural(maxProofNodes, "judgement"))
}

// picture draws the tree with inference bars. Beyond a few parts, those that
// hold no failure start folded.
func (in inference) picture() Picture {
	const mostOpenParts = 6
	parts := proof.Parts(in.root)
	p := Picture{title: in.title, text: proof.Text(in.root), scene: &scene.Scene{Title: in.title}}
	for _, part := range parts {
		drawing := withFootnote(part.Scene(), part.Failure, scene.Red)
		html := image(drawing, strings.TrimSpace(in.title+" of "+part.Root.Plain+" "+part.Failure))
		if part.Name != "" {
			name := proof.NameOf(part)
			summary := rich.Concat(name, rich.Concat(rich.Plain(" proves "), part.Root.Conclusion).All(rich.Faint))
			html = details("<span style='"+mathsLook+"'>"+summary.HTML()+"</span>", html, len(parts) <= mostOpenParts || part.Failure != "")
			p.scene.H += 8
			addLine(p.scene, rich.Concat(name, rich.Plain(":")))
		}
		p.body += html
		p.scene.Place(drawing, 0, p.scene.H)
	}
	return in.finish(p)
}

// graph draws the tree as boxes and lines, laid out by Graphviz.
func (in inference) graph(ctx context.Context) Picture {
	g := &graph.Graph{Title: in.title, Tree: true, Upwards: true}
	failure := ""
	var add func(*proof.Node) int
	add = func(n *proof.Node) int {
		index := len(g.Nodes)
		g.Nodes = append(g.Nodes, graph.Node{Kind: graph.Judgement, Label: n.Conclusion.Runs(), Tag: n.Rule})
		if n.Failure != "" {
			g.Nodes[index].Mark, g.Nodes[index].Tag, failure = graph.Failed, n.Rule+" ✗", proof.FailureNote(n)
		}
		var edges []graph.Edge
		for _, premise := range n.Premises {
			edges = append(edges, graph.Edge{To: add(premise)})
		}
		if n.Elided {
			edges = append(edges, graph.Edge{To: len(g.Nodes)})
			g.Nodes = append(g.Nodes, graph.Node{Kind: graph.Folded, Label: []scene.Run{{Text: "…"}}})
		}
		g.Nodes[index].Edges = edges
		return index
	}
	add(in.root)
	p := Picture{title: in.title, text: proof.Text(in.root), dot: g.DOT()}
	drawing, err := g.Draw(ctx)
	if err != nil {
		return in.finish(p.asText(err))
	}
	p.scene = withFootnote(drawing, failure, scene.Red)
	p.body = image(p.scene, strings.TrimSpace(in.title+" of "+in.root.Plain+" "+failure))
	return in.finish(p)
}

func (in inference) finish(p Picture) Picture {
	var html strings.Builder
	for i, definition := range in.where {
		lead := "      "
		if i == 0 {
			lead = "\nwhere "
		}
		p.text += "\n" + lead + definition.plain
		html.WriteString("<span style='display:inline-block;margin-right:20px'>" + definition.set.HTML() + "</span> ")
		if p.scene != nil {
			addLine(p.scene, definition.set)
		}
	}
	if len(in.where) > 0 {
		p.body += div("pcf-where", mathsLook+";display:flex;align-items:baseline;margin:4px 10px",
			div("", "flex:none;margin-right:10px", "where")+div("", "min-width:0", html.String()))
	}
	p.proof = &in
	return p.WithNote(in.note)
}

// addLine writes a line of mathematics at the foot of a drawing.
func addLine(s *scene.Scene, text rich.Text) {
	label := proof.Label(text)
	label.X, label.Y = 10, s.H+proof.TextSize
	s.Add(label)
	s.H += proof.TextSize + 7
}
