package amachine_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate"
	"pcflab/translate/core"
)

// A chooser is a whole machine for a tiny language: names, integers, data, and `if` on a
// literal. Its state is one term.
type chooser struct{ term core.Expr }

func (c *chooser) Enter(thunk value.Thunk) {
	if def, ok := thunk.(*core.Def); ok {
		thunk = def.Body
	}
	c.term = thunk.(core.Expr)
}

func (c *chooser) Step() (*amachine.Rule, error) {
	switch term := c.term.(type) {
	case *core.Int, *core.Con:
		return nil, nil
	case *core.Global:
		c.term = term.Def.Body
		return &amachine.Rule{Name: "name", Says: "Replace a name by its definition."}, nil
	case *core.If:
		if condition, ok := term.Cond.(*core.Bool); ok {
			if c.term = term.Else; condition.Value {
				c.term = term.Then
			}
			return &amachine.Rule{Name: "if", Says: "Take one branch."}, nil
		}
	}
	return nil, fmt.Errorf("no rule for %s", core.Print(c.term))
}

func (c *chooser) Head() value.Head {
	con, ok := c.term.(*core.Con)
	if !ok {
		return value.OfInt(c.term.(*core.Int).Value)
	}
	head := value.Head{Kind: value.Data, Con: con.Con}
	for _, field := range con.Args {
		head.Fields = append(head.Fields, field)
	}
	return head
}

func (c *chooser) State() amachine.State {
	return amachine.State{Parts: []amachine.Part{{Name: "Term", Items: []string{core.Print(c.term)}}}}
}

func (c *chooser) Stats() amachine.Stats { return amachine.Stats{} }

func ExampleMachine() {
	const text = "let one = 1; main :: (Int, Int) = if True then (one, 2) else (3, 4);"
	programs, _ := pcf.Load(source.NewFile("a.pcf", text), false).Programs()
	load := func(*core.Program, *budget.Meter) (amachine.Machine, error) { return &chooser{}, nil }
	trace, _ := amachine.Record(load, translate.Lower(programs[0]), budget.NewMeter(context.Background(), budget.Limits{}), 100)
	for _, frame := range trace.Frames {
		fmt.Println(frame.Rule.Says, frame.State.Parts[0].Items)
	}
	fmt.Println(trace.Value)
	// Output:
	// Start on main. [if True then (one, 2) else (3, 4)]
	// Take one branch. [(one, 2)]
	// Start on the next part of the value, to print it. [one]
	// Replace a name by its definition. [1]
	// Start on the next part of the value, to print it. [2]
	// (1, 2)
}
