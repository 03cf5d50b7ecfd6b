package cmc_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/cmc"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// One law binds both arguments.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx y. x) A B`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(cmc.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames {
		fmt.Println(frame.State.Parts[0].Items[0])
	}
	// Output:
	// ⟨L¹(1), ()⟩ A B
	// ⟨1, (A, B)⟩
	// A
}
