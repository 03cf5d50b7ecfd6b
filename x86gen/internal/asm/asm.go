// Package asm is an x86-64 assembler with a Go API.
//
// Operands come in Intel order, the destination first. Instructions are encoded
// as they are given; Link then sizes the jumps and fills in the addresses.
// An instruction that x86 does not have is a bug in the caller, and panics.
//
// To assemble a run-time system once, build it in a sync.OnceValue and Clone it
// for each program. Its labels hold in the clone, and those that it left
// unplaced are the program's to place.
package asm

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// A Section is a part of the program that grows by itself.
type Section uint8

// The sections, in the order of their addresses.
const (
	Text Section = iota // code, and tables that are only read
	Cold                // code that seldom runs, kept out of the way
	Data                // writable data
	Bss                 // writable zeros, which take no room in the file
	sectionCount
)

// An Assembler collects a program.
type Assembler struct {
	sections [sectionCount]section
	current  Section
	labels   []place // by Label
	imports  []Import
	listing  *listing // nil unless one was asked for
}

type section struct {
	bytes  []byte
	zeros  int // the size of Bss
	gaps   []gap
	fixups []fixup
}

// A position is a place in a section before its gaps have their sizes.
type position struct {
	offset int32 // fixed bytes before it
	gaps   int32 // gaps before it
}

// A gap is a jump or an alignment, whose size only Link knows.
type gap struct {
	offset int32
	target Label // a jump's
	cond   Cond
	align  int32 // an alignment's; 0 for a jump
}

const always Cond = 16

// A fixup is a 32-bit field to which Link adds a label's address.
type fixup struct {
	position
	target   Label
	relative bool // to the end of the field
}

type place struct {
	position
	name    string
	section Section
	placed  bool
}

// An Import is a function of kernel32.dll, whose address Windows stores at Slot.
type Import struct {
	Name string
	Slot Label
}

// New returns an empty assembler. With listing set, it also keeps the text for Listing.
func New(listing bool) *Assembler {
	a := &Assembler{labels: make([]place, 1, 64)}
	if listing {
		a.listing = newListing()
	}
	return a
}

// Clone returns an independent copy. Goroutines may clone one assembler at once.
func (a *Assembler) Clone() *Assembler {
	b := *a
	for i := range b.sections {
		s := &b.sections[i]
		s.bytes, s.gaps, s.fixups = roomy(s.bytes), roomy(s.gaps), roomy(s.fixups)
	}
	b.labels, b.imports, b.listing = roomy(a.labels), slices.Clip(a.imports), a.listing.clone()
	return &b
}

func roomy[T any](s []T) []T { return append(make([]T, 0, 2*len(s)), s...) }

// In sends what follows to section s, and returns the section left:
//
//	defer a.In(a.In(asm.Cold))
func (a *Assembler) In(s Section) Section {
	left := a.current
	a.current = s
	return left
}

func (a *Assembler) section() *section { return &a.sections[a.current] }

func (a *Assembler) position() position {
	s := a.section()
	return position{int32Of(int64(len(s.bytes) + s.zeros)), int32(len(s.gaps))}
}

// Label makes a label, to be placed later. The name may be any text, or empty:
// the listing makes it legal and unique. It reads best with a '_' or '.' in it.
func (a *Assembler) Label(name string) Label {
	a.labels = append(a.labels, place{name: name})
	if a.listing != nil {
		a.listing.name(name)
	}
	return Label(len(a.labels) - 1)
}

// Place puts l at the current position.
func (a *Assembler) Place(l Label) {
	p := &a.labels[l]
	if p.placed || l == 0 {
		panic(fmt.Sprintf("asm: label %d %q cannot be placed again", l, p.name))
	}
	p.position, p.section, p.placed = a.position(), a.current, true
	if a.listing != nil {
		a.listLabel(l)
	}
}

// Here makes a label and places it.
func (a *Assembler) Here(name string) Label {
	l := a.Label(name)
	a.Place(l)
	return l
}

// Align pads to a multiple of n, a power of two up to 4096. Code is padded with no-ops.
func (a *Assembler) Align(n int) {
	if n < 1 || n > pageSize || n&(n-1) != 0 {
		panic(fmt.Sprintf("asm: cannot align to %d", n))
	}
	s := a.section()
	s.gaps = append(s.gaps, gap{offset: a.position().offset, align: int32(n)})
	if a.listing != nil {
		a.listAlign(n)
	}
}

// Bytes emits raw bytes.
func (a *Assembler) Bytes(bytes ...byte) {
	a.emit(bytes...)
	if a.listing != nil {
		a.listBytes(bytes)
	}
}

// Ascii emits the bytes of text, which need not be ASCII.
func (a *Assembler) Ascii(text string) {
	a.emit([]byte(text)...)
	if a.listing != nil {
		a.listText(text)
	}
}

// Long emits 32-bit fields: each an Imm, a Label or an Address.
func (a *Assembler) Long(values ...Operand) { a.data("dd", 4, values) }

// Quad emits 64-bit fields: each an Imm, a Label or an Address.
func (a *Assembler) Quad(values ...Operand) { a.data("dq", 8, values) }

func (a *Assembler) data(directive string, size int, values []Operand) {
	for _, v := range values {
		a.immediate(argOf(v).narrowed(size), size)
	}
	if a.listing != nil && len(values) > 0 {
		args := make([]arg, len(values))
		for i, v := range values {
			args[i] = argOf(v)
		}
		a.list(directive, 0, args...)
	}
}

// Zeros emits n zero bytes. It is the only way to fill Bss.
func (a *Assembler) Zeros(n int) {
	if s := a.section(); a.current == Bss {
		s.zeros += n
	} else {
		s.bytes = append(s.bytes, make([]byte, n)...)
	}
	if a.listing != nil {
		a.listZeros(n)
	}
}

// Variable reserves size zero bytes in Bss, aligned to 8, whatever the current section.
func (a *Assembler) Variable(name string, size int) Label {
	defer a.In(a.In(Bss))
	a.Align(8)
	l := a.Here(name)
	a.Zeros(size)
	return l
}

// Import declares a function of kernel32.dll and returns the slot to call it through.
func (a *Assembler) Import(name string) Mem {
	for _, known := range a.imports {
		if known.Name == name {
			return Var(known.Slot)
		}
	}
	slot := a.Label("__imp_" + name)
	a.labels[slot].placed = true // by Link
	a.imports = append(a.imports, Import{name, slot})
	return Var(slot)
}

func (a *Assembler) emit(bytes ...byte) {
	if a.current == Bss {
		panic("asm: Bss holds only zeros")
	}
	s := a.section()
	s.bytes = append(s.bytes, bytes...)
}

// field emits 32 bits, to which Link adds target's address if there is one.
func (a *Assembler) field(n int32, target Label, relative bool) {
	if s := a.section(); target != 0 {
		s.fixups = append(s.fixups, fixup{a.position(), target, relative})
	}
	a.emit(byte(n), byte(n>>8), byte(n>>16), byte(n>>24))
}

func (a *Assembler) immediate(x arg, size int) {
	if x.kind != immediate || x.sym != 0 && size < 4 {
		panic("asm: expected a number")
	}
	if x.sym != 0 {
		a.field(int32Of(x.imm), x.sym, false)
		a.emit([]byte{0, 0, 0, 0}[:size-4]...)
		return
	}
	if spare := 64 - 8*size; x.imm<<spare>>spare != x.imm {
		panic(fmt.Sprintf("asm: %d does not fit %d bytes", x.imm, size))
	}
	var bytes [8]byte
	binary.LittleEndian.PutUint64(bytes[:], uint64(x.imm))
	a.emit(bytes[:size]...)
}
