package kernel

import (
	"context"
	"errors"

	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A plan is a cell that has been parsed and checked, and not yet run. All of a cell is
// checked before any of it runs, so that a cell with a mistake changes nothing.
//
// The code around commands is checked as one unit, whose declarations may use each
// other. Only a command that changes the scope itself ends a unit and starts the next.
type plan struct {
	ctx      context.Context
	state    // after the parts read so far, but for the unit that is still open
	steps    []*call
	problems diag.List
	declared []string // every name that the cell declares, or seems to
	size     int      // bytes of the cell and of the files that it has loaded

	items    []syntax.Item // of the open unit
	open     []*call       // one for each of its items and commands, in order
	commands int
	units    int // closed so far
}

// makePlan fails if the cell has a mistake, or if ctx ends while it is only partly read.
func makePlan(ctx context.Context, before state, file *source.File) (*plan, error) {
	p := &plan{ctx: ctx, state: before}
	if err := p.makeRoom(file); err != nil {
		return p, err
	}
	parts := readCell(file)
	if len(parts) > 0 && !parts[0].IsCommand() {
		if err := p.foreignCommand(parts[0]); err != nil {
			return p, err
		}
	}
	for _, part := range parts {
		if !part.IsCommand() {
			p.addCode(syntax.Parse(part.Span))
		} else if p.commands++; p.commands > maxCommands {
			p.report(diag.Limitf("cell-too-large", part.Name.Span, "a cell may hold at most %d commands", maxCommands), part.Span)
			break
		} else if p.units > 0 && ctx.Err() != nil { // each unit can take a second to check
			return p, ctx.Err()
		} else {
			p.addCommand(&call{Part: part})
		}
	}
	p.closeUnit()
	p.explainUnbound()
	return p, p.problems.Err()
}

// makeRoom counts a text towards the size of the cell.
func (p *plan) makeRoom(file *source.File) error {
	what := "this cell, with the files that it loads,"
	if p.size == 0 {
		what = "this cell"
	}
	if p.size += len(file.Text); p.size > source.MaxSize {
		return diag.Limitf("cell-too-large", source.Span{}, "%s is longer than %s", what, phrase.Size(source.MaxSize))
	}
	return nil
}

func (p *plan) addCode(items []syntax.Item) {
	for _, item := range items {
		p.open = append(p.open, &call{ctx: p.ctx, state: p.state, place: len(p.items)})
		p.items, p.declared = append(p.items, item), append(p.declared, namesDeclared(item)...)
	}
}

func (p *plan) addCommand(c *call) {
	if err := c.read(); err != nil {
		p.report(err, c.Span)
		return
	}
	if c.command.rescopes {
		p.closeUnit()
	}
	c.ctx, c.state, c.place = p.ctx, p.state, len(p.items)
	p.open = append(p.open, c)
	if c.command.set != nil {
		p.report(c.command.set(p, c), c.Span)
		c.state = p.state
	}
}

// closeUnit checks the open unit, and prepares its commands in the scope that each sees.
func (p *plan) closeUnit() {
	if len(p.open) == 0 {
		return
	}
	unit := p.scope.Check(p.items)
	p.units++
	p.problems = append(p.problems, unit.Diagnostics...)
	if warnings := unit.Diagnostics.Warnings(); len(warnings) > 0 {
		p.remark(warnings.Error())
	}
	sound := p.problems.Err() == nil
	for _, c := range p.open {
		if c.command == nil {
			c.item, c.scope = unit.Items[c.place], unit.Scope
			c.Span = c.item.Where()
		} else if sound && p.ctx.Err() == nil {
			p.report(prepare(c, unit), c.Span)
		}
	}
	// What is said of shadowing follows the last declaration, so that a term may still end the cell.
	end := len(p.open)
	for end > 0 && p.open[end-1].evaluates() {
		end--
	}
	p.steps = append(p.steps, p.open[:end]...)
	for _, sentence := range unit.Shadowed() {
		p.remark("note: " + sentence)
	}
	p.steps = append(p.steps, p.open[end:]...)
	p.scope, p.items, p.open = unit.Scope, nil, nil
}

// prepare checks a command where it stands. If that fails, or if it has no term and so means
// main, it looks again from the end of the unit: a command may stand above what it shows.
func prepare(c *call, unit *pcf.Unit) error {
	here := unit.Scope
	if c.place < len(unit.Items) && (c.Term.File != nil || c.command.prepare == nil) {
		here = unit.ScopeAt(c.place)
	}
	if c.scope = here; c.command.prepare == nil {
		return nil
	}
	err := c.command.prepare(c)
	if diag.CodeOf(err) == "unbound-name" && here != unit.Scope {
		c.scope = unit.Scope
		return c.command.prepare(c)
	}
	return err
}

func (p *plan) remark(text string) { p.steps = append(p.steps, &call{state: p.state, remark: text}) }

func (p *plan) report(err error, at source.Span) {
	p.problems = append(p.problems, placed(err, at)...)
}

// placed is the diagnostics in an error, each with a place.
func placed(err error, at source.Span) diag.List {
	if err == nil {
		return nil
	}
	list, ok := errors.AsType[diag.List](err)
	if d, single := errors.AsType[*diag.Diagnostic](err); !ok && single {
		list = diag.List{d}
	} else if !ok {
		list = diag.List{diag.Errorf(codeCommand, at, "%v", err)}
	}
	var all diag.List
	for _, d := range list {
		if copied := *d; d.Span.File == nil {
			copied.Span = at
			d = &copied
		}
		all = append(all, d)
	}
	return all
}

// run does what the cell says, in order. After a failure it evaluates nothing more, except
// that asserts go on after one that failed, so that a student sees every failure at once.
func (p *plan) run(out *sink) error {
	var failures diag.List
	asserting := true
	for i, c := range p.steps {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		_, isAssert := c.item.(*syntax.Assert)
		if len(failures) > 0 && c.evaluates() && (!isAssert || !asserting) {
			continue
		}
		c.out, c.last = out, i == len(p.steps)-1
		if err := c.perform(); err != nil && p.ctx.Err() != nil {
			return p.ctx.Err()
		} else if err != nil {
			failures = append(failures, placed(err, c.subject())...)
			asserting = isAssert && diag.ExitStatus(err) == diag.ExitFault
		}
	}
	return failures.Err()
}
