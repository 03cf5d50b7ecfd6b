package grader

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"pcflab/amachine"
	"pcflab/internal/engines"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
)

const (
	nativeEngine   = "native"
	portableEngine = "graph"
)

// The least limits of a test. One that the solution needs more for gets more.
const (
	nativeSteps   = 25_000_000
	portableSteps = 500_000_000 // its steps are smaller
	testMemory    = 128 << 20
	testOutput    = 1 << 20

	stepsHeadroom = 50 // a student may take this many times the solution's steps
	spaceHeadroom = 4  // and at least this many times its memory and output
)

// The clock is a backstop, far beyond what the step limit takes on a busy machine.
const (
	backstop       = time.Minute
	stepsPerSecond = 1_000_000
)

// A runner runs tests on one engine.
type runner struct {
	engine *engines.Engine
	note   string // why the engine is not the native one
	least  budget.Limits
}

func newRunner(options Options) (*runner, error) {
	name := cmp.Or(options.Engine, engines.Auto)
	engine, err := engines.Runner(name, false)
	if err != nil {
		return nil, err
	}
	r := &runner{engine: engine, least: budget.Limits{Steps: nativeSteps, Memory: testMemory, Output: testOutput}}
	if name == engines.Auto || name == nativeEngine {
		if why := tryNative(); why != nil && name == nativeEngine {
			return nil, why
		} else if why != nil {
			r.note = fmt.Sprintf("x86 code cannot run here: %v", why)
			if r.engine, err = engines.Runner(portableEngine, false); err != nil {
				return nil, err
			}
		}
	}
	if r.engine.Name != nativeEngine {
		r.least.Steps = portableSteps
	}
	r.least = override(r.least, options.Limits)
	return r, nil
}

// tryNative runs a program, since a sandbox may forbid that on a processor that could.
func tryNative() error {
	engine, err := engines.Runner(nativeEngine, false)
	if err != nil {
		return err
	}
	program, _ := new(pcf.Scope).Program(&syntax.Bare{Term: &syntax.Int{}, Type: &syntax.Type{Kind: syntax.IntType}})
	_, err = engine.Run(context.Background(), program, budget.Limits{})
	return err
}

// isEngineFault tells a failure of pcflab or of the system from one of the program.
func isEngineFault(err error) bool {
	code := diag.CodeOf(err)
	return err != nil && (code == "" || code == "internal") && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded)
}

func override(limits, chosen budget.Limits) budget.Limits {
	return budget.Limits{
		Steps:  cmp.Or(chosen.Steps, limits.Steps),
		Memory: cmp.Or(chosen.Memory, limits.Memory),
		Output: cmp.Or(chosen.Output, limits.Output),
	}
}

func (r *runner) run(ctx context.Context, program *pcf.Program, limits budget.Limits) (result amachine.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in pcflab itself: %v", cause)
		}
	}()
	const mostSeconds = 24 * 60 * 60
	ctx, cancel := context.WithTimeout(ctx, backstop+time.Duration(min(limits.Steps/stepsPerSecond, mostSeconds))*time.Second)
	defer cancel()
	return r.engine.Run(ctx, program, limits)
}
