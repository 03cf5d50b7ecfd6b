package graph_test

import (
	"context"
	"fmt"

	"pcflab/amachine/graph"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate/ski"
)

func ExampleRecord() {
	program, _ := ski.Parse(source.NewFile("square.ski", "W MULT (ADD 1 2)").Span())
	recording, _ := graph.Record(context.Background(), program, budget.Limits{}, 100, 100)
	fmt.Print(recording)
	// Output:
	// 0            main = W MULT (ADD 1 2)
	// 1  W         main = MULT @6 @6
	//              @6 = ADD 1 2
	// 2  ADD       main = MULT 3 3
	// 3  MULT      main = 9
	// value        9
}
