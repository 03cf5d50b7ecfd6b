package types

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// LaTeX is the derivation as a prooftree for the bussproofs package.
func (d *Derivation) LaTeX() string {
	var out strings.Builder
	out.WriteString("\\begin{prooftree}\n")
	d.writeLaTeX(&out)
	out.WriteString("\\end{prooftree}\n")
	return out.String()
}

// LaTeXDocument is [Derivation.LaTeX] in a document whose one page fits the tree.
func (d *Derivation) LaTeXDocument() string {
	var out strings.Builder
	out.WriteString("\\documentclass[border=8pt]{standalone}\n\\usepackage{bussproofs}\n\\begin{document}\n")
	d.writeLaTeX(&out)
	out.WriteString("\\DisplayProof\n\\end{document}\n")
	return out.String()
}

var inferenceCommands = [...]string{"UnaryInfC", "UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"}

func (d *Derivation) writeLaTeX(out *strings.Builder) {
	if len(d.Premises) == 0 {
		out.WriteString("\\AxiomC{}\n")
	}
	most, waiting := len(inferenceCommands)-1, 0
	for _, premise := range d.Premises {
		if waiting == most { // bussproofs joins at most five, so gather those under no line
			fmt.Fprintf(out, "\\noLine\\%s{$\\vdots$}\n", inferenceCommands[most])
			waiting = 1
		}
		premise.writeLaTeX(out)
		waiting++
	}
	label, typ := string(d.Rule), "?"
	if d.Failure != "" {
		label += " fails: " + d.Failure
	}
	if d.Type != nil {
		typ = d.Type.Short(maxShownType)
	}
	fmt.Fprintf(out, "\\RightLabel{\\scriptsize %s}\n\\%s{%s $\\vdash$ %s : %s}\n", escapeLaTeX(label),
		inferenceCommands[waiting], escapeLaTeX(d.Context.short()), escapeLaTeX(d.Subject(maxShownTerm)), escapeLaTeX(typ))
}

// short is the last few assumptions.
func (c *Context) short() string {
	const most = 3
	var shown []string
	for ; c != nil && len(shown) < most; c = c.Outer {
		shown = append(shown, c.Assumption())
	}
	if c != nil {
		shown = append(shown, "…")
	}
	slices.Reverse(shown)
	return strings.Join(shown, ", ")
}

// escapeLaTeX keeps a user's text text, in a form that pdflatex takes with no package.
func escapeLaTeX(text string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "->", "→") {
		switch {
		case strings.ContainsRune("λ→∀…", r):
			out.WriteString(map[rune]string{'λ': `$\lambda$`, '→': `$\to$`, '∀': `$\forall$`, '…': `\ldots{}`}[r])
		case strings.ContainsRune("<>=+-*|", r):
			out.WriteString("${" + string(r) + "}$")
		case strings.ContainsRune("{}_%", r):
			out.WriteString(`\` + string(r))
		case r == '.':
			out.WriteString(`.\@`)
		case r <= unicode.MaxASCII || 'À' <= r && r <= 'ÿ' && !strings.ContainsRune("ÐÞðþ", r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, `{\tiny U+%04X}`, r)
		}
	}
	return out.String()
}
