package kernel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pcflab/internal/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
)

const helpWidth = 88

func init() {
	register(&command{
		name: "help", group: groupSession, summary: "This list, or more on a command or a name",
		about:    "With no topic, lists the commands. A topic is a command, a keyword, a name that you have defined, or `language` for PCF⁺ on one screen.",
		example:  "%help step",
		argument: &argument{name: "TOPIC", optional: true},
		prepare: func(c *call) error {
			if topic := c.argument(""); topic != "" && c.helpOn(topic) == "" {
				return unknownTopic(c)
			}
			return nil
		},
		run: func(c *call) error {
			if len(c.Arguments) == 0 {
				return c.draw(overview())
			}
			c.printf("%s", c.helpOn(c.argument("")))
			return nil
		},
	})
}

// helpOn is the help on a topic, or "". A name of the user's own comes before a command's.
func (s state) helpOn(topic string) string {
	text := describe(s.scope, topic)
	if c := commands[strings.TrimPrefix(topic, "%")]; c != nil && text == "" {
		return c.help()
	} else if c != nil {
		return text + "\n\nFor the command, see `%help %" + topic + "`."
	}
	if topic == "language" {
		return cmp.Or(text, languageCard)
	}
	return text
}

func unknownTopic(c *call) error {
	topic := c.Arguments[0]
	d := diag.Errorf("unbound-name", topic.Span, "there is no help on `%s`", shorten(topic.Text))
	near := cmp.Or(nearestCommand(topic.Text), diag.Nearest(topic.Text, slices.Values(helpTopics(c.scope))))
	return suggest(d, near).Hintf("`%%help` lists the commands, and `%%env` your definitions")
}

// sortedCommands is the commands by group, and within a group as they were registered.
func sortedCommands() []*command {
	groups := []string{groupTypes, groupEvaluation, groupCombinators, groupMachines, groupX86, groupSession}
	rank := func(c *command) uint { return uint(slices.Index(groups, c.group)) } // other groups last
	return slices.SortedFunc(maps.Values(commands), func(a, b *command) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.group, b.group), cmp.Compare(a.order, b.order))
	})
}

func overview() display.Picture {
	var rows [][]string
	group := ""
	for _, c := range sortedCommands() {
		heading := ""
		if c.group != group {
			group, heading = c.group, c.group
		}
		rows = append(rows, []string{heading, c.synopsis(nil), c.summary})
	}
	columns := []display.Column{{}, {Content: display.Verbatim}, {}}
	return display.Table("A cell holds declarations, asserts, terms and these commands:", columns, rows).
		WithNote("A command starts a line. With no term it takes main.").
		WithNote("For a command's options, try %help step. For PCF⁺ itself, try %help language.")
}

func (c *command) synopsis(options []*option) string {
	words := []string{"%" + c.name}
	if c.argument != nil && c.argument.optional {
		words = append(words, "["+c.argument.name+"]")
	} else if c.argument != nil {
		words = append(words, c.argument.name)
	}
	for _, o := range options {
		words = append(words, "["+o.synopsis(cmp.Or(o.short, o.name))+"]")
	}
	if c.rest != "" || c.then == cell.Term || c.then == cell.Program {
		words = append(words, cmp.Or(c.rest, "TERM"))
	}
	return strings.Join(words, " ")
}

func (c *command) usage() string { return c.synopsis(c.options) }

func (o *option) synopsis(spelling string) string {
	if o.value == nil {
		return spelling
	}
	return spelling + " " + o.value.name
}

func (c *command) help() string {
	paragraphs := []string{c.usage(), wrap(c.about, "")}
	var lines []string
	if a := c.argument; a != nil && a.choices != nil && !a.yields {
		lines = append(lines, helpEntry(a.name, "one of "+strings.Join(a.choices(), ", ")))
	}
	for _, o := range c.options {
		text := o.help
		if o.value != nil && o.value.choices != nil {
			text += "; one of " + strings.Join(o.value.choices(), ", ")
		}
		lines = append(lines, helpEntry(o.synopsis(strings.TrimPrefix(o.short+", "+o.name, ", ")), text))
	}
	if len(lines) > 0 {
		paragraphs = append(paragraphs, strings.Join(lines, "\n"))
	}
	return strings.Join(append(paragraphs, "Example:\n  "+strings.ReplaceAll(c.example, "\n", "\n  ")), "\n\n")
}

func helpEntry(name, text string) string {
	const column = 21
	indent := strings.Repeat(" ", column+2)
	return fmt.Sprintf("  %-*s%s", column, name+" ", strings.TrimLeft(wrap(text, indent), " "))
}

// wrap fills lines that start with indent.
func wrap(text, indent string) string {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && diag.Width(lines[last])+1+diag.Width(word) <= helpWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, indent+word)
		}
	}
	return strings.Join(lines, "\n")
}
