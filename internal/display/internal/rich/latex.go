package rich

import (
	"fmt"
	"strings"
	"unicode"
)

// LaTeX is the text in a form that pdflatex takes with no package.
func (t Text) LaTeX() string {
	var b strings.Builder
	t.walk(
		func(s Style) { b.WriteString(map[Style]string{Variable: `\textit`, Keyword: `\textbf`}[s] + "{") },
		func(Style) { b.WriteByte('}') },
		func(text string) {
			for _, r := range text {
				b.WriteString(latexOf(r))
			}
		})
	return strings.ReplaceAll(b.String(), "$$", "")
}

// mathSigns holds each character that only mathematics has, and then its TeX.
const mathSigns = `λ\lambda →\to ∀\forall ⊢\vdash ⇓\Downarrow ≤{\leq} ≥{\geq} ≠{\neq} ×{\times} −{-} ✗\times ∅\emptyset
	'{}' \\backslash ~{\sim} ^{\wedge} <{<} >{>} ={=} +{+} -{-} *{*} |{|}
	α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa μ\mu ν\nu ξ\xi ο{o} π\pi ρ\rho ς\varsigma
	σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega
	Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega`

// lackedLetters are the Latin ones that TeX's default fonts cannot make.
const lackedLetters = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"

func latexOf(r rune) string {
	switch {
	case r == ' ', r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)), strings.ContainsRune("()[],;:!?/", r):
		return string(r)
	case r == '\u2009': // \textit adds this space itself
		return ""
	case r == '.':
		return `.\@`
	case r == '…':
		return `\ldots{}`
	case strings.ContainsRune("{}_%&#", r):
		return `\` + string(r)
	case '₀' <= r && r <= '₉':
		return fmt.Sprintf("${}_%c$", r-'₀'+'0')
	case 'À' <= r && r <= 'ſ' && unicode.IsLetter(r) && !strings.ContainsRune(lackedLetters, r):
		return string(r)
	}
	for sign := range strings.FieldsSeq(mathSigns) {
		if tex, ok := strings.CutPrefix(sign, string(r)); ok {
			return "$" + tex + "$"
		}
	}
	return fmt.Sprintf(`{\tiny U+%04X}`, r)
}
