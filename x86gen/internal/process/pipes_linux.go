package process

import (
	"errors"
	"io"
	"os"
	"os/exec"

	"golang.org/x/sys/unix"
)

// pipes carry a program's standard output and error. The thread that waits for the program
// reads them itself: os/exec would wake a goroutine for each, which for the grader's
// thousands of tiny programs costs more than running them.
type pipes struct {
	read    [2]unix.PollFd
	write   [2]*os.File
	writers [2]io.Writer
}

func newPipes() (*pipes, error) {
	p := &pipes{read: [2]unix.PollFd{{Fd: -1}, {Fd: -1}}}
	for i := range p.read {
		var ends [2]int
		if err := unix.Pipe2(ends[:], unix.O_CLOEXEC); err != nil {
			p.close()
			return nil, os.NewSyscallError("pipe2", err)
		}
		p.read[i], p.write[i] = unix.PollFd{Fd: int32(ends[0]), Events: unix.POLLIN}, os.NewFile(uintptr(ends[1]), "pipe")
	}
	return p, nil
}

// between puts the pipes between a command's program and its writers.
func (p *pipes) between(command command) command {
	return func(path string) *exec.Cmd {
		cmd := command(path)
		p.writers, cmd.Stdout, cmd.Stderr = [2]io.Writer{cmd.Stdout, cmd.Stderr}, p.write[0], p.write[1]
		return cmd
	}
}

// drain copies until the started program has closed both pipes. A writer that fails
// ends the program by itself.
func (p *pipes) drain() error {
	p.closeWriteEnds()
	buffer := make([]byte, 512)
	for p.read[0].Fd >= 0 || p.read[1].Fd >= 0 {
		if _, err := unix.Poll(p.read[:], -1); errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil {
			return os.NewSyscallError("poll", err)
		}
		for i, end := range p.read {
			if end.Revents == 0 {
				continue
			}
			switch n, err := unix.Read(int(end.Fd), buffer); {
			case errors.Is(err, unix.EINTR):
			case err != nil:
				return os.NewSyscallError("read", err)
			case n == 0:
				p.closeReadEnd(i)
			default:
				_, _ = p.writers[i].Write(buffer[:n])
				if n == len(buffer) && n < pipeSize {
					buffer = make([]byte, pipeSize)
				}
			}
		}
	}
	return nil
}

const pipeSize = 64 << 10

func (p *pipes) closeReadEnd(i int) {
	if p.read[i].Fd >= 0 {
		_ = unix.Close(int(p.read[i].Fd))
		p.read[i].Fd = -1 // which poll passes over
	}
}

func (p *pipes) closeWriteEnds() {
	for _, end := range p.write {
		end.Close() // harmless if it is nil or closed already
	}
}

func (p *pipes) close() {
	p.closeWriteEnds()
	p.closeReadEnd(0)
	p.closeReadEnd(1)
}
