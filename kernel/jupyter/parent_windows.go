package jupyter

import (
	"context"
	"os"
	"strconv"

	"golang.org/x/sys/windows"
)

// watchParent waits on the two handles that Jupyter hands a kernel on Windows:
// the front end's process, and an event that stands in for SIGINT.
func watchParent(ctx context.Context, stop, interrupt func()) {
	go whenSignalled(ctx, "JPY_PARENT_PID", stop)
	go whenSignalled(ctx, "JPY_INTERRUPT_EVENT", interrupt)
}

func whenSignalled(ctx context.Context, variable string, act func()) {
	const pollMilliseconds = 500
	handle, err := strconv.ParseUint(os.Getenv(variable), 10, 64)
	for err == nil && ctx.Err() == nil {
		var event uint32
		if event, err = windows.WaitForSingleObject(windows.Handle(handle), pollMilliseconds); event == windows.WAIT_OBJECT_0 {
			act()
		}
	}
}
