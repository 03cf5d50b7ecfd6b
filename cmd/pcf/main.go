// Command pcf checks, runs, traces, draws, compiles and grades PCF⁺ programs, runs the
// Jupyter kernel, and builds lessons. Each file here is the flags of one command.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// version stands only here: the wheel's build reads this line.
const version = "0.1.0"

var commands []func() *cobra.Command

func register(command func() *cobra.Command) { commands = append(commands, command) }

// An exitStatus ends a command that has already said all it has to.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

func main() {
	// The signals stay caught until the exit, as releasing them costs as much as a small compilation.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	os.Exit(report(execute(ctx, newRootCommand())))
}

// execute turns a fault in pcf itself into an error that asks for a report.
func execute(ctx context.Context, root *cobra.Command) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = diag.Errorf("internal", source.Span{}, "a fault in pcflab itself: %v", cause).
				Hintf("please report this, with the command and its files")
		}
	}()
	return root.ExecuteContext(ctx)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pcf",
		Short: "Run, trace, draw, compile, teach and grade PCF⁺",
		Long: `pcf is the command line of pcflab, a toolkit for teaching functional programming
and how it is compiled. FILE may be - for standard input.

Exit status: 0 success, 1 a fault in the program, 2 wrong usage or an unreadable
file, 3 a limit reached.`,
		Example:       "  echo 'main :: Int = 6 * 7;' | pcf run -",
		Version:       version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(usageError)
	for _, command := range commands {
		root.AddCommand(command())
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil { // else an unknown shell succeeds
		completion.Example, completion.Args = "  source <(pcf completion bash)", nil
		group(completion)
	}
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, topic []string) error { // else an unknown topic succeeds
			_, _, err := root.Find(topic)
			return err
		}
	}
	return root
}

// group makes a command that only leads to others.
func group(cmd *cobra.Command, members ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(members...)
	var names []string
	for _, member := range cmd.Commands() {
		names = append(names, member.Name())
	}
	cmd.FParseErrWhitelist.UnknownFlags = true // they are those of a misspelt member
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		problem := "a command is missing"
		if len(args) > 0 {
			problem = fmt.Sprintf("unknown command %q", args[0])
		}
		return usageError(cmd, fmt.Errorf("%s; choose from %s", problem, strings.Join(names, ", ")))
	}
	return cmd
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nsee `%s --help`", err, cmd.UseLine(), cmd.CommandPath())
}

// report prints the error that ended a command, and gives the exit status.
func report(err error) int {
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	switch {
	case err == nil:
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "pcf: interrupted")
	case diag.CodeOf(err) != "":
		fmt.Fprintln(os.Stderr, err)
	default:
		fmt.Fprintln(os.Stderr, "pcf:", err)
	}
	return diag.ExitStatus(err)
}
