package kernel

import (
	"maps"
	"slices"
	"strings"

	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
)

// The codes of what can be wrong with a command.
const (
	codeUnknownCommand diag.Code = "unknown-command"
	codeCommand        diag.Code = "bad-command"
	codeFile           diag.Code = "bad-file"
)

// A command is one %word. Its splitting, checking, completion and help all come from this.
type command struct {
	name     string
	group    string // its heading in %help
	summary  string // a few words
	about    string // a paragraph
	example  string // a cell that runs in a new session
	argument *argument
	options  []*option
	then     cell.Rest
	rest     string // what follows the options in its usage, if that is not just TERM
	raw      bool   // it reads its own text, so its argument and options are not checked
	rescopes bool   // set changes the scope
	order    int    // of registration

	// set changes the settings or the scope for what follows, while the cell is checked.
	set func(*plan, *call) error
	// prepare checks the command's term, in the scope of its place in the cell.
	prepare func(*call) error
	// run shows the command's output, once all of the cell is known to be sound.
	run func(*call) error
}

// The groups of commands, in the order of %help.
const (
	groupTypes       = "Types"
	groupEvaluation  = "Evaluation"
	groupCombinators = "Combinators"
	groupMachines    = "Machines"
	groupX86         = "x86"
	groupSession     = "Session"
)

// An argument is the word that follows a command's name, or an option's.
type argument struct {
	name     string // in capitals, for usage lines
	optional bool
	choices  func() []string                  // if set, the only values
	number   func(text string) (int64, error) // if set, how to read the value
	yields   bool                             // any other word than the choices starts the code that follows
	path     bool                             // it names a file to be read
}

// An option is spelt as the command line spells it.
type option struct {
	name, short string    // with their dashes
	value       *argument // nil for a switch
	help        string
}

var commands = map[string]*command{}

func register(all ...*command) {
	for _, c := range all {
		c.order, commands[c.name] = len(commands), c
	}
}

func oneOf(choices ...string) func() []string { return func() []string { return choices } }

func grammarOf(name string) (grammar cell.Grammar, known, near bool) {
	c := commands[name]
	if c == nil {
		return grammar, false, nearestCommand(name) != ""
	}
	grammar = cell.Grammar{Then: c.then, Options: map[string]bool{}}
	for spelling, o := range c.spellings() {
		grammar.Options[spelling] = o.value != nil
	}
	if c.argument != nil {
		grammar.Arguments = 1
		if c.argument.yields {
			grammar.Choices = c.argument.choices()
		}
	}
	return grammar, true, false
}

func (c *command) spellings() map[string]*option {
	all := map[string]*option{}
	for _, o := range c.options {
		all[o.name] = o
		if o.short != "" {
			all[o.short] = o
		}
	}
	return all
}

// nearestCommand is what a word that is no command probably means, or "".
func nearestCommand(word string) string {
	switch word { // what IPython, GHCi or our own command line call it
	case "trace":
		return "machine"
	case "translate":
		return "ski"
	case "check":
		return "type"
	case "who", "whos", "browse":
		return "env"
	case "time", "timeit", "eval":
		return "run"
	case "import":
		return "load"
	case "lsmagic", "magic", "info":
		return "help"
	}
	return diag.Nearest(word, maps.Keys(commands))
}

// read finds the command that a call names, and checks its argument and options.
func (c *call) read() error {
	if c.command = commands[c.Name.Text]; c.command == nil {
		return unknownCommand(c.Name)
	}
	c.given = map[*option]cell.Word{}
	spellings := c.command.spellings()
	for _, given := range c.Options {
		if given.Name.Text == "--help" {
			c.command, c.Arguments = commands["help"], []cell.Word{{Text: "%" + c.Name.Text, Span: c.Name.Span}}
			return nil
		}
		o := spellings[given.Name.Text]
		if c.command.raw {
			continue
		} else if o == nil {
			return c.unknownOption(given.Name)
		}
		if err := c.checkValue(o.value, given.Name, given.Value); err != nil {
			return err
		}
		c.given[o] = cell.Word{Text: given.Value.Text, Span: given.Name.Span.To(given.Value.Span)}
	}
	wanted := c.command.argument
	switch {
	case c.command.raw, len(c.Arguments) == 0 && (wanted == nil || wanted.optional):
		return nil
	case len(c.Arguments) == 0:
		return c.checkValue(wanted, c.Name, cell.Word{})
	case wanted == nil:
		return c.surplus(c.Arguments[0])
	case len(c.Arguments) > 1:
		return c.surplus(c.Arguments[1])
	}
	return c.checkValue(wanted, c.Name, c.Arguments[0])
}

func unknownCommand(name cell.Word) error {
	d := diag.Errorf(codeUnknownCommand, name.Span, "there is no command `%s`", shorten(name.Span.Text()))
	if isExit(name.Text) {
		d = d.Hintf(howToLeave)
	} else if near := nearestCommand(name.Text); near != "" {
		d = suggest(d, "%"+near)
	}
	return d.Hintf("`%%help` lists the commands")
}

func (c *call) unknownOption(name cell.Word) error {
	d := diag.Errorf(codeCommand, name.Span, "`%%%s` has no option `%s`", c.command.name, shorten(name.Text))
	return c.withUsage(suggest(d, c.command.nearestOption(name.Text)))
}

// nearestOption also knows a part of a name (--steps), and a value given as a name (--turner).
func (c *command) nearestOption(word string) string {
	if near := diag.Nearest(word, maps.Keys(c.spellings())); near != "" {
		return near
	}
	word = strings.TrimLeft(word, "-")
	for _, o := range c.options {
		if o.value != nil && o.value.choices != nil && slices.Contains(o.value.choices(), word) {
			return o.name + " " + word
		}
		if len(word) > 2 && strings.Contains(o.name, word) {
			return o.name
		}
	}
	return ""
}

func (c *call) surplus(word cell.Word) error {
	d := diag.Errorf(codeCommand, word.Span, "`%%%s` does not expect `%s`", c.command.name, shorten(word.Text))
	name, _, _ := strings.Cut(word.Text, "=")
	if c.command.argument != nil && c.command.argument.path {
		d = d.Hintf("put a name that has spaces in quotes")
	}
	return c.withUsage(suggest(d, c.command.nearestOption(name)))
}

// checkValue checks the word that follows an option or a command.
func (c *call) checkValue(wanted *argument, after, value cell.Word) error {
	switch missing := value.Span.File == nil; {
	case wanted == nil && missing:
		return nil
	case wanted == nil:
		return c.withUsage(diag.Errorf(codeCommand, value.Span, "`%s` takes no value", after.Text))
	case missing || value.Text == "":
		return c.withUsage(wanted.withChoices(diag.Errorf(codeCommand, after.Span, "`%s` must be followed by %s", after.Span.Text(), wanted.name)))
	case wanted.choices != nil && !slices.Contains(wanted.choices(), value.Text):
		d := diag.Errorf(codeCommand, value.Span, "`%s` cannot take `%s`", after.Span.Text(), shorten(value.Text))
		return wanted.withChoices(suggest(d, diag.Nearest(value.Text, slices.Values(wanted.choices()))))
	case wanted.number != nil:
		if _, err := wanted.number(value.Text); err != nil {
			return diag.Errorf(codeCommand, value.Span, "%v", err)
		}
	}
	return nil
}

func (a *argument) withChoices(d *diag.Diagnostic) *diag.Diagnostic {
	if a.choices == nil {
		return d
	}
	return d.Hintf("choose from %s", strings.Join(a.choices(), ", "))
}

// suggest adds a near name, if there is one.
func suggest(d *diag.Diagnostic, near string) *diag.Diagnostic {
	if near == "" {
		return d
	}
	return d.Hintf("did you mean `%s`?", near)
}

func (c *call) withUsage(d *diag.Diagnostic) *diag.Diagnostic {
	return d.Hintf("usage: %s", c.command.usage())
}
