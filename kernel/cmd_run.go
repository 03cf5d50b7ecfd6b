package kernel

import (
	"fmt"

	"pcflab/amachine"
	"pcflab/internal/engines"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
)

func runnerNames() []string {
	return append([]string{engines.Auto}, engines.Names((*engines.Engine).Runs)...)
}

func normalizerNames() []string { return engines.Names((*engines.Engine).Normalizes) }

var (
	runnerOption     = &option{name: "--engine", value: &argument{name: "NAME", choices: runnerNames}, help: "what evaluates the term"}
	normalizerOption = &option{name: "--engine", value: &argument{name: "NAME", choices: normalizerNames}, help: "the normaliser (default reference)"}
	statsOption      = &option{name: "--stats", help: "show the steps, allocation and deepest stack too"}
)

func init() {
	register(&command{
		name: "run", group: groupEvaluation, summary: "The value, on any engine, with its cost",
		about:   "Evaluates a term, as a term on its own does, but with an engine and limits of its own.",
		example: "%run --engine reference --stats (λx. x * x) (3 + 4)",
		options: []*option{runnerOption, statsOption, maxStepsOption, maxMemoryOption, maxOutputOption, untypedOption},
		then:    cell.Term, prepare: checkTermAndLimits, run: runTerm,
	}, &command{
		name: "normalize", group: groupEvaluation, summary: "The full normal form of an untyped term",
		about:   "Reduces a term everywhere, under λs too, until no redex is left. Its type is not checked, and unbound names are constants.",
		example: "%normalize (λf x. f (f x)) (λf x. f (f x))",
		options: []*option{normalizerOption, statsOption, maxStepsOption, maxMemoryOption, maxOutputOption},
		then:    cell.Term, prepare: checkUntypedTerm, run: normalizeTerm,
	})
}

// checkTermAndLimits is the prepare of a command whose limit options hold for it alone.
func checkTermAndLimits(c *call) (err error) {
	if c.limits, err = c.limitsGiven(); err != nil {
		return err
	}
	return checkTerm(c)
}

func checkUntypedTerm(c *call) error {
	c.scope = c.scope.WithUntyped(true)
	return checkTermAndLimits(c)
}

func runTerm(c *call) error {
	if c.engine = c.text(runnerOption, c.engine); !c.has(statsOption) {
		return c.showValue()
	}
	engine, result, err := c.evaluate()
	if err != nil {
		return err
	}
	c.printCost(c.withType(result.Value), engine, result.Stats)
	return nil
}

func normalizeTerm(c *call) error {
	engine, err := engines.Find(c.text(normalizerOption, "reference"), (*engines.Engine).Normalizes)
	if err != nil {
		return err
	}
	program, err := c.program()
	if err != nil {
		return err
	}
	result, err := engine.Normalize(c.ctx, program, c.runLimits())
	if code := diag.CodeOf(err); code == fault.CodeStepLimit || code == fault.CodeMemoryLimit || code == "term-too-large" {
		d := placed(err, c.subject())[0]
		err = diag.Limitf(code, d.Span, "%s", d.Message).
			Hintf("some terms, such as a recursive function on its own, have no normal form").
			Hintf("`%%step --strategy normal --untyped` shows the first steps")
	}
	if err != nil {
		return c.withLimitHint(err)
	}
	if c.has(statsOption) {
		c.printCost(result.Value, engine, result.Stats)
		return nil
	}
	return c.answer(result.Value)
}

func (c *call) printCost(value string, engine *engines.Engine, stats amachine.Stats) {
	cost := fmt.Sprintf("engine: %s, steps: %s, allocated: %s", engine.Name, phrase.Count(stats.Steps), phrase.Count(stats.Allocated))
	if stats.MaxStack > 0 { // compiled code does not measure it
		cost += ", deepest stack: " + phrase.Count(stats.MaxStack)
	}
	c.printf("%s\n  %s", value, cost)
}
