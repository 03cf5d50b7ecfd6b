package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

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
	brief := flags.Bool("brief", false, "as -S, without the run-time system")
	symbols := flags.BoolP("symbols", "g", false, "name the routines of a Linux executable, for gdb, objdump and perf")
	stats := flags.Bool("stats", false, "make the executable print its steps and allocation to standard error")
	untyped, limits := untypedFlag(cmd), limitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		*listing = *listing || *brief
		if err := checkCompileOutput(args[0], *out, *listing); err != nil {
			return usageError(cmd, err)
		}
		program, err := loadOneProgram(cmd, args[0], *untyped)
		if err != nil {
			return err
		}
		options := x86gen.Options{
			Backend: x86gen.Backend(*backend), Target: x86gen.Target(*target), Limits: *limits, Stats: *stats,
			Symbols: *symbols, Brief: *brief,
		}
		if *listing {
			text, err := x86gen.Listing(cmd.Context(), program, options)
			if err != nil {
				return err
			}
			return writeCompiled(cmd, *out, []byte(text), 0o666)
		}
		executable, err := x86gen.Compile(cmd.Context(), program, options)
		if err != nil {
			return err
		}
		return writeCompiled(cmd, *out, executable.Bytes(), 0o777)
	}
	return cmd
}

func checkCompileOutput(in, out string, isText bool) error {
	source, _ := os.Stat(in)
	written, _ := os.Stat(out)
	switch {
	case !isText && out == "":
		return errors.New("say where to write the executable, with -o")
	case !isText && out == "-" && term.IsTerminal(int(os.Stdout.Fd())):
		return errors.New("an executable is not text: write it to a file, or list it with -S")
	case in != "-" && os.SameFile(source, written):
		return fmt.Errorf("%s is the program's source, which would be lost", out)
	case written != nil && written.IsDir():
		return fmt.Errorf("%s is a folder", out)
	}
	return nil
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

func writeCompiled(cmd *cobra.Command, path string, data []byte, perm fs.FileMode) error {
	if path == "" || path == "-" {
		_, err := cmd.OutOrStdout().Write(data)
		return err
	}
	return atomicfile.Write(path, data, perm)
}
