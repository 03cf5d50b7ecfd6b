package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/amachine/graph"
	"pcflab/amachine/thesis"
	"pcflab/internal/display"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/stepper"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
	"pcflab/translate"
	"pcflab/translate/ski"
)

const (
	drawnGraphSteps  = 300
	drawnMemorySteps = 5_000
	maxDrawnSteps    = 20_000
	drawnJudgements  = 400
	drawnDerivations = 12
)

// named keeps the definitions that --name asks for.
func named[Def any](defs []Def, name string, nameOf func(Def) string) ([]Def, error) {
	var names []string
	for _, def := range slices.Backward(defs) {
		if nameOf(def) == name {
			return []Def{def}, nil
		}
		names = append(names, nameOf(def))
	}
	if name == "" && len(defs) > 0 {
		return defs, nil
	}
	if len(defs) == 0 {
		return nil, errors.New("the file has no definition to draw")
	}
	slices.Reverse(names)
	return nil, fmt.Errorf("the file does not define %q; it starts with %s", name, strings.Join(names[:min(len(names), 8)], ", "))
}

// drawDerivation draws an ill-typed definition too, as far as inference got.
func drawDerivation(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error) {
	unit, err := loadUnit(cmd, path, false)
	if err != nil {
		return drawing{}, err
	}
	var defs []*syntax.Def
	for _, item := range unit.Items {
		if def, ok := item.(*syntax.Def); ok {
			defs = append(defs, def)
		}
	}
	if defs, err = named(defs, flags.name, func(d *syntax.Def) string { return d.Name.Text }); err != nil {
		return drawing{}, cmp.Or(unit.Err(), err)
	}
	most := drawnDerivations
	if *flags.format == "dot" || *flags.format == "tex" {
		most = 1
	}
	result := drawing{fault: unit.Err()}
	var pictures []display.Picture
	for _, def := range foremost(defs, most) {
		if def.Body == nil { // it could not be parsed, or names something unknown
			return drawing{}, unit.Err()
		}
		d, err := types.DeriveDef(def)
		if d == nil || diag.ExitStatus(err) == diag.ExitLimit {
			return drawing{}, cmp.Or(unit.Err(), err)
		}
		picture := display.Derivation(d)
		if flags.graphviz || *flags.format == "dot" {
			picture = display.DerivationGraph(cmd.Context(), d)
		}
		if len(defs) > 1 {
			picture = picture.WithCaption(def.Name.Text)
		}
		pictures = append(pictures, picture)
	}
	if result.Picture = display.Stack(pictures...); len(defs) > most {
		result.Picture = result.WithNote(fmt.Sprintf("Cut to %d of %d definitions; choose another with --name.", most, len(defs)))
	}
	return result, nil
}

// foremost keeps some definitions in their order: first any that are faulty, then main, then the earliest.
func foremost(defs []*syntax.Def, most int) []*syntax.Def {
	rank := func(d *syntax.Def) int { return slices.Index([]bool{d.Err != nil, d.Name.Text == "main", true}, true) }
	best := slices.SortedStableFunc(slices.Values(defs), func(a, b *syntax.Def) int { return rank(a) - rank(b) })
	best = best[:min(most, len(best))]
	return slices.DeleteFunc(slices.Clone(defs), func(d *syntax.Def) bool { return !slices.Contains(best, d) })
}

func drawEvaluation(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error) {
	program, err := loadProgram(cmd, path, *flags.untyped)
	if err != nil {
		return drawing{}, err
	}
	if program.Main == nil {
		return drawing{}, errors.New("the file has no main to evaluate")
	}
	tree, err := stepper.Evaluate(cmd.Context(), program.Main.Body, drawnJudgements)
	if err != nil {
		return drawing{}, err
	}
	return drawing{Picture: display.Evaluation(tree), fault: tree.Err}, nil
}

func loadCombinators(cmd *cobra.Command, path string, flags *drawFlags) (*ski.Program, error) {
	program, err := loadProgram(cmd, path, *flags.untyped)
	if err != nil {
		return nil, err
	}
	scheme, err := ski.ParseScheme(*flags.scheme)
	if err != nil {
		return nil, err
	}
	return ski.Translate(cmd.Context(), translate.Lower(program), scheme)
}

func drawTree(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error) {
	program, err := loadCombinators(cmd, path, flags)
	if err != nil {
		return drawing{}, err
	}
	defs, err := named(program.Defs, flags.name, func(d *ski.Def) string { return d.Name })
	if err != nil {
		return drawing{}, err
	}
	return drawing{Picture: display.Tree(cmd.Context(), defs...)}, nil
}

func (f *drawFlags) stepsOr(cmd *cobra.Command, usual int) int {
	if cmd.Flags().Changed("steps") {
		return min(f.steps, maxDrawnSteps)
	}
	return usual
}

func drawGraph(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error) {
	program, err := loadCombinators(cmd, path, flags)
	if err != nil {
		return drawing{}, err
	}
	plays, steps := *flags.format == "html" || *flags.format == "txt", 0
	if plays {
		steps = drawnGraphSteps
	}
	run, err := graph.Record(cmd.Context(), program, budget.Limits{}, flags.stepsOr(cmd, steps), display.GraphCells)
	if err != nil {
		return drawing{}, err
	}
	if plays || len(run.Snapshots) == 0 {
		return drawing{Picture: display.Reduction(cmd.Context(), run), fault: run.Err}, nil
	}
	last := run.Snapshots[len(run.Snapshots)-1]
	picture := display.Graph(cmd.Context(), last)
	if last.Step > 0 {
		picture = picture.WithNote(fmt.Sprintf("Step %d. %s", last.Step, last.Says))
	}
	return drawing{Picture: picture, fault: run.Err}, nil
}

func drawMemory(cmd *cobra.Command, path string, flags *drawFlags) (drawing, error) {
	program, err := loadProgram(cmd, path, *flags.untyped)
	if err != nil {
		return drawing{}, err
	}
	run, err := thesis.Record(cmd.Context(), translate.Lower(program), budget.Limits{}, flags.stepsOr(cmd, drawnMemorySteps))
	if err != nil {
		return drawing{}, err
	}
	return drawing{Picture: display.Memory(run), fault: run.Err}, nil
}
