package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/pcf/budget"
	"pcflab/pcf/phrase"
)

// takes checks that a command is given just the named arguments.
func takes(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usageError(cmd, fmt.Errorf("%s is missing", names[len(args)]))
		case len(args) > len(names):
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[len(names)]))
		}
		return nil
	}
}

func engineFlag(cmd *cobra.Command, initial string, names []string) *string {
	name := cmd.Flags().String("engine", initial, "the `name` of an engine: "+strings.Join(names, ", "))
	completeWith(cmd, "engine", names)
	return name
}

func statsFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("stats", false, "print the steps, allocation and deepest stack to standard error")
}

func untypedFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("untyped", false, "skip type checking, take bare terms, and treat unbound names as constants")
}

// choiceFlag adds a flag with a few allowed values, which the shell can complete.
func choiceFlag(cmd *cobra.Command, name, initial, usage string, choices ...string) *string {
	flag := &choice{initial, choices}
	cmd.Flags().Var(flag, name, usage+": "+strings.Join(choices, ", "))
	completeWith(cmd, name, choices)
	return &flag.value
}

func completeWith(cmd *cobra.Command, flag string, choices []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

type choice struct {
	value   string
	choices []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "name" }

func (c *choice) Set(text string) error {
	if !slices.Contains(c.choices, text) {
		return fmt.Errorf("choose from %s", strings.Join(c.choices, ", "))
	}
	c.value = text
	return nil
}

// limitFlags adds --max-steps, --max-memory and --max-output. A limit not given stays zero.
func limitFlags(cmd *cobra.Command) *budget.Limits {
	limits := &budget.Limits{}
	cmd.Flags().Var(&limit{&limits.Steps, "count", budget.ParseSteps}, "max-steps", "stop after this many steps (the default depends on the engine)")
	cmd.Flags().Var(&limit{&limits.Memory, "size", budget.ParseSize}, "max-memory", "stop at this much memory (default "+phrase.Size(budget.DefaultMemory)+")")
	cmd.Flags().Var(&limit{&limits.Output, "size", budget.ParseSize}, "max-output", "stop at this much output (default "+phrase.Size(budget.DefaultOutput)+")")
	return limits
}

type limit struct {
	value *int64
	kind  string
	parse func(string) (int64, error)
}

func (l *limit) String() string { return strconv.FormatInt(*l.value, 10) }
func (l *limit) Type() string   { return l.kind }

func (l *limit) Set(text string) (err error) {
	*l.value, err = l.parse(text)
	return err
}
