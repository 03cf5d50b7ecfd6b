package main

import (
	"bufio"
	"fmt"

	"github.com/spf13/cobra"

	"pcflab/pcf/syntax"
)

func init() { register(newCheckCommand) }

func newCheckCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "check FILE",
		Short:   "Type-check a program and print the type of each declaration",
		Example: "  pcf check fact.pcf",
		Args:    takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			unit, err := loadUnit(cmd, args[0], false)
			if err != nil {
				return err
			}
			if err := unit.Err(); err != nil {
				return err
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			for _, item := range unit.Items {
				if def, ok := item.(*syntax.Def); ok {
					fmt.Fprintf(out, "%s :: %s\n", def.Name.Text, def.Type)
				}
			}
			return out.Flush()
		},
	}
}
