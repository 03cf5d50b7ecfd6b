package kernel

import (
	"pcflab/internal/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/stepper"
)

var (
	strategyOption = &option{name: "--strategy", value: &argument{name: "NAME", choices: stepper.Strategies}, help: "when an argument is evaluated (default name)"}
	foldOption     = &option{name: "--fold", help: "leave out the arithmetic steps"}
	bigStepOption  = &option{name: "--tree", help: "draw the big-step evaluation tree instead"}
)

func init() {
	register(&command{
		name: "step", group: groupEvaluation, summary: "The reduction, one rule at a time",
		about: "Rewrites a term as you would on paper. Each step names its rule, and marks the redex and its result. " +
			"An endless term shows its first steps.",
		example: "%step --strategy need (λx. x * x) (3 + 4)",
		options: []*option{strategyOption, foldOption, bigStepOption, shownStepsOption, untypedOption},
		then:    cell.Term, run: showSteps,
		prepare: func(c *call) error {
			for _, small := range []*option{strategyOption, foldOption} {
				if err := c.exclusive(bigStepOption, small); err != nil {
					return err
				}
			}
			return checkTerm(c)
		},
	})
}

func showSteps(c *call) error {
	if c.has(bigStepOption) {
		tree, err := stepper.Evaluate(c.ctx, c.term.Term, min(c.shownSteps(defaultTextSteps), stepper.MaxJudgements))
		if err != nil {
			return err
		}
		return c.draw(display.Evaluation(tree))
	}
	strategy := stepper.Strategy(c.text(strategyOption, string(stepper.ByName)))
	trace, err := stepper.Run(c.ctx, c.term.Term, strategy, c.shownSteps(defaultTextSteps))
	if err != nil {
		return err
	}
	if c.has(foldOption) {
		trace = trace.FoldArithmetic()
	}
	return c.draw(display.Steps(trace))
}
