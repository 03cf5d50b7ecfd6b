package mixedcam_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/mixedcam"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// Only the lazy variable needs unfreezing.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `λ!x. λy. x + y`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(mixedcam.Load, translate.Lower(programs[0]), meter, 100)
	for _, line := range trace.Listing {
		fmt.Println(line)
	}
	// Output:
	// main ↦ cur_s(cur_l(push; fst; snd; swap; snd; unfreeze; cons; +))
}
