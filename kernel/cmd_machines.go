package kernel

import (
	"cmp"

	"pcflab/amachine/thesis"
	"pcflab/internal/display"
	"pcflab/internal/engines"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/budget"
	"pcflab/pcf/phrase"
)

// machineNames are those that `pcf trace` takes.
func machineNames() []string {
	return append([]string{"reference"}, engines.Names((*engines.Engine).IsMachine)...)
}

func init() {
	register(&command{
		name: "memory", group: groupMachines, summary: "The thesis machine's memory and stacks, animated",
		about:   "Runs a term on the thesis's byte machine, and plays its memory table and both its stacks, step by step." + aboutDirect,
		example: "%memory (λn. n + 1) 4",
		options: []*option{shownStepsOption, untypedOption},
		then:    cell.Program, prepare: readCombinators, run: showMemory,
	}, &command{
		name: "machine", group: groupMachines, summary: "Any abstract machine, animated",
		about:    "Runs a term on an abstract machine, and plays each state with the rule that led to it.",
		example:  "%machine krivine (λx. x + x) (1 + 2)",
		argument: &argument{name: "NAME", choices: machineNames},
		options:  []*option{shownStepsOption, untypedOption},
		then:     cell.Term, prepare: checkTerm, run: traceMachine,
	}, &command{
		name: "compare", group: groupMachines, summary: "All the machines on one term, with their costs",
		about: "Runs a term on every abstract machine, and tabulates the value, steps, allocation and deepest stack. " +
			"The normalisers take part if it is a pure λ-term.",
		example: "%compare (λx. 1) (rec y. y)",
		options: []*option{maxStepsOption, maxMemoryOption, untypedOption},
		then:    cell.Term, prepare: checkTermAndLimits, run: compareMachines,
	})
}

func showMemory(c *call) error {
	program, err := c.runnable()
	if err != nil {
		return err
	}
	recording, err := thesis.RecordCombinators(c.ctx, program, c.runLimits(), c.shownSteps(defaultMemorySteps))
	if err != nil {
		return err
	}
	return c.draw(display.Memory(recording))
}

func compareMachines(c *call) error {
	program, err := c.program()
	if err != nil {
		return err
	}
	results, err := engines.Compare(c.ctx, program, c.comparisonLimits())
	if err != nil {
		return err
	}
	var rows [][]string
	for _, r := range results {
		row := []string{r.Engine.Name, r.Outcome()}
		if r.Err == nil {
			row = append(row, phrase.Count(r.Stats.Steps), phrase.Count(r.Stats.Allocated), phrase.Count(r.Stats.MaxStack))
		}
		rows = append(rows, row)
	}
	columns := []display.Column{
		{Name: "Machine", Content: display.Verbatim}, {Name: "Value", Content: display.PCF},
		{Name: "Steps", Content: display.Number}, {Name: "Allocated", Content: display.Number}, {Name: "Deepest stack", Content: display.Number},
	}
	return c.draw(display.Table("", columns, rows).
		WithNote("Each machine counts its own kind of step and of cell; %machine NAME shows those steps.").
		WithNote("graph uses its own translation, so it may take fewer steps than %graph shows."))
}

// comparisonLimits are for each of many runs. Unless a cell has set the steps, each has few,
// or an endless term would cost the session's limit many times over.
func (c *call) comparisonLimits() budget.Limits {
	limits := c.runLimits()
	if c.limits.Steps == 0 {
		limits.Steps = min(cmp.Or(limits.Steps, engines.CompareSteps), engines.CompareSteps)
	}
	return limits
}

func traceMachine(c *call) error {
	if c.argument("") == "reference" {
		return showSteps(c)
	}
	engine, err := engines.Find(c.argument(""), (*engines.Engine).IsMachine)
	if err != nil {
		return err
	}
	program, err := c.program()
	if err != nil {
		return err
	}
	trace, err := engine.Record(c.ctx, program, c.runLimits(), c.shownSteps(defaultMachineSteps))
	if err != nil {
		return err
	}
	return c.draw(display.Trace(engine.Name, trace))
}
