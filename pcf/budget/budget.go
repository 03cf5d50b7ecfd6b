// Package budget bounds an evaluation and lets it be cancelled.
package budget

import (
	"cmp"
	"context"
	"runtime"
	"runtime/metrics"

	"pcflab/pcf/fault"
)

// Limits bound one run. A field that is zero takes its default.
type Limits struct {
	Steps  int64 // in the engine's own steps, so the default is the engine's
	Memory int64 // bytes, heap and stack together
	Output int64 // bytes of one printed value
}

// The defaults.
const (
	DefaultSteps  = 500_000_000 // for an engine that names no default of its own
	DefaultMemory = 1 << 30
	DefaultOutput = 16 << 20
)

// OrDefaults fills the zero fields of l; steps is the engine's default, or zero.
func (l Limits) OrDefaults(steps int64) Limits {
	return Limits{
		Steps:  cmp.Or(l.Steps, steps, DefaultSteps),
		Memory: cmp.Or(l.Memory, DefaultMemory),
		Output: cmp.Or(l.Output, DefaultOutput),
	}
}

// pollInterval is how many steps pass between looks at the context and the heap.
const pollInterval = 1 << 12

// A Meter counts the steps of one run. Now and then it also looks at the context,
// and at how far the Go heap has grown since the run began.
type Meter struct {
	ctx      context.Context
	limits   Limits
	steps    int64
	nextPoll int64

	ownHeap   bool
	heapBase  int64
	nextSweep int64 // the size of the Go heap at which to collect and measure what is live
}

// NewMeter starts a run.
func NewMeter(ctx context.Context, limits Limits) *Meter {
	return &Meter{ctx: ctx, limits: limits.OrDefaults(0)}
}

// Context is the run's context.
func (m *Meter) Context() context.Context { return m.ctx }

// Limits is the run's limits, with no zero field.
func (m *Meter) Limits() Limits { return m.limits }

// Steps is the number of steps counted so far.
func (m *Meter) Steps() int64 { return m.steps }

// Remaining is the number of steps that are still allowed.
func (m *Meter) Remaining() int64 { return max(0, m.limits.Steps-m.steps) }

// OwnHeap says that the engine holds itself to the memory limit, exactly, so that
// the meter need not estimate it from the Go heap.
func (m *Meter) OwnHeap() { m.ownHeap = true }

// Step counts one step. The run must end if it returns an error.
func (m *Meter) Step() error { return m.Add(1) }

// Add counts n steps at once.
func (m *Meter) Add(n int64) error {
	m.steps += n
	if m.steps < m.nextPoll {
		return nil
	}
	return m.poll()
}

func (m *Meter) poll() error {
	if m.steps > m.limits.Steps {
		return fault.StepLimit(m.limits.Steps)
	}
	if err := m.ctx.Err(); err != nil {
		return err
	}
	m.nextPoll = m.steps + min(pollInterval-1, m.Remaining()) + 1
	if m.ownHeap || m.steps < pollInterval {
		return nil
	}
	return m.checkHeap()
}

func (m *Meter) checkHeap() error {
	const objects, live = "/memory/classes/heap/objects:bytes", "/gc/heap/live:bytes"
	if m.nextSweep == 0 {
		m.heapBase = readMetric(live)
		m.nextSweep = m.limits.Memory
	}
	if readMetric(objects)-m.heapBase <= m.nextSweep {
		return nil
	}
	runtime.GC()
	inUse := readMetric(live)
	// What was live before the run may be garbage by now, and must not be lent to it.
	m.heapBase = min(m.heapBase, inUse)
	used := inUse - m.heapBase
	if used > m.limits.Memory {
		return fault.MemoryLimit(m.limits.Memory)
	}
	// The slack keeps a run near its limit from collecting at every poll.
	m.nextSweep = max(m.limits.Memory, used+max(used/4, 4<<20))
	return nil
}

func readMetric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
