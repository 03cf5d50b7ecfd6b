package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/internal/limited"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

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
