package pcmc_test

import (
	"context"
	"fmt"

	"pcflab/amachine"
	"pcflab/amachine/pcmc"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
)

// A function of two arguments takes one.
func ExampleLoad() {
	programs, _ := pcf.Load(source.NewFile("example.pcf", `(λx y. x) A`), true).Programs()
	meter := budget.NewMeter(context.Background(), budget.Limits{})
	trace, _ := amachine.Record(pcmc.Load, translate.Lower(programs[0]), meter, 100)
	for _, frame := range trace.Frames {
		fmt.Println(frame.State.Parts[0].Items[0])
	}
	// Output:
	// ⟨L¹(0), ()⟩ A
	// ⟨L⁰(⟨0, (A)⟩), ()⟩
	// ⟨L⁰(A), ()⟩
}
