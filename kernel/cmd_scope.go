package kernel

import (
	"path"
	"slices"
	"strings"

	"pcflab/internal/display"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

func init() {
	register(&command{
		name: "load", group: groupSession, summary: "Take in the declarations of a file",
		about:    "Reads a PCF⁺ file as if it were typed here: its declarations are kept and its asserts are run. Loading it again shadows them.",
		example:  "%load lists.pcf",
		argument: &argument{name: "FILE", path: true},
		rescopes: true, set: load,
	}, &command{
		name: "env", group: groupSession, summary: "What is defined, with types and comments",
		about:   "Lists the data types and definitions in scope, the oldest first, each with the comment that stands above it.",
		example: "-- Applies f two times.\nlet twice f x = f (f x);\n%env",
		run:     showScope,
	}, &command{
		name: "reset", group: groupSession, summary: "Forget every definition and setting",
		about:    "Puts the session back as it began: nothing defined, typed mode, and the first engine and limits.",
		example:  "%reset",
		rescopes: true,
		set: func(p *plan, _ *call) error {
			p.state = initialState(p.options)
			return nil
		},
		run: func(c *call) error {
			c.printf("Nothing is defined now.")
			return nil
		},
	})
}

func load(p *plan, c *call) error {
	name := c.Arguments[0]
	if strings.EqualFold(path.Ext(name.Text), ".ipynb") {
		return diag.Errorf(codeCommand, name.Span, "`%%load` reads PCF⁺ source, and this is a notebook").
			Hintf("`jupyter nbconvert --to script` makes a .pcf file of a notebook")
	}
	data, err := c.options.readFile(name.Text)
	if err != nil {
		d := diag.Errorf(codeFile, name.Span, "cannot read %s: %v", name.Text, causeOf(err))
		return suggest(d, diag.Nearest(name.Text, slices.Values(c.options.loadable(name.Text))))
	}
	file := source.Decode(name.Text, data)
	if err := p.makeRoom(file); err != nil {
		return err
	}
	// A file made from a notebook holds its commands too, which are not for the loading cell.
	for _, part := range split(file) {
		if !part.IsCommand() {
			p.addCode(syntax.Parse(part.Span))
		}
	}
	p.closeUnit()
	return nil
}

func showScope(c *call) error {
	var rows [][]string
	for _, item := range c.scope.Items() {
		var doc string
		switch item := item.(type) {
		case *syntax.Def:
			doc = item.Doc
		case *syntax.Data:
			doc = item.Doc
		}
		rows = append(rows, []string{signature(item), shorten(doc)})
	}
	if len(rows) == 0 {
		c.printf("Nothing is defined yet.")
		return nil
	}
	return c.draw(display.Table("", []display.Column{{Content: display.PCF}, {}}, rows))
}
