// Command pcf-draw lays out graphs and paints PNG files for pcf, which starts it.
package main

import (
	"fmt"
	"os"
	"os/signal"
	"strings"

	_ "pcflab/cmd/pcf-draw/internal/nocache"
	"pcflab/internal/draw"
	"pcflab/internal/draw/server"
)

const usage = `pcf-draw lays out graphs with Graphviz and paints PNG files for pcf.
Keep it in the folder that holds pcf, which starts it when a picture needs it.

Example:
  pcf draw tree program.pcf -o tree.svg
`

func main() {
	switch args := strings.Join(os.Args[1:], " "); {
	case args == draw.ServeFlag:
		// Jupyter interrupts the kernel's whole process group. The kernel decides what stops.
		signal.Ignore(os.Interrupt)
		if err := server.Serve(os.Stdin, os.Stdout); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
	case args == "-h" || args == "--help":
		fmt.Print(usage)
	case strings.HasPrefix(args, "--serve"):
		fmt.Fprintln(os.Stderr, "it is from another release than pcf; install the two together")
		os.Exit(2)
	default:
		fmt.Fprint(os.Stderr, usage)
		os.Exit(2)
	}
}
