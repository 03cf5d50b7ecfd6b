package stepper_test

import (
	"context"
	"fmt"

	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/stepper"
)

func ExampleRun() {
	const text = "main :: Int = (λx. x * x) (1 + 2);"
	programs, _ := pcf.Load(source.NewFile("a.pcf", text), false).Programs()
	trace, _ := stepper.Run(context.Background(), programs[0].Main.Body, stepper.ByValue, 100)
	for _, step := range trace.Steps {
		fmt.Printf("%s: %s\n", step.Rule, step.After.Text)
	}
	// Output:
	// Addition: (λx. x * x) 3
	// Application: 3 * 3
	// Multiplication: 9
}
