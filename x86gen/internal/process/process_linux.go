package process

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func run(executable []byte, command command) error {
	// The child is killed when the thread that started it ends, so hold on to that thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	output, err := newPipes()
	if err != nil {
		return err
	}
	defer output.close()
	command = output.between(command)
	cmd, err := startFromMemory(executable, command)
	if err != nil {
		var fileErr error
		if cmd, fileErr = startFromDisk(executable, command); fileErr != nil {
			return errors.Join(err, fileErr)
		}
	}
	if err := output.drain(); err != nil {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		return err
	}
	return cmd.Wait()
}

// start gives the child a process group of its own, so that an interrupt
// reaches it only through its context.
func start(cmd *exec.Cmd) (*exec.Cmd, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setpgid: true}
	return cmd, cmd.Start()
}

func startFromMemory(executable []byte, command command) (*exec.Cmd, error) {
	const name = "pcf-program"
	fd, err := unix.MemfdCreate(name, unix.MFD_CLOEXEC|unix.MFD_EXEC)
	if errors.Is(err, unix.EINVAL) { // Linux before 6.3 has no MFD_EXEC, and needs none
		fd, err = unix.MemfdCreate(name, unix.MFD_CLOEXEC)
	}
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	file := os.NewFile(uintptr(fd), name)
	defer file.Close()
	if _, err := file.Write(executable); err != nil {
		return nil, err
	}
	// The child's descriptors are renumbered before exec, and only an extra file has a known number.
	cmd := command("/proc/self/fd/3")
	cmd.ExtraFiles = []*os.File{file}
	return start(cmd)
}

// startFromDisk serves systems with no /proc, or that forbid running memory.
func startFromDisk(executable []byte, command command) (*exec.Cmd, error) {
	cmd, path, err := startFromFile(executable, func(path string) (*exec.Cmd, error) {
		// A child that another goroutine forked while the file was being written
		// holds it open, and so busy, until its own exec.
		for pause := time.Millisecond; ; pause *= 2 {
			cmd, err := start(command(path))
			if !errors.Is(err, unix.ETXTBSY) || pause > 2*time.Second {
				return cmd, err
			}
			time.Sleep(pause)
		}
	})
	if err == nil {
		os.Remove(path)
	}
	return cmd, err
}
