package kernel

import (
	"pcflab/internal/display"
	"pcflab/internal/engines"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
)

var (
	maxStepsOption  = &option{name: "--max-steps", value: &argument{name: "N", number: budget.ParseSteps}, help: "stop after this many steps, such as 5000 or 1e9"}
	maxMemoryOption = &option{name: "--max-memory", value: &argument{name: "SIZE", number: budget.ParseSize}, help: "stop at this much memory, such as 256MiB"}
	maxOutputOption = &option{name: "--max-output", value: &argument{name: "SIZE", number: budget.ParseSize}, help: "stop printing a value at this length"}
	defaultsOption  = &option{name: "--reset", help: "go back to the limits that the session began with"}
)

func init() {
	register(&command{
		name: "engine", group: groupSession, summary: "Choose what evaluates terms, or list the engines",
		about:    "Chooses the engine for later terms and asserts. With no name, lists the engines. `auto` is the fastest one that runs here.",
		example:  "%engine reference\n6 * 7",
		argument: &argument{name: "NAME", optional: true, choices: runnerNames},
		then:     cell.Code, set: setEngine, run: showEngine,
	}, &command{
		name: "limit", group: groupSession, summary: "Show or set the limits on steps, memory and output",
		about:   "Sets the limits of each later evaluation, and shows them. Steps are counted, not timed, and each engine counts its own kind.",
		example: "%limit --max-steps 1e6 --max-memory 64MiB",
		options: []*option{maxStepsOption, maxMemoryOption, maxOutputOption, defaultsOption},
		set:     setLimits, run: showLimits,
	}, &command{
		name: "untyped", group: groupSession, summary: "Turn type checking off, or on again",
		about: "In untyped mode nothing is type-checked and an unbound name is a constant, so that terms such as λx. x x can run. " +
			"`%untyped off` ends it. For one command only, give that command --untyped.",
		example:  "%untyped\n(λx. x x) (λy. y) A",
		argument: &argument{name: "on|off", optional: true, yields: true, choices: oneOf("on", "off")},
		then:     cell.Code, rescopes: true,
		set: func(p *plan, c *call) error {
			p.scope = p.scope.WithUntyped(c.argument("on") == "on")
			return nil
		},
		run: func(c *call) error {
			c.printf("Untyped mode is %s.", c.argument("on"))
			return nil
		},
	}, &command{
		name: "pictures", group: groupSession, summary: "Draw still pictures only, as GitHub needs",
		about:    "After `%pictures static`, pictures are SVG and text with no HTML, for viewers that run no scripts and for export to PDF.",
		example:  "%pictures static\n%derive λx. x",
		argument: &argument{name: "interactive|static", yields: true, choices: oneOf("interactive", "static")},
		set: func(p *plan, c *call) error {
			p.static = c.argument("") == "static"
			return nil
		},
	})
}

func setEngine(p *plan, c *call) error {
	if len(c.Arguments) == 0 {
		return nil
	}
	p.engine = c.argument("")
	_, err := engines.Runner(p.engine, p.scope.Untyped())
	return err
}

func showEngine(c *call) error {
	engine, err := c.chosenEngine()
	if err != nil {
		return err
	}
	line := "The engine is " + engine.Name
	if engine.Name != c.engine {
		line = "The engine is auto, which here is " + engine.Name
	}
	if len(c.Arguments) > 0 {
		c.printf("%s.", line)
		return nil
	}
	var rows [][]string
	for _, e := range engines.All() {
		if e.Runs() {
			rows = append(rows, []string{e.Name, e.Summary})
		}
	}
	return c.draw(display.Table(line+".", []display.Column{{Content: display.Verbatim}, {}}, rows))
}

func setLimits(p *plan, c *call) (err error) {
	if c.has(defaultsOption) {
		c.limits = budget.Limits{}
	}
	p.limits, err = c.limitsGiven()
	return err
}

// limitsGiven is the call's limits, changed by its options.
func (c *call) limitsGiven() (budget.Limits, error) {
	limits, ceiling := c.limits, c.options.ceiling()
	for _, field := range []struct {
		option *option
		limit  *int64
		most   int64
		show   func(int64) string
	}{
		{maxStepsOption, &limits.Steps, ceiling.Steps, phrase.Count[int64]},
		{maxMemoryOption, &limits.Memory, ceiling.Memory, phrase.Size},
		{maxOutputOption, &limits.Output, ceiling.Output, phrase.Size},
	} {
		*field.limit = c.number(field.option, *field.limit)
		if field.most > 0 && *field.limit > field.most {
			d := diag.Errorf(codeCommand, c.given[field.option].Span, "here `%s` can be at most %s", field.option.name, field.show(field.most))
			if c.options.CapLimits {
				d = d.Hintf(limitsAreCapped)
			}
			return c.limits, d
		}
	}
	return limits, nil
}

func showLimits(c *call) error {
	engine, err := c.chosenEngine()
	if err != nil {
		return err
	}
	limits, whose := c.runLimits(), ""
	if limits.Steps == 0 {
		limits, whose = limits.OrDefaults(engine.Steps), " (the default of "+engine.Name+")"
	}
	c.printf("Limits: %s steps%s, %s of memory, %s of output.", phrase.Count(limits.Steps), whose, phrase.Size(limits.Memory), phrase.Size(limits.Output))
	return nil
}
