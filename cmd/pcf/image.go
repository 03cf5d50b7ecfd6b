package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"pcflab/internal/thesis/store"
	"pcflab/translate"
)

func init() { register(newImageCommand) }

func newImageCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "image FILE",
		Short:   "Print the thesis machine's memory image of a program, as decimal bytes",
		Example: "  pcf image fact.pcf\n  pcf image --cells fact.pcf",
		Args:    takes("FILE"),
	}
	untyped := untypedFlag(cmd)
	cells := cmd.Flags().Bool("cells", false, "print a cell on each line, with its address and the name of its opcode")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		program, err := loadProgram(cmd, args[0], *untyped)
		if err != nil {
			return err
		}
		image, err := store.NewImage(cmd.Context(), translate.Lower(program))
		if err != nil {
			return err
		}
		if *cells {
			return printCells(cmd.OutOrStdout(), image)
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), image)
		return err
	}
	return cmd
}

func printCells(w io.Writer, image *store.Image) error {
	out, width := bufio.NewWriter(w), len(strconv.Itoa(len(image.Bytes)))
	for cell := range image.Cells() {
		if cell.Label != "" {
			fmt.Fprintf(out, "%s:\n", cell.Label)
		}
		fmt.Fprintf(out, "  %*d  %v", width, cell.Address, cell.Opcode)
		for _, field := range cell.Fields {
			fmt.Fprintf(out, " %d", field.Value)
		}
		if cell.Note != "" {
			fmt.Fprintf(out, "  -- %s", cell.Note)
		}
		fmt.Fprintln(out)
	}
	return out.Flush()
}
