package strong_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/strong"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// Two to the power of two.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `let two f x = f (f x); two two`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.RecordNormalize(strong.Load, translate.Lower(programs[0]), meter, 100)
	fmt.Println(trace.Value)
	// Output: λx. λx_1. x (x (x (x x_1)))
}
