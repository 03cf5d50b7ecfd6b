package pcmc

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/amachine/internal/multi"
	"pcflab/amachine/internal/notation"
	"pcflab/translate/core"
)

// A redex is a law that can fire somewhere, and the whole expression that it would give.
type redex struct {
	law    string
	result func() multi.Expr
}

// redexes is every place in e where one of the machine's laws applies, from the leftmost-outermost on.
func (m *machine) redexes(e multi.Expr, whole func(multi.Expr) multi.Expr, found *[]redex) {
	here := func(result multi.Expr, law string) {
		*found = append(*found, redex{law, func() multi.Expr { return whole(result) }})
	}
	switch e := e.(type) {
	case *multi.Entry:
		here(e.Code, "script")
	case *multi.Abs:
		m.redexes(e.Body, func(body multi.Expr) multi.Expr { return whole(&multi.Abs{Arity: e.Arity, Body: body}) }, found)
	case *multi.Closure:
		if result, law := m.open(e); law != nil {
			here(result, law.Name)
		}
		m.redexes(e.Code, func(code multi.Expr) multi.Expr { return whole(&multi.Closure{Code: code, Frame: e.Frame}) }, found)
		for i := range e.Frame.Size() {
			m.redexes(e.Frame.Items[i], func(item multi.Expr) multi.Expr {
				frame := &multi.Frame{Items: slices.Clone(e.Frame.Items), Partial: e.Frame.Partial}
				frame.Items[i] = item
				return whole(&multi.Closure{Code: e.Code, Frame: frame})
			}, found)
		}
	case *multi.App:
		if inner, ok := e.Fun.(*multi.App); ok {
			m.redexes(&multi.App{Fun: inner.Fun, Args: slices.Concat(inner.Args, e.Args)}, whole, found)
			return
		}
		code, _ := e.Fun.(*multi.Closure)
		for n := len(e.Args); code != nil && n > 0; n-- { // with all its arguments, or with only the first few
			if function, ok := code.Code.(*multi.Abs); ok && n <= function.Arity && !slices.ContainsFunc(e.Args[:n], isOpen) {
				result, law := m.apply(function, e.Args[:n])
				here(multi.Apply(result, e.Args[n:]), law.Name)
			}
		}
		m.redexes(e.Fun, func(fun multi.Expr) multi.Expr { return whole(&multi.App{Fun: fun, Args: e.Args}) }, found)
		for i := range e.Args {
			m.redexes(e.Args[i], func(arg multi.Expr) multi.Expr { return whole(withArgument(e, i, arg)) }, found)
		}
	}
}

func isOpen(e multi.Expr) bool {
	switch e := e.(type) {
	case multi.Var:
		return true
	case *multi.Closure:
		return isPartial(e)
	case *multi.App:
		return isOpen(e.Fun) || slices.ContainsFunc(e.Args, isOpen)
	}
	return false
}

// normalize rewrites the redex that choose picks until none is left, or gives up.
func (m *machine) normalize(e multi.Expr, choose func(n int) int, used map[string]bool) (normal string, ok bool) {
	const maxSteps, maxRedexes = 400, 60
	for range maxSteps {
		var found []redex
		m.redexes(e, func(e multi.Expr) multi.Expr { return e }, &found)
		if len(found) == 0 {
			normal = notation.RenderIn(10_000, e.Write)
			return normal, !strings.Contains(normal, notation.Ellipsis)
		} else if len(found) > maxRedexes {
			break
		}
		chosen := found[choose(len(found))]
		e, used[chosen.law] = chosen.result(), true
	}
	return "", false
}

// Section 4.1: every sequence of rewritings that ends, ends in the same expression.
func TestAnyOrderReachesTheSameNormalForm(t *testing.T) {
	compared, used := 0, map[string]bool{}
	for seed := range uint64(150) {
		term := machinetest.Term(seed)
		m := machinetest.Machine(Load)(t, term).(*machine)
		start := m.Expression(m.Stack.Len())
		want, ok := m.normalize(start, func(int) int { return 0 }, used)
		random := rand.New(rand.NewPCG(seed, 0))
		for _, choose := range []func(int) int{func(n int) int { return n - 1 }, random.IntN, random.IntN} {
			if got, ended := m.normalize(start, choose, used); ok && ended {
				if compared++; got != want {
					t.Fatalf("%s\nleftmost gives %s\nanother order %s", core.Print(term), want, got)
				}
			}
		}
	}
	if compared < 300 || len(used) != 6 {
		t.Errorf("only %d orders were compared, with the laws %v", compared, used)
	}
}

func withArgument(app *multi.App, i int, arg multi.Expr) *multi.App {
	args := slices.Clone(app.Args)
	args[i] = arg
	return &multi.App{Fun: app.Fun, Args: args}
}
