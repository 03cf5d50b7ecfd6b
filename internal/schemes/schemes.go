// Package schemes sets the translations to combinators side by side.
package schemes

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"pcflab/amachine"
	"pcflab/amachine/graph"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// compareSteps is the step limit of each run of [Compare], if the limits name none.
const compareSteps = 200_000_000

// Names is the name of each scheme.
func Names() (names []string) {
	for _, scheme := range ski.Schemes() {
		names = append(names, scheme.String())
	}
	return names
}

// A Comparison is one program under every scheme.
type Comparison []Outcome

// An Outcome is what one scheme made of a program, and what running that cost.
type Outcome struct {
	Scheme          ski.Scheme
	Program         *ski.Program // nil if the translation is too large
	amachine.Result              // its steps are reductions
	Err             error        // the refusal, fault or limit, if there is no value
}

// Compare translates p by each scheme and runs the result. The error is a cancellation.
func Compare(ctx context.Context, p *core.Program, limits budget.Limits) (Comparison, error) {
	var outcomes Comparison
	for _, scheme := range ski.Schemes() {
		o := Outcome{Scheme: scheme}
		if o.Program, o.Err = ski.Translate(ctx, p, scheme); o.Err == nil {
			o.Result, o.Err = graph.Run(ctx, o.Program, limits.OrDefaults(compareSteps))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// Table is a header, and a row of text for each scheme.
func (c Comparison) Table() [][]string {
	rows := [][]string{{"scheme", "size", "reductions", "cells", "result"}}
	for _, o := range c {
		row := []string{o.Scheme.String(), "-", "-", "-", "too large"}
		if o.Program != nil {
			row = append(row[:1], phrase.Count(o.Program.Size()), phrase.Count(o.Stats.Steps), phrase.Count(o.Stats.Allocated), o.result())
		}
		rows = append(rows, row)
	}
	return rows
}

func (o Outcome) result() string {
	const longest = 60
	if d, ok := errors.AsType[*diag.Diagnostic](o.Err); ok {
		return d.Message
	}
	if text := []rune(o.Value); len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return o.Value
}

// String lays out the table in columns.
func (c Comparison) String() string {
	rows := c.Table()
	var widths [4]int
	for _, row := range rows {
		for i := range widths {
			widths[i] = max(widths[i], len(row[i]))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		line := fmt.Sprintf("%-*s  %*s  %*s  %*s  %s", widths[0], row[0], widths[1], row[1], widths[2], row[2], widths[3], row[3], row[4])
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}
