package lockstep_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/lockstep"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// Each law of CMC, with what TIM does meanwhile.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `let i x = x; i i`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(lockstep.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames[1:] {
		fmt.Print(frame.Rule.Name, "; ")
	}
	fmt.Println(trace.Value)
	// Output: M*.2 ∥ s.4; M*.4; script ∥ s.6; M*.3 ∥ s.1; M*.1 ∥ s.5; M*.4; script; <function>
}
