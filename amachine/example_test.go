package amachine_test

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

func ExampleRun() {
	const text = "assert 1 < 2; main :: [Int] = [1 + 1];"
	programs, _ := pcf.Load(source.NewFile("a.pcf", text), false).Programs()
	result, err := amachine.Run(tim.Load, translate.Lower(programs[0]), budget.NewMeter(context.Background(), budget.Limits{}))
	fmt.Println(result.Value, err)
	// Output: [2] <nil>
}
