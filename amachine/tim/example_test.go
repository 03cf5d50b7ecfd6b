package tim_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/tim"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// The code of a small script.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `let flip f x y = f y x; flip F`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(tim.Load, translate.Lower(programs[0]), meter, 100)
	for _, line := range trace.Listing {
		fmt.Println(line)
	}
	// Output:
	// flip ↦ [Take 3; Push arg 2; Push arg 3; Enter arg 1]
	// main ↦ [Push constant F; Enter combinator flip]
}
