package fault_test

import (
	"fmt"

	"pcflab/pcf/fault"
	"pcflab/pcf/source"
)

func ExampleSides() {
	err := fault.AssertFailed(source.Span{}, "[1, 2]", "[2, 1]")
	fmt.Println(fault.Sides(err))
	// Output: [1, 2] [2, 1] true
}
