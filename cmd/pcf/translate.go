package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pcflab/internal/schemes"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

func init() { register(newTranslateCommand) }

// shownRewrites is how many steps of a translation or a reduction are printed, unless --max-steps says.
const shownRewrites = 1000

func newTranslateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "translate FILE",
		Short: "Translate a program into combinators",
		Example: `  pcf translate fact.pcf
  pcf translate --scheme turner --rules fact.pcf
  pcf translate --compare fact.pcf`,
		Args: takes("FILE"),
	}
	name := choiceFlag(cmd, "scheme", ski.Thesis.String(), "how to remove variables", schemes.Names()...)
	rules := cmd.Flags().Bool("rules", false, "show each definition's translation rule by rule")
	compare := cmd.Flags().Bool("compare", false, "run the program under every scheme, and tabulate size and reductions")
	untyped, limits := untypedFlag(cmd), limitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *compare && (*rules || cmd.Flags().Changed("scheme")) {
			return usageError(cmd, errors.New("--compare shows every scheme, so it takes neither --scheme nor --rules"))
		}
		scheme, err := ski.ParseScheme(*name)
		if err != nil {
			return err
		}
		program, err := loadProgram(cmd, args[0], *untyped)
		if err != nil {
			return err
		}
		switch p := translate.Lower(program); {
		case *rules:
			return printRules(cmd, p, scheme, shownSteps(limits))
		case *compare:
			comparison, err := schemes.Compare(cmd.Context(), p, *limits)
			return printUnless(cmd, comparison, err)
		default:
			translated, err := ski.Translate(cmd.Context(), p, scheme)
			return printUnless(cmd, translated, err)
		}
	}
	return cmd
}

func shownSteps(limits *budget.Limits) int {
	return int(min(cmp.Or(limits.Steps, shownRewrites), maxTraceSteps))
}

func printUnless(cmd *cobra.Command, result fmt.Stringer, err error) error {
	if err == nil {
		_, err = io.WriteString(cmd.OutOrStdout(), result.String())
	}
	return err
}

func printRules(cmd *cobra.Command, p *core.Program, scheme ski.Scheme, maxSteps int) error {
	separator := ""
	for chain, err := range ski.ExplainAll(cmd.Context(), p, scheme, maxSteps) {
		fmt.Fprint(cmd.OutOrStdout(), separator)
		if err := printUnless(cmd, chain, err); err != nil {
			return err
		} else if chain.Cut {
			return diag.Limitf("trace-cut", source.Span{}, "the translation of `%s` takes more steps than these", chain.Name).
				Hintf("--max-steps shows more, unless the terms have grown too large to show")
		}
		separator = "\n"
	}
	return nil
}
