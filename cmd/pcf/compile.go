package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pcflab/internal/atomicfile"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/x86gen"
)

func init() { register(newCompileCommand) }

func newCompileCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compile FILE -o OUT",
		Short: "Compile a program to an x86-64 executable, or to its assembly listing",
		Long: `Compile a program to an x86-64 executable that needs no other file. It runs the
program's asserts and prints its main, within the limits given here.`,
		Example: `  pcf compile fact.pcf -o fact && ./fact
  pcf compile --target windows --max-steps 1e6 fact.pcf -o fact.exe
  pcf compile --backend thesis -S fact.pcf`,
		Args: takes("FILE"),
	}
	flags := cmd.Flags()
	out := flags.StringP("output", "o", "", "the `file` to write; - is standard output, where text goes by default")
	backend := choiceFlag(cmd, "backend", string(x86gen.Native), "how to compile", string(x86gen.Native), string(x86gen.Thesis))
	target := choiceFlag(cmd, "target", string(x86gen.DefaultTarget()), "the system to compile for", string(x86gen.Linux), string(x86gen.Windows))
	listing := flags.BoolP("listing", "S", false, "write the assembly listing, for NASM")
	form := choiceFlag(cmd, "emit", "", "write an intermediate form of the native back end", x86gen.Forms()...)
	var options x86gen.Options
	flags.BoolVar(&options.Brief, "brief", false, "as -S, without the run-time system")
	flags.BoolVarP(&options.Symbols, "symbols", "g", false, "name the routines of a Linux executable, for gdb, objdump and perf")
	flags.BoolVar(&options.Stats, "stats", false, "make the executable print its steps and allocation to standard error")
	untyped, limits := untypedFlag(cmd), limitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options.Backend, options.Target, options.Limits = x86gen.Backend(*backend), x86gen.Target(*target), *limits
		job := compilation{args[0], *out, *form, *listing || options.Brief, options}
		if err := job.check(*untyped); err != nil {
			return usageError(cmd, err)
		}
		program, err := loadOneProgram(cmd, job.in, *untyped)
		if err != nil {
			return err
		}
		data, err := job.build(cmd.Context(), program)
		if err != nil {
			return err
		}
		if filepath.Ext(job.out) == ".exe" && options.Target == x86gen.Linux && !flags.Changed("target") {
			fmt.Fprintf(cmd.ErrOrStderr(), "note: %s is for Linux; for Windows, add --target windows\n", job.out)
		}
		if slices.Contains([]string{".s", ".asm"}, filepath.Ext(job.out)) && !job.isText() {
			fmt.Fprintf(cmd.ErrOrStderr(), "note: %s is an executable; for its assembly listing, add -S\n", job.out)
		}
		return job.write(cmd.OutOrStdout(), data)
	}
	return cmd
}

type compilation struct {
	in, out, form string
	listing       bool
	options       x86gen.Options
}

func (c compilation) isText() bool { return c.listing || c.form != "" }

func (c compilation) check(untyped bool) error {
	source, _ := os.Stat(c.in)
	written, _ := os.Stat(c.out)
	switch native := c.options.Backend == x86gen.Native; {
	case c.listing && c.form != "":
		return errors.New("choose either a listing or --emit")
	case !native && c.form != "":
		return errors.New("--emit is for the native back end; the thesis's forms come from `pcf translate` and `pcf image`")
	case native && untyped:
		return errors.New("--untyped needs --backend thesis, as native code has no run-time type checks")
	case !c.isText() && c.out == "":
		return errors.New("say where to write the executable, with -o")
	case !c.isText() && c.out == "-" && term.IsTerminal(int(os.Stdout.Fd())):
		return errors.New("an executable is not text: write it to a file, or list it with -S")
	case c.in != "-" && os.SameFile(source, written) && source.Mode().IsRegular():
		return fmt.Errorf("%s is the program's source, which would be lost", c.out)
	case written != nil && slices.Contains([]string{".pcf", ".ipynb", ".md"}, filepath.Ext(c.out)):
		return fmt.Errorf("%s looks like a source, which would be lost", c.out)
	case written != nil && written.IsDir():
		return fmt.Errorf("%s is a folder", c.out)
	}
	return nil
}

func (c compilation) build(ctx context.Context, program *core.Program) ([]byte, error) {
	switch {
	case c.form != "":
		text, err := x86gen.Form(ctx, program, c.form)
		return []byte(text), err
	case c.listing:
		text, err := x86gen.Listing(ctx, program, c.options)
		return []byte(text), err
	}
	executable, err := x86gen.Compile(ctx, program, c.options)
	if err != nil {
		return nil, err
	}
	return executable.Bytes(), nil
}

func (c compilation) write(stdout io.Writer, data []byte) error {
	switch {
	case c.out == "" || c.out == "-":
		_, err := stdout.Write(data)
		return err
	case c.isText():
		return atomicfile.Write(c.out, data, 0o666)
	}
	return atomicfile.Write(c.out, data, 0o777)
}

func loadOneProgram(cmd *cobra.Command, path string, untyped bool) (*core.Program, error) {
	programs, err := loadPrograms(cmd, path, untyped)
	if err != nil {
		return nil, err
	}
	if len(programs) > 1 {
		return nil, fmt.Errorf("%s has %d terms to print, and an executable prints one", path, len(programs))
	}
	return translate.Lower(programs[0]), nil
}
