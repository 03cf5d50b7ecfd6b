// Package process runs an executable that is held in memory.
//
// The program gets no input and no environment. It leaves no file behind, is
// killed when its context ends, and does not outlive its parent.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"syscall"
)

// Supported reports whether this machine runs x86-64 Linux or Windows executables as its own.
const Supported = runtime.GOARCH == "amd64" && (runtime.GOOS == "linux" || runtime.GOOS == "windows")

// A command makes an unstarted command for the executable at a path.
type command func(path string) *exec.Cmd

// Run runs an executable for this machine and returns its exit status. It is
// an error if the program cannot start, if a writer fails, or if it is killed.
// If the system will never start it, the error is [errors.ErrUnsupported].
func Run(ctx context.Context, executable []byte, stdout, stderr io.Writer) (status int, err error) {
	if !Supported {
		return 0, refusal{fmt.Errorf("compiled programs run on x86-64 Linux and Windows, and this is %s/%s", runtime.GOOS, runtime.GOARCH)}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err = run(executable, func(path string) *exec.Cmd {
		cmd := exec.CommandContext(ctx, path)
		cmd.Args, cmd.Env = []string{"pcf-program"}, []string{}
		cmd.Stdout, cmd.Stderr = watched{stdout, cancel}, watched{stderr, cancel}
		return cmd
	})
	if ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	exit, ended := errors.AsType[*exec.ExitError](err)
	switch {
	case ended && exit.Exited():
		return exit.ExitCode(), nil
	case ended:
		return 0, fmt.Errorf("the compiled program was killed: %w", err)
	case err != nil:
		return 0, startError(err)
	}
	return 0, nil
}

// startError tells a policy, such as a sandbox's or a virus scanner's, from a shortage that may pass.
func startError(cause error) error {
	err := fmt.Errorf("cannot start the compiled program: %w", cause)
	if errno, ok := errors.AsType[syscall.Errno](cause); !ok || errno.Temporary() || errno == syscall.ENOMEM {
		return err
	}
	return refusal{err}
}

type refusal struct{ error }

func (refusal) Is(target error) bool { return target == errors.ErrUnsupported }

// A watched writer ends the run when it fails.
type watched struct {
	io.Writer
	cancel context.CancelCauseFunc
}

func (w watched) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if err != nil {
		w.cancel(err)
	}
	return n, err
}
