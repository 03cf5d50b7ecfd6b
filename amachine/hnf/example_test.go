package hnf_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/hnf"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// An argument with no normal form does no harm if it is dropped.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `λz. (λx y. y) ((λx. x x) (λx. x x)) z`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.RecordNormalize(hnf.Load, translate.Lower(programs[0]), meter, 100)
	fmt.Println(trace.Value)
	// Output: λz. z
}
