// Package tim is Fairbairn and Wray's Three Instruction Machine, as Lins, Thompson and
// Peyton Jones give it in "On the Equivalence Between CMC and TIM". It passes arguments by name.
//
// A state is ⟨code, current frame, argument stack, frames⟩. The code is a flat list: maybe
// a Take, some Pushes, and one Enter. A frame holds the arguments of one call; the current
// one gives the code its variables. Each item of a frame or of the stack is a closure
// ⟨c, f⟩: the name of some code in the script, and the frame to run it in.
//
// Programs are lambda lifted first. We add the constants and dump of amachine/internal/delta.
package tim

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/timcode"
	"pcflab/pcf/budget"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

var (
	lawS1 = &amachine.Rule{Name: "s.1", Says: "Take: move the arguments from the stack to a new frame, which becomes the current one.", Call: true}
	lawS2 = &amachine.Rule{Name: "s.2", Says: "Push arg: copy a closure from the current frame to the stack."}
	lawS3 = &amachine.Rule{Name: "s.3", Says: "Push label: put an argument off, as its code with the current frame."}
	lawS4 = &amachine.Rule{Name: "s.4", Says: "Push combinator: push its name, which needs no frame."}
	lawS5 = &amachine.Rule{Name: "s.5", Says: "Enter arg: go on with the code and the frame of a closure in the current frame."}
	lawS6 = &amachine.Rule{Name: "s.6", Says: "Enter combinator: go on with its code from the script, and no frame."}

	rulePushConstant = &amachine.Rule{Name: "push (added)", Says: "Push constant: it is its own closure."}
)

type machine struct {
	state   timcode.Registers
	hasDump bool
	last    *amachine.Rule
	frames  int64
}

// Load compiles a program by rules C.1 to C.8. It is an [amachine.Loader].
func Load(program *core.Program, _ *budget.Meter) (amachine.Machine, error) {
	source, constants, err := delta.Script(program)
	if err != nil {
		return nil, err
	}
	m := &machine{hasDump: constants.Waits()}
	m.state = timcode.Registers{Script: compile(source, constants), Stack: delta.NewStack[timcode.Closure](m)}
	return m, nil
}

func (m *machine) Step() (rule *amachine.Rule, err error) {
	m.last, err = m.step()
	return m.last, err
}

func (m *machine) step() (*amachine.Rule, error) {
	s := &m.state
	switch in := s.Code; in.Op {
	case timcode.Take: // s.1: ⟨[Take n; I], f₀, a₁ : … : aₙ : A, F⟩ ⇒ ⟨I, f, A, F[f ↦ (a₁, …, aₙ)]⟩
		if s.Stack.Len() < in.N {
			return m.builtin(nil)
		}
		s.Code, s.Frame = in.Next, m.newFrame(s.Stack.Take(in.N))
		return lawS1, nil
	case timcode.PushArg: // s.2: ⟨[Push arg n; I], f, A, F⟩ ⇒ ⟨I, f, aₙ : A, F⟩
		m.push(s.Frame.Slots[in.N-1])
		return lawS2, nil
	case timcode.PushLabel: // s.3: ⟨[Push label l; I], f, A, F⟩ ⇒ ⟨I, f, ⟨l, f⟩ : A, F⟩
		m.push(timcode.Named(in.Entry, s.Frame))
		return lawS3, nil
	case timcode.PushCombinator: // s.4: ⟨[Push combinator c; I], f, A, F⟩ ⇒ ⟨I, f, ⟨c, ()⟩ : A, F⟩
		m.push(timcode.Named(in.Entry, nil))
		return lawS4, nil
	case timcode.EnterArg: // s.5: ⟨[Enter arg n], f, A, F⟩ ⇒ ⟨cᵣ, f′, A, F⟩, where aₙ is ⟨c, f′⟩
		m.enter(s.Frame.Slots[in.N-1])
		return lawS5, nil
	case timcode.EnterCombinator: // s.6: ⟨[Enter combinator c], f, A, F⟩ ⇒ ⟨cᵣ, (), A, F⟩
		m.enter(timcode.Named(in.Entry, nil))
		return lawS6, nil
	case timcode.PushConstant:
		m.push(timcode.Literal(in.Constant))
		return rulePushConstant, nil
	default: // Enter constant
		return m.builtin(in.Constant)
	}
}

func (m *machine) push(c timcode.Closure) {
	m.state.Stack.Push(c)
	m.state.Code = m.state.Code.Next
}

func (m *machine) enter(c timcode.Closure) { m.state.Code, m.state.Frame = c.Code, c.Frame }

func (m *machine) newFrame(slots []timcode.Closure) *timcode.Frame {
	m.frames++
	return &timcode.Frame{Number: m.frames, Slots: slots}
}

// builtin is the step for Enter constant, and for a Take that finds too few arguments.
// Neither needs the current frame.
func (m *machine) builtin(k *delta.Constant) (*amachine.Rule, error) {
	next, rule, err := m.state.Stack.Step(k, timcode.Closure{Code: m.state.Code})
	if rule != nil && err == nil {
		m.enter(next)
	}
	return rule, err
}

func (m *machine) Constant(k *delta.Constant) timcode.Closure { return timcode.Literal(k) }

// Applied puts a function and its arguments in a frame, with code that pushes them back.
func (m *machine) Applied(fun timcode.Closure, args []timcode.Closure) timcode.Closure {
	code := &timcode.Instr{Op: timcode.EnterArg, N: 1}
	for i := range args {
		code = &timcode.Instr{Op: timcode.PushArg, N: 2 + i, Next: code}
	}
	return timcode.Closure{Code: code, Frame: m.newFrame(append([]timcode.Closure{fun}, args...))}
}

func (m *machine) Enter(thunk value.Thunk) {
	m.state.Stack.Reset()
	if def, ok := thunk.(*core.Def); ok {
		thunk = timcode.Named(m.state.Script[def.Index], nil)
	}
	m.enter(thunk.(timcode.Closure))
}

func (m *machine) Head() value.Head { return m.state.Stack.Head(m.state.Code.Constant) }

func (m *machine) Stats() amachine.Stats {
	return amachine.Stats{Allocated: m.frames, MaxStack: m.state.Stack.Deepest()}
}

// Registers lets the lockstep view see the state.
func (m *machine) Registers() *timcode.Registers { return &m.state }
