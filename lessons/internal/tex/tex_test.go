package tex

import (
	"strings"
	"testing"
)

func TestReadableForms(t *testing.T) {
	for _, c := range []struct{ formula, text, html string }{
		{`\lambda x. x_{12}^2`, "λx. x12^2", "λx. x<sub>12</sub><sup>2</sup>"},
		{`\Gamma \vdash t : \mathrm{Int} \to \tau`, "Γ ⊢ t : Int → τ", "Γ ⊢ t : Int → τ"},
		{`\frac{a}{b < c}`, "(a)/(b < c)", `<span class="fraction"><span>a</span><span>b &lt; c</span></span>`},
		{`\begin{array}{ll} a &= b \\ c \end{array}`, "a = b ; c", "a = b <br> c"},
		{`\unheard{x}\{`, `\unheard x{`, `\unheard x{`},
	} {
		if got := Text(c.formula); got != c.text {
			t.Errorf("Text(%q) = %q, want %q", c.formula, got, c.text)
		}
		if got := HTML(c.formula); got != c.html {
			t.Errorf("HTML(%q) = %q, want %q", c.formula, got, c.html)
		}
	}
}

func FuzzHTML(f *testing.F) {
	f.Add(`\frac{a_1}{\overline b^} \\ <i> \`)
	f.Add(strings.Repeat("{^", 1000))
	ours := strings.NewReplacer("<sub>", "", "</sub>", "", "<sup>", "", "</sup>", "", "<br>", "",
		"<span>", "", "</span>", "", `<span class="fraction">`, "", `<span class="overline">`, "")
	f.Fuzz(func(t *testing.T, formula string) {
		got := HTML(formula)
		if strings.Contains(ours.Replace(got), "<") || strings.Count(got, "<s") != strings.Count(got, "</s") {
			t.Errorf("HTML(%q) = %q", formula, got)
		}
	})
}
