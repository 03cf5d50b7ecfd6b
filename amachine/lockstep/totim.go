package lockstep

import (
	"pcflab/amachine/internal/multi"
	"pcflab/amachine/internal/timcode"
)

// toTIM is the translation 𝒯 of section 3.3, with its helpers θ and Ψ. Like [toCMC], it
// translates each frame and each entry of the script once.
type toTIM struct {
	entries map[*multi.Entry]*timcode.Entry
	todo    []func()
}

func newToTIM() *toTIM {
	return &toTIM{entries: map[*multi.Entry]*timcode.Entry{}}
}

// state is r.1: 𝒯(⟨e, y⟩ w₀ …) = ⟨θe, θy, [θw₀, …], F⟩.
func (t *toTIM) state(e multi.Expr) timState {
	var s timState
	if app, ok := e.(*multi.App); ok {
		for _, arg := range app.Args {
			s.stack = append(s.stack, t.closure(arg))
		}
		e = app.Fun
	}
	code, frame := multi.Apart(e)
	s.frame = t.frame(frame)
	if label, ok := code.(*multi.Entry); ok && label.Label {
		s.code = t.entry(label).Code
	} else {
		s.code = t.code(code, frame.Size())
	}
	drain(&t.todo)
	return s
}

// argument is θ on an expression that is passed as an argument.
func (t *toTIM) argument(e multi.Expr) timcode.Closure {
	closure := t.closure(e)
	drain(&t.todo)
	return closure
}

func (t *toTIM) closure(e multi.Expr) timcode.Closure {
	for {
		code, frame := multi.Apart(e)
		switch code := code.(type) {
		case multi.Var: // r.6: θ⟨n, y⟩ = θyₙ
			slot := frame.Size() - 1 - int(code)
			if done, ok := frame.Twin.(*timcode.Frame); ok && done.Slots[slot].Code != nil {
				return done.Slots[slot]
			}
			e = frame.Items[slot]
		case multi.Const:
			return timcode.Literal(code.Constant)
		case *multi.Entry: // r.7: θ⟨x, y⟩ = ⟨θx, f⟩, where a combinator drops its frame
			if !code.Label {
				frame = nil
			}
			return timcode.Named(t.entry(code), t.frame(frame))
		default: // r.7
			return timcode.Closure{Code: t.code(code, frame.Size()), Frame: t.frame(frame)}
		}
	}
}

// code is θ on code that runs in a frame of k items, where the variable n is arg k − n.
func (t *toTIM) code(e multi.Expr, k int) *timcode.Instr {
	switch e := e.(type) {
	case *multi.Abs: // r.2: θLⁿ⁻¹(x) = [Take n; θx]
		return &timcode.Instr{Op: timcode.Take, N: e.Arity, Next: t.code(e.Body, e.Arity)}
	case multi.Var: // r.3
		return &timcode.Instr{Op: timcode.EnterArg, N: k - int(e)}
	case *multi.Entry: // r.4
		return &timcode.Instr{Op: timcode.EnterCombinator, Entry: t.entry(e)}
	case *multi.App: // r.5: θ(e₀ e₁ … eₘ) = Ψeₘ; …; Ψe₁; θe₀
		code := t.code(e.Fun, k)
		for _, arg := range e.Args {
			push := t.push(arg, k)
			push.Next, code = code, push
		}
		return code
	}
	return &timcode.Instr{Op: timcode.EnterConstant, Constant: e.(multi.Const).Constant}
}

// push is Ψ.
func (t *toTIM) push(e multi.Expr, k int) *timcode.Instr {
	switch e := e.(type) {
	case multi.Var: // r.8
		return &timcode.Instr{Op: timcode.PushArg, N: k - int(e)}
	case *multi.Entry:
		if e.Label { // r.10
			return &timcode.Instr{Op: timcode.PushLabel, Entry: t.entry(e)}
		}
		return &timcode.Instr{Op: timcode.PushCombinator, Entry: t.entry(e)} // r.9
	}
	return &timcode.Instr{Op: timcode.PushConstant, Constant: e.(multi.Const).Constant}
}

// entry translates an entry of the script. A closure copies its code's address at once,
// so the first instruction is made here, and filled in later.
func (t *toTIM) entry(e *multi.Entry) *timcode.Entry {
	if t.entries[e] == nil {
		entry := &timcode.Entry{Name: e.Name, Label: e.Label, Size: e.Size, Code: &timcode.Instr{}}
		t.entries[e] = entry
		t.todo = append(t.todo, func() {
			code, _ := multi.Apart(e.Code)
			*entry.Code = *t.code(code, e.Size)
		})
	}
	return t.entries[e]
}

func (t *toTIM) frame(f *multi.Frame) *timcode.Frame {
	if f == nil {
		return nil
	}
	frame, done := f.Twin.(*timcode.Frame)
	if !done {
		frame = &timcode.Frame{Slots: make([]timcode.Closure, f.Size())}
		f.Twin = frame
		t.todo = append(t.todo, func() {
			for i, item := range f.Items {
				frame.Slots[i] = t.closure(item)
			}
		})
	}
	return frame
}
