//go:build unix

package jupyter

import (
	"context"
	"errors"
	"os"
	"strconv"
	"syscall"
	"time"
)

const parentPoll = 500 * time.Millisecond

// watchParent calls stop when the front end named in JPY_PARENT_PID dies.
// Without that variable, the kernel was meant to outlive its starter.
func watchParent(ctx context.Context, stop, _ func()) {
	pid, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID"))
	if err != nil || pid <= 0 {
		return
	}
	// Behind a wrapper script the front end is not our parent, and in a container we cannot see it.
	direct, visible := os.Getppid() == pid, exists(pid)
	parent := os.Getppid()
	gone := func() bool {
		if visible && !direct {
			return !exists(pid)
		}
		return os.Getppid() != parent
	}
	go func() {
		for ticks := time.Tick(parentPoll); !gone(); {
			select {
			case <-ticks:
			case <-ctx.Done():
				return
			}
		}
		stop()
	}()
}

func exists(pid int) bool { return !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }
