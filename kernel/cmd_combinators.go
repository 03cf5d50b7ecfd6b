package kernel

import (
	"cmp"
	"slices"
	"strings"

	"pcflab/amachine/graph"
	"pcflab/internal/display"
	"pcflab/internal/schemes"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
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
	schemeOption   = &option{name: "--scheme", value: &argument{name: "NAME", choices: schemeNames}, help: "how variables are removed (default thesis)"}
	rulesOption    = &option{name: "--rules", help: "show the translation rule by rule"}
	compareOption  = &option{name: "--compare", help: "show every scheme, with its size and its reductions"}
	runOption      = &option{name: "--run", help: "reduce the combinators as a graph, and show only the value"}
	reduceOption   = &option{name: "--reduce", help: "reduce the combinators step by step"}
	skiStepsOption = &option{name: "--max-steps", value: maxStepsOption.value, help: "show at most this many steps; with --run or --compare, stop after them"}
)

const aboutDirect = " It also takes combinators themselves: a term such as S K K x, or lines of `name = term` up to an empty line."

func init() {
	register(&command{
		name: "ski", group: groupCombinators, summary: "The translation to combinators",
		about:   "Translates a term, and the definitions that it uses, to combinators." + aboutDirect,
		example: "%ski --scheme turner --rules λf x. f (f x)",
		options: []*option{schemeOption, rulesOption, compareOption, reduceOption, runOption, skiStepsOption, untypedOption},
		then:    cell.Program, prepare: readSKI, run: showCombinators,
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
	}, &command{
		name: "graph", group: groupCombinators, summary: "Graph reduction with sharing, animated",
		about:   "Reduces the translation of a term as a graph, marking the spine, the redex and the node that is updated." + aboutDirect,
		example: "%graph --scheme turner (λx. x * x) (3 + 4)",
		options: []*option{schemeOption, shownStepsOption, untypedOption},
		then:    cell.Program, prepare: readCombinators, run: showGraph,
	})
}

// readSKI takes --max-steps as a limit where the steps are counted, and not shown.
func readSKI(c *call) (err error) {
	if err := cmp.Or(c.exclusive(rulesOption, compareOption, reduceOption, runOption), c.exclusive(compareOption, schemeOption)); err != nil {
		return err
	}
	switch steps, given := c.given[skiStepsOption]; {
	case !given:
	case c.has(runOption) || c.has(compareOption):
		c.given[maxStepsOption] = steps
		c.limits, err = c.limitsGiven()
	default:
		c.given[shownStepsOption] = steps
		_, err = parseShownSteps(steps.Text)
	}
	if err != nil {
		return err
	}
	return readCombinators(c)
}

// readCombinators takes the text as combinators if it names one, and otherwise as PCF⁺.
func readCombinators(c *call) (err error) {
	if !c.namesCombinator() {
		return checkTerm(c)
	}
	for _, o := range []*option{schemeOption, rulesOption, compareOption} {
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

// runnable is combinators that have a term to reduce, once their asserts have passed.
func (c *call) runnable() (*ski.Program, error) {
	program, err := c.combinators()
	if err == nil && program.Main == nil {
		err = diag.Errorf("no-main", c.Term, "these combinators have no `main`").Hintf("end them with the term to be reduced")
	}
	if err == nil && len(program.Checks) > 0 {
		_, err = graph.Run(c.ctx, &ski.Program{Defs: program.Defs, Checks: program.Checks}, c.runLimits())
		program.Checks = nil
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
	case c.has(compareOption):
		return compareSchemes(c)
	case c.has(runOption):
		return runCombinators(c)
	case c.has(reduceOption), c.term == nil: // what is typed as combinators needs no translation
		return reduceCombinators(c)
	}
	program, err := c.combinators()
	if err != nil {
		return err
	}
	return c.draw(display.Listing("", c.translation(program), display.Verbatim))
}

// translation is the text of the call's term as combinators, with no name if it needs none.
func (c *call) translation(program *ski.Program) string {
	if len(program.Defs) == 1 && c.named() == nil {
		return program.Main.Body.String()
	}
	return strings.TrimSuffix(program.String(), "\n")
}

func compareSchemes(c *call) error {
	lowered, err := c.lowered()
	if err != nil {
		return err
	}
	comparison, err := schemes.Compare(c.ctx, lowered, c.comparisonLimits())
	if err != nil {
		return err
	}
	table := comparison.Table()
	columns := make([]display.Column, len(table[0]))
	for i, name := range table[0] {
		columns[i] = display.Column{Name: name, Content: display.Number}
	}
	columns[0].Content, columns[len(columns)-1].Content = display.Verbatim, display.PCF
	pictures := []display.Picture{display.Table("", columns, table[1:])}
	for _, outcome := range comparison {
		if outcome.Program != nil {
			pictures = append(pictures, display.Listing(outcome.Scheme.String(), c.translation(outcome.Program), display.Verbatim))
		}
	}
	return c.draw(display.Stack(pictures...))
}

func runCombinators(c *call) error {
	program, err := c.combinators()
	if err != nil {
		return err
	}
	result, err := graph.Run(c.ctx, program, c.runLimits())
	if err != nil {
		return c.stopped(result.Value, err)
	}
	if c.printf("reductions: %s", phrase.Count(result.Stats.Steps)); program.Main == nil {
		return nil
	}
	return c.answer(c.withType(result.Value))
}

func showGraph(c *call) error {
	program, err := c.runnable()
	if err != nil {
		return err
	}
	recording, err := graph.Record(c.ctx, program, c.runLimits(), c.shownSteps(defaultGraphSteps), display.GraphCells)
	if err != nil {
		return err
	}
	picture := display.Reduction(c.ctx, recording)
	if c.term != nil {
		picture = picture.WithNote("This reduces the " + c.scheme().String() + " translation. The graph engine of %compare uses its own, and may take fewer steps.")
	}
	return c.draw(picture)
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
