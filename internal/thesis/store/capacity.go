package store

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
)

// maxMemory is the most memory that the machine can use, as an address has four bytes.
const maxMemory = 2 << 30

// A Capacity is a memory limit in bytes, which the heap and the stacks share in fixed parts.
type Capacity int64

// CapacityOf is the capacity under a memory limit.
func CapacityOf(limit int64) Capacity { return Capacity(min(limit, maxMemory)) }

// Stack is how many entries the two stacks hold together. They get a sixteenth of the memory.
func (c Capacity) Stack() int { return int(c / 16 / 4) }

// Heap is how many bytes the heap holds, the image included.
func (c Capacity) Heap() int { return int(c - c/16) }

// StackOverflow is the error of a run whose two stacks meet.
func (c Capacity) StackOverflow() *diag.Diagnostic {
	d := fault.MemoryLimit(int64(c))
	d.Details = []string{"stack overflow: the address and backup stacks hold " + phrase.Count(c.Stack()) + " entries together"}
	return d
}

// HeapFull is the error of a run that has no room for a new cell.
func (c Capacity) HeapFull() *diag.Diagnostic {
	d := fault.MemoryLimit(int64(c))
	d.Details = []string{"the heap is full: the thesis machine shares no work and never frees a cell"}
	return d
}
