package kernel

import (
	"errors"
	"slices"

	"pcflab/internal/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

var (
	latexOption     = &option{name: "--latex", help: "print it as LaTeX, for the bussproofs package"}
	graphvizOption  = &option{name: "--graphviz", help: "draw it as boxes and lines, with Graphviz"}
	equationsOption = &option{name: "--equations", help: "take equations between types in place of a term, even if they look like one"}
)

func init() {
	register(&command{
		name: "type", group: groupTypes, summary: "The principal type",
		about:   "Shows the most general type of a term, without evaluating it.",
		example: "%type λf x. f (f x)",
		then:    cell.Term, prepare: checkTypedTerm,
		run: func(c *call) error {
			return c.answer(c.withType(shorten(syntax.PrintShort(c.term.Term, 4*maxShownSource))))
		},
	}, &command{
		name: "derive", group: groupTypes, summary: "The typing derivation",
		about: "Draws the proof that a term has its type. Of a defined name, or of a declaration, it draws the proof for the body. " +
			"If the term has no type, it draws the proof as far as it gets and marks where it fails; that is not an error.",
		example: "%derive λx. if x = 0 then 1 else x",
		options: []*option{latexOption, graphvizOption},
		then:    cell.Term, prepare: readDerivable, run: derive,
	}, &command{
		name: "unify", group: groupTypes, summary: "The unification steps",
		about: "Solves the equations that the typing rules give for a term, by the rules of Martelli and Montanari. " +
			"It also takes equations themselves, with commas between them: %unify a -> Int = Bool -> b",
		example: "%unify λf x. f (f x)",
		options: []*option{equationsOption},
		then:    cell.Term, prepare: readUnification, run: unify,
	})
}

// checkTypedTerm finds a type even in untyped mode.
func checkTypedTerm(c *call) error {
	c.scope = c.scope.WithUntyped(false)
	return checkTerm(c)
}

// resolveTerm leaves the type unchecked, for a command that shows how checking fails.
func resolveTerm(c *call) error {
	parsed, err := c.parseTerm()
	if err != nil {
		return err
	}
	resolved, err := c.scope.WithUntyped(false).Resolve(parsed)
	c.term = &syntax.Bare{At: syntax.At{Span: parsed.Where()}, Term: resolved}
	return err
}

// readDerivable also takes a declaration, which defines nothing and may be ill typed.
func readDerivable(c *call) error {
	if err := c.exclusive(latexOption, graphvizOption); err != nil {
		return err
	}
	if items := syntax.Parse(c.Term); len(items) == 1 {
		if _, declares := items[0].(*syntax.Def); declares {
			unit := c.scope.WithUntyped(false).Check(items)
			def := unit.Items[0].(*syntax.Def)
			if def.Body == nil {
				return unit.Err()
			}
			c.term = &syntax.Bare{At: def.At, Term: &syntax.Global{At: def.At, Def: def}}
			return nil
		}
	}
	return resolveTerm(c)
}

func derive(c *call) (err error) {
	var derivation *types.Derivation
	if def := c.named(); def != nil {
		derivation, err = types.DeriveDef(def)
	} else {
		derivation, err = types.Derive(c.term.Term)
	}
	if derivation == nil {
		return err
	}
	var picture display.Picture
	switch {
	case c.has(latexOption):
		picture = display.Listing("", display.Derivation(derivation).LaTeX(), display.Verbatim)
	case c.has(graphvizOption):
		picture = display.DerivationGraph(c.ctx, derivation)
	default:
		picture = display.Derivation(derivation)
	}
	if err := c.draw(picture); err != nil {
		return err
	}
	if err != nil {
		c.printf("%v", placed(err, c.subject()))
	}
	return nil
}

// readUnification takes the text as a term if it is one, and otherwise as equations.
func readUnification(c *call) error {
	notTerm := resolveTerm(c)
	if c.Term.File == nil || notTerm == nil && !c.has(equationsOption) {
		return notTerm
	}
	equations, err := syntax.ParseEquations(c.Term)
	if c.data = equations; err == nil || c.has(equationsOption) {
		return err
	}
	// It is neither. The reading that got further is the likelier one.
	asTerm, _ := errors.AsType[*diag.Diagnostic](notTerm)
	hasEquals := slices.ContainsFunc(syntax.Scan(c.Term), func(t syntax.Token) bool { return t.Text == "=" || t.Text == "≐" })
	if hasEquals && placed(err, c.Term)[0].Span.Start > asTerm.Span.Start && asTerm.Code != "unbound-name" {
		return err
	}
	return notTerm
}

func unify(c *call) (err error) {
	var steps *types.Unification
	if equations, ok := c.data.([]syntax.Equation); ok && equations != nil {
		steps, err = types.Unify(equations)
	} else if def := c.named(); def != nil {
		steps, err = types.UnifyTerm(def.Body)
	} else {
		steps, err = types.UnifyTerm(c.term.Term)
	}
	if err != nil {
		return err
	}
	return c.draw(display.Unification(steps))
}
