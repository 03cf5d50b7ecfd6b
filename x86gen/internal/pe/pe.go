// Package pe wraps a linked image as an x86-64 Windows console executable.
//
// The image has a fixed address and imports from kernel32.dll only.
package pe

import (
	"encoding/binary"
	"slices"

	"pcflab/x86gen/internal/asm"
)

const (
	fileAlign, pageSize = 512, 4096
	headersSize         = 512
	dosHeaderSize       = 64
	optionalHeaderSize  = 240
	descriptorSize      = 20

	machineAMD64 = 0x8664
	// No relocations, executable, aware of addresses beyond 2 GiB.
	characteristics = 0x0001 | 0x0002 | 0x0020
	// Data is not executable; fit for terminal servers.
	dllCharacteristics = 0x0100 | 0x8000
	consoleSubsystem   = 3

	importDirectory, addressTableDirectory, directoryCount = 1, 12, 16

	holdsCode, holdsData = 0x20, 0x40
	execute, read, write = 0x20000000, 0x40000000, 0x80000000
)

type buffer []byte

func (b *buffer) put(size int, values ...int) {
	for _, v := range values {
		*b = binary.LittleEndian.AppendUint64(*b, uint64(v))[:len(*b)+size]
	}
}

func (b *buffer) padTo(size int) { *b = append(*b, make([]byte, size-len(*b))...) }

func roundUp(n, unit int) int { return (n + unit - 1) &^ (unit - 1) }

type section struct {
	name    string
	address int // from asm.Base
	bytes   []byte
	size    int // in memory
	flags   uint32
}

func (s section) fileSize() int { return roundUp(len(s.bytes), fileAlign) }

// Write returns the executable.
func Write(im *asm.Image) []byte {
	text := section{".text", im.TextAddr - asm.Base, im.Text, im.DataAddr - im.TextAddr, holdsCode | execute | read}
	data := section{".data", im.DataAddr - asm.Base, slices.Clone(im.Data), len(im.Data) + im.BssSize, holdsData | read | write}
	imports := importSection(im.Imports, data)

	file := make(buffer, 0, headersSize+text.fileSize()+data.fileSize()+imports.fileSize()+8)
	file = append(file, "MZ"...)
	file.padTo(dosHeaderSize - 4)
	file.put(4, dosHeaderSize)
	file = append(file, "PE\x00\x00"...)
	file.put(2, machineAMD64, 3)
	file.put(4, 0, 0, 0) // no time stamp, so that a build can be repeated; no symbols
	file.put(2, optionalHeaderSize, characteristics)
	file.optionalHeader(im, text, data, imports)

	sections, offset := []section{text, data, imports}, headersSize
	for _, s := range sections {
		file = append(file, (s.name + "\x00\x00\x00")[:8]...)
		file.put(4, s.size, s.address, s.fileSize(), offset, 0, 0, 0, int(s.flags))
		offset += s.fileSize()
	}
	for _, s := range sections {
		file.padTo(roundUp(len(file), fileAlign))
		file = append(file, s.bytes...)
	}
	file.padTo(offset)
	return file
}

func (b *buffer) optionalHeader(im *asm.Image, text, data, imports section) {
	b.put(2, 0x20b, 0) // PE32+
	b.put(4, text.fileSize(), data.fileSize()+imports.fileSize(), 0, im.Entry-asm.Base, text.address)
	b.put(8, asm.Base)
	b.put(4, pageSize, fileAlign)
	b.put(2, 6, 0, 0, 0, 6, 0) // Windows Vista or later
	b.put(4, 0, roundUp(imports.address+imports.size, pageSize), headersSize, 0)
	b.put(2, consoleSubsystem, dllCharacteristics)
	b.put(8, 1<<20, 1<<16, 1<<20, pageSize) // the stack and the heap: reserved, committed
	b.put(4, 0, directoryCount)
	for i := range directoryCount {
		switch i {
		case importDirectory:
			b.put(4, imports.address, 2*descriptorSize)
		case addressTableDirectory:
			b.put(4, data.address, 8*(len(im.Imports)+1))
		default:
			b.put(4, 0, 0)
		}
	}
}

// importSection follows data, and fills in the import slots at the start of data.
func importSection(names []string, data section) section {
	address := roundUp(data.address+data.size, pageSize)
	lookupTable := address + 2*descriptorSize
	library := lookupTable + 8*(len(names)+1)

	texts := buffer("KERNEL32.dll\x00\x00")
	var slots buffer
	for _, name := range names {
		slots.put(8, library+len(texts))
		texts = append(texts, "\x00\x00"+name+"\x00"...) // no hint
		texts.padTo(roundUp(len(texts), 2))
	}
	slots.put(8, 0)
	copy(data.bytes, slots)

	var b buffer
	b.put(4, lookupTable, 0, 0, library, data.address)
	b.padTo(2 * descriptorSize)
	b = append(append(b, slots...), texts...)
	return section{".idata", address, b, len(b), holdsData | read}
}
