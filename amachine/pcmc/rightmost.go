package pcmc

import (
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/multi"
)

// reducePartial takes an argument that is a partial application one step towards a
// function, the rightmost redex first. It returns no law for any other argument.
func (m *machine) reducePartial(arg multi.Expr) (multi.Expr, *amachine.Rule) {
	switch arg := arg.(type) {
	case *multi.Closure:
		app, isApp := arg.Code.(*multi.App)
		_, isFunction := arg.Code.(*multi.Abs)
		if isFunction || isApp && arity(app.Fun, arg.Frame) > len(app.Args) {
			return m.uncover(arg)
		}
	case *multi.App:
		if arity(arg.Fun, nil) > len(arg.Args) {
			return m.reduceApplication(arg)
		}
	}
	return arg, nil
}

func (m *machine) reduceApplication(app *multi.App) (multi.Expr, *amachine.Rule) {
	for i := len(app.Args) - 1; i >= 0; i-- {
		if arg, rule := m.reducePartial(app.Args[i]); rule != nil {
			return withArgument(app, i, arg), rule
		}
	}
	if fun, rule := m.uncover(app.Fun); rule != nil {
		return &multi.App{Fun: fun, Args: app.Args}, rule
	}
	return m.apply(app.Fun.(*multi.Closure).Code.(*multi.Abs), app.Args)
}

// maxLookUps is how far arity follows variables and names.
const maxLookUps = 16

// arity is how many arguments ⟨e, frame⟩ takes, if look-ups alone show it to be a function.
// Otherwise it is 0: finding out could mean a computation that never ends.
func arity(e multi.Expr, frame *multi.Frame) int {
	for range maxLookUps {
		switch known := e.(type) {
		case multi.Var:
			e = frame.Items[known]
		case *multi.Entry:
			e = known.Code
		case *multi.Closure:
			e, frame = known.Code, known.Frame
		case *multi.Abs:
			return known.Arity
		default:
			return 0
		}
	}
	return 0
}

func withArgument(app *multi.App, i int, arg multi.Expr) *multi.App {
	args := slices.Clone(app.Args)
	args[i] = arg
	return &multi.App{Fun: app.Fun, Args: args}
}
