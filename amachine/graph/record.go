package graph

import (
	"cmp"
	"context"

	"pcflab/amachine"
	"pcflab/amachine/internal/driver"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// maxRecordedNodes is how many nodes the snapshots of one recording may hold; it is cut there.
const maxRecordedNodes = 1_000_000

// A Recording is a run, graph by graph.
type Recording struct {
	Snapshots []Snapshot
	Value     string // main as printed, if the run reached its end
	Cut       bool   // the run goes on after the last snapshot
	Err       error  // the fault or limit that ended the run, if any
}

// Record runs a combinator program for at most maxSteps steps, and keeps the graph after
// each. A graph of more than about maxCells cells is folded. The error is a failure to
// load, or a cancellation; a fault in the run is in the recording.
func Record(ctx context.Context, p *ski.Program, limits budget.Limits, maxSteps, maxCells int) (*Recording, error) {
	meter := budget.NewMeter(ctx, limits)
	m, err := load(p, meter, nurseryCells)
	if err != nil {
		return nil, err
	}
	r := recorder{machine: m, maxSteps: int64(max(maxSteps, 0)), maxCells: min(max(maxCells, 1), maxRecordedNodes)}
	text, err := driver.Evaluate(driver.Outline(p), meter, r.force)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r.Value, r.Cut, r.Err = driver.Ending(text, err)
	return &r.Recording, nil
}

type recorder struct {
	*machine
	Recording
	maxSteps, starts int64
	maxCells, nodes  int
}

func (r *recorder) force(thunk value.Thunk) (value.Head, error) {
	const startsPerStep = 100 // a cyclic value can be printed for ever without a step
	if r.starts++; r.starts/startsPerStep > r.maxSteps || r.nodes > maxRecordedNodes {
		return value.Head{}, driver.ErrCut
	}
	r.Enter(thunk)
	if _, isDef := thunk.(*core.Def); isDef || r.settle() { // a field that is evaluated already shows nothing new
		r.keep(amachine.Rule{Says: driver.Starting(thunk)})
	}
	for r.settle() {
		if r.meter.Steps() >= r.maxSteps || r.nodes > maxRecordedNodes {
			return value.Head{}, driver.ErrCut
		}
		rule, err := r.Step()
		if err != nil {
			return value.Head{}, err
		}
		if err := cmp.Or(r.meter.Step(), r.meter.Context().Err()); err != nil {
			return value.Head{}, err
		}
		r.keep(*rule)
	}
	if r.fault != nil {
		return value.Head{}, r.fault
	}
	return r.Head(), nil
}

func (r *recorder) keep(rule amachine.Rule) {
	s := r.snapshot(r.maxCells)
	s.Step, s.Rule, s.Says = r.meter.Steps(), rule.Name, rule.Says
	r.Snapshots, r.nodes = append(r.Snapshots, s), r.nodes+len(s.Nodes)
}
