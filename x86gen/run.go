package x86gen

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/x86gen/internal/process"
)

// A Result is the outcome of a run.
type Result struct {
	Value string // main as printed, with no newline; at the output limit, as far as it got

	// The costs are zero unless the executable was compiled with [Options.Stats].
	Steps       int64
	Allocated   int64 // bytes
	Collections int64
	PeakMemory  int64 // bytes
}

// maxReport bounds what a program writes besides its value.
const maxReport = 1 << 20

// Run runs e in a process of its own, which ends with ctx or with this process,
// and leaves no file behind. A fault in the program or a limit is a
// [*diag.Diagnostic], the same that any other engine gives. If this system
// cannot run it, or forbids that, the error is [errors.ErrUnsupported].
func (e *Executable) Run(ctx context.Context) (Result, error) {
	if target := e.options.Target; target != "" && target != DefaultTarget() {
		return Result{}, fmt.Errorf("an executable for %s cannot run here: %w", target, errors.ErrUnsupported)
	}
	limit := e.options.Limits.OrDefaults(0).Output
	stdout := boundedText{limit: max(limit, limit+1), full: fault.OutputLimit(limit)}
	stderr := boundedText{limit: maxReport, full: fault.OutputLimit(maxReport)}
	status, err := process.Run(ctx, e.bytes, &stdout, &stderr)
	if err != nil {
		return Result{}, err
	}
	result := Result{Value: strings.TrimSuffix(stdout.text.String(), "\n")}
	report := result.takeStats(stderr.text.String())
	if status == 0 {
		return result, nil
	}
	if d := parseDiagnostic(e.program, status, report); d != nil && (status == diag.ExitFault || status == diag.ExitLimit) {
		return result, d
	}
	return result, fmt.Errorf("the compiled program ended with status %#x\n%s", status, report)
}

// takeStats reads the line of costs that ends a report, and returns the rest.
func (r *Result) takeStats(report string) string {
	report = strings.TrimSuffix(report, "\n")
	start := strings.LastIndexByte(report, '\n') + 1
	_, err := fmt.Sscanf(report[start:], "pcf-stats steps=%d allocated=%d collections=%d peak=%d",
		&r.Steps, &r.Allocated, &r.Collections, &r.PeakMemory)
	if err != nil {
		return report
	}
	return strings.TrimSuffix(report[:start], "\n")
}

// A boundedText does not rely on an executable to keep its own output limit.
type boundedText struct {
	text  strings.Builder
	limit int64
	full  error
}

func (b *boundedText) Write(p []byte) (int, error) {
	if int64(b.text.Len()+len(p)) > b.limit {
		return 0, b.full
	}
	return b.text.Write(p)
}
