// Package tex makes a formula readable without a typesetter. It knows the symbols,
// scripts and fractions of a course on programming languages, and shows other
// commands as they were written.
package tex

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxDepth = 100

// HTML writes a formula with Unicode symbols, <sub>, <sup> and stacked fractions.
func HTML(formula string) string { return convert(formula, true) }

// Text writes a formula as one line of plain text.
func Text(formula string) string { return convert(formula, false) }

func convert(formula string, markup bool) string {
	c := converter{rest: formula, markup: markup}
	for c.rest != "" {
		c.atom(0)
	}
	spaced := strings.Join(strings.FieldsFunc(c.out.String(), func(r rune) bool { return r == ' ' || r == '\n' }), " ")
	return strings.NewReplacer(" ⟩", "⟩", " ⟧", "⟧", " ⌋", "⌋", " ⌉", "⌉").Replace(spaced)
}

type converter struct {
	rest   string
	markup bool
	out    strings.Builder
}

func (c *converter) next() rune {
	r, size := utf8.DecodeRuneInString(c.rest)
	c.rest = c.rest[size:]
	return r
}

func (c *converter) text(s string) {
	if c.markup {
		s = html.EscapeString(s)
	}
	c.out.WriteString(s)
}

// either writes one string or the other, according to the kind of output.
func (c *converter) either(markup, plain string) {
	if c.markup {
		plain = markup
	}
	c.out.WriteString(plain)
}

// atom converts one character, one command with its arguments, or one group.
func (c *converter) atom(depth int) {
	if c.rest == "" {
		return
	}
	switch r := c.next(); {
	case depth > maxDepth:
		c.text(string(r))
	case r == '{':
		for c.rest != "" && c.rest[0] != '}' {
			c.atom(depth + 1)
		}
		c.next()
	case r == '_':
		c.either("<sub>", "")
		c.argument(depth)
		c.either("</sub>", "")
	case r == '^':
		c.either("<sup>", "^")
		c.argument(depth)
		c.either("</sup>", "")
	case r == '\\':
		c.command(depth)
	case r == '&' || r == '~':
		c.text(" ")
	default:
		c.text(string(r))
	}
}

func (c *converter) argument(depth int) {
	c.rest = strings.TrimLeft(c.rest, " \n")
	c.atom(depth + 1)
}

func (c *converter) name() string {
	length := strings.IndexFunc(c.rest, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) })
	switch {
	case length == 0:
		return string(c.next())
	case length < 0:
		length = len(c.rest)
	}
	name := c.rest[:length]
	c.rest = c.rest[length:]
	return name
}

func (c *converter) skipGroup() (content string) {
	if strings.HasPrefix(c.rest, "{") {
		content, c.rest, _ = strings.Cut(c.rest[1:], "}")
	}
	return content
}

func (c *converter) command(depth int) {
	switch name := c.name(); name {
	case "frac", "dfrac", "tfrac", "cfrac":
		c.either(`<span class="fraction"><span>`, "(")
		c.argument(depth)
		c.either("</span><span>", ")/(")
		c.argument(depth)
		c.either("</span></span>", ")")
	case "overline", "bar":
		c.either(`<span class="overline">`, "")
		c.argument(depth)
		c.either("</span>", "")
	case "sqrt":
		c.text("√(")
		c.argument(depth)
		c.text(")")
	case "begin":
		if c.skipGroup() == "array" {
			c.skipGroup()
		}
	case "end", "label", "hspace", "phantom":
		c.skipGroup()
	case `\`:
		c.either("<br>", "; ")
	default:
		c.symbol(name)
	}
}

func (c *converter) symbol(name string) {
	if letter, ok := letters()[name]; ok {
		c.rest = strings.TrimPrefix(c.rest, " ") // it only ends the name: \lambda x is λx
		c.text(letter)
	} else if sign, ok := signs()[name]; ok {
		c.text(sign)
	} else {
		c.text(`\` + name + " ")
	}
}
