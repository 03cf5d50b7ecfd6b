package krivine_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/krivine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// Push the argument, bind it, look it up.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx. x) A`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(krivine.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames[1:] {
		fmt.Print(frame.Rule.Name, "; ")
	}
	fmt.Println(trace.Value)
	// Output: rule 5; rule 4; rule 3; A
}
