package kernel

import (
	"cmp"
	"fmt"
	"sync"

	"pcflab/kernel/internal/host"
	"pcflab/pcf/budget"
	"pcflab/pcf/phrase"
)

// The limits of a cell. docs/limits.md lists them.
const (
	maxCommands     = 200
	maxCellText     = 1 << 20  // bytes of stream, or twice the output limit if that is more
	maxCellPictures = 32 << 20 // bytes of displays and result
	defaultOutput   = 256 << 10
	maxShownType    = 10_000 // bytes
	maxShownPartial = 1000   // bytes of a value whose printing was stopped
	maxShownSource  = 100    // characters of a term quoted in a line of ours
)

var hostMemory = sync.OnceValue(host.Memory)

// A run past the memory of the machine or container would be killed, and the kernel
// with it. A collector needs room to copy, so a run gets only a share.
func defaultMemory() int64 { return min(budget.DefaultMemory, wholeMiB(hostMemory()/4)) }
func mostMemory() int64    { return wholeMiB(hostMemory() / 3) }

func wholeMiB(bytes int64) int64 { return max(1, bytes>>20) << 20 }

// sessionLimits are the limits before any %limit. Steps may be zero, for the engine's own.
func (o *Options) sessionLimits() budget.Limits {
	return budget.Limits{
		Steps:  o.Limits.Steps,
		Memory: cmp.Or(o.Limits.Memory, defaultMemory()),
		Output: cmp.Or(o.Limits.Output, defaultOutput),
	}
}

// runLimits are the limits of an evaluation now.
func (s state) runLimits() budget.Limits {
	session := s.options.sessionLimits()
	return budget.Limits{
		Steps:  cmp.Or(s.limits.Steps, session.Steps),
		Memory: cmp.Or(s.limits.Memory, session.Memory),
		Output: cmp.Or(s.limits.Output, session.Output),
	}
}

const limitsAreCapped = "this server does not let a cell raise its limits"

// ceiling is the most that a cell may ask for. A field that is zero is not bounded.
func (o *Options) ceiling() budget.Limits {
	if o.CapLimits {
		return o.sessionLimits().OrDefaults(0)
	}
	return budget.Limits{Memory: max(mostMemory(), o.Limits.Memory), Output: max(budget.DefaultOutput, o.Limits.Output)}
}

// How many steps an animation shows.
const (
	defaultTextSteps    = 500 // where each step is a whole term
	defaultMachineSteps = 2_000
	defaultMemorySteps  = 5_000
	defaultGraphSteps   = 200
	maxShownSteps       = 20_000
)

var shownStepsOption = &option{name: "--max-steps", value: &argument{name: "N", number: parseShownSteps}, help: "show at most this many steps"}

func parseShownSteps(text string) (int64, error) {
	n, err := budget.ParseSteps(text)
	if n > maxShownSteps {
		return 0, fmt.Errorf("an animation holds at most %s steps", phrase.Count(maxShownSteps))
	}
	return n, err
}

func (c *call) shownSteps(otherwise int64) int { return int(c.number(shownStepsOption, otherwise)) }
