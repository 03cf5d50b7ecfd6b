// Package x86test runs executables and listings for tests on Linux: directly,
// under Wine, and through NASM and ld. A tool that is missing fails the test.
package x86test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/x86gen/internal/process"
	"pcflab/x86gen/internal/sys"
)

// An Outcome is all that a program did.
type Outcome struct {
	Stdout, Stderr string
	Status         int
}

// Run runs an executable for the given system.
func Run(t testing.TB, target sys.OS, executable []byte) Outcome {
	t.Helper()
	if target == sys.Windows {
		return underWine(t, save(t, "program.exe", executable))
	}
	var stdout, stderr strings.Builder
	status, err := process.Run(t.Context(), executable, &stdout, &stderr)
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	return Outcome{stdout.String(), stderr.String(), status}
}

// Assemble builds a listing into an executable with NASM and ld.
func Assemble(t testing.TB, target sys.OS, listing string) []byte {
	t.Helper()
	source := save(t, "program.asm", []byte(listing))
	object, program := source+".o", source+".exe"
	if target == sys.Windows {
		tool(t, "nasm", "-Werror", "-f", "win64", "-o", object, source)
		tool(t, "ld", "-m", "i386pep", "-e", "_start", "--image-base", "0x400000", "--disable-dynamicbase",
			"-o", program, object, library(t, "kernel32.dll"))
	} else {
		tool(t, "nasm", "-Werror", "-f", "elf64", "-o", object, source)
		tool(t, "ld", "-o", program, object)
	}
	executable, err := os.ReadFile(program)
	if err != nil {
		t.Fatal(err)
	}
	return executable
}

func save(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func tool(t testing.TB, name string, args ...string) {
	t.Helper()
	if output, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, output)
	}
}

// outcome collects output in files: Wine's server would keep a pipe open for seconds.
func outcome(t testing.TB, cmd *exec.Cmd) Outcome {
	t.Helper()
	folder := t.TempDir()
	stdout, err1 := os.Create(filepath.Join(folder, "stdout"))
	stderr, err2 := os.Create(filepath.Join(folder, "stderr"))
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	defer stdout.Close()
	defer stderr.Close()
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	out, err1 := os.ReadFile(stdout.Name())
	errs, err2 := os.ReadFile(stderr.Name())
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	return Outcome{string(out), string(errs), cmd.ProcessState.ExitCode()}
}
