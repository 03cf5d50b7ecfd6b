package kernel

import (
	"context"
	"os"
	"slices"
	"strings"

	"pcflab/amachine"
	"pcflab/internal/celltest"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
)

const groupTests = "Tests"

func init() {
	valued := func(name, value, help string) *option {
		return &option{name: name, value: &argument{name: value}, help: help}
	}
	given := []*option{valued("--given", "NAMES", "the definitions that are not the student's; by default, those of other cells than NAME's")}
	for _, c := range []*command{{
		name: "random", summary: "A test on random inputs", rest: "TERM [:: TYPE] [=> MODEL]", then: cell.Term,
		about: "Applies a function to seeded random inputs of its type, compares the results with the model's, and shrinks " +
			"an input on which they differ. With no model, pcf grade compares with the instructor's solution.",
		example: "%random λx. x + x => λx. 2 * x",
		options: []*option{
			valued("--count", "N", "how many inputs (default 50)"),
			valued("--size", "N", "the most elements or constructors in an input (default 8)"),
			valued("--ints", "LOW..HIGH", "the range of numbers (default -20..20)"),
			valued("--seed", "N", "another seed gives other inputs (default 0)"),
			valued("--expect", "FINGERPRINT", "stands in for the solution; pcf release writes it"),
		},
	}, {
		name: "within", summary: "A test with a step budget", rest: "STEPS TERM [=> VALUE]", then: cell.Term,
		about:   "An assert that also fails if it takes more than so many steps of the present engine.",
		example: "%within 1000 6 * 7 => 42",
	}, {
		name: "signature", summary: "A required type", rest: "NAME :: TYPE", then: cell.Term,
		about:   "Passes if the name has this type or a more general one.",
		example: "let id x = x;\n%signature id :: a -> a",
	}, {
		name: "uses", summary: "A required construct", rest: "NAME WORD…", options: given,
		about:   "Passes if the definition, with its helpers, uses each of the words: names, operators, rec, if, case, let or λ.",
		example: "let double x = x + x;\n%uses double +",
	}, {
		name: "avoids", summary: "A forbidden construct", rest: "NAME WORD…", options: given,
		about:   "Passes if the definition, with its helpers, uses none of the words. The word rec means recursion of any kind.",
		example: "let double x = x + x;\n%avoids double rec *",
	}} {
		c.group, c.raw, c.prepare, c.run = groupTests, true, readTest, runTest
		register(c)
	}
}

func readTest(c *call) (err error) {
	c.scope = c.scope.WithUntyped(false)
	c.data, err = celltest.Parse(c.Span)
	return err
}

func runTest(c *call) error {
	test := c.data.(*celltest.Test)
	engine, err := c.runner()
	if err != nil {
		return err
	}
	env := celltest.Env{Scope: c.scope, Limits: c.runLimits(), IsGiven: c.givenTo(test)}
	env.Run = func(ctx context.Context, program *pcf.Program, limits budget.Limits) (amachine.Result, error) {
		if most := c.options.ceiling().Steps; most > 0 && limits.Steps > most {
			limits.Steps = most
		}
		return engine.Run(ctx, program, limits)
	}
	var trials *celltest.Trials
	alone := test.Kind == celltest.Random && test.Other == nil && test.Expect == ""
	if alone && os.Getenv("NBGRADER_EXECUTION") != "" {
		return diag.Errorf("bad-test", test.Span, "under nbgrader there is no solution to compare with").
			Hintf("name a model, as in `%%random sort => slowSort`, or grade with `pcf grade`")
	}
	if test.Kind == celltest.Random {
		if trials, err = test.Prepare(c.ctx, env); err != nil {
			return err
		}
	}
	verdict := test.Run(c.ctx, env, trials)
	if verdict.Err != nil {
		return c.withLimitHint(verdict.Report(test.Span))
	}
	switch text := shorten(test.Source()); {
	case alone:
		c.printf("%s: has results on %s, which `pcf grade` will compare with the solution's", text, phrase.Plural(trials.Count(), "input"))
	case trials != nil:
		c.printf("✓ %s (%s)", text, phrase.Plural(trials.Count(), "input"))
	case test.Kind == celltest.Within:
		c.printf("✓ %s (%s steps)", text, phrase.Count(verdict.Steps))
	default:
		c.printf("✓ %s", text)
	}
	return nil
}

// givenTo tells the instructor's definitions from the student's, which a kernel cannot know by itself.
func (c *call) givenTo(test *celltest.Test) func(*syntax.Def) bool {
	subject := c.scope.Def(strings.TrimSpace(test.Term.Where().Text()))
	return func(def *syntax.Def) bool {
		if test.Given != nil {
			return slices.Contains(test.Given, def.Name.Text) && (subject == nil || def.Span.File != subject.Span.File)
		}
		return subject != nil && def.Span.File != subject.Span.File
	}
}
