package multisubst_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/multisubst"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// Two arguments make one substitution.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx y. y) A B`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.RecordNormalize(multisubst.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames {
		fmt.Println(frame.State.Parts[0].Items[0])
	}
	// Output:
	// (λx. λy. y) A B
	// [A/x, B/y]y
	// B
}
