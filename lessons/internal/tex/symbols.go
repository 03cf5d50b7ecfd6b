package tex

import (
	"strings"
	"sync"
)

// letters holds the commands that bind to what follows them. Entries read name=symbol.
var letters = sync.OnceValue(func() map[string]string {
	return table("lambda=λ Lambda=Λ forall=∀ exists=∃ neg=¬ lnot=¬ langle=⟨ llbracket=⟦ lfloor=⌊ lceil=⌈")
})

// signs holds the other commands. Those that only choose a font or a size stand for nothing.
var signs = sync.OnceValue(func() map[string]string {
	t := table(`alpha=α beta=β gamma=γ delta=δ epsilon=ε varepsilon=ε zeta=ζ eta=η theta=θ iota=ι kappa=κ mu=μ nu=ν xi=ξ
		pi=π rho=ρ sigma=σ tau=τ phi=φ varphi=φ chi=χ psi=ψ omega=ω Gamma=Γ Delta=Δ Theta=Θ Pi=Π Sigma=Σ Phi=Φ Psi=Ψ Omega=Ω
		to=→ rightarrow=→ longrightarrow=⟶ leftarrow=← gets=← leftrightarrow=↔ twoheadrightarrow=↠ mapsto=↦ leadsto=⇝
		Rightarrow=⇒ Longrightarrow=⟹ implies=⟹ Leftarrow=⇐ Leftrightarrow=⇔ iff=⟺ Downarrow=⇓ downarrow=↓ Uparrow=⇑ uparrow=↑
		vdash=⊢ vDash=⊨ models=⊨ bot=⊥ top=⊤ land=∧ wedge=∧ lor=∨ vee=∨ le=≤ leq=≤ ge=≥ geq=≥ ne=≠ neq=≠ lt=< gt=>
		equiv=≡ approx=≈ sim=∼ simeq=≃ cong=≅ doteq=≐ triangleq=≜ sqsubseteq=⊑ in=∈ notin=∉ subset=⊂ subseteq=⊆ cup=∪ cap=∩
		emptyset=∅ varnothing=∅ setminus=∖ times=× cdot=· circ=∘ bullet=• ast=∗ star=⋆ pm=± div=÷ oplus=⊕ otimes=⊗
		sum=∑ prod=∏ int=∫ infty=∞ partial=∂ prime=′ ell=ℓ dots=… ldots=… cdots=⋯ vdots=⋮ mid=| vert=| colon=:
		rangle=⟩ rrbracket=⟧ rfloor=⌋ rceil=⌉ log=log ln=ln max=max min=min gcd=gcd lim=lim bmod=mod
		{={ }=} _=_ %=% $=$ #=# &=& |=‖ != text= textrm= texttt= textsf= textit= textbf= mathrm= mathtt= mathsf= mathit=
		mathbf= mathbb= mathcal= operatorname= mathbin= mathrel= left= right= big= Big= bigl= bigr= displaystyle= small= hline=`)
	for name, space := range map[string]string{" ": " ", ",": "\u2009", ":": " ", ";": " ", "quad": "\u2003", "qquad": "\u2003\u2003"} {
		t[name] = space
	}
	return t
})

func table(entries string) map[string]string {
	t := map[string]string{}
	for entry := range strings.FieldsSeq(entries) {
		name, symbol, _ := strings.Cut(entry, "=")
		t[name] = symbol
	}
	return t
}
