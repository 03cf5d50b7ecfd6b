// Package rts is the run-time system of the native back end, in x86-64 assembly:
//
//	layout.go   registers, words and objects
//	memory.go   the address space, and the poll that counts steps and watches the stack
//	eval.go     thunks, and functions given too few or too many arguments
//	collect.go  the generational collector; copy.go is its inner loop
//	print.go    printing values, asserts, and the ways to end
//
// It is assembled once for each system. What depends on the program, it reads
// from data that [Program.Finish] adds.
package rts

import (
	"sync"

	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/sys"
)

// Entries are the places in the run-time system that compiled code uses.
type Entries struct {
	Poll      Label // jump here when Fuel is out, at a procedure's entry; it goes on at rax
	Collect   Label // call when Heap is past HeapLimit; it keeps only the stack
	Force     Label // call or jump: the value of the thunk in rax → rax
	Remember  Label // call after updating the thunk at rbx, if that is at OldStart or above; it changes rdx
	BlackHole Label // the code of a thunk that is being evaluated
	Mismatch  Label // jump here from a Function that was given eax arguments, the wrong number
	Check     Label // call: the assert on rdi and rsi, whose place is at edx
	Answer    Label // jump: print rdi, and exit
	Exit      Label // jump: exit with status edi
	Fail      Label // jump: end with the message at edi

	HeapLimit, OldStart Label // quads
	Constants           Label // a quad for each constant of the program

	// The program places these.
	Start              Label // code that never returns
	CodeStart, CodeEnd Label
}

// settings are the quads that Finish writes.
type settings struct {
	memory, output, steps, stepsLeft Label
	pollEvery, stackSlack, heapSlack Label
	nursery, nurseryMost, oldLeast   Label
	constantCount, reportStats       Label
	keepUpTo                         Label

	descriptors                                                        Label
	stepLimit, memoryLimit, outputLimit, noMemory, cycle, assertFailed Label // messages
}

// A system is the run-time system under construction, and then at rest.
type system struct {
	*Assembler
	os *sys.Layer
	Entries
	settings
	spaces
	printer
	forward Label // the code of a thunk that stands for another
}

var systems = [2][2]func() *system{
	sys.Linux:   {build(sys.Linux, false), build(sys.Linux, true)},
	sys.Windows: {build(sys.Windows, false), build(sys.Windows, true)},
}

func build(os sys.OS, listing bool) func() *system {
	return sync.OnceValue(func() *system {
		a := New(listing)
		s := &system{Assembler: a, os: sys.Emit(a, os)}
		s.declare()
		s.declareSpaces()
		s.declarePrinter()
		s.start()
		s.poll()
		s.force()
		s.mismatch()
		s.printing()
		s.endings()
		s.collector()
		return s
	})
}

func (s *system) declare() {
	l := s.Label
	s.Entries = Entries{
		Poll: l("rts_poll"), Collect: l("rts_collect"), Force: l("rts_force"), Remember: l("rts_remember"),
		BlackHole: l("black_hole"), Mismatch: l("rts_mismatch"), Check: l("rts_check"), Answer: l("rts_answer"),
		Exit: l("rts_exit"), Fail: l("rts_fail"), HeapLimit: s.quad("heap_limit"), OldStart: s.quad("old_start"),
		Constants: l("program_constants"), Start: l("program_start"), CodeStart: l("code_start"), CodeEnd: l("code_end"),
	}
	s.settings = settings{
		memory: l("memory_limit"), output: l("text_limit"), steps: l("step_limit"), stepsLeft: l("steps_left"),
		pollEvery: l("poll_every"), stackSlack: l("stack_slack"), heapSlack: l("heap_slack"),
		nursery: l("nursery_size"), nurseryMost: l("nursery_most"), oldLeast: l("old_least"),
		keepUpTo: l("keep_up_to"), constantCount: l("constant_count"), reportStats: l("report_stats"), descriptors: l("constructor_table"),
		stepLimit: l("message_steps"), memoryLimit: l("message_memory"), outputLimit: l("message_output"),
		noMemory: l("message_no_memory"), cycle: l("message_cycle"), assertFailed: l("message_assert"),
	}
}

// quad is a variable that starts as 0. It is in Data, to share a page with the settings.
func (s *system) quad(name string) Label {
	defer s.In(s.In(Data))
	s.Align(Word)
	l := s.Here(name)
	s.Quad(Imm(0))
	return l
}

func (s *system) routine(l Label, purpose string) {
	s.Heading(purpose)
	s.Place(l)
}

// A Program is a copy of the run-time system, to which compiled code is added.
type Program struct {
	*Assembler
	*Entries
	Layer *sys.Layer
	Types *Types

	system *system
	texts  []func() // the messages and places, which follow the code
}

// NewProgram starts a program.
func NewProgram(os sys.OS, listing bool) *Program {
	s := systems[os][0]
	if listing {
		s = systems[os][1]
	}
	p := &Program{system: s()}
	p.Assembler, p.Entries, p.Layer = p.system.Clone(), &p.system.Entries, p.system.os
	p.Types = newTypes(p.system.descriptors)
	return p
}

// Message is the address of an error, for Fail.
func (p *Program) Message(d *diag.Diagnostic) Label { return p.message(p.Label(""), d) }

func (p *Program) message(l Label, d *diag.Diagnostic) Label {
	p.texts = append(p.texts, func() { sys.Message(p.Assembler, l, d) })
	return l
}

// Where is the address of an assert's place, for Check.
func (p *Program) Where(at source.Span) Label {
	l := p.Label("")
	p.texts = append(p.texts, func() { sys.Where(p.Assembler, l, at) })
	return l
}

// Needs is what the run-time system must know of a program.
type Needs struct {
	Limits     budget.Limits // with no zero field
	Stats      bool
	TinyHeap   int     // if not 0, the nursery has this many bytes, and the rest is collected as eagerly
	Constants  []Label // their code
	Frame      int     // the most bytes that a procedure pushes
	Allocation int     // the most bytes allocated between two looks at HeapLimit
}

// The sizes that tune the collector.
const (
	firstNursery = 512 << 10 // it grows while much of it survives
	mostNursery  = 32 << 20
	leastOld     = 4 << 20 // how far the old generation may grow, at least, before it is collected
	mostKept     = 8 << 20 // the size of the old generation past which every Kept is dropped
	mostMemory   = 1 << 40
	mostOutput   = 1 << 32

	mostPollEvery = 1024
	pollStack     = 256 << 10 // about how far the stack may grow between polls
	grain         = 64 << 10  // of the address space
)

// Finish adds the data that the run-time system reads.
func (p *Program) Finish(n Needs) {
	s := p.system
	p.message(s.stepLimit, fault.StepLimit(n.Limits.Steps))
	p.message(s.memoryLimit, fault.MemoryLimit(n.Limits.Memory))
	p.message(s.outputLimit, fault.OutputLimit(n.Limits.Output))
	p.message(s.cycle, fault.SelfDependent())
	p.message(s.noMemory, sys.NoMemory())
	p.message(s.assertFailed, fault.Assert(source.Span{}))

	p.In(Cold)
	p.Heading("Constructors: two unused fields, size, tag, name, length of the name.")
	n.Frame = max(n.Frame, Word*p.Types.emit(p.Assembler))
	p.Heading("Errors, and the places of the asserts.")
	for _, emit := range p.texts {
		emit()
	}
	p.In(Data)
	p.Heading("Settings, and the constants: at first, the code of their thunks.")
	p.Align(Word)
	p.writeSettings(n)
	p.Place(s.Constants)
	for _, code := range n.Constants {
		p.Quad(code)
	}
}

func (p *Program) writeSettings(n Needs) {
	s := p.system
	set := func(l Label, n int64) {
		p.Place(l)
		p.Quad(Imm(n))
	}
	memory := min(n.Limits.Memory, mostMemory)
	nurseryMost, oldLeast, keepUpTo := min(mostNursery, memory/16), int64(leastOld), min(mostKept, memory/16)
	frame := int64(n.Frame + 32*Word) // with what the run-time system pushes for one step
	pollEvery := primeUpTo(max(1, min(mostPollEvery, pollStack/frame)))
	if n.TinyHeap > 0 {
		nurseryMost, oldLeast, keepUpTo, pollEvery = int64(n.TinyHeap), int64(n.TinyHeap), 1<<10, 3
	}
	set(s.memory, memory)
	set(s.output, min(n.Limits.Output, mostOutput))
	set(s.steps, n.Limits.Steps)
	set(s.stepsLeft, n.Limits.Steps)
	set(s.pollEvery, pollEvery)
	set(s.stackSlack, (pollEvery*frame+2*grain)&-grain)
	set(s.heapSlack, int64(n.Allocation+ThunkSize(0)*len(n.Constants)+grain))
	set(s.nursery, min(firstNursery, nurseryMost))
	set(s.nurseryMost, nurseryMost)
	set(s.oldLeast, oldLeast)
	set(s.keepUpTo, keepUpTo)
	set(s.constantCount, int64(len(n.Constants)))
	if n.Stats {
		set(s.reportStats, 1)
	} else {
		set(s.reportStats, 0)
	}
}

// primeUpTo keeps polls out of step with a recursion. If every poll fell in a
// short call beside it, no barrier would stay, and each collection would read the whole stack.
func primeUpTo(n int64) int64 {
	for d := int64(2); d*d <= n; d++ {
		if n%d == 0 {
			return primeUpTo(n - 1)
		}
	}
	return n
}
