package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/internal/atomicfile"
	"pcflab/internal/display"
	"pcflab/translate/ski"
)

func init() { register(newDrawCommand) }

// drawFlags are the options of pcf draw.
type drawFlags struct {
	output, name   string
	steps          int
	graphviz       bool
	format, scheme *string
	untyped        *bool
}

// A drawKind is one kind of picture. The formats and flags are those beyond the ones that all have.
type drawKind struct {
	draw           func(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error)
	formats, flags []string
}

// A drawing may come with a fault in the program, which it shows.
type drawing struct {
	display.Picture
	fault error
}

func drawKinds() map[string]drawKind {
	return map[string]drawKind{
		"derivation": {drawDerivation, []string{"dot", "tex"}, []string{"name", "graphviz"}},
		"evaluation": {drawEvaluation, []string{"tex"}, []string{"untyped"}},
		"tree":       {drawTree, []string{"dot"}, []string{"name", "scheme", "untyped"}},
		"graph":      {drawGraph, []string{"dot"}, []string{"steps", "scheme", "untyped"}},
		"memory":     {drawMemory, nil, []string{"steps", "untyped"}},
	}
}

func newDrawCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "draw derivation|evaluation|tree|graph|memory FILE -o OUT",
		Short: "Draw a derivation, a combinator tree, graph reduction or the memory table",
		Long: `Draw a picture of a program. The format follows the extension of OUT:

  derivation  the typing derivation of each definition  html svg png txt dot tex
  evaluation  the big-step evaluation of main           html svg png txt tex
  tree        the combinator tree of each definition    html svg png txt dot
  graph       the graph reduction of main               html svg png txt dot
  memory      the thesis machine's memory and stacks    html svg png txt

An html file plays a run step by step. A still format shows the graph before the
first step and the memory after the last, or either after --steps steps.`,
		Example: `  pcf draw derivation fact.pcf --name fact -o fact.svg
  pcf draw graph fact.pcf --scheme turner -o graph.html
  pcf draw memory fact.pcf --steps 20 -o memory.png`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 && drawKinds()[args[0]].draw == nil {
				args = nil // it is the file
			}
			return takes("the kind of picture", "FILE")(cmd, args)
		},
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return slices.Sorted(maps.Keys(drawKinds())), cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
	}
	var schemes []string
	for _, scheme := range ski.Schemes() {
		schemes = append(schemes, scheme.String())
	}
	flags := &drawFlags{untyped: untypedFlag(cmd),
		format: choiceFlag(cmd, "format", "", "the format, whatever OUT is called", "html", "svg", "png", "txt", "dot", "tex"),
		scheme: choiceFlag(cmd, "scheme", ski.Thesis.String(), "the translation to combinators", schemes...)}
	cmd.Flags().StringVarP(&flags.output, "output", "o", "-", "the `file` to write; - is standard output, as txt")
	cmd.Flags().StringVar(&flags.name, "name", "", "draw only this `definition` (dot and tex hold one derivation: by default, main's)")
	cmd.Flags().IntVar(&flags.steps, "steps", 0, "stop the run after this many steps")
	cmd.Flags().BoolVar(&flags.graphviz, "graphviz", false, "draw a derivation as boxes and lines, with Graphviz")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		kind, err := flags.check(cmd, args[0], args[1])
		if err != nil {
			return usageError(cmd, err)
		}
		defer display.Close()
		d, err := kind.draw(cmd, args[1], flags)
		if err = cmp.Or(cmd.Context().Err(), err); err != nil {
			return err
		}
		return cmp.Or(flags.write(cmd, d), d.fault)
	}
	return cmd
}

// check finds the kind of picture, settles the format, and refuses what does not go together.
func (f *drawFlags) check(cmd *cobra.Command, name, input string) (drawKind, error) {
	kind, ok := drawKinds()[name]
	if !ok {
		return kind, fmt.Errorf("cannot draw %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(drawKinds())), ", "))
	}
	for _, flag := range []string{"name", "steps", "graphviz", "scheme", "untyped"} {
		if cmd.Flags().Changed(flag) && !slices.Contains(kind.flags, flag) {
			return kind, fmt.Errorf("--%s does not apply to `draw %s`", flag, name)
		}
	}
	if *f.format == "" && f.output == "-" {
		*f.format = "txt"
	}
	*f.format = cmp.Or(*f.format, strings.ToLower(strings.TrimPrefix(filepath.Ext(f.output), ".")))
	if formats := append([]string{"html", "svg", "png", "txt"}, kind.formats...); !slices.Contains(formats, *f.format) {
		return kind, fmt.Errorf("cannot write %s: the formats of `draw %s` are %s", f.output, name, strings.Join(formats, ", "))
	}
	source, _ := os.Stat(input)
	if target, _ := os.Stat(f.output); source != nil && target != nil && os.SameFile(source, target) {
		return kind, fmt.Errorf("writing %s would replace the program", f.output)
	}
	if f.steps < 0 {
		return kind, errors.New("--steps cannot be negative")
	}
	return kind, nil
}

func (f *drawFlags) write(cmd *cobra.Command, d drawing) (err error) {
	if d.Err() != nil && (*f.format == "svg" || *f.format == "png" || *f.format == "html") {
		fmt.Fprintf(cmd.ErrOrStderr(), "pcf: shown as text: %v\n", d.Err())
	}
	var data []byte
	switch *f.format {
	case "html":
		data = []byte(d.Page())
	case "svg":
		data = []byte(d.SVG())
	case "txt":
		data = []byte(d.Text() + "\n")
	case "dot":
		data = []byte(d.DOT())
	case "tex":
		data = []byte(d.LaTeXDocument())
	case "png":
		if data, err = d.PNG(cmd.Context()); err != nil {
			return fmt.Errorf("cannot paint %s: %w", f.output, err)
		}
	}
	if f.output == "-" {
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	return atomicfile.Write(f.output, data, 0o644)
}
