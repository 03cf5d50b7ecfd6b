package thesis

import (
	"sync"

	"pcflab/pcf/diag"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/sys"
)

// The machine's registers. The others are scratch.
const (
	heap      = RBX // plus an address, this is where the cell lies
	top       = RBP // the top entry of the address stack, which grows up
	backup    = R8  // the newest entry of the backup stack, which grows down to meet it
	base      = R9  // the entry of the last argument of the term at work
	free      = R10 // the address of the next cell
	heapEnd   = R11 // the address up to which the heap is usable so far
	stepsLeft = R12
	todo      = R13 // just above the printer's newest task
	textEnd   = R14 // where the printer writes next
	bottom    = R15 // the first entry of the address stack
)

const registersNote = `Registers:
  rbx  added to an address, gives the cell     r10  the address of the next cell
  rbp  the top of the address stack            r11  the end of the usable heap
  r8   the top of the backup stack             r12  the steps that are left
  r9   the last argument of the term on top    r13  the printer's stack of tasks
  r15  the bottom of the address stack         r14  the end of the printed text`

// cell is the place offset bytes into the cell whose address is in r.
func cell(r Reg, offset int) Mem { return At(heap, offset).Index(r.Q(), 1) }

// entry lies depth below the top of the stack: 0 is the term at work, 1 its first argument.
func entry(depth int) Mem { return At(top, -4*depth).D() }

// A runtime is the part of an executable that is the same for every program:
// the thesis's assembler template.
type runtime struct {
	*Assembler
	os *sys.Layer
	settings

	evaluate, step, dispatch, allocate, wrapFunction, backUpOne, backUpTwo Label
	print, describe, assert, printMain                                     Label
	setUp, fail, finish                                                    Label
	stepLimit, stackOverflow, heapFull, noMemory, cellFault, outputFull    Label

	stuck map[Reg]Label // by the register that holds the constant at fault

	backupEnd, heapLimit, textStart, todoStart, sawFunction, cramped Label // variables
}

// settings are the labels that each program places: the template's #tags#.
type settings struct {
	prog, progSize, constructors, names, faults, stuckTexts      Label
	maxSteps, heapCapacity, stackCapacity, maxText, longest      Label // quads
	withStats                                                    Label // a quad: 0 or 1
	stepLimitText, heapFullText, stackOverflowText, textFullText Label
}

// runtimes holds a runtime for each system, without a listing and with one.
var runtimes [2][2]struct {
	once sync.Once
	*runtime
}

// newProgram returns a copy of the runtime, to which a program can be added.
func newProgram(os sys.OS, listing bool) *runtime {
	cached := &runtimes[os][0]
	if listing {
		cached = &runtimes[os][1]
	}
	cached.once.Do(func() { cached.runtime = assemble(os, listing) })
	r := *cached.runtime
	r.Assembler = r.Clone()
	return &r
}

func assemble(os sys.OS, listing bool) *runtime {
	r := &runtime{Assembler: New(listing)}
	r.os = sys.Emit(r.Assembler, os)
	r.declare()
	r.emitMachine()
	r.emitPrinter()
	r.emitSetUp()
	r.emitEndings()
	return r
}

func (r *runtime) declare() {
	l := r.Label
	r.settings = settings{
		l("prog"), l("prog_size"), l("constructor_table"), l("name_table"), l("fault_table"), l("stuck_table"),
		l("max_steps"), l("heap_capacity"), l("stack_capacity"), l("max_text"), l("longest_name"), l("with_stats"),
		l("step_limit_text"), l("heap_full_text"), l("stack_overflow_text"), l("text_full_text"),
	}
	r.evaluate, r.step, r.dispatch = l("machine_evaluate"), l("next_step"), l("machine_dispatch")
	r.allocate, r.wrapFunction = l("heap_allocate"), l("wrap_function")
	r.backUpOne, r.backUpTwo = l("back_up_one"), l("back_up_two")
	r.print, r.describe, r.assert, r.printMain = l("print_value"), l("describe_constant"), l("run_assert"), l("print_main")
	r.setUp = l("set_up")
	r.stuck = map[Reg]Label{ECX: l("stuck_on_ecx"), ESI: l("stuck_on_esi")}
	r.fail, r.finish = l("end_with_error"), l("end_program")
	r.stepLimit, r.stackOverflow, r.noMemory = l("step_limit"), l("stack_overflow"), l("no_memory")
	r.backupEnd, r.heapLimit = r.Variable("backup_end", 8), r.Variable("heap_limit", 8)
	r.textStart, r.todoStart = r.Variable("text_start", 8), r.Variable("todo_start", 8)
	r.sawFunction, r.cramped = r.Variable("saw_function", 8), r.Variable("is_cramped", 8)
	r.heapFull, r.cellFault, r.outputFull = l("heap_full"), l("cell_fault"), l("output_full")
}

// routine starts a piece of code in the listing.
func (r *runtime) routine(l Label, purpose string) {
	r.Heading(purpose)
	r.Place(l)
}

func (r *runtime) text(text string) Label {
	defer r.In(r.In(Data))
	l := r.Here("")
	sys.Texts(r.Assembler, text)
	return l
}

func (r *runtime) message(d *diag.Diagnostic) Label {
	defer r.In(r.In(Data))
	l := r.Label("")
	sys.Message(r.Assembler, l, d)
	return l
}

func (r *runtime) sayText(text string) {
	r.Mov(ESI, r.text(text))
	r.Call(r.os.Say)
}

// emitSetUp gets the memory. The heap lies wherever the system puts it, yet its
// addresses go on from prog, so the image is copied there as it stands.
func (r *runtime) emitSetUp() {
	r.routine(r.setUp, "Get memory for the stacks, the printer and the heap, and copy the image to the heap.")
	r.Mov(stepsLeft, Var(r.maxSteps))
	r.Mov(free, r.prog)
	r.reserve()
	r.Mov(bottom, RAX)
	r.Mov(RDI, RAX)
	r.Mov(RSI, heap)
	r.Call(r.os.Commit)
	r.Test(RAX, RAX)
	r.J(Z, r.noMemory)
	for _, part := range []Reg{backup, todo, textEnd, heap} {
		r.Add(part, bottom)
	}
	r.Mov(Var(r.backupEnd), backup)
	r.Mov(Var(r.todoStart), todo)

	r.Sub(heap, free)
	r.Mov(heapEnd, free)
	r.Mov(RAX, Var(r.heapCapacity))
	r.Add(RAX, free)
	r.Mov(Var(r.heapLimit), RAX)
	r.Mov(RDI, Var(r.progSize))
	r.Call(r.allocate)
	r.Mov(RCX, RDI)
	r.Mov(ESI, EAX)
	r.Lea(RDI, cell(RAX, 0))
	r.RepMovsb()
	r.Ret()
}

// reserve leaves the start of the memory in rax, and the offset of each part in its register.
func (r *runtime) reserve() {
	const slack = 4096 // a step or a task may write a little before it checks its limit
	again, done := r.Here(""), r.Label("")
	r.Imul3(backup, Var(r.stackCapacity), 4)
	r.Lea(todo, At(backup, slack))
	r.Imul3(RAX, Var(r.maxText), taskSize)
	r.Lea(textEnd, At(todo, slack).Index(RAX, 1))
	r.Mov(RAX, Var(r.maxText))
	r.Add(RAX, Var(r.longest))
	r.Lea(heap, At(textEnd, slack).Index(RAX, 2))
	r.Remark("an assert prints two values")
	r.Mov(RDI, Var(r.heapCapacity))
	r.Add(RDI, heap)
	r.Call(r.os.Reserve)
	r.Test(RAX, RAX)
	r.J(NZ, done)
	r.Comment("The system allows less than the limits do: try half.")
	r.Mov(Var(r.cramped), Imm(1))
	for _, size := range []Label{r.stackCapacity, r.maxText, r.heapCapacity} {
		r.Shr(Var(size), Imm(1))
	}
	r.J(NZ, again)
	r.Jmp(r.noMemory)
	r.Place(done)
}
