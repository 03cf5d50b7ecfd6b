package sys

import (
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	. "pcflab/x86gen/internal/asm" //nolint:staticcheck // assembly reads best with bare register names
)

// NoMemory is what a program reports when the system refuses it memory within its limit.
func NoMemory() *diag.Diagnostic {
	return diag.Limitf("no-memory", source.Span{}, "the system has no more memory to give")
}

// Hole stands in a message for the text that [Layer.Report] is given. A quoted line never holds it.
const Hole = "\x00"

// A message starts with its exit status, and with 1 if it has a place of its own.
const messageStatus, messagePlaced, messageTexts = 0, 4, 8

// Message stores an error at l, for [Layer.Report]. Its texts are the heading before
// and after its Hole, and the lines that follow the quoted source.
func Message(a *Assembler, l Label, d *diag.Diagnostic) {
	bare, placed := *d, Imm(0)
	bare.Details, bare.Hints = nil, nil
	if d.Span.File != nil {
		placed = 1
	}
	heading := bare.Error()
	before, after, _ := strings.Cut(heading, Hole)
	a.Place(l)
	a.Long(Imm(diag.ExitStatus(d)), placed)
	Texts(a, before, after, strings.TrimPrefix(d.Error(), heading)+"\n")
}

// Where stores a place at l, for [Layer.Assert]: what it adds before and after the heading of a message.
func Where(a *Assembler, l Label, at source.Span) {
	d := diag.Diagnostic{Message: Hole}
	heading := d.Error()
	d.Span = at
	before, after, _ := strings.Cut(d.Error(), heading)
	a.Place(l)
	Texts(a, before, after)
}

// Texts stores each text as its length, in four bytes, and then its bytes.
func Texts(a *Assembler, texts ...string) {
	for _, text := range texts {
		a.Long(Imm(len(text)))
		a.Ascii(text)
	}
}

func (l *Layer) reporting(a *Assembler) {
	l.Assert = a.Variable("running_assert", 8)
	nowhere := a.Variable("no_place", 8)
	l.Say = routine(a, "sys_say", "Print the text at rsi. rax is the address after it.", []Reg{RDX, RSI}, func() {
		a.Mov(EDX, At(RSI, 0))
		a.Add(RSI, Imm(4))
		a.Call(l.Print)
		a.Lea(RAX, At(RSI, 0).Index(RDX, 1))
	})
	const message, place = RCX, RBX
	next := func(texts Reg) {
		a.Mov(RSI, texts)
		a.Call(l.Say)
		a.Mov(texts, RAX)
	}
	const purpose = "Report the message at rdi, with the rdx bytes at rsi in its hole. rax is its exit status."
	l.Report = routine(a, "sys_report", purpose, []Reg{message, place, RSI}, func() {
		a.Call(l.ToStderr)
		a.Comment("A message with no place of its own takes that of the running assert.")
		a.Mov(EAX, nowhere)
		a.Mov(place, Var(l.Assert))
		a.Test(place, place)
		a.Cmov(Z, place, RAX)
		a.Cmp(At(RDI, messagePlaced).D(), Imm(0))
		a.Cmov(NE, place, RAX)
		a.Lea(message, At(RDI, messageTexts))
		a.Push(RSI)
		next(place)
		next(message)
		a.Pop(RSI)
		a.Call(l.Print)
		next(message)
		next(place)
		next(message)
		a.Mov(EAX, At(RDI, messageStatus))
	})
}
