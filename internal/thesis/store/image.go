// Package store is how the thesis machine keeps a program and its heap as bytes (section 4.1),
// for the machine in Go and for the one in x86 code.
package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"strings"

	. "pcflab/internal/thesis/opcode" //nolint:staticcheck // the opcodes keep the thesis's bare names
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

// An Image is a program as the machine stores it (section 4.1).
type Image struct {
	Bytes  []byte
	Starts []int // the address of each definition, by its Index

	// What the fields of our opcodes refer to. A program of the thesis has none.
	Constructors []*value.Constructor
	Names        []string
	Faults       []*diag.Diagnostic

	defs       []*ski.Def
	operations map[int]ski.Term // those that can get stuck, by address
}

// NewImage translates a program to combinators, by the rules of the thesis, and stores them.
func NewImage(ctx context.Context, program *core.Program) (*Image, error) {
	translated, err := ski.Translate(ctx, program, ski.Thesis)
	if err != nil {
		return nil, err
	}
	return ImageOf(translated)
}

// ImageOf stores a program that is combinators already.
func ImageOf(program *ski.Program) (*Image, error) {
	s := storer{
		Image:        &Image{defs: program.Defs, operations: map[int]ski.Term{}},
		jumps:        map[*ski.Def][]int{},
		constructors: map[*value.Constructor]int{},
		names:        map[string]int{},
	}
	for _, def := range program.Defs {
		s.Starts = append(s.Starts, len(s.Bytes))
		s.store(def.Body)
	}
	for i, def := range program.Defs {
		for _, jump := range s.jumps[def] {
			s.set(jump+1, s.Starts[i])
		}
	}
	return s.Image, s.err
}

// String is the image as decimal bytes, with a space between them.
func (im *Image) String() string { return strings.Trim(fmt.Sprintf("%d", im.Bytes), "[]") }

// Stuck is the error of an untyped program in which the cell at an address is on
// top of the stack and cannot go on. Either it is an operation that cannot work on
// the given constant, or it is that constant, and has an argument.
func (im *Image) Stuck(address int, constant value.Head) error {
	if operation := im.operations[address]; operation != nil {
		return ski.Mismatch(operation, constant)
	}
	return fault.Stuck(source.Span{}, "`%s` is not a function", constant)
}

type storer struct {
	*Image
	jumps        map[*ski.Def][]int // the JMP cells that lead to each definition
	constructors map[*value.Constructor]int
	names        map[string]int
	err          error
}

var combinators = [...]Opcode{ski.S: S, ski.K: K, ski.I: I, ski.Y: Y, ski.Strict: STRICT}

// store appends a term, depth first and left to right (section 4.1.2).
func (s *storer) store(term ski.Term) {
	address := len(s.Bytes)
	switch t := term.(type) {
	case ski.Bool:
		s.Bytes = append(s.Bytes, byte(BOOL), flag(bool(t)))
	case ski.Int:
		s.cell(INT, int(t))
	case *ski.App:
		s.cell(APP, address+9, 0)
		s.store(t.Fun)
		s.set(address+5, len(s.Bytes))
		s.store(t.Arg)
	case *ski.Def:
		s.cell(JMP, 0)
		s.jumps[t] = append(s.jumps[t], address)
	case ski.Comb:
		if int(t) >= len(combinators) {
			s.refuse(t)
			return
		}
		s.cell(combinators[t])
	case *ski.If:
		s.operations[address] = t
		s.cell(COND)
	case *ski.Prim:
		s.operations[address] = t
		if op := OpcodeOf(t.Op); op == DIV || op == MOD {
			s.failing(op, fault.DivisionByZero(t.Span))
		} else {
			s.cell(op)
		}
	default:
		s.storeExtension(term)
	}
}

func (s *storer) storeExtension(term ski.Term) {
	switch t := term.(type) {
	case ski.Const:
		s.cell(NAME, intern(s.names, &s.Names, string(t)))
	case ski.Con:
		op := PACK
		if t.Arity == 0 {
			op = DATA
		}
		s.cell(op, intern(s.constructors, &s.Constructors, t.Constructor))
	case *ski.Case:
		s.operations[len(s.Bytes)] = t
		s.Bytes = append(s.Bytes, byte(CASE), flag(t.Default))
		s.field(len(t.Cons))
		for _, con := range t.Cons {
			s.field(intern(s.constructors, &s.Constructors, con))
		}
	case *ski.Fail:
		s.failing(FAIL, t.Fault())
	default:
		s.refuse(t)
	}
}

// refuse reports a combinator of another scheme, which only a program typed as combinators can hold.
func (s *storer) refuse(atom ski.Term) {
	if s.err == nil {
		s.err = diag.Errorf(ski.CodeSyntax, source.Span{}, "the thesis machine has no opcode for `%s`", atom).
			Hintf("its combinators are S, K, I and Y")
	}
}

func (s *storer) failing(op Opcode, err *diag.Diagnostic) {
	s.cell(op, len(s.Faults))
	s.Faults = append(s.Faults, err)
}

func (s *storer) cell(op Opcode, fields ...int) {
	s.Bytes = append(s.Bytes, byte(op))
	for _, n := range fields {
		s.field(n)
	}
}

func (s *storer) field(n int)        { s.Bytes = binary.BigEndian.AppendUint32(s.Bytes, uint32(n)) }
func (s *storer) set(address, n int) { binary.BigEndian.PutUint32(s.Bytes[address:], uint32(n)) }

// intern is the index of item in table, to which it is added if it is new.
func intern[T comparable](indices map[T]int, table *[]T, item T) int {
	index, ok := indices[item]
	if !ok {
		index = len(*table)
		indices[item], *table = index, append(*table, item)
	}
	return index
}

func flag(b bool) byte {
	if b {
		return 1
	}
	return 0
}
