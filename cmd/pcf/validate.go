package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"pcflab/grader"
	"pcflab/pcf/diag"
)

func init() { register(newValidateCommand) }

func newValidateCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "validate NOTEBOOK [FILE]",
		Short: "Run an assignment's visible tests on your answers",
		Long: `Run the tests in an assignment's NOTEBOOK as the grader will; the grader may also have
hidden ones. The answers are those in FILE, a notebook or a program, or else those in
NOTEBOOK itself. The exit status is 1 if a test fails.`,
		Example: "  pcf validate hw1.ipynb\n  pcf validate hw1.ipynb answers.pcf",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 {
				return takes("NOTEBOOK")(cmd, args)
			}
			return takes("NOTEBOOK", "FILE")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch filepath.Ext(args[0]) {
			case ".pcf":
				return usageError(cmd, fmt.Errorf("the tests come from the assignment's notebook: write `pcf validate NOTEBOOK %s`", args[0]))
			case ".md":
				return usageError(cmd, fmt.Errorf("the tests come from the students' notebook, which `pcf release %s -o DIR` writes", args[0]))
			}
			passed, err := grader.Validate(cmd.Context(), args[0], args[len(args)-1], cmd.OutOrStdout())
			if err == nil && !passed {
				return exitStatus(diag.ExitFault)
			}
			return err
		},
	}
}
