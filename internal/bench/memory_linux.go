package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
)

// peakRSS is the peak memory of c, which has just ended in the given state.
//
// Linux counts a child's peak from before its exec, when it still shares our
// memory. So a figure no higher than our own peak says nothing, and c runs once
// more, stopped at its exit to read the peak of its own memory.
func peakRSS(ctx context.Context, c Command, state *os.ProcessState) (int64, error) {
	const slack = 2 << 20                                              // the kernel's counters lag
	reported := int64(state.SysUsage().(*syscall.Rusage).Maxrss) << 10 //nolint:unconvert // 32 bits on some systems
	own, err := highWater(os.Getpid())
	if err != nil || reported > own+slack {
		return reported, err
	}
	cmd, err := c.prepare(ctx)
	if err != nil {
		return 0, err
	}
	runtime.LockOSThread() // a tracer is a thread
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Ptrace: true}
	if err := cmd.Start(); errors.Is(err, syscall.EPERM) {
		return reported, nil // tracing is forbidden, which leaves an upper bound
	} else if err != nil {
		return 0, err
	}
	defer cmd.Wait() //nolint:errcheck // the first run was checked
	return peakAtExit(cmd.Process.Pid)
}

func peakAtExit(pid int) (int64, error) {
	defer syscall.PtraceDetach(pid) //nolint:errcheck // it may be gone
	for {
		var status syscall.WaitStatus
		if _, err := syscall.Wait4(pid, &status, 0, nil); errors.Is(err, syscall.EINTR) {
			continue
		} else if err != nil || !status.Stopped() {
			return 0, errors.Join(errors.New("the command ended before its memory was read"), err)
		}
		if status.TrapCause() == syscall.PTRACE_EVENT_EXIT {
			return highWater(pid)
		}
		signal := status.StopSignal()
		if signal == syscall.SIGTRAP { // an exec
			signal = 0
		}
		err := errors.Join(syscall.PtraceSetOptions(pid, syscall.PTRACE_O_TRACEEXIT), syscall.PtraceCont(pid, int(signal)))
		if err != nil && !errors.Is(err, syscall.ESRCH) {
			return 0, err
		}
	}
}

func highWater(pid int) (int64, error) {
	var kibibytes int64
	_, err := fmt.Sscan(procField(fmt.Sprintf("/proc/%d/status", pid), "VmHWM"), &kibibytes)
	return kibibytes << 10, err
}
