package lift_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/lazycam"
	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/translate/lift"
)

func ExampleProgram() {
	const text = `main :: Int = (λk. (rec loop. λn. if n = 0 then k else loop (n - 1)) 3) 7;`
	programs, _ := pcf.Load(source.NewFile("example.pcf", text), false).Programs()
	lifted, _ := lift.Program(translate.Lower(programs[0]))
	fmt.Print(lifted)
	// Output:
	// main = c1 7
	// c1 = λk. loop k 3
	// loop = λk. λn. if n = 0 then k else loop k (n - 1)
}

// The lazy CAM does no lifting of its own, and runs every kind of term.
func TestLiftingKeepsTheValue(t *testing.T) {
	enginetest.Conform(t, func(ctx context.Context, p *core.Program, limits budget.Limits) (string, error) {
		lifted, err := lift.Program(p)
		if err != nil {
			return "", err
		}
		result, err := amachine.Run(lazycam.Load, lifted, budget.NewMeter(ctx, limits))
		return result.Value, err
	}, enginetest.Options{Seeds: 50})
}

func TestTheResultIsAScriptOfSupercombinators(t *testing.T) {
	for seed := range uint64(100) {
		lifted, err := lift.Program(enginetest.Core(t, randprog.Program(seed, randprog.Options{Lazy: true}), false))
		if err != nil {
			t.Fatal(err)
		}
		names := map[string]bool{}
		for i, def := range lifted.Defs {
			body, bound := def.Body, map[*core.Binder]bool{}
			for lam, ok := body.(*core.Lam); ok; lam, ok = body.(*core.Lam) {
				body, bound[lam.Param] = lam.Body, true
			}
			if names[def.Name] || def.Index != i || !isFlat(body, bound) {
				t.Fatalf("seed %d: %s is no supercombinator, or is out of place, in\n%s", seed, def.Name, lifted)
			}
			names[def.Name] = true
		}
	}
}

func isFlat(e core.Expr, bound map[*core.Binder]bool) bool {
	switch e := e.(type) {
	case *core.Lam, *core.Rec, *core.Let:
		return false
	case *core.Var:
		return bound[e.Binder]
	case *core.Case:
		for _, alt := range e.Alts {
			for _, field := range alt.Fields {
				bound[field] = true
			}
		}
	}
	for _, child := range core.Children(e) {
		if !isFlat(child, bound) {
			return false
		}
	}
	return true
}

func TestNewNamesHideNothing(t *testing.T) {
	lifted, _ := lift.Program(enginetest.Core(t, `let c1 = 1; c2 (λx. c1) (rec c1. c1)`, true))
	if got, want := lifted.String(), "c1 = 1\nmain = c2 c3 c11\nc3 = λx. c1\nc11 = c11\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestQuadraticGrowthIsRefused(t *testing.T) {
	var lets, sum strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&lets, "let x%d = 1 in ", i)
		fmt.Fprintf(&sum, "x%d + ", i)
	}
	_, err := lift.Program(enginetest.Core(t, lets.String()+sum.String()+"0", true))
	if diag.ExitStatus(err) != diag.ExitLimit {
		t.Errorf("got %v", err)
	}
}
