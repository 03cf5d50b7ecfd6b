package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"pcflab/internal/bench"
)

// measure runs a command once. Unlike [bench.Compare], it gives the peak memory
// of that process alone, and only on Linux: with the children's, one endless
// test would hide whether the grader's own memory grows with the class.
func measure(ctx context.Context, command bench.Command) (sample bench.Sample, err error) {
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, command.Args[0], command.Args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = command.Dir, &output, &output
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return sample, err
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case <-time.After(10 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			_, field, _ := strings.Cut(string(status), "VmHWM:")
			var kibibytes int64
			_, _ = fmt.Sscan(field, &kibibytes)
			sample.PeakRSS = max(sample.PeakRSS, kibibytes<<10)
		case err := <-done:
			if err != nil {
				return sample, fmt.Errorf("%s: %w\n%s", command.Args[0], err, &output)
			}
			sample.Wall, sample.CPU = time.Since(start), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
			return sample, nil
		}
	}
}
