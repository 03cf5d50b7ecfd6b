package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/internal/limited"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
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

// readSource reads a program's text; the path - is standard input.
func readSource(cmd *cobra.Command, path string) (*source.File, error) {
	type result struct {
		data []byte
		err  error
	}
	done := make(chan result, 1)
	fetch := func() {
		data, err := readLimited(cmd.InOrStdin(), path)
		done <- result{data, err}
	}
	if info, err := os.Stat(path); path != "-" && err == nil && info.Mode().IsRegular() {
		fetch()
	} else {
		go fetch() // a read from a terminal or a pipe cannot be cancelled, only left behind
	}
	var read result
	select {
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	case read = <-done:
	}
	if path == "-" {
		path = "<stdin>"
	}
	if cause, ok := errors.AsType[*fs.PathError](read.err); ok {
		read.err = cause.Err
	}
	switch {
	case read.err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", path, read.err)
	case len(read.data) > source.MaxSize:
		return nil, diag.Limitf("source-too-large", source.Span{}, "%s is larger than %s", path, phrase.Size(source.MaxSize))
	case strings.HasSuffix(path, ".ipynb"):
		return nil, fmt.Errorf("%s is a notebook, and this command reads PCF⁺ source", path)
	}
	return source.Decode(path, read.data), nil
}

func readLimited(in io.Reader, path string) ([]byte, error) {
	if path == "-" {
		return limited.ReadAll(in, source.MaxSize)
	}
	return limited.ReadFile(path, source.MaxSize)
}

// loadUnit reads and checks a file, and prints its warnings. Its errors stay in the unit.
func loadUnit(cmd *cobra.Command, path string, untyped bool) (*pcf.Unit, error) {
	file, err := readSource(cmd, path)
	if err != nil {
		return nil, err
	}
	unit := pcf.Load(file, untyped)
	if warnings := unit.Diagnostics.Warnings(); len(warnings) > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "%v\n\n", warnings)
	}
	return unit, nil
}

// loadPrograms is a file's main, and in untyped mode its bare terms before that.
func loadPrograms(cmd *cobra.Command, path string, untyped bool) ([]*pcf.Program, error) {
	unit, err := loadUnit(cmd, path, untyped)
	if err != nil {
		return nil, err
	}
	return unit.Programs()
}

// loadProgram is a file's main or, in an untyped file with none, its last bare term.
func loadProgram(cmd *cobra.Command, path string, untyped bool) (*pcf.Program, error) {
	programs, err := loadPrograms(cmd, path, untyped)
	if err != nil {
		return nil, err
	}
	return programs[len(programs)-1], nil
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
