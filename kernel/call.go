package kernel

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"pcflab/internal/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/translate"
	"pcflab/translate/core"
)

// A call is one step of a cell, in the state that it sees: a command, an item of code or a remark.
type call struct {
	ctx context.Context
	state
	cell.Part
	place int // how many items of its unit stand before it

	command *command
	given   map[*option]cell.Word
	term    *syntax.Bare // checked
	data    any          // whatever else the command's prepare leaves for its run

	item   syntax.Item
	remark string

	out  *sink
	last bool // nothing follows it in the cell
}

// evaluates reports whether the step is more than an echo of what checking found.
func (c *call) evaluates() bool {
	switch c.item.(type) {
	case *syntax.Assert, *syntax.Bare:
		return true
	}
	return c.command != nil && c.command.set == nil
}

func (c *call) perform() error {
	if c.evaluates() {
		c.out.working("Running " + shorten(c.Span.Text()))
	}
	switch item := c.item.(type) {
	case *syntax.Def, *syntax.Data:
		c.printf("%s", signature(item))
	case *syntax.Assert:
		return c.assert(item)
	case *syntax.Bare:
		c.term = item
		return c.showValue()
	}
	if c.remark != "" {
		c.printf("%s", c.remark)
	}
	if c.command != nil && c.command.run != nil {
		return c.command.run(c)
	}
	return nil
}

// subject is where an error with no place of its own is shown.
func (c *call) subject() source.Span {
	if c.Term.File != nil {
		return c.Term
	}
	return c.Span
}

// signature is how a declaration is echoed.
func signature(item syntax.Item) string {
	def, ok := item.(*syntax.Def)
	switch {
	case !ok:
		return strings.TrimSuffix(syntax.PrintItem(item), ";")
	case def.Type == nil:
		return def.Name.Text + " is defined (untyped)"
	}
	return def.Name.Text + " :: " + def.Type.Short(maxShownType)
}

// shorten fits source text on one short line.
func shorten(text string) string {
	runes := []rune(strings.Join(strings.Fields(text[:min(len(text), 16*maxShownSource)]), " "))
	if len(runes) > maxShownSource {
		return string(runes[:maxShownSource]) + "…"
	}
	return string(runes)
}

func (c *call) printf(format string, args ...any) {
	c.out.print(fmt.Sprintf(format, args...), max(maxCellText, 2*c.runLimits().Output))
}

// answer shows a line as the cell's result, if nothing follows it.
func (c *call) answer(text string) error {
	// nbgrader would read a bare number, as an untyped term can give, as a score.
	if !c.last || !strings.Contains(text, " ") {
		c.printf("%s", text)
		return nil
	}
	return c.out.show(Result, map[string]string{"text/plain": text})
}

func (c *call) draw(picture display.Picture) error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	display.Announce(c.ctx, picture)
	if c.static {
		return c.out.show(Display, picture.StaticBundle())
	}
	return c.out.show(Display, picture.Bundle())
}

func (c *call) has(o *option) bool {
	_, given := c.given[o]
	return given
}

// text is the value of an option, or otherwise.
func (c *call) text(o *option, otherwise string) string {
	if word, given := c.given[o]; given {
		return word.Text
	}
	return otherwise
}

// number is the value of an option, or otherwise.
func (c *call) number(o *option, otherwise int64) int64 {
	if !c.has(o) {
		return otherwise
	}
	n, _ := o.value.number(c.given[o].Text) // read has checked it
	return n
}

// argument is the word after the command's name, or otherwise.
func (c *call) argument(otherwise string) string {
	if len(c.Arguments) == 0 {
		return otherwise
	}
	return c.Arguments[0].Text
}

// exclusive refuses a call that gives more than one of some options.
func (c *call) exclusive(options ...*option) error {
	given := slices.DeleteFunc(options, func(o *option) bool { return !c.has(o) })
	if len(given) < 2 {
		return nil
	}
	return diag.Errorf(codeCommand, c.given[given[1]].Span, "`%s` and `%s` cannot be used together", given[0].name, given[1].name)
}

var untypedOption = &option{name: "--untyped", help: "do not check the term's type, and take unbound names as constants"}

// parseTerm reads the command's term, which is main if there is none.
func (c *call) parseTerm() (syntax.Term, error) {
	if c.has(untypedOption) {
		c.scope = c.scope.WithUntyped(true)
	}
	if c.Term.File != nil {
		term, err := syntax.ParseTerm(c.Term)
		if diag.CodeOf(err) == "syntax" {
			err = cmp.Or(c.notATerm(), err)
		}
		return term, err
	}
	if c.scope.Def("main") == nil {
		lines := strings.Split(c.command.example, "\n")
		return nil, diag.Errorf("no-main", c.Name.Span, "`%%%s` needs a term, since there is no `main`", c.command.name).
			Hintf("for example: %s", lines[len(lines)-1])
	}
	return &syntax.Var{At: syntax.At{Span: c.Name.Span}, Name: "main"}, nil
}

// checkTerm is the prepare of most commands: their term must be well typed.
func checkTerm(c *call) error {
	parsed, err := c.parseTerm()
	if err == nil {
		c.term, err = c.scope.Term(parsed)
	}
	return err
}

// named is the definition that the term is just the name of, or nil.
func (c *call) named() *syntax.Def {
	if global, ok := c.term.Term.(*syntax.Global); ok {
		return global.Def
	}
	return nil
}

// program is the term with all that it uses. A name alone stands for its definition,
// so that `%memory main` shows what the command line shows of the same file.
func (c *call) program() (*pcf.Program, error) {
	program, err := c.scope.Program(c.term)
	if err != nil {
		return nil, err
	}
	if def := c.named(); def != nil {
		program.Defs, program.Main = program.Defs[:len(program.Defs)-1], def
	} else if slices.ContainsFunc(program.Defs[:len(program.Defs)-1], func(d *syntax.Def) bool { return d.Name.Text == "main" }) {
		program.Main.Name.Text = "it"
	}
	return program, nil
}

func (c *call) lowered() (*core.Program, error) {
	program, err := c.program()
	if err != nil {
		return nil, err
	}
	return translate.Lower(program), nil
}
