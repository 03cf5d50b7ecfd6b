package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pcflab/amachine/graph"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/translate/ski"
)

func init() { register(newReduceCommand) }

func newReduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reduce FILE",
		Short: "Reduce a combinator term or program step by step",
		Long: `Reduce a combinator term, or the main of a combinator program, step by step.
FILE holds combinators, as ` + "`pcf translate`" + ` prints them. Its asserts run first.`,
		Example: `  echo 'S K K 42' | pcf reduce -
  pcf translate --scheme turner fact.pcf | pcf reduce --show value -`,
		Args: takes("FILE"),
	}
	show := choiceFlag(cmd, "show", "terms", "each step on a tree, each step with sharing, or only the result", "terms", "graphs", "value")
	limits := limitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := readSource(cmd, args[0])
		if err != nil {
			return err
		}
		program, err := ski.Parse(file.Span())
		if err != nil {
			return err
		}
		return reduce(cmd, program, *show, limits)
	}
	return cmd
}

func reduce(cmd *cobra.Command, p *ski.Program, show string, limits *budget.Limits) error {
	ctx := cmd.Context()
	if p.Main == nil && len(p.Checks) == 0 {
		return diag.Errorf(ski.CodeSyntax, source.Span{}, "there is nothing to reduce").Hintf("define `main`, or write a term on a line of its own")
	}
	if show == "value" || p.Main == nil {
		result, err := graph.Run(ctx, p, *limits)
		if result.Value != "" && (err == nil || diag.CodeOf(err) == fault.CodeOutputLimit) {
			fmt.Fprintln(cmd.OutOrStdout(), result.Value)
		}
		return err
	}
	// Here --max-steps counts the steps that are shown, and those of the asserts are not.
	quiet := budget.Limits{Memory: limits.Memory, Output: limits.Output}
	if _, err := graph.Run(ctx, &ski.Program{Defs: p.Defs, Checks: p.Checks}, quiet); err != nil {
		return err
	}
	if show == "terms" {
		chain, err := ski.Reduce(ctx, p.Main, shownSteps(limits))
		if err := printUnless(cmd, chain, err); err != nil {
			return err
		}
		return ending(chain.Cut, chain.Err)
	}
	const shownCells = 200
	recording, err := graph.Record(ctx, &ski.Program{Defs: p.Defs, Main: p.Main}, quiet, shownSteps(limits), shownCells)
	if err := printUnless(cmd, recording, err); err != nil {
		return err
	}
	return ending(recording.Cut, recording.Err)
}
