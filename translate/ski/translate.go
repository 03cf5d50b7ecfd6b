package ski

import (
	"context"
	"fmt"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/translate/core"
)

// The bounds on a translation, and on what [Parse] reads.
const (
	maxSize        = 1_000_000 // atoms in one definition
	maxProgramSize = 4_000_000 // atoms in all of them
	maxDepth       = 200_000   // levels of one definition
)

// CodeTooLarge is the code of the error for a term or a program that is too large.
const CodeTooLarge diag.Code = "translation-too-large"

// Translate turns every definition of p into combinators.
func Translate(ctx context.Context, p *core.Program, scheme Scheme) (*Program, error) {
	t := translator{ctx: ctx, scheme: scheme, keepLambdas: scheme != Thesis && canTellEta(p)}
	m := newIntermediate(p, t.abstract)
	out := &Program{Defs: m.defs}
	total := 0
	for i, def := range p.Defs {
		t.rules = 0
		body := m.term(def.Body)
		total += Size(body)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !t.fits(body) || total > maxProgramSize {
			return nil, t.refusal(def)
		}
		out.Defs[i].Body = body
	}
	for _, check := range p.Checks {
		out.Checks = append(out.Checks, Check{check.Span, out.Defs[check.Actual.Index], out.Defs[check.Expected.Index]})
	}
	if p.Main != nil {
		out.Main = out.Defs[p.Main.Index]
	}
	return out, nil
}

type translator struct {
	ctx              context.Context
	scheme           Scheme
	keepLambdas      bool // whether η must not turn a λ into something else
	rules            int  // applied in this definition; nearly each adds an atom
	stopped, tooDeep bool
}

// abstract is T[λx. body], where the λs of body are translated already: rule 5 of the thesis.
func (t *translator) abstract(x *variable, body Term, mayBeForced bool) Term {
	if !t.fits(body) {
		return I
	}
	if mayBeForced && t.keepLambdas && losesLambda(x, body) {
		body = Apply(I, body)
	}
	if t.scheme == Kiselyov {
		bound, _ := t.opened(body).bind(x)
		return bound
	}
	apply := t.scheme.abstraction()
	var T func(Term) Term
	T = func(u Term) Term {
		if !t.spend(1) {
			return I
		}
		u, _ = apply(x, u, T)
		return u
	}
	return T(body)
}

// opened brings a term into Kiselyov's form.
func (t *translator) opened(term Term) *open {
	app, ok := term.(*App)
	if !ok || app.innermost == 0 {
		return asOpen(term)
	}
	left, right := t.opened(app.Fun), t.opened(app.Arg)
	if t.stopped {
		return left
	}
	joined, runs := left.apply(right)
	t.spend(len(runs))
	return joined
}

// spend counts rules, and reports whether the translation may go on.
func (t *translator) spend(rules int) bool {
	const pollInterval = 1 << 14
	polls := t.rules/pollInterval != (t.rules+rules)/pollInterval
	t.rules += rules
	t.stopped = t.stopped || t.rules > maxSize || polls && t.ctx.Err() != nil
	return !t.stopped
}

func exceedsBounds(t Term) bool {
	m := measureOf(t)
	return m.size > maxSize || m.depth > maxDepth
}

// fits reports whether the translation may go on with term.
func (t *translator) fits(term Term) bool {
	t.tooDeep = t.tooDeep || measureOf(term).depth > maxDepth
	t.stopped = t.stopped || exceedsBounds(term)
	return !t.stopped
}

func (t *translator) refusal(def *core.Def) error {
	excess := fmt.Sprintf("`%s` into more than %s combinators", def.Name, phrase.Count(maxSize))
	if t.tooDeep {
		excess = fmt.Sprintf("`%s` into a term more than %s levels deep", def.Name, phrase.Count(maxDepth))
	} else if !t.stopped {
		excess = fmt.Sprintf("the program into more than %s combinators", phrase.Count(maxProgramSize))
	}
	d := diag.Limitf(CodeTooLarge, firstLine(def.Span), "the %s scheme turns %s", t.scheme, excess)
	if t.scheme != Kiselyov {
		d = d.Hintf("the `kiselyov` scheme keeps the code of nested λs small, and the `graph` engine turns to it when it has to")
	}
	return d.Hintf("a long definition gives less code when it is split into several")
}

func firstLine(at source.Span) source.Span {
	at.End = min(at.End, at.WholeLine().End)
	return at
}
