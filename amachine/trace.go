package amachine

import (
	"errors"

	"pcflab/amachine/internal/driver"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Trace is a run, state by state.
type Trace struct {
	Listing []string // the compiled code, if the machine is a [Lister]
	Frames  []Frame
	Result        // Value is set if the run reached its end
	Cut     bool  // the run goes on after the last frame
	Err     error // the fault or limit that ended the run, if any
}

// A Frame is a state, and the rule that led to it. A frame whose rule has no name is no
// step: it is where the driver started the machine on a term, or on a field to be printed.
type Frame struct {
	Step      int64 // steps made so far
	Rule      Rule
	State     State
	Allocates bool // whether the step made a heap cell
}

// Record is [Run] that keeps every state, for at most maxSteps steps or 64 MiB of text.
// Its error is a failure to load, or a cancellation; a fault in the run is in the trace.
func Record(load Loader, program *core.Program, meter *budget.Meter, maxSteps int) (*Trace, error) {
	m, err := load(program, meter)
	if err != nil {
		return nil, err
	}
	r := recorder{machine: m, meter: meter, maxSteps: int64(max(maxSteps, 0))}
	text, err := driver.Evaluate(program, meter, func(thunk value.Thunk) (value.Head, error) {
		m.Enter(thunk)
		if err := r.follow(driver.Starting(thunk)); err != nil {
			return value.Head{}, err
		}
		return m.Head(), nil
	})
	return r.end(text, err)
}

// RecordNormalize is [Record] for [Normalize].
func RecordNormalize(load TermLoader, program *core.Program, meter *budget.Meter, maxSteps int) (*Trace, error) {
	n, err := loadTerm(load, program, meter)
	if err != nil {
		return nil, err
	}
	r := recorder{machine: n, meter: meter, maxSteps: int64(max(maxSteps, 0))}
	if err := r.follow("Start on the term."); err != nil {
		return r.end("", err)
	}
	return r.end(printResult(n, meter))
}

type recorder struct {
	machine  Stepper
	meter    *budget.Meter
	maxSteps int64
	frames   []Frame
	starts   int64
	bytes    int
}

// follow records the present state and every later one up to the final state.
func (r *recorder) follow(start string) error {
	// A cyclic value can be printed for ever without a step.
	if r.starts++; r.starts/2 > r.maxSteps || r.bytes > driver.MaxTraceBytes {
		return driver.ErrCut
	}
	r.keep(Rule{Says: start}, false)
	for {
		allocated := r.machine.Stats().Allocated
		rule, err := r.machine.Step()
		if rule == nil || err != nil {
			return err
		}
		if r.meter.Steps() >= r.maxSteps || r.bytes > driver.MaxTraceBytes {
			return driver.ErrCut
		}
		if err := errors.Join(r.meter.Step(), r.meter.Context().Err()); err != nil {
			return err
		}
		r.keep(*rule, r.machine.Stats().Allocated > allocated)
	}
}

func (r *recorder) keep(rule Rule, allocates bool) {
	state := r.machine.State()
	if state.Says != "" && rule.Name != "" {
		rule.Says = state.Says
	}
	for _, part := range state.Parts {
		for _, item := range part.Items {
			r.bytes += len(item)
		}
	}
	r.frames = append(r.frames, Frame{r.meter.Steps(), rule, state, allocates})
}

func (r *recorder) end(text string, err error) (*Trace, error) {
	if cancelled := r.meter.Context().Err(); cancelled != nil {
		return nil, cancelled
	}
	trace := &Trace{Frames: r.frames, Result: Result{Stats: statsOf(r.machine, r.meter)}}
	if lister, ok := r.machine.(Lister); ok {
		trace.Listing = lister.Listing()
	}
	trace.Value, trace.Cut, trace.Err = driver.Ending(text, err)
	return trace, nil
}
