package lockstep

import (
	"pcflab/amachine/internal/multi"
	"pcflab/amachine/internal/timcode"
)

// A timState is a TIM state as a value: ⟨I, f, A, F⟩, where F is what f and A can reach.
type timState struct {
	code  *timcode.Instr
	frame *timcode.Frame
	stack []timcode.Closure // the top first
}

// toCMC is the translation 𝒞 of section 3.1, with its helper τ. It translates each frame
// and each entry of the script once, so what TIM shares stays shared.
type toCMC struct {
	entries map[*timcode.Entry]*multi.Entry
	frames  map[*timcode.Frame]*multi.Frame
	todo    []func() // fills the entries and frames that have been met, instead of recursion
}

func newToCMC() *toCMC {
	return &toCMC{entries: map[*timcode.Entry]*multi.Entry{}, frames: map[*timcode.Frame]*multi.Frame{}}
}

// state is t.1: 𝒞⟨I, f, [x₀, …], F⟩ = ⟨τI, τf⟩ τx₀ …
func (t *toCMC) state(s timState) multi.Expr {
	args := make([]multi.Expr, len(s.stack))
	for i, closure := range s.stack {
		args[i] = t.closure(closure)
	}
	head := t.closure(timcode.Closure{Code: s.code, Frame: s.frame})
	drain(&t.todo)
	return multi.Apply(head, args)
}

// script translates each entry of a TIM script.
func (t *toCMC) script(script []*timcode.Entry) []*multi.Entry {
	entries := make([]*multi.Entry, len(script))
	for i, entry := range script {
		entries[i] = t.entry(entry)
	}
	drain(&t.todo)
	return entries
}

// closure is t.2: τ⟨c, f⟩ = ⟨τc, τf⟩. A combinator or a constant with no frame stands bare.
func (t *toCMC) closure(c timcode.Closure) multi.Expr {
	switch {
	case c.Entry != nil && !c.Entry.Label:
		return t.entry(c.Entry)
	case c.Entry != nil:
		return &multi.Closure{Code: t.entry(c.Entry), Frame: t.frame(c.Frame)}
	case c.Code.Op == timcode.EnterConstant && c.Frame == nil:
		return multi.Const{Constant: c.Code.Constant}
	}
	frame := t.frame(c.Frame)
	return &multi.Closure{Code: t.code(c.Code, frame.Size()), Frame: frame}
}

// code is τ on code that runs in a frame of k closures, where arg m is the variable k − m.
func (t *toCMC) code(in *timcode.Instr, k int) multi.Expr {
	if in.Op == timcode.Take { // t.3: τ[Take n; I] = Lⁿ⁻¹(τI)
		return &multi.Abs{Arity: in.N, Body: t.code(in.Next, in.N)}
	}
	var pushed []*timcode.Instr
	for ; in.Next != nil; in = in.Next {
		pushed = append(pushed, in)
	}
	args := make([]multi.Expr, len(pushed))
	for i, push := range pushed { // τ[Push x; I] = τI x
		args[len(args)-1-i] = t.operand(push, k)
	}
	return multi.Apply(t.operand(in, k), args)
}

func (t *toCMC) operand(in *timcode.Instr, k int) multi.Expr {
	switch in.Op {
	case timcode.PushArg, timcode.EnterArg: // t.4 and t.7
		return multi.Var(k - in.N)
	case timcode.PushLabel, timcode.PushCombinator, timcode.EnterCombinator: // t.5, t.6 and t.8
		return t.entry(in.Entry)
	}
	return multi.Const{Constant: in.Constant}
}

func (t *toCMC) entry(e *timcode.Entry) *multi.Entry {
	if t.entries[e] == nil {
		entry := &multi.Entry{Name: e.Name, Label: e.Label, Size: e.Size}
		t.entries[e] = entry
		t.todo = append(t.todo, func() {
			if entry.Code = t.code(e.Code, e.Size); !e.Label {
				entry.Code = &multi.Closure{Code: entry.Code}
			}
		})
	}
	return t.entries[e]
}

func (t *toCMC) frame(f *timcode.Frame) *multi.Frame {
	if f != nil && t.frames[f] == nil {
		frame := &multi.Frame{Items: make([]multi.Expr, len(f.Slots))}
		t.frames[f] = frame
		t.todo = append(t.todo, func() {
			for i, slot := range f.Slots {
				frame.Items[i] = t.closure(slot)
			}
		})
	}
	return t.frames[f]
}

// drain runs tasks, and those that they add, until none is left.
func drain(todo *[]func()) {
	for len(*todo) > 0 {
		last := len(*todo) - 1
		task := (*todo)[last]
		*todo = (*todo)[:last]
		task()
	}
}
