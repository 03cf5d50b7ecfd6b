package display

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestLaTeX(t *testing.T) {
	want := `\begin{prooftree}
\AxiomC{}
\RightLabel{{\scriptsize\scshape Var}}
\UnaryInfC{\textit{$\alpha$\_1${}'{}'$} : \textit{a} $\vdash$ \textit{$\alpha$\_1${}'{}'$} : \textit{a}}
\RightLabel{{\scriptsize\scshape Abs}}
\UnaryInfC{$\vdash$ $\lambda$\textit{$\alpha$\_1${}'{}'$}.\@ \textit{$\alpha$\_1${}'{}'$} : \textit{a} $\to$ \textit{a}}
\end{prooftree}
`
	if diff := cmp.Diff(want, Derivation(derived("λα_1''. α_1''")).LaTeX()); diff != "" {
		t.Error(diff)
	}
	for term, want := range map[string]string{
		"λłą数. 7 % łą数":                           `7 \% \textit{ł{\tiny U+0105}{\tiny U+6570}}`,
		"λx. x x":                                 `\dashedLine`,
		"[1, 2, 3, 4, 5, 6]":                      `\strut $\vdash$ 6 : Int\enspace({\scriptsize\scshape Int})`,
		"λx. x" + strings.Repeat(" + (x * x)", 9): `\noindent \textit{D}${}_1$:`,
		"λx. x" + strings.Repeat(" + x", 300):     `\documentclass{article}`,
	} {
		if got := Derivation(derived(term)).LaTeXDocument(); !strings.Contains(got, want) {
			t.Errorf("%s lacks %s:\n%s", term, want, got)
		}
	}
}
