package lazycam_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/lazycam"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// An argument that is not used is never evaluated.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx. 1) (1 / 0)`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(lazycam.Load, translate.Lower(programs[0]), meter, 100)
	fmt.Println(trace.Value)
	// Output: 1
}
