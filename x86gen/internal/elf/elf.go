// Package elf wraps a linked image as a static x86-64 Linux executable.
//
// It writes the few structures it needs field by field, since importing
// debug/elf would add to the start of every pcf command.
package elf

import (
	"encoding/binary"

	"pcflab/x86gen/internal/asm"
)

const (
	headerSize, segmentSize, sectionSize, symbolSize = 64, 56, 64, 24

	segmentCount = 3
	pageSize     = 4096

	ptLoad, ptGNUStack            = 1, 0x6474e551
	execute, write, read          = 1, 2, 4
	shtProgbits, shtSymtab        = 1, 2
	shtStrtab, shtNobits          = 3, 8
	shfWrite, shfAlloc, shfExec   = 1, 2, 4
	sttObject, sttFunc            = 1, 2
	textIndex, dataIndex          = 1, 2
	bssIndex, namesIndex, indices = 3, 4, 6
)

type buffer []byte

func (b *buffer) put(size int, values ...int) {
	for _, v := range values {
		*b = binary.LittleEndian.AppendUint64(*b, uint64(v))[:len(*b)+size]
	}
}

func (b *buffer) padTo(size int) { *b = append(*b, make([]byte, size-len(*b))...) }

// Write returns the executable. A byte's offset in the file is its address less
// asm.Base. The symbols, which may be none, are for gdb, objdump and perf.
func Write(im *asm.Image, symbols []asm.Symbol) []byte {
	dataOffset := im.DataAddr - asm.Base
	file := make(buffer, headerSize, dataOffset+len(im.Data)+1024)
	file.segment(ptLoad, read|execute, asm.Base, im.TextAddr-asm.Base+len(im.Text), 0)
	file.segment(ptLoad, read|write, im.DataAddr, len(im.Data), im.BssSize)
	file.put(4, ptGNUStack, read|write)
	file.put(8, 0, 0, 0, 0, 0, 16)
	file.padTo(im.TextAddr - asm.Base)
	file = append(file, im.Text...)
	file.padTo(dataOffset)
	file = append(file, im.Data...)
	sectionTable := file.sections(im, symbols)

	header := buffer("\x7fELF\x02\x01\x01") // 64 bits, little-endian, version 1
	header.padTo(16)
	header.put(2, 2, 62) // an executable, for x86-64
	header.put(4, 1)
	header.put(8, im.Entry, headerSize, sectionTable)
	header.put(4, 0)
	header.put(2, headerSize, segmentSize, segmentCount, sectionSize, indices, namesIndex)
	copy(file, header)
	return file
}

func (b *buffer) segment(kind, flags, address, size, zeros int) {
	b.put(4, kind, flags)
	b.put(8, address-asm.Base, address, address, size, size+zeros, pageSize)
}

// sections appends the names, the symbols and the section table, and returns the table's offset.
func (b *buffer) sections(im *asm.Image, symbols []asm.Symbol) int {
	namesOffset := len(*b)
	name := func(s string) int {
		offset := len(*b) - namesOffset
		*b = append(append(*b, s...), 0)
		return offset
	}
	name("")
	symbolTable := symbolTable(im, symbols, name)
	text, data, bss, strtab, symtab := name(".text"), name(".data"), name(".bss"), name(".strtab"), name(".symtab")
	b.padTo((len(*b) + 7) &^ 7)
	symbolsOffset := len(*b)
	*b = append(*b, symbolTable...)

	table := len(*b)
	loaded := func(name, kind, flags, address, size int) {
		b.put(4, name, kind)
		b.put(8, flags, address, address-asm.Base, size, 0, 1, 0)
	}
	b.padTo(table + sectionSize)
	loaded(text, shtProgbits, shfAlloc|shfExec, im.TextAddr, len(im.Text))
	loaded(data, shtProgbits, shfAlloc|shfWrite, im.DataAddr, len(im.Data))
	loaded(bss, shtNobits, shfAlloc|shfWrite, im.DataAddr+len(im.Data), im.BssSize)
	b.put(4, strtab, shtStrtab)
	b.put(8, 0, 0, namesOffset, symbolsOffset-namesOffset, 0, 1, 0)
	b.put(4, symtab, shtSymtab)
	b.put(8, 0, 0, symbolsOffset, len(symbolTable))
	b.put(4, namesIndex, len(symbols)+1) // every symbol is local
	b.put(8, 8, symbolSize)
	return table
}

// symbolTable lets each symbol reach to the next one, or to the end of its section.
func symbolTable(im *asm.Image, symbols []asm.Symbol, name func(string) int) buffer {
	table := make(buffer, symbolSize, symbolSize*(len(symbols)+2))
	bssAddr := im.DataAddr + len(im.Data)
	for i, s := range symbols {
		kind, index, end := sttFunc, textIndex, im.TextAddr+len(im.Text)
		if s.Address >= bssAddr {
			kind, index, end = sttObject, bssIndex, bssAddr+im.BssSize
		} else if s.Address >= im.DataAddr {
			kind, index, end = sttObject, dataIndex, bssAddr
		}
		if i+1 < len(symbols) {
			end = min(end, symbols[i+1].Address)
		}
		table.put(4, name(s.Name))
		table.put(2, kind, index)
		table.put(8, s.Address, end-s.Address)
	}
	return table
}
