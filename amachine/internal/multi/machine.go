package multi

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/delta"
	"pcflab/amachine/internal/notation"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// RuleScript is the look-up of a name, to which the papers give no number.
var RuleScript = &amachine.Rule{Name: "script", Says: "A name has reached the left: take its code from the script."}

// A Machine holds the expression Focus x₀ … xₙ, where Focus is no application and the
// arguments are on Stack. The package that embeds it brings the laws.
type Machine struct {
	Focus     Expr
	Stack     delta.Stack[Expr]
	Last      *amachine.Rule
	Allocated int64 // closures and frames

	script *Script
	number func(position, arity int) Var
}

// Load compiles a program into m.
func (m *Machine) Load(program *core.Program, scheme Scheme) (err error) {
	m.Stack, m.number = delta.NewStack[Expr](m), scheme.Number
	m.script, err = Compile(program, scheme)
	return err
}

// Registers lets the lockstep view see the expression.
func (m *Machine) Registers() *Machine { return m }

// Put replaces the focus by e. Taking an application apart is no rewriting, so no step.
func (m *Machine) Put(e Expr) {
	for app, ok := e.(*App); ok; app, ok = e.(*App) {
		for i := len(app.Args) - 1; i >= 0; i-- {
			m.Stack.Push(app.Args[i])
		}
		e = app.Fun
	}
	m.Focus = e
}

// Builtin is the step for a focus that is a constant, or a function with too few arguments.
func (m *Machine) Builtin() (*amachine.Rule, error) {
	k, _ := m.Focus.(Const)
	next, rule, err := m.Stack.Step(k.Constant, m.Focus)
	if rule != nil && err == nil {
		m.Put(next)
	}
	return rule, err
}

// Constant is a constant as an expression.
func (m *Machine) Constant(k *delta.Constant) Expr { return Const{k} }

// Applied is ⟨f x₁ … xₙ, (fun, args…)⟩, with variables for f and each x. An application
// in a frame would do, but this is what TIM can hold too.
func (m *Machine) Applied(fun Expr, args []Expr) Expr {
	size := 1 + len(args)
	code := &App{Fun: m.number(0, size)}
	for i := range args {
		code.Args = append(code.Args, m.number(1+i, size))
	}
	m.Allocated += 2
	return &Closure{code, &Frame{Items: append([]Expr{fun}, args...)}}
}

// Enter starts on a definition, or on an expression.
func (m *Machine) Enter(thunk value.Thunk) {
	m.Stack.Reset()
	if def, ok := thunk.(*core.Def); ok {
		thunk = m.script.Defs[def.Index].Code
	}
	m.Put(thunk.(Expr))
}

// Head is the value of the final expression.
func (m *Machine) Head() value.Head {
	k, _ := m.Focus.(Const)
	return m.Stack.Head(k.Constant)
}

// Stats counts closures and frames.
func (m *Machine) Stats() amachine.Stats {
	return amachine.Stats{Allocated: m.Allocated, MaxStack: m.Stack.Deepest()}
}

// Expression is the expression that is being rewritten, with at most most of its arguments.
func (m *Machine) Expression(most int) Expr {
	return Apply(m.Focus, m.Stack.Top(min(m.Stack.Len(), most)))
}

// State is the expression and, if the program has built-in functions, those that wait for it.
func (m *Machine) State() amachine.State {
	parts := []amachine.Part{notation.Register("Expression", m.Expression(delta.MaxShown).Write)}
	if m.script.Waits {
		parts = append(parts, m.Stack.Dump("Dump", hole{}, func(fun Expr, args []Expr) notation.Doc { return Apply(fun, args).Write }))
	}
	return amachine.State{Parts: parts, Says: m.Stack.Says(m.Last)}
}

// Listing is the script.
func (m *Machine) Listing() []string { return Listing(m.script.Entries) }

// Listing writes each entry with its code.
func Listing(entries []*Entry) []string {
	return notation.Listing(len(entries), func(i int) (string, notation.Doc) { return entries[i].Name, entries[i].Code.Write })
}
