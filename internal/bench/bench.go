// Package bench measures commands side by side and lays out the results.
// The benchmarks themselves are the commands in the folders below it.
package bench

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A Command is a program with its arguments.
type Command struct {
	Args   []string
	Dir    string       // the working folder; empty for the present one
	Want   string       // if not empty, what it must print, apart from space at the ends
	Before func() error // if not nil, runs before each run and is not timed
}

// A Sample is the cost of a command and of the children that it waited for.
type Sample struct {
	Wall    time.Duration
	CPU     time.Duration // user and system
	User    time.Duration
	PeakRSS int64 // bytes; 0 where the system does not say
}

// Compare runs the commands in turn, rounds times over, so that a change in
// the machine's load falls on all alike. It returns the medians of each. A first,
// untimed round warms the caches and measures memory.
func Compare(ctx context.Context, rounds int, commands ...Command) ([]Sample, error) {
	samples := make([][]Sample, len(commands))
	results := make([]Sample, len(commands))
	for round := range max(rounds, 1) + 1 {
		for i, c := range commands {
			cmd, wall, err := c.run(ctx)
			if err == nil && round == 0 {
				results[i].PeakRSS, err = peakRSS(ctx, c, cmd.ProcessState)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", strings.Join(c.Args, " "), err)
			}
			user, system := cmd.ProcessState.UserTime(), cmd.ProcessState.SystemTime()
			samples[i] = append(samples[i], Sample{Wall: wall, CPU: user + system, User: user})
		}
	}
	for i, all := range samples {
		results[i].Wall = medianOf(all[1:], func(s Sample) time.Duration { return s.Wall })
		results[i].CPU = medianOf(all[1:], func(s Sample) time.Duration { return s.CPU })
		results[i].User = medianOf(all[1:], func(s Sample) time.Duration { return s.User })
	}
	return results, nil
}

// Run runs c once, unmeasured, as for a build.
func (c Command) Run(ctx context.Context) error {
	if _, _, err := c.run(ctx); err != nil {
		return fmt.Errorf("%s: %w", strings.Join(c.Args, " "), err)
	}
	return nil
}

func (c Command) prepare(ctx context.Context) (*exec.Cmd, error) {
	cmd := exec.CommandContext(ctx, c.Args[0], c.Args[1:]...)
	cmd.Dir = c.Dir
	if c.Before != nil {
		return cmd, c.Before()
	}
	return cmd, nil
}

func (c Command) run(ctx context.Context) (*exec.Cmd, time.Duration, error) {
	cmd, err := c.prepare(ctx)
	if err != nil {
		return nil, 0, err
	}
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	err = cmd.Run()
	wall := time.Since(start)
	if err != nil {
		return nil, 0, fmt.Errorf("%w\n%s", err, &stderr)
	}
	if got, want := strings.TrimSpace(stdout.String()), strings.TrimSpace(c.Want); want != "" && got != want {
		return nil, 0, fmt.Errorf("printed %.200q, not %.200q", got, want)
	}
	return cmd, wall, nil
}

func medianOf(samples []Sample, field func(Sample) time.Duration) time.Duration {
	values := make([]time.Duration, len(samples))
	for i, s := range samples {
		values[i] = field(s)
	}
	return Median(values)
}

// Median is the middle value, or the upper of the two middle ones. There must be one.
func Median[T cmp.Ordered](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// GeometricMean is the mean to take of ratios.
func GeometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}

// Ratio is ours divided by theirs.
func Ratio[N ~int64](ours, theirs N) float64 { return float64(ours) / float64(theirs) }
