// Package x86gen compiles programs to x86-64 executables for Linux and Windows,
// and runs them. It needs no assembler, linker or C library.
//
// An executable runs the program's asserts and prints its main. It keeps to the
// limits that it was compiled with, and ends with the exit statuses of pcf.
package x86gen

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"pcflab/pcf/budget"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/process"
	"pcflab/x86gen/internal/sys"
)

// A Backend is a way to compile.
type Backend string

// The back ends.
const (
	Native Backend = "native" // an optimising compiler, with sharing and a garbage collector
	Thesis Backend = "thesis" // the thesis's machine in machine code, plus the program's image
)

// A Target is an operating system.
type Target string

// The targets.
const (
	Linux   Target = "linux"
	Windows Target = "windows"
)

// CanRun reports whether this machine can run what is compiled for the default target.
const CanRun = process.Supported

// Options say what to build. The zero value is a good default.
type Options struct {
	Backend Backend       // Native if empty
	Target  Target        // [DefaultTarget] if empty
	Limits  budget.Limits // a step is the back end's own
	Stats   bool          // whether the executable reports its costs, for [Result]
	Symbols bool          // whether a Linux executable names its routines, for gdb and perf
	Brief   bool          // whether a listing leaves out the run-time system, which is the same for every program

	// KeepRepeats makes native code run a call that is written twice, as in f x + f x,
	// twice. Its steps then judge the algorithm as it was written.
	KeepRepeats bool
}

// DefaultTarget is Windows on Windows, and Linux elsewhere.
func DefaultTarget() Target {
	if runtime.GOOS == "windows" {
		return Windows
	}
	return Linux
}

func (t Target) system() (sys.OS, error) {
	switch t {
	case "":
		return DefaultTarget().system()
	case Linux:
		return sys.Linux, nil
	case Windows:
		return sys.Windows, nil
	}
	return 0, unknown("target", t, []Target{Linux, Windows})
}

func unknown[S ~string](what string, name S, known []S) error {
	var names []string
	for _, name := range known {
		names = append(names, string(name))
	}
	return fmt.Errorf("there is no %s %q: choose from %s", what, name, strings.Join(names, ", "))
}

// An Executable is a compiled program. Goroutines may run it at once.
type Executable struct {
	bytes   []byte
	program *core.Program
	options Options
}

// Bytes is the ELF or PE file. The caller must not change it.
func (e *Executable) Bytes() []byte { return e.bytes }

// Compile builds an executable. The same program and options give the same bytes.
func Compile(ctx context.Context, program *core.Program, options Options) (*Executable, error) {
	code, layer, err := assemble(ctx, program, options, false)
	if err != nil {
		return nil, err
	}
	bytes, err := layer.Executable(code, options.Symbols)
	if err != nil {
		return nil, err
	}
	return &Executable{bytes, program, options}, nil
}

// Listing is what [Compile] builds, as NASM source with the program's lines as comments.
func Listing(ctx context.Context, program *core.Program, options Options) (string, error) {
	code, layer, err := assemble(ctx, program, options, true)
	if err != nil {
		return "", err
	}
	title := fmt.Sprintf("Compiled by pcf with the %s back end.", options.backend())
	if options.Brief {
		return "; " + title + " The run-time system is left out.\n" + code.Excerpt(), nil
	}
	return layer.Listing(code, title), nil
}
