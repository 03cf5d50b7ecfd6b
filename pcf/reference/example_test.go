package reference_test

import (
	"context"
	"fmt"

	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/reference"
	"pcflab/pcf/source"
)

func ExampleRun() {
	const text = "main :: (Int, Bool) = (6 * 7, (λx. True) (1 / 0));"
	programs, _ := pcf.Load(source.NewFile("a.pcf", text), false).Programs()
	value, _, err := reference.Run(programs[0], budget.NewMeter(context.Background(), budget.Limits{}))
	fmt.Println(value, err)
	// Output: (42, True) <nil>
}
