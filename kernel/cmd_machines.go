package kernel

import (
	"pcflab/amachine/thesis"
	"pcflab/internal/engines"
	"pcflab/kernel/display"
	"pcflab/kernel/internal/cell"
)

func machineNames() []string { return engines.Names((*engines.Engine).IsMachine) }

func init() {
	register(&command{
		name: "memory", group: groupMachines, summary: "The thesis machine's memory and stacks, animated",
		about:   "Runs a term on the thesis's byte machine, and plays its memory table and both its stacks, step by step.",
		example: "%memory (λn. n + 1) 4",
		options: []*option{shownStepsOption, untypedOption},
		then:    cell.Term, prepare: checkTerm, run: showMemory,
	}, &command{
		name: "machine", group: groupMachines, summary: "Any abstract machine, animated",
		about:    "Runs a term on an abstract machine, and plays each state with the rule that led to it.",
		example:  "%machine krivine (λx. x + x) (1 + 2)",
		argument: &argument{name: "NAME", choices: machineNames},
		options:  []*option{shownStepsOption, untypedOption},
		then:     cell.Term, prepare: checkTerm, run: traceMachine,
	})
}

func showMemory(c *call) error {
	program, err := c.lowered()
	if err != nil {
		return err
	}
	recording, err := thesis.Record(c.ctx, program, c.runLimits(), c.shownSteps(defaultMemorySteps))
	if err != nil {
		return err
	}
	return c.draw(display.Memory(recording))
}

func traceMachine(c *call) error {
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
