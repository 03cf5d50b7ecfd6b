package kernel

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
)

// What a session can say of a mistake that the checker, which knows nothing of cells, cannot.

// maxRejected bounds the names that a session remembers of cells that it refused.
const maxRejected = 1000

// rejected maps a name to the latest cell that tried to declare it and was refused.
// It is never changed, as forks share it.
type rejected map[string]string

func (r rejected) with(cellName string, names []string) rejected {
	all := rejected{}
	if len(r)+len(names) <= maxRejected {
		maps.Copy(all, r)
	}
	for _, name := range names[:min(len(names), maxRejected)] {
		all[strings.Clone(name)] = cellName // a part of the cell's text would keep all of it
	}
	return all
}

// namesDeclared is the names that a parsed item declares, or seems to.
func namesDeclared(item syntax.Item) (names []string) {
	switch item := item.(type) {
	case *syntax.Def:
		names = append(names, item.Name.Text)
	case *syntax.Data:
		names = append(names, item.Name.Text)
		for _, variant := range item.Variants {
			names = append(names, variant.Name.Text)
		}
	case *syntax.Broken:
		for _, name := range item.Names {
			names = append(names, name.Text)
		}
	}
	return names
}

// explainUnbound says why a name that the user has typed a declaration of is not defined.
func (p *plan) explainUnbound() {
	for i, d := range p.problems {
		if d.Code != "unbound-name" && d.Code != "unbound-type" {
			continue
		}
		name := d.Span.Text()
		if where, ok := p.rejected[name]; ok && !slices.Contains(p.declared, name) {
			explained := *d
			explained.Hints = nil // they are guesses
			p.problems[i] = explained.Hintf("%s declares `%s`, but a cell with an error defines nothing: mend it first", where, name)
		}
	}
}

// foreignCommand refuses a cell that starts with a command as another console spells it.
func (p *plan) foreignCommand(part cell.Part) error {
	line, _, _ := strings.Cut(strings.TrimSpace(part.Span.Text()), "\n")
	at := part.Span
	at.Start += strings.Index(at.Text(), line)
	at.End = at.Start + len(line)
	refusal := diag.Errorf(codeUnknownCommand, at, "there is no command `%s`", shorten(line))
	if name := strings.TrimSuffix(line, "()"); isExit(name) && at.Text() == strings.TrimSpace(part.Span.Text()) && p.scope.Def(name) == nil {
		return refusal.Hintf(howToLeave)
	}
	if strings.HasPrefix(line, "!") {
		return refusal.Hintf("a cell cannot run the shell: open a terminal; to negate a Bool, write `not b`")
	}
	words := strings.Fields(strings.TrimLeft(line, ":% "))
	if len(words) == 0 || !strings.HasPrefix(line, ":") && !strings.HasPrefix(line, "% ") {
		return nil
	}
	meant := words[0]
	if commands[meant] == nil {
		ghci := map[string]string{"t": "type", "l": "load", "i": "help", "h": "help", "?": "help"}
		if meant = cmp.Or(ghci[meant], nearestCommand(meant)); meant == "" {
			return nil
		}
	}
	words[0] = "%" + meant
	return refusal.Hintf("a command starts with `%%` and no space: `%s`", shorten(strings.Join(words, " ")))
}

const howToLeave = "Ctrl-D leaves a console"

func isExit(word string) bool {
	return slices.Contains([]string{"exit", "quit", ":q", ":quit"}, word)
}

// notATerm explains a declaration or an assert that is given to a command, or is nil.
func (c *call) notATerm() error {
	items := syntax.Parse(c.Term)
	if len(items) != 1 {
		return nil
	}
	d := diag.Errorf(codeCommand, c.Term, "`%%%s` takes a term, but this is a declaration", c.command.name)
	switch item := items[0].(type) {
	case *syntax.Def:
		return d.Hintf("declare `%s` on a line of its own, and give the command its name", item.Name.Text)
	case *syntax.Data:
		return d
	case *syntax.Assert:
		d.Message = "`%" + c.command.name + "` takes a term, but this is an assert"
		return d.Hintf("leave out `assert`")
	}
	if tokens := syntax.Scan(c.Term); len(tokens) > 1 && tokens[0].Kind == syntax.NameToken && tokens[1].Text == "::" {
		return d.Hintf("leave out `::` and the type")
	}
	return nil
}
