// Package thesis is the thesis back end (section 4.3): the machine of
// pcflab/amachine/thesis in x86-64 code, followed by the image of one program.
//
// It takes the same steps as the machine in Go, so both stop at the same point
// under the same limits, with the same words. As in the thesis, fields are
// little-endian here, and an address counts from the label prog.
package thesis

import (
	"context"
	"errors"
	"fmt"

	"pcflab/internal/thesis/opcode"
	"pcflab/internal/thesis/store"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
	"pcflab/x86gen/internal/sys"
)

// maxOutput bounds the output limit, for which an executable sets memory aside.
const maxOutput = 1 << 30

// Options say what to build.
type Options struct {
	OS      sys.OS
	Limits  budget.Limits
	Stats   bool // whether the program ends with a line of its costs on standard error
	Listing bool
}

// Compile returns the assembled program, and the layer that can link or list it.
func Compile(ctx context.Context, program *core.Program, options Options) (*Assembler, *sys.Layer, error) {
	image, err := store.NewImage(ctx, program)
	if err != nil {
		return nil, nil, err
	}
	r := newProgram(options.OS, options.Listing)
	r.emitMain(program, image)
	r.In(Data)
	r.emitImage(program, image)
	r.emitLimits(options)
	r.emitTables(image)
	r.emitStuckTexts(program, image)
	return r.Assembler, r.os, ctx.Err()
}

func (r *runtime) emitMain(program *core.Program, image *store.Image) {
	load := func(into Reg, def *core.Def) {
		r.Mov(into, r.prog.Plus(image.Starts[def.Index]))
		r.Remark(def.Name)
	}
	r.routine(r.os.Main, "The program: its asserts, then main.")
	r.Call(r.setUp)
	for _, check := range program.Checks {
		load(EDI, check.Actual)
		load(EDX, check.Expected)
		r.Mov(ESI, r.where(check.Span))
		r.Call(r.assert)
	}
	if program.Main != nil {
		load(EDI, program.Main)
		r.Call(r.printMain)
	}
	r.Xor(EDI, EDI)
	r.Jmp(r.finish)
}

func (r *runtime) where(at source.Span) Label {
	defer r.In(r.In(Data))
	l := r.Label("")
	sys.Where(r.Assembler, l, at)
	return l
}

func (r *runtime) quad(l Label, n int64) {
	r.Place(l)
	r.Quad(Imm(n))
}

func (r *runtime) emitLimits(options Options) {
	limits := options.Limits.OrDefaults(0)
	capacity, output, stats := store.CapacityOf(limits.Memory), min(limits.Output, maxOutput), int64(0)
	if options.Stats {
		stats = 1
	}
	r.Heading("The limits of this program.")
	r.Align(8)
	r.quad(r.maxSteps, limits.Steps)
	r.quad(r.heapCapacity, int64(capacity.Heap()))
	r.quad(r.stackCapacity, int64(capacity.Stack()))
	r.quad(r.maxText, output)
	r.quad(r.withStats, stats)
	sys.Message(r.Assembler, r.stepLimitText, fault.StepLimit(limits.Steps))
	sys.Message(r.Assembler, r.heapFullText, capacity.HeapFull())
	sys.Message(r.Assembler, r.stackOverflowText, capacity.StackOverflow())
	sys.Message(r.Assembler, r.textFullText, fault.OutputLimit(output))
}

// emitTables emits what the fields of the added opcodes refer to.
func (r *runtime) emitTables(image *store.Image) {
	longest := 0
	name := func(text string) Label {
		longest = max(longest, len(text))
		return r.text(text)
	}
	var constructors, names, faults [][]Operand
	types := map[*value.DataType]Imm{}
	r.Heading("The names of constructors and constants, and the errors.")
	for _, con := range image.Constructors {
		if types[con.Type] == 0 {
			types[con.Type] = Imm(len(types) + 1)
		}
		constructors = append(constructors, []Operand{name(con.Name), Imm(con.Arity), types[con.Type], shapeOf(con)})
	}
	for _, text := range image.Names {
		names = append(names, []Operand{name(text)})
	}
	for _, d := range image.Faults {
		faults = append(faults, []Operand{r.message(d)})
	}
	r.table(r.constructors, constructors)
	r.table(r.names, names)
	r.table(r.faults, faults)
	r.quad(r.longest, int64(longest))
}

// emitStuckTexts gives each operation a message with a hole for the
// constant that it cannot work on. A typed program needs none.
func (r *runtime) emitStuckTexts(program *core.Program, image *store.Image) {
	texts := func(address int) Label {
		d, _ := errors.AsType[*diag.Diagnostic](image.Stuck(address, value.Head{Kind: value.Constant, Name: sys.Hole}))
		return r.message(d)
	}
	var rows [][]Operand
	if program.Untyped {
		for c := range image.Cells() {
			if opcode.ADD <= c.Opcode && c.Opcode < opcode.APP {
				rows = append(rows, []Operand{r.prog.Plus(c.Address), texts(c.Address)})
			}
		}
	}
	r.table(r.stuckTexts, append(rows, []Operand{Imm(0), texts(-1)}))
}

func (r *runtime) table(l Label, rows [][]Operand) {
	r.Place(l)
	for _, row := range rows {
		r.Long(row...)
	}
}

func shapeOf(con *value.Constructor) Imm {
	switch {
	case con == value.Cons:
		return listCons
	case con == value.Nil:
		return listNil
	case con.IsTuple():
		return tuple
	}
	return named
}

// emitImage lays the image out like Figure 4.7: a line for each opcode and each field.
func (r *runtime) emitImage(program *core.Program, image *store.Image) {
	r.quad(r.progSize, int64(len(image.Bytes)))
	r.routine(r.prog, "The image of the program.")
	defs := program.Defs
	for c := range image.Cells() {
		if len(defs) > 0 && image.Starts[defs[0].Index] == c.Address {
			r.introduce(defs[0])
			defs = defs[1:]
		}
		r.Bytes(byte(c.Opcode))
		if r.Listed() {
			r.Remark(fmt.Sprintf("%d: %v %s", c.Address, c.Opcode, c.Note))
		}
		for _, field := range c.Fields {
			switch {
			case field.Width == 1:
				r.Bytes(byte(field.Value))
			case field.IsAddress:
				r.Long(r.prog.Plus(field.Value))
			default:
				r.Long(Imm(field.Value))
			}
		}
	}
}

// introduce shows the source of a definition above its cells.
func (r *runtime) introduce(def *core.Def) {
	switch {
	case !r.Listed():
	case def.Span.File == nil:
		r.Comment(def.Name)
	default:
		r.Comment(def.Span.String() + ": " + def.Span.Text())
	}
}
