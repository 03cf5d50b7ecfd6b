package sys_test

import (
	"bytes"
	"debug/elf"
	"debug/pe"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pcflab/x86gen/internal/asm"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/x86test"
)

type program struct {
	*Assembler
	*sys.Layer
}

// build assembles body into a program that ends with status 7.
func build(target sys.OS, body func(program)) program {
	base := New(true)
	layer := sys.Emit(base, target)
	p := program{base.Clone(), layer}
	p.Place(p.Main)
	body(p)
	p.Mov(EDI, Imm(7))
	p.Call(p.Exit)
	return p
}

func (p program) text(s string) {
	p.In(Data)
	p.Comment("a comment that ends in a backslash \\\nand goes on\r\x1a")
	l := p.Here("rax")
	p.Ascii(s)
	p.In(Text)
	p.Mov(RSI, l)
	p.Mov(EDX, Imm(len(s)))
}

func (p program) show(x Operand) {
	p.Mov(RDI, x)
	p.Call(p.PrintInt)
	p.Mov(EDI, Imm(' '))
	p.Call(p.PrintByte)
}

func (p program) executable(t *testing.T) []byte {
	t.Helper()
	executable, err := p.Executable(p.Assembler, true)
	if err != nil {
		t.Fatal(err)
	}
	return executable
}

// check runs body on both systems, as we assemble it and as NASM does.
func check(t *testing.T, want x86test.Outcome, body func(program)) {
	t.Helper()
	for _, target := range []sys.OS{sys.Linux, sys.Windows} {
		p := build(target, body)
		outside := x86test.Assemble(t, target, p.Layer.Listing(p.Assembler, "A test."))
		for i, executable := range [][]byte{p.executable(t), outside} {
			if got := x86test.Run(t, target, executable); got != want {
				t.Errorf("system %d, assembler %d: got %#v, want %#v", target, i, got, want)
			}
		}
	}
}

func TestPrinting(t *testing.T) {
	long := strings.Repeat("λ \"quoted\"\n", 5000)
	want := x86test.Outcome{Stdout: "0 -1 120 -9223372036854775808 9223372036854775807 " + long, Status: 7}
	check(t, want, func(p program) {
		for _, n := range []Imm{0, -1, 120, math.MinInt64, math.MaxInt64} {
			p.show(n)
		}
		p.text(long)
		p.Call(p.Print)
	})
}

func TestStandardError(t *testing.T) {
	check(t, x86test.Outcome{Stdout: "1 ", Stderr: "2 ", Status: 7}, func(p program) {
		p.show(Imm(1))
		p.Call(p.ToStderr)
		p.show(Imm(2))
	})
}

func TestMemoryFromAForeignStack(t *testing.T) {
	const page = 4096
	check(t, x86test.Outcome{Stdout: "5 0 6 0 ", Status: 7}, func(p program) {
		p.Mov(EDI, Imm(page))
		p.Call(p.Map)
		p.Lea(RSP, At(RAX, sys.StackUse+1))
		p.Mov(RDI, Imm(8<<30))
		p.Call(p.Reserve)
		p.Mov(RBX, RAX)
		onPages := func(routine Label, pages Imm) {
			p.Mov(RDI, RBX)
			p.Mov(ESI, pages*page)
			p.Call(routine)
		}
		onPages(p.Commit, 2)
		onPages(p.Huge, 2)
		p.Mov(At(RBX, 0), Imm(5))
		p.Mov(At(RBX, page), Imm(6))
		p.show(At(RBX, 0))
		onPages(p.Discard, 1)
		p.show(At(RBX, 0))
		p.show(At(RBX, page))
		p.Mov(RDI, Imm(1<<60))
		p.Call(p.Map)
		p.show(RAX)
	})
}

func TestRoutinesKeepRegisters(t *testing.T) {
	kept := []Reg{RDI, RCX, RDX, RBX, RBP, RSI, R8, R9, R10, R11, R12, R13, R14, R15}
	want := x86test.Outcome{Stdout: "11 2 3 4 5 6 7 8 9 10 11 12 13 14 ", Status: 7}
	check(t, want, func(p program) {
		for i, r := range kept {
			p.Mov(r, Imm(i+1))
		}
		for _, routine := range []Label{p.PrintInt, p.Flush, p.Map, p.Reserve, p.Commit, p.Discard, p.Huge} {
			p.Call(routine)
		}
		for _, r := range kept {
			p.show(r)
		}
	})
}

func TestClosedPipeIsAnExitStatus(t *testing.T) {
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, build(sys.Linux, func(p program) { p.show(Imm(1)) }).executable(t), 0o700); err != nil {
		t.Fatal(err)
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	var stderr strings.Builder
	cmd := exec.Command(path)
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(stderr.String(), "cannot write") {
		t.Errorf("got %v and %q", err, &stderr)
	}
}

func TestFileSizeLimitIsAnExitStatus(t *testing.T) {
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, build(sys.Linux, func(p program) { p.show(Imm(1)) }).executable(t), 0o700); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("sh", "-c", `ulimit -f 0; exec "$0" > "$0.out"`, path)
	if report, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 {
		t.Errorf("got %v and %q", err, report)
	}
}

func TestELFIsWellFormed(t *testing.T) {
	file, err := elf.NewFile(bytes.NewReader(build(sys.Linux, func(program) {}).executable(t)))
	if err != nil {
		t.Fatal(err)
	}
	for _, segment := range file.Progs {
		if segment.Flags&elf.PF_W != 0 && segment.Flags&elf.PF_X != 0 || segment.Type == elf.PT_INTERP {
			t.Errorf("segment %+v", segment.ProgHeader)
		}
	}
	symbols, err := file.Symbols()
	if !slices.ContainsFunc(symbols, func(s elf.Symbol) bool { return s.Name == "sys_start" && s.Value == file.Entry }) {
		t.Errorf("the entry is not among the symbols %v (%v)", symbols, err)
	}
}

func TestPEIsWellFormed(t *testing.T) {
	executable := build(sys.Windows, func(program) {}).executable(t)
	file, err := pe.NewFile(bytes.NewReader(executable))
	if err != nil {
		t.Fatal(err)
	}
	if imports, err := file.ImportedSymbols(); !slices.Contains(imports, "WriteFile:KERNEL32.dll") {
		t.Errorf("imports %v (%v)", imports, err)
	}
	// Wine is lenient about these rules of the format, and Windows is not.
	header := file.OptionalHeader.(*pe.OptionalHeader64)
	address, offset := header.SectionAlignment, header.SizeOfHeaders
	for _, s := range file.Sections {
		if s.VirtualAddress != address || s.Offset != offset || s.Size%header.FileAlignment != 0 {
			t.Errorf("section %+v does not start at address %d and offset %d", s.SectionHeader, address, offset)
		}
		address += (s.VirtualSize + header.SectionAlignment - 1) &^ (header.SectionAlignment - 1)
		offset += s.Size
	}
	if address != header.SizeOfImage || int(offset) != len(executable) {
		t.Errorf("the sections end at %d and %d, the image at %d and %d", address, offset, header.SizeOfImage, len(executable))
	}
}
