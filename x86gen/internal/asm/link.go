package asm

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// Base is where the executable's header is loaded. The code starts a page later.
	Base = 0x400000

	pageSize  = 4096
	shortJump = 2
)

// An Image is a linked program, for an executable writer to wrap.
type Image struct {
	Entry    int
	TextAddr int // a multiple of the page size, as is DataAddr
	Text     []byte
	DataAddr int
	Data     []byte
	BssSize  int      // the zeros after Data
	Imports  []string // their slots start Data, and a zero slot follows them

	labels    []place
	addresses []int32
}

// Address is where l ended up.
func (im *Image) Address(l Label) int { return int(im.addresses[l]) }

// A Symbol is a named label and its address.
type Symbol struct {
	Name    string
	Address int
}

// Symbols lists the named labels by address, for debuggers and profilers.
func (im *Image) Symbols() []Symbol {
	var symbols []Symbol
	for l, p := range im.labels {
		if p.placed && p.name != "" {
			symbols = append(symbols, Symbol{p.name, im.Address(Label(l))})
		}
	}
	slices.SortStableFunc(symbols, func(x, y Symbol) int { return cmp.Compare(x.Address, y.Address) })
	return symbols
}

// A layout gives a section its address and its gaps their sizes.
type layout struct {
	start  int
	before []int32 // before[i] is the total size of the first i gaps
}

func (l layout) address(p position) int { return l.start + int(p.offset) + int(l.before[p.gaps]) }

// Link lays the program out, in time linear in its size. It leaves a unchanged.
func (a *Assembler) Link(entry Label) (*Image, error) {
	if err := a.checkPlaced(entry); err != nil {
		return nil, err
	}
	im := &Image{TextAddr: Base + pageSize, labels: a.labels, addresses: make([]int32, len(a.labels))}
	var layouts [sectionCount]layout
	end := im.TextAddr
	for id := range sectionCount {
		if id == Data {
			im.DataAddr = (end + pageSize) &^ (pageSize - 1)
			end = im.DataAddr + 8*(len(a.imports)+1)
		}
		layouts[id], end = a.layOut(id, end)
	}
	if int64(end) > math.MaxInt32 {
		return nil, errors.New("the program does not fit in 2 GiB")
	}
	for l, p := range a.labels {
		im.addresses[l] = int32(layouts[p.section].address(p.position))
	}
	for i, imported := range a.imports {
		im.addresses[imported.Slot] = int32(im.DataAddr + 8*i)
		im.Imports = append(im.Imports, imported.Name)
	}
	im.Entry = im.Address(entry)
	im.Text = make([]byte, im.DataAddr-im.TextAddr)
	size := a.write(im, Text, layouts[Text], im.Text)
	size += a.write(im, Cold, layouts[Cold], im.Text[size:])
	im.Text = im.Text[:size]
	im.Data = make([]byte, layouts[Bss].start-im.DataAddr)
	a.write(im, Data, layouts[Data], im.Data[layouts[Data].start-im.DataAddr:])
	im.BssSize = end - layouts[Bss].start
	return im, nil
}

func (a *Assembler) checkPlaced(entry Label) (err error) {
	check := func(l Label) {
		if p := &a.labels[l]; !p.placed && err == nil {
			err = fmt.Errorf("asm: label %d %q is used but never placed", l, p.name)
		}
	}
	check(entry)
	for i := range a.sections {
		for _, f := range a.sections[i].fixups {
			check(f.target)
		}
		for _, g := range a.sections[i].gaps {
			if g.align == 0 {
				check(g.target)
			}
		}
	}
	return err
}

// layOut places a section at start and returns its end.
func (a *Assembler) layOut(id Section, start int) (layout, int) {
	s := &a.sections[id]
	l := layout{start, make([]int32, len(s.gaps)+1)}
	for i, size := range a.relax(id, l) {
		if g := s.gaps[i]; g.align != 0 {
			size = int32(-l.address(position{g.offset, int32(i)})) & (g.align - 1)
		}
		l.before[i+1] = l.before[i] + size
	}
	return l, start + len(s.bytes) + s.zeros + int(l.before[len(s.gaps)])
}

// relax sizes the jumps, with l as scratch space. Every gap starts at its
// largest, so distances only shrink and a jump made short stays in range. That
// makes it safe to stop after a few passes; more would gain next to nothing.
func (a *Assembler) relax(id Section, l layout) []int32 {
	const passes = 3
	gaps := a.sections[id].gaps
	sizes := make([]int32, len(gaps))
	for i, g := range gaps {
		sizes[i] = g.largest()
	}
	for range passes {
		for i, size := range sizes {
			l.before[i+1] = l.before[i] + size
		}
		for i, g := range gaps {
			if target := &a.labels[g.target]; g.align == 0 && target.section == id {
				distance := l.address(target.position) - l.address(position{g.offset, int32(i + 1)})
				if distance == int(int8(distance)) {
					sizes[i] = shortJump
				}
			}
		}
	}
	return sizes
}

func (g gap) largest() int32 {
	switch {
	case g.align != 0:
		return g.align - 1
	case g.cond == always:
		return 5
	}
	return 6
}

// write copies a section into out, filling its gaps and fixups, and returns its size.
func (a *Assembler) write(im *Image, id Section, l layout, out []byte) int {
	s := &a.sections[id]
	at, copied := 0, int32(0)
	for i, g := range s.gaps {
		at += copy(out[at:], s.bytes[copied:g.offset])
		hole := out[at : at+int(l.before[i+1]-l.before[i])]
		at, copied = at+len(hole), g.offset
		if g.align == 0 {
			writeJump(hole, g.cond, im.Address(g.target)-(l.start+at))
		} else if id != Data {
			writeNops(hole)
		}
	}
	at += copy(out[at:], s.bytes[copied:])
	for _, f := range s.fixups {
		address, value := l.address(f.position), im.Address(f.target)
		if f.relative {
			value -= address + 4
		}
		field := out[address-l.start:]
		binary.LittleEndian.PutUint32(field, binary.LittleEndian.Uint32(field)+uint32(value))
	}
	return at
}

func writeJump(out []byte, c Cond, distance int) {
	switch {
	case len(out) == shortJump && c == always:
		out[0], out[1] = 0xeb, byte(distance)
	case len(out) == shortJump:
		out[0], out[1] = 0x70+byte(c), byte(distance)
	case c == always:
		out[0] = 0xe9
		binary.LittleEndian.PutUint32(out[1:], uint32(distance))
	default:
		out[0], out[1] = 0x0f, 0x80+byte(c)
		binary.LittleEndian.PutUint32(out[2:], uint32(distance))
	}
}

// nops are the no-ops that Intel recommends, by length.
var nops = [...]string{
	"", "\x90", "\x66\x90", "\x0f\x1f\x00", "\x0f\x1f\x40\x00", "\x0f\x1f\x44\x00\x00",
	"\x66\x0f\x1f\x44\x00\x00", "\x0f\x1f\x80\x00\x00\x00\x00", "\x0f\x1f\x84\x00\x00\x00\x00\x00",
}

func writeNops(out []byte) {
	for len(out) > 0 {
		out = out[copy(out, nops[min(len(out), len(nops)-1)]):]
	}
}
