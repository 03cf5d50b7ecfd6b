package main

import (
	"context"

	"github.com/spf13/cobra"

	"pcflab/internal/display"
	"pcflab/internal/repl"
	"pcflab/kernel"
)

func init() { register(newReplCommand) }

func newReplCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repl [FILE...]",
		Short: "Run cells in a terminal",
		Long: `Run cells in a terminal, after loading any files. A cell runs as soon as it is
complete; an empty line ends one that is not. %help lists the commands.

Tab completes, the arrow keys and Ctrl-R go through earlier cells, Ctrl-C stops a
cell, and Ctrl-D leaves. If the input is not a terminal, there are no prompts, and
the exit status is that of the first cell that fails.`,
		Example: "  pcf repl\n  pcf repl lists.pcf\n  echo '%type λx. x' | pcf repl",
	}
	options := sessionFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		chosen, err := options()
		if err != nil {
			return err
		}
		defer display.Close()
		console := repl.Console{
			Session: kernel.NewSession(chosen), Banner: "PCF⁺ (pcflab " + version + ")",
			In: cmd.InOrStdin(), Out: cmd.OutOrStdout(), Err: cmd.ErrOrStderr(),
		}
		ctx := cmd.Context()
		if console.IsTerminal() {
			ctx = context.WithoutCancel(ctx) // an interrupt stops a cell, not the console
		}
		if status := console.Run(ctx, files); status != 0 {
			return exitStatus(status)
		}
		return nil
	}
	return cmd
}
