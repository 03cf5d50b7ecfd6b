package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pcflab/internal/engines"
	"pcflab/internal/released"
)

func TestCommandsAndFlagsAreKept(t *testing.T) {
	var names []string
	var walk func(*cobra.Command)
	walk = func(cmd *cobra.Command) {
		names = append(names, cmd.CommandPath())
		if cmd.Example == "" && cmd.Name() != "help" && !strings.HasPrefix(cmd.CommandPath(), "pcf completion ") { // theirs is in their text
			t.Errorf("the help of %s has no example", cmd.CommandPath())
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			name := cmd.CommandPath() + " --" + flag.Name
			if names = append(names, name); flag.Shorthand != "" {
				names = append(names, cmd.CommandPath()+" -"+flag.Shorthand)
			}
			if c, ok := flag.Value.(*choice); ok {
				for _, value := range c.choices {
					names = append(names, name+" "+value)
				}
			}
		})
		for _, member := range cmd.Commands() {
			walk(member)
		}
	}
	walk(newRootCommand())
	for _, engine := range engines.All() {
		names = append(names, "engine "+engine.Name)
	}
	released.Check(t, "command-line", names)
}
