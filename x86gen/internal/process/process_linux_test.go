package process

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"

	"pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/sys"
)

// program prints a line with a number, or its own process id for 0, and then does what rest says.
func program(t *testing.T, number int, rest func(*asm.Assembler, *sys.Layer)) []byte {
	t.Helper()
	a := asm.New(false)
	l := sys.Emit(a, sys.Linux)
	a.Place(l.Main)
	a.Mov(asm.EAX, asm.Imm(unix.SYS_GETPID))
	a.Syscall()
	if number != 0 {
		a.Mov(asm.RAX, asm.Imm(number))
	}
	a.Mov(asm.RDI, asm.RAX)
	a.Call(l.PrintInt)
	a.Mov(asm.EDI, asm.Imm('\n'))
	a.Call(l.PrintByte)
	a.Call(l.Flush)
	rest(a, l)
	executable, err := l.Executable(a, false)
	if err != nil {
		t.Fatal(err)
	}
	return executable
}

func exit(a *asm.Assembler, l *sys.Layer)  { a.Call(l.Exit) }
func spin(a *asm.Assembler, _ *sys.Layer)  { a.Jmp(a.Here("")) }
func crash(a *asm.Assembler, _ *sys.Layer) { a.Ud2() }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestConcurrentRunsNeedNoFolder(t *testing.T) {
	for _, name := range []string{"TMPDIR", "HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, "/nonexistent")
	}
	var runs sync.WaitGroup
	for n := 1; n <= 200; n++ {
		executable := program(t, n, exit)
		runs.Go(func() {
			var out strings.Builder
			status, err := Run(t.Context(), executable, &out, io.Discard)
			if status != '\n' || err != nil || out.String() != strconv.Itoa(n)+"\n" {
				t.Errorf("run %d: status %d, error %v, output %q", n, status, err, &out)
			}
		})
	}
	runs.Wait()
}

func TestFallingBackToAFileLeavesNone(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", filepath.Join(folder, "missing"))
	t.Setenv("XDG_CACHE_HOME", folder)
	cmd, err := startFromDisk(program(t, 1, exit), func(path string) *exec.Cmd { return exec.Command(path) })
	if err != nil {
		t.Fatal(err)
	}
	left, _ := os.ReadDir(folder)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != '\n' || len(left) > 0 {
		t.Errorf("got %v, with files %v", err, left)
	}
}

func TestEndsOfARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancelling := writerFunc(func(p []byte) (int, error) { cancel(); return len(p), nil })
	if _, err := Run(ctx, program(t, 1, spin), cancelling, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	failing := writerFunc(func([]byte) (int, error) { return 0, io.ErrShortWrite })
	if _, err := Run(t.Context(), program(t, 1, spin), failing, io.Discard); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("failing writer: %v", err)
	}
	if _, err := Run(t.Context(), program(t, 1, crash), io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), "illegal instruction") {
		t.Errorf("crash: %v", err)
	}
	if _, err := Run(t.Context(), []byte("no program"), io.Discard, io.Discard); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("no program: %v", err)
	}
	if err := startError(os.NewSyscallError("fork", unix.EAGAIN)); errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a shortage of processes is taken for a refusal: %v", err)
	}
}

func TestDiesWithItsParent(t *testing.T) {
	if os.Getenv("PCF_TEST_PARENT") != "" {
		_, err := Run(t.Context(), program(t, 0, spin), os.Stdout, io.Discard)
		t.Fatal(err)
	}
	parent := exec.Command(os.Args[0], "-test.run=^TestDiesWithItsParent$")
	parent.Env = append(os.Environ(), "PCF_TEST_PARENT=1")
	out, err := parent.StdoutPipe()
	if err = errors.Join(err, parent.Start()); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	pid, _ := strconv.Atoi(strings.TrimSpace(line))
	child, err := unix.PidfdOpen(pid, 0)
	if err = errors.Join(err, parent.Process.Kill()); err != nil {
		t.Fatal(err)
	}
	defer unix.Close(child)
	_ = parent.Wait()
	ended, err := 0, error(unix.EINTR)
	for errors.Is(err, unix.EINTR) {
		ended, err = unix.Poll([]unix.PollFd{{Fd: int32(child), Events: unix.POLLIN}}, 60_000)
	}
	if ended != 1 {
		t.Errorf("the program outlived its parent (%v, %v)", err, unix.PidfdSendSignal(child, unix.SIGKILL, nil, 0))
	}
}
