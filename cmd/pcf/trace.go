package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pcflab/amachine/thesis"
	"pcflab/internal/display"
	"pcflab/internal/engines"
	"pcflab/internal/tracefile"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/stepper"
	"pcflab/pcf/syntax"
	"pcflab/translate"
)

func init() { register(newTraceCommand) }

const (
	defaultSourceSteps  = 2_000
	defaultMachineSteps = 50_000
	maxTraceSteps       = 1_000_000
)

func traceable(e *engines.Engine) bool { return e.IsMachine() || e.Name == "reference" }

func newTraceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace FILE",
		Short: "Print each step of a run, with its rule's name",
		Long: fmt.Sprintf(`Print each step of a run, with its rule's name. The reference engine rewrites the
source term; every other engine shows the states of its machine. A trace is cut after
--max-steps steps (by default %s, or %s on a machine; at most %s), and then
exits with status 3.`,
			phrase.Count(defaultSourceSteps), phrase.Count(defaultMachineSteps), phrase.Count(maxTraceSteps)),
		Example: "  pcf trace --format tsv fact.pcf\n  pcf trace --engine reference --strategy need --fold fact.pcf\n  pcf trace --engine krivine --format html fact.pcf > run.html",
		Args:    takes("FILE"),
	}
	name, untyped := engineFlag(cmd, "thesis", engines.Names(traceable)), untypedFlag(cmd)
	t := &tracer{
		limits:   limitFlags(cmd),
		format:   choiceFlag(cmd, "format", "text", "the form of the output", "text", "tsv", "json", "html"),
		strategy: choiceFlag(cmd, "strategy", string(stepper.ByName), "for the reference engine, how arguments are passed", stepper.Strategies()...),
		fold:     cmd.Flags().Bool("fold", false, "for the reference engine, leave out the arithmetic steps"),
		tree:     cmd.Flags().Bool("tree", false, "for the reference engine, show the big-step evaluation tree, as text or html"),
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if t.engine, err = engines.Find(*name, traceable); err != nil {
			return err
		}
		if err := t.checkFlags(cmd); err != nil {
			return usageError(cmd, err)
		}
		// A normaliser takes the untyped terms of `pcf normalize`.
		program, err := loadProgram(cmd, args[0], *untyped || !t.engine.Runs())
		if err != nil {
			return err
		}
		t.out = cmd.OutOrStdout()
		return t.trace(cmd.Context(), program)
	}
	return cmd
}

type tracer struct {
	engine           *engines.Engine
	limits           *budget.Limits
	format, strategy *string
	fold, tree       *bool
	out              io.Writer
}

func (t *tracer) checkFlags(cmd *cobra.Command) error {
	stepping := cmd.Flags().Changed("strategy") || *t.fold
	switch {
	case (stepping || *t.tree) && t.engine.IsMachine():
		return errors.New("--strategy, --fold and --tree need --engine reference")
	case *t.tree && (stepping || *t.format == "tsv" || *t.format == "json"):
		return errors.New("--tree is always by name, and is written as text or html")
	}
	return nil
}

func (t *tracer) trace(ctx context.Context, program *pcf.Program) error {
	steps := int(min(t.limits.Steps, maxTraceSteps))
	t.limits.Steps = 0 // the trace is cut instead
	if !t.engine.IsMachine() {
		return t.traceSource(ctx, program, cmp.Or(steps, defaultSourceSteps))
	}
	steps = cmp.Or(steps, defaultMachineSteps)
	if t.engine.Name == "thesis" && (*t.format == "tsv" || *t.format == "html") {
		recording, err := thesis.Record(ctx, translate.Lower(program), *t.limits, steps)
		if err != nil {
			return err
		}
		if *t.format == "tsv" {
			err = recording.WriteTSV(t.out)
		} else {
			err = t.writePicture(display.Memory(recording))
		}
		return cmp.Or(err, ending(recording.Cut, recording.Err))
	}
	trace, err := t.engine.Record(ctx, program, *t.limits, steps)
	if err != nil {
		return err
	}
	for i := range trace.Frames {
		if t.engine.Name == "thesis" && trace.Frames[i].Rule.Name != "" {
			trace.Frames[i].Step-- // Figure 4.4 counts from 0
		}
	}
	err = t.write(tracefile.OfMachine(t.engine.Name, trace), func() display.Picture { return display.Trace(t.engine.Name, trace) })
	return cmp.Or(err, ending(trace.Cut, trace.Err))
}

func (t *tracer) traceSource(ctx context.Context, program *pcf.Program, steps int) error {
	term := program.Main.Body
	if program.Main.Name.Span.Text() == "main" { // a declared main, with which Table 2.4 starts
		term = &syntax.Global{Def: program.Main}
	}
	if *t.tree {
		tree, err := stepper.Evaluate(ctx, term, steps)
		if err != nil {
			return err
		}
		return cmp.Or(t.writePicture(display.Evaluation(tree)), ending(tree.Cut != "", tree.Err))
	}
	trace, err := stepper.Run(ctx, term, stepper.Strategy(*t.strategy), steps)
	if err != nil {
		return err
	}
	if *t.fold {
		trace = trace.FoldArithmetic()
	}
	err = t.write(tracefile.OfStepper(trace), func() display.Picture { return display.Steps(trace) })
	return cmp.Or(err, ending(trace.Cut != "", trace.Err))
}

func (t *tracer) write(file *tracefile.File, picture func() display.Picture) error {
	switch *t.format {
	case "tsv":
		return file.WriteTSV(t.out)
	case "json":
		return file.WriteJSON(t.out)
	case "html":
		return t.writePicture(picture())
	}
	return file.WriteText(t.out)
}

func (t *tracer) writePicture(picture display.Picture) error {
	form := picture.Text
	if *t.format == "html" {
		form = picture.Page
	}
	_, err := fmt.Fprintln(t.out, form())
	return err
}

// ending is how a traced run ends the command.
func ending(cut bool, err error) error {
	if cut {
		return diag.Limitf("trace-cut", source.Span{}, "the trace was cut here: the run goes on, and may never end").
			Hintf("--max-steps shows more, unless the states have grown too large to show")
	}
	return err
}
