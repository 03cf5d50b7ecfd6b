package ski

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/translate/core"
)

// maxExplainedSize is the most nodes that a term may have, before translation, to be explained.
const maxExplainedSize = 5_000

// Explain translates one definition of p rule by rule, as section 3.2.1 of the thesis
// does, for at most maxSteps steps. It starts from the intermediate term, and ends at what
// [Translate] gives. A definition of more than 5,000 nodes is refused.
func Explain(ctx context.Context, p *core.Program, def *core.Def, scheme Scheme, maxSteps int) (*Chain, error) {
	return newExplainer(p, scheme).explain(ctx, def, maxSteps)
}

// ExplainAll is [Explain] for each definition in turn.
func ExplainAll(ctx context.Context, p *core.Program, scheme Scheme, maxSteps int) iter.Seq2[*Chain, error] {
	return func(yield func(*Chain, error) bool) {
		e := newExplainer(p, scheme)
		for _, def := range p.Defs {
			if !yield(e.explain(ctx, def, maxSteps)) {
				return
			}
		}
	}
}

type explainer struct {
	*intermediate
	scheme      Scheme
	keepLambdas bool
}

func newExplainer(p *core.Program, scheme Scheme) explainer {
	return explainer{newIntermediate(p, newLambda), scheme, scheme != Thesis && canTellEta(p)}
}

func (e explainer) explain(ctx context.Context, def *core.Def, maxSteps int) (*Chain, error) {
	if nodes := countNodes(def.Body); nodes > maxExplainedSize {
		return nil, diag.Limitf(CodeTooLarge, firstLine(def.Span), "`%s` has %s parts, and a translation is shown rule by rule for at most %s",
			def.Name, phrase.Count(nodes), phrase.Count(maxExplainedSize))
	}
	term := e.term(def.Body)
	if e.scheme != Kiselyov {
		term = translationOf(term)
	}
	chain := newChain(def.Name, term, "=")
	for term != nil && ctx.Err() == nil {
		step := e.next(term)
		if step == nil {
			break
		}
		term = chain.take(step, maxSteps)
	}
	return chain, ctx.Err()
}

func countNodes(e core.Expr) int {
	n := 1
	for _, child := range core.Children(e) {
		n += countNodes(child)
	}
	return n
}

// A lambda is a λ that is still to be translated.
type lambda struct {
	param       *variable
	body        Term
	mayBeForced bool
	measure
}

func newLambda(x *variable, body Term, mayBeForced bool) Term {
	m := measureOf(body)
	m.innermost = innermostBelow(x.level, body)
	return &lambda{x, body, mayBeForced, m}
}

// with is l with its body rewritten, which never changes what is free in it.
func (l *lambda) with(body Term) Term {
	m := measureOf(body)
	m.innermost = l.innermost
	return &lambda{l.param, body, l.mayBeForced, m}
}

func (l *lambda) String() string { return show(l) }
func (*lambda) isTerm()          {}

// innermostBelow is the highest level under bound of a variable in t.
func innermostBelow(bound int32, t Term) int32 {
	if level := measureOf(t).innermost; level < bound {
		return level
	}
	found := int32(0)
	switch t := t.(type) {
	case *App:
		found = max(innermostBelow(bound, t.Fun), innermostBelow(bound, t.Arg))
	case *lambda:
		found = innermostBelow(bound, t.body)
	case *pending:
		found = innermostBelow(bound, t.Term)
	case *open:
		for _, l := range t.vars {
			if l.first < bound {
				found = min(l.last, bound-1)
			}
		}
	}
	return found
}

// A pending is T[Term].
type pending struct{ Term }

func (p *pending) measured() measure { return measureOf(p.Term) }

// translationOf is T[t]. Like the thesis, it takes no step over a term without a λ: rule 1.
func translationOf(t Term) Term {
	if hasLambda(t) {
		return &pending{t}
	}
	return t
}

func hasLambda(t Term) bool {
	switch t := t.(type) {
	case *App:
		return hasLambda(t.Fun) || hasLambda(t.Arg)
	case *lambda, *pending:
		return true
	}
	return false
}

// next finds the leftmost step that waits for no other.
func (e explainer) next(t Term) *rewrite {
	switch t := t.(type) {
	case *App:
		if step := e.next(t.Fun); step != nil {
			return step.inside(func(f Term) Term { return Apply(f, t.Arg) })
		}
		if step := e.next(t.Arg); step != nil {
			return step.inside(func(arg Term) Term { return Apply(t.Fun, arg) })
		}
	case *pending:
		if step := e.next(t.Term); step != nil {
			return step.inside(func(inner Term) Term { return &pending{inner} })
		}
		result, r := e.translate(t.Term)
		return here(t, result, r)
	case *lambda:
		if step := e.next(t.body); step != nil || e.scheme != Kiselyov {
			return step.inside(t.with)
		}
		return e.nextBulk(t)
	}
	return nil
}

var ruleKeepLambda = rule{"keep λ", "λx. p x ⇒ λx. I (p x), since this program could tell λx. p x from p"}

func (e explainer) mustKeep(l *lambda) bool {
	return e.keepLambdas && l.mayBeForced && losesLambda(l.param, l.body)
}

// translate applies one rule to T[t].
func (e explainer) translate(t Term) (Term, rule) {
	l, ok := t.(*lambda)
	if !ok {
		app := t.(*App)
		return Apply(translationOf(app.Fun), translationOf(app.Arg)), e.named("rule 2", "apply", "T[t1 t2] ⇒ T[t1] T[t2]")
	}
	x := l.param
	// The other schemes look inside the body, so they need all its λs gone.
	if e.scheme == Thesis && isLambda(l.body) && x.occursIn(l.body) || e.scheme != Thesis && hasLambda(l.body) {
		return &pending{l.with(&pending{l.body})}, e.named("rule 5", "inner λ", "T[λx. t] ⇒ T[λx. T[t]], to remove the inner λ first")
	}
	if e.mustKeep(l) {
		return &pending{l.with(Apply(I, l.body))}, ruleKeepLambda
	}
	body := l.body
	if !x.occursIn(body) {
		body = translationOf(body)
	}
	return e.scheme.abstraction()(x, body, func(u Term) Term { return &pending{newLambda(x, u, false)} })
}

func (e explainer) named(inThesis, elsewhere, law string) rule {
	if e.scheme == Thesis {
		return rule{inThesis, law}
	}
	return rule{elsewhere, law}
}

// nextBulk is Kiselyov's next step in a λ that has no other inside it.
func (e explainer) nextBulk(l *lambda) *rewrite {
	if e.mustKeep(l) {
		return here(l, l.with(Apply(I, l.body)), ruleKeepLambda)
	}
	// The check above is made once, on the body as it was written.
	checked := *l
	checked.mayBeForced = false
	if step := nextJoin(l.body); step != nil {
		return step.inside(checked.with)
	}
	result, r := asOpen(l.body).bind(l.param)
	return here(l, result, r)
}

func nextJoin(t Term) *rewrite {
	app, ok := t.(*App)
	if !ok || app.innermost == 0 {
		return nil
	}
	if step := nextJoin(app.Fun); step != nil {
		return step.inside(func(f Term) Term { return Apply(f, app.Arg) })
	}
	if step := nextJoin(app.Arg); step != nil {
		return step.inside(func(arg Term) Term { return Apply(app.Fun, arg) })
	}
	joined, runs := asOpen(app.Fun).apply(asOpen(app.Arg))
	return here(app, joined, joinRule(runs))
}

func joinRule(runs []run) rule {
	var names, laws []string
	for _, r := range runs {
		name, law := "η", "the last variable is in place already"
		if r.n > 0 {
			side := map[Comb]string{S: "both sides", B: "the argument", C: "the function"}[r.way]
			name = bulk(r.way, r.n).String()
			law = fmt.Sprintf("%s hands %d to %s", name, r.n, side)
		}
		names, laws = append(names, name), append(laws, law)
	}
	return rule{strings.Join(names, " "), "move the variables to the end, from the innermost: " + strings.Join(laws, "; ")}
}
