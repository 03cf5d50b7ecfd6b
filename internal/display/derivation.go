package display

import (
	"context"

	"pcflab/internal/display/internal/proof"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

// Derivation draws a typing derivation with inference bars. A large one is
// split into named parts that fold. If inference failed, the failing rule is marked.
func Derivation(d *types.Derivation) Picture { return derive(d).picture() }

// DerivationGraph draws a typing derivation as boxes and lines, with Graphviz.
func DerivationGraph(ctx context.Context, d *types.Derivation) Picture { return derive(d).graph(ctx) }

// derive writes the contexts out if the derivation then fits the page, and otherwise names them.
func derive(d *types.Derivation) inference {
	in := inference{title: "Typing derivation"}
	var cut bool
	for _, contexts := range []*contextNames{{inline: true}, {}} {
		in.root, cut = proof.Select(d, maxProofNodes,
			func(d *types.Derivation) []*types.Derivation { return d.Premises },
			func(d *types.Derivation) bool { return d.Failure != "" },
			contexts.judgement)
		if in.where = contexts.definitions; !contexts.inline || contexts.longest <= 3 && proof.Fits(in.root) {
			break
		}
	}
	in.note = cutProofNote(cut)
	return in
}

// contextNames gives each context a name Γᵢ, defined by the one that it extends.
type contextNames struct {
	inline      bool // write contexts out instead
	longest     int  // the most assumptions that any one needed
	names       map[*types.Context]string
	byText      map[string]string
	definitions []formula
}

func (c *contextNames) judgement(d *types.Derivation) *proof.Node {
	typ := sign("?")
	if d.Type != nil {
		typ = brief(d.Type.Short(maxJudgementPart))
	}
	turnstile := sign("⊢ ")
	if d.Context != nil {
		turnstile = joinFormulas(c.show(d.Context), sign(" ⊢ "))
	}
	subject := d.Subject(maxJudgementPart)
	// The colon of a list must not be taken for the judgement's.
	if _, cons := d.Term.(*syntax.Cons); cons || d.Pattern != nil && d.Pattern.Kind == syntax.ConsPattern {
		subject = "(" + subject + ")"
	}
	return joinFormulas(turnstile, brief(subject), sign(" : "), typ).node(string(d.Rule), d.Failure)
}

func (c *contextNames) show(context *types.Context) formula {
	if name, ok := c.names[context]; ok {
		return sign(name)
	}
	text := c.extension(context)
	if c.inline {
		return text
	}
	if c.names == nil {
		c.names, c.byText = map[*types.Context]string{}, map[string]string{}
	}
	name, known := c.byText[text.plain]
	if !known {
		name = "Γ" + proof.Subscript(len(c.definitions)+1)
		c.definitions = append(c.definitions, joinFormulas(sign(name+" = "), text))
	}
	c.names[context], c.byText[text.plain] = name, name
	return sign(name)
}

// extension writes a context as the last named one inside it, and the assumptions since.
func (c *contextNames) extension(context *types.Context) formula {
	const mostAssumptions = 8
	text := brief(context.Assumption())
	for n := 1; ; n++ {
		c.longest = max(c.longest, n)
		if context = context.Outer; context == nil {
			return text
		}
		if name, ok := c.names[context]; ok {
			return joinFormulas(sign(name+", "), text)
		}
		if n == mostAssumptions {
			return joinFormulas(sign("…, "), text)
		}
		text = joinFormulas(brief(context.Assumption()), sign(", "), text)
	}
}
