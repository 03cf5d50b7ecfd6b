package kernel

import (
	"testing"

	"pcflab/internal/released"
)

func TestCommandsAndOptionsAreKept(t *testing.T) {
	var names []string
	for _, c := range commands {
		names = append(names, "%"+c.name)
		for _, o := range c.options {
			if names = append(names, "%"+c.name+" "+o.name); o.short != "" {
				names = append(names, "%"+c.name+" "+o.short)
			}
		}
	}
	released.Check(t, "cell-commands", names)
}
