// Package sys is the operating system as both back ends see it: the program's
// entry, memory, buffered output, errors and the exit, for Linux and for Windows.
//
// Every routine is reached by Call and takes its arguments in rdi, rsi and rdx.
// It changes only rax, the flags and the vector registers, needs no alignment of
// the stack, and uses at most StackUse bytes of it. The stack may be any memory.
package sys

import (
	"pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/elf"
	"pcflab/x86gen/internal/pe"
)

// An OS is a target system.
type OS uint8

// The target systems.
const (
	Linux OS = iota
	Windows
)

// StackUse bounds what a routine pushes on its caller's stack.
const StackUse = 256

// IntSize is room for any number in decimal.
const IntSize = 24

// A Layer holds the labels of the routines. They hold in every clone of the assembler.
type Layer struct {
	OS OS

	Main asm.Label // the program, which the back end places and which never returns

	// Memory comes in pages of 4096 zero bytes.
	Map     asm.Label // rdi bytes → rax, their address, or 0
	Reserve asm.Label // as Map, but each part needs Commit before use, and costs nothing until then
	Commit  asm.Label // rsi bytes at rdi → rax, 0 if there is no memory
	Discard asm.Label // gives the pages of rsi bytes at rdi back; they stay usable, as zeros
	Huge    asm.Label // asks for large pages for rsi bytes at rdi, where the system has them

	// Output is buffered, and goes to standard output until ToStderr.
	Print       asm.Label // rdx bytes at rsi
	PrintByte   asm.Label // dil
	PrintInt    asm.Label // rdi, signed, in decimal
	Flush       asm.Label
	ToStderr    asm.Label // flushes; later output goes to standard error
	Exit        asm.Label // flushes and exits with status edi
	WriteFailed asm.Label // says that standard output cannot be written, and exits

	Write     asm.Label // unbuffered: rdx bytes at rsi to stream edi, 1 or 2 → rax, 0 if it failed
	FormatInt asm.Label // stores rdi, signed, in decimal, in up to IntSize bytes that end at rsi → rax, their start

	Say    asm.Label // one of the [Texts], at rsi → rax, the address after it
	Report asm.Label // the [Message] at rdi, with rdx bytes at rsi in its hole, on standard error → rax, its status
	Assert asm.Label // a variable: the [Where] of the assert that is running, or 0

	start, quit asm.Label
}

// Emit assembles the layer into the Text section of a.
func Emit(a *asm.Assembler, os OS) *Layer {
	defer a.In(a.In(asm.Text))
	l := &Layer{OS: os, Main: a.Label("program_main")}
	if os == Windows {
		l.windows(a)
	} else {
		l.linux(a)
	}
	l.output(a)
	l.reporting(a)
	return l
}

// Executable links the program into an ELF or PE file. With symbols set, an
// ELF file names its labels for gdb and perf.
func (l *Layer) Executable(a *asm.Assembler, symbols bool) ([]byte, error) {
	im, err := a.Link(l.start)
	switch {
	case err != nil:
		return nil, err
	case l.OS == Windows:
		return pe.Write(im), nil
	case symbols:
		return elf.Write(im, im.Symbols()), nil
	}
	return elf.Write(im, nil), nil
}

// Listing returns the program as NASM source, under the title and the commands that build it.
func (l *Layer) Listing(a *asm.Assembler, title string) string {
	build := "nasm -f elf64 program.asm && ld -o program program.o"
	if l.OS == Windows {
		build = "nasm -f win64 program.asm && x86_64-w64-mingw32-ld -e _start --image-base 0x400000" +
			" --disable-dynamicbase -o program.exe program.obj -lkernel32"
	}
	return a.Listing(l.start, title+"\nTo build: "+build)
}

// routine emits body as a routine that keeps the given registers.
func routine(a *asm.Assembler, name, purpose string, keep []asm.Reg, body func()) asm.Label {
	a.Heading(purpose)
	entry := a.Here(name)
	for _, r := range keep {
		a.Push(r)
	}
	body()
	for i := range keep {
		a.Pop(keep[len(keep)-1-i])
	}
	a.Ret()
	return entry
}

// What the routines do, in the words of the listing.
const (
	startPurpose   = "The system starts the program here."
	quitPurpose    = "Exit with status edi."
	writePurpose   = "Write rdx bytes at rsi to stream edi. rax is 0 on failure."
	mapPurpose     = "Get rdi bytes of zeros. rax is their address, or 0."
	discardPurpose = "Give back the pages of rsi bytes at rdi, leaving zeros."
)
