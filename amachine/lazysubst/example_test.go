package lazysubst_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/lazysubst"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// The substitution moves one node at a time.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx. F x) A`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.RecordNormalize(lazysubst.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames {
		fmt.Println(frame.State.Parts[0].Items[0])
	}
	// Output:
	// (λx. F x) A
	// [A/x](F x)
	// ([A/x]F) ([A/x]x)
	// F ([A/x]x)
	// F A
}
