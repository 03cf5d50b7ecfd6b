package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"pcflab/internal/atomicfile"
)

func init() { register(newGradescopeCommand) }

func newGradescopeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gradescope MASTER -o ZIP",
		Short: "Write an autograder for Gradescope",
		Long: `Write the zip to upload as a Gradescope autograder. It holds MASTER and pcf itself,
so it installs nothing and needs no network.`,
		Example: "  pcf gradescope hw1.ipynb -o autograder.zip",
		Args:    takes("MASTER"),
	}
	var output string
	options := gradingFlags(cmd)
	requireOutput(cmd, &output, "the `ZIP` to write")
	executable := cmd.Flags().String("pcf", "", "the `PATH` of a pcf for Linux on x86-64 (default this one)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		master, err := openMaster(cmd, args[0], options())
		if err == nil && *executable == "" {
			*executable, err = os.Executable()
		}
		if err != nil {
			return err
		}
		program, err := os.ReadFile(*executable)
		if err != nil {
			return err
		}
		if err := atomicfile.WriteFunc(output, 0o666, func(w io.Writer) error { return master.WriteGradescope(w, program) }); err != nil {
			return err
		}
		warn(cmd, master.Warnings())
		fmt.Fprintln(cmd.OutOrStdout(), "wrote", output)
		return nil
	}
	cmd.AddCommand(newGradescopeRunCommand())
	return cmd
}

func newGradescopeRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run MASTER FOLDER -o RESULTS",
		Short:   "Grade one student's folder and write results.json, as the autograder does",
		Example: "  pcf gradescope run hw1.ipynb submission/ -o results.json",
		Args:    takes("MASTER", "FOLDER"),
	}
	var output string
	options := gradingFlags(cmd)
	requireOutput(cmd, &output, "the `RESULTS` file to write")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		master, err := openMaster(cmd, args[0], options())
		if err != nil {
			return err
		}
		results, err := master.GradescopeResults(cmd.Context(), args[1])
		if err != nil {
			return err
		}
		return atomicfile.Write(output, results, 0o666)
	}
	return cmd
}
