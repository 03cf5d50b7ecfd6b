package kernel

import (
	"slices"

	"pcflab/kernel/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
	"pcflab/translate/ski"
)

func schemeNames() (names []string) {
	for _, scheme := range ski.Schemes() {
		names = append(names, scheme.String())
	}
	return names
}

var (
	schemeOption = &option{name: "--scheme", value: &argument{name: "NAME", choices: schemeNames}, help: "how variables are removed (default thesis)"}
	rulesOption  = &option{name: "--rules", help: "show the translation rule by rule"}
	reduceOption = &option{name: "--reduce", help: "reduce the combinators step by step"}
)

const aboutDirect = " It also takes combinators themselves: a term such as S K K x, or lines of `name = term` up to an empty line."

func init() {
	register(&command{
		name: "ski", group: groupCombinators, summary: "The translation to combinators",
		about:   "Translates a term, and the definitions that it uses, to combinators." + aboutDirect,
		example: "%ski --scheme turner --rules λf x. f (f x)",
		options: []*option{schemeOption, rulesOption, reduceOption, shownStepsOption, untypedOption},
		then:    cell.Program, prepare: readCombinators, run: showCombinators,
	}, &command{
		name: "tree", group: groupCombinators, summary: "The tree of combinators",
		about:   "Draws the translation of a term, and of the definitions that it uses, as trees." + aboutDirect,
		example: "%tree λn. n + 1",
		options: []*option{schemeOption, untypedOption},
		then:    cell.Program, prepare: readCombinators,
		run: func(c *call) error {
			program, err := c.combinators()
			if err != nil {
				return err
			}
			return c.draw(display.Tree(c.ctx, mainFirst(program)...))
		},
	})
}

// readCombinators takes the text as combinators if it names one, and otherwise as PCF⁺.
func readCombinators(c *call) (err error) {
	if err := c.exclusive(rulesOption, reduceOption); err != nil {
		return err
	}
	if !c.namesCombinator() {
		return checkTerm(c)
	}
	for _, o := range []*option{schemeOption, rulesOption} {
		if c.has(o) {
			return diag.Errorf(codeCommand, c.given[o].Span, "`%s` is about a translation, but this is written in combinators already", o.name)
		}
	}
	c.data, err = ski.Parse(c.Term)
	return err
}

func (c *call) namesCombinator() (found bool) {
	for _, token := range syntax.Scan(c.Term) {
		if token.Text == "λ" || token.Kind == syntax.KeywordToken && token.Text != "assert" {
			return false
		}
		if !found && token.Kind == syntax.NameToken && syntax.IsCapitalised(token.Text) && c.scope.Variant(token.Text) == nil && c.scope.Def(token.Text) == nil {
			if alone, err := ski.Parse(token.Span); err == nil {
				_, free := alone.Main.Body.(ski.Const)
				found = !free
			}
		}
	}
	return found
}

func (c *call) scheme() ski.Scheme {
	scheme, _ := ski.ParseScheme(c.text(schemeOption, ski.Thesis.String())) // read has checked it
	return scheme
}

// combinators is the call's text as combinators, translated or as typed.
func (c *call) combinators() (*ski.Program, error) {
	if program, ok := c.data.(*ski.Program); ok {
		return program, nil
	}
	lowered, err := c.lowered()
	if err != nil {
		return nil, err
	}
	return ski.Translate(c.ctx, lowered, c.scheme())
}

// runnable is combinators that have a term to reduce.
func (c *call) runnable() (*ski.Program, error) {
	program, err := c.combinators()
	if err == nil && program.Main == nil {
		err = diag.Errorf("no-main", c.Term, "these combinators have no `main`").Hintf("end them with the term to be reduced")
	}
	return program, err
}

func mainFirst(program *ski.Program) []*ski.Def {
	others := slices.DeleteFunc(slices.Clone(program.Defs), func(def *ski.Def) bool { return def == program.Main })
	if program.Main == nil {
		return others
	}
	return append([]*ski.Def{program.Main}, others...)
}

func showCombinators(c *call) error {
	switch {
	case c.has(rulesOption):
		return explainTranslation(c)
	case c.has(reduceOption):
		return reduceCombinators(c)
	}
	program, err := c.combinators()
	if err != nil {
		return err
	}
	text := program.String()
	if len(program.Defs) == 1 && program.Main != nil && c.term != nil && c.named() == nil {
		text = program.Main.Body.String()
	}
	return c.draw(display.Listing("", text, display.Verbatim))
}

func explainTranslation(c *call) error {
	lowered, err := c.lowered()
	if err != nil {
		return err
	}
	chain, err := ski.Explain(c.ctx, lowered, lowered.Main, c.scheme(), c.shownSteps(defaultTextSteps))
	if err != nil {
		return err
	}
	return c.draw(display.Chain("Translation by the "+c.scheme().String()+" scheme", chain))
}

func reduceCombinators(c *call) error {
	program, err := c.runnable()
	if err != nil {
		return err
	}
	chain, err := ski.Reduce(c.ctx, program.Main, c.shownSteps(defaultTextSteps))
	if err != nil {
		return err
	}
	return c.draw(display.Chain("Reduction of combinators", chain))
}
