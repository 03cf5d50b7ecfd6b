package proof

import (
	"fmt"
	"strings"

	"pcflab/internal/display/internal/rich"
)

// inferences are bussproofs's commands, by the number of premises.
var inferences = [...]string{"UnaryInfC", "UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"}

// LaTeXParts lays a proof out for the width of a printed page.
func LaTeXParts(root *Node) []*Part {
	m := pixels()
	m.page, m.gap, m.mostAbreast = 640, 36, len(inferences)-1
	return split(root, m)
}

// LaTeX writes a part that [LaTeXParts] made as the commands of the bussproofs package.
func (p *Part) LaTeX() string {
	w := latexWriter{items: map[*Node]item{}}
	for _, it := range p.shape.items {
		w.items[it.node] = it
	}
	w.write(p.Root)
	return w.String()
}

type latexWriter struct {
	strings.Builder
	items map[*Node]item
}

func (w *latexWriter) write(n *Node) {
	if part := w.items[n].part; part != nil {
		fmt.Fprintf(w, "\\AxiomC{%s}\n\\noLine\\UnaryInfC{%s}\n", NameOf(part).LaTeX(), n.Conclusion.LaTeX())
		return
	}
	premises := len(n.Premises)
	if w.items[n].stacked {
		w.stack(n)
		premises = 1
	} else {
		for _, premise := range n.Premises {
			w.write(premise)
		}
		if n.Elided {
			w.WriteString("\\AxiomC{\\ldots}\n")
			premises++
		}
	}
	if premises == 0 {
		w.WriteString("\\AxiomC{}\n")
	}
	if n.Failure != "" {
		w.WriteString("\\dashedLine\n")
	}
	fmt.Fprintf(w, "\\RightLabel{%s}\n\\%s{%s}\n", ruleLaTeX(n), inferences[premises], n.Conclusion.LaTeX())
}

// stack sets in rows premises that show none of their own, each with what proves it.
func (w *latexWriter) stack(n *Node) {
	w.WriteString("\\AxiomC{\\shortstack{%\n")
	for i, premise := range n.Premises {
		if i > 0 && w.items[premise].line != w.items[n.Premises[i-1]].line {
			w.WriteString("\\\\\n")
		} else if i > 0 {
			w.WriteString("\\quad\n")
		}
		proof := ruleLaTeX(premise)
		if part := w.items[premise].part; part != nil {
			proof = NameOf(part).LaTeX()
		}
		fmt.Fprintf(w, "\\strut %s\\enspace(%s)", premise.Conclusion.LaTeX(), proof)
	}
	if n.Elided {
		w.WriteString("\\quad\\ldots")
	}
	w.WriteString("}}\n")
}

func ruleLaTeX(n *Node) string { return `{\scriptsize\scshape ` + rich.Plain(n.label()).LaTeX() + "}" }
