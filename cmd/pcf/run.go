package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pcflab/amachine"
	"pcflab/internal/engines"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
)

func init() {
	register(newRunCommand)
	register(newNormalizeCommand)
}

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run FILE",
		Short:   "Run a program's asserts and print the value of its main",
		Example: "  pcf run fact.pcf\n  pcf run --engine krivine --stats --max-steps 1e6 fact.pcf",
		Args:    takes("FILE"),
	}
	name := engineFlag(cmd, engines.Auto, append([]string{engines.Auto}, engines.Names((*engines.Engine).Runs)...))
	untyped, limits, stats := untypedFlag(cmd), limitFlags(cmd), statsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		engine, err := engines.Runner(*name, *untyped)
		if err != nil {
			return err
		}
		return printEach(cmd, args[0], *untyped, *stats, engine, func(p *pcf.Program) (amachine.Result, error) {
			return engine.Run(cmd.Context(), p, *limits)
		})
	}
	return cmd
}

func newNormalizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "normalize FILE",
		Short:   "Print the full normal form of each untyped term",
		Long:    "Print the full normal form of each untyped term of FILE, one a line. Terms are separated by `;`.",
		Example: `  echo '(λx y. x) y' | pcf normalize --engine strong -`,
		Args:    takes("FILE"),
	}
	name := engineFlag(cmd, "reference", engines.Names((*engines.Engine).Normalizes))
	limits, stats := limitFlags(cmd), statsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		engine, err := engines.Find(*name, (*engines.Engine).Normalizes)
		if err != nil {
			return err
		}
		return printEach(cmd, args[0], true, *stats, engine, func(p *pcf.Program) (amachine.Result, error) {
			return engine.Normalize(cmd.Context(), p, *limits)
		})
	}
	return cmd
}

// printEach prints the result of each program of a file, up to the first error.
func printEach(cmd *cobra.Command, path string, untyped, stats bool, engine *engines.Engine, run func(*pcf.Program) (amachine.Result, error)) error {
	programs, err := loadPrograms(cmd, path, untyped)
	if err != nil {
		return err
	}
	for _, program := range programs {
		result, err := run(program)
		if err == nil || diag.CodeOf(err) == fault.CodeOutputLimit && result.Value != "" {
			if _, err := fmt.Fprintln(cmd.OutOrStdout(), result.Value); err != nil {
				return err
			}
		}
		if stats {
			printStats(cmd.ErrOrStderr(), engine.Name, result.Stats)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func printStats(out io.Writer, engine string, stats amachine.Stats) {
	fmt.Fprintf(out, "engine: %s\nsteps: %d\nallocated: %d\n", engine, stats.Steps, stats.Allocated)
	if stats.MaxStack > 0 { // compiled code does not count it
		fmt.Fprintf(out, "deepest stack: %d\n", stats.MaxStack)
	}
}
