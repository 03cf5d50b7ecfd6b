package kernel

import (
	"cmp"
	"errors"
	"strings"

	"pcflab/amachine"
	"pcflab/internal/engines"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// runner is the engine that evaluates terms now.
func (c *call) runner() (*engines.Engine, error) {
	engine, err := engines.Runner(cmp.Or(c.engine, engines.Auto), c.scope.Untyped())
	if err != nil {
		return nil, diag.Errorf(codeCommand, source.Span{}, "%v", err).Hintf("`%%engine auto` chooses one that can run it")
	}
	return engine, nil
}

// chosenEngine is the engine to report, even in untyped mode where that one cannot run.
func (c *call) chosenEngine() (*engines.Engine, error) {
	if engine, err := c.runner(); err == nil {
		return engine, nil
	}
	return engines.Runner(c.engine, false)
}

// showValue evaluates the call's term and shows `value :: type`.
func (c *call) showValue() error {
	text, err := c.value()
	if err != nil {
		return err
	}
	return c.answer(c.withType(text))
}

func (c *call) value() (string, error) {
	if t := c.term.Type; t != nil && t.Kind == syntax.FuncType {
		return "<function>", nil
	}
	_, result, err := c.evaluate()
	return result.Value, err
}

func (c *call) evaluate() (engine *engines.Engine, result amachine.Result, err error) {
	if engine, err = c.runner(); err != nil {
		return nil, result, err
	}
	program, err := c.program()
	if err != nil {
		return nil, result, err
	}
	result, err = engine.Run(c.ctx, program, c.runLimits())
	return engine, result, c.stopped(result.Value, err)
}

// stopped is the error of a run, if any. Of a value that was too long, it shows the start.
func (c *call) stopped(value string, err error) error {
	if diag.CodeOf(err) == fault.CodeOutputLimit && value != "" {
		c.printf("%s…", strings.ToValidUTF8(value[:min(len(value), maxShownPartial)], ""))
	}
	return c.withLimitHint(err)
}

func (c *call) withType(value string) string {
	if c.term == nil || c.term.Type == nil {
		return value
	}
	return value + " :: " + c.term.Type.Short(maxShownType)
}

func (c *call) assert(assert *syntax.Assert) error {
	program, err := c.scope.Program(nil, assert)
	if err != nil {
		return err
	}
	if err := c.check(program); err != nil {
		if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Span.File != nil && !assert.Span.Contains(d.Span) {
			noted := *d
			return noted.Notef(assert.Span, "needed by this assert")
		}
		return err
	}
	c.printf("✓ %s", shorten(assert.Span.Text()))
	return nil
}

func (c *call) check(program *pcf.Program) error {
	engine, err := c.runner()
	if err != nil {
		return err
	}
	// The values are compared and not shown, so they may be as long as anywhere else.
	limits := c.runLimits()
	limits.Output = cmp.Or(c.limits.Output, c.options.Limits.Output)
	_, err = engine.Run(c.ctx, program, limits)
	return c.withLimitHint(err)
}

// withLimitHint says how to raise the limit that an error reports.
func (c *call) withLimitHint(err error) error {
	o := map[diag.Code]*option{
		fault.CodeStepLimit: maxStepsOption, fault.CodeMemoryLimit: maxMemoryOption, fault.CodeOutputLimit: maxOutputOption,
	}[diag.CodeOf(err)]
	if o == nil {
		return err
	}
	d := *placed(err, c.subject())[0]
	d.Hints = append([]string{}, d.Hints...)
	if c.options.CapLimits && c.limits == (budget.Limits{}) {
		return d.Hintf(limitsAreCapped)
	}
	return d.Hintf("`%%limit %s` sets this limit", o.synopsis(o.name))
}
