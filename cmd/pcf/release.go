package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pcflab/grader"
)

func init() { register(newReleaseCommand) }

func newReleaseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "release MASTER -o DIR",
		Short: "Write the students' copy of an assignment",
		Long: `Write the students' copy of MASTER, a notebook in nbgrader's cell format or a Markdown
lesson: stubs in place of solutions, and no hidden tests or outputs. Nothing is written
if the solution fails a test, the stubs earn a cell's points, or a solution would leak.`,
		Example: "  pcf release hw1.ipynb -o release",
		Args:    takes("MASTER"),
	}
	var folder string
	requireOutput(cmd, &folder, "the `DIR` for the students' copy")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		master, err := openMaster(cmd, args[0], grader.Options{})
		if err != nil {
			return err
		}
		path, err := master.WriteRelease(cmd.Context(), folder)
		if err == nil {
			warn(cmd, master.Warnings())
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
		}
		return err
	}
	return cmd
}
