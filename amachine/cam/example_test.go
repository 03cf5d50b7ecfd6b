package cam_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/cam"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// The run of the paper's example.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx. x) (λx. x)`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(cam.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames[1:] {
		fmt.Print(frame.Rule.Name, "; ")
	}
	fmt.Println(trace.Value)
	// Output: push; cur; swap; cur; cons; app; snd; <function>
}
