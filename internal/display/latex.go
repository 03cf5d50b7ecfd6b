package display

import (
	"strings"

	"pcflab/internal/display/internal/proof"
	"pcflab/internal/display/internal/rich"
)

// LaTeX is a derivation or an evaluation tree for the bussproofs package, in
// parts that fit a page. It is empty for other pictures.
func (p Picture) LaTeX() string {
	if p.proof == nil {
		return ""
	}
	return p.proof.latex("\\begin{prooftree}\n", "\\end{prooftree}\n")
}

// LaTeXDocument is [Picture.LaTeX] in a document whose one page fits it, unless it needs several.
func (p Picture) LaTeXDocument() string {
	const mostOnOnePage = 20                                                                        // parts; TeX cannot measure more than about five metres
	class, body := `[border=8pt,varwidth=\maxdimen]{standalone}`, rich.Plain(p.Text()).LaTeX()+"\n" // with no tree, the text says why
	if p.proof != nil {
		body = p.proof.latex("\\smallskip\\noindent\n", "\\DisplayProof\\par\\medskip\n")
		if len(proof.LaTeXParts(p.proof.root)) > mostOnOnePage {
			class = "{article}\n\\usepackage[margin=1cm]{geometry}"
		}
	}
	return `\documentclass` + class + "\n\\usepackage{bussproofs}\n\\begin{document}\n" + body + "\\end{document}\n"
}

// latex puts each part between two lines of TeX, and then says what its names stand for.
func (in inference) latex(begin, end string) string {
	var b strings.Builder
	say := func(text rich.Text) { b.WriteString("\\noindent " + text.LaTeX() + "\\par\n") }
	for _, part := range proof.LaTeXParts(in.root) {
		if part.Name != "" {
			say(rich.Concat(proof.NameOf(part), rich.Plain(":")))
		}
		b.WriteString(begin + part.LaTeX() + end)
		if part.Failure != "" {
			say(rich.Plain(strings.ReplaceAll(part.Failure, "->", "→")))
		}
	}
	for _, definition := range in.where {
		say(definition.set)
	}
	if in.note != "" {
		say(rich.Plain(in.note))
	}
	return b.String()
}
