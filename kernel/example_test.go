package kernel_test

import (
	"context"
	"fmt"
	"strings"

	"pcflab/kernel"
	"pcflab/pcf/source"
)

func Example() {
	session := kernel.NewSession(kernel.Options{})
	for _, code := range []string{"let twice f x = f (f x);", "twice (λn. n * n) 3", "%ski --scheme turner twice"} {
		outputs, _ := session.Execute(context.Background(), kernel.Cell{Code: code})
		for _, output := range outputs {
			fmt.Println(strings.TrimSpace(output.Text))
		}
	}
	// Output:
	// twice :: (a -> a) -> a -> a
	// 81 :: Int
	// twice = S B I
}

func ExampleSplit() {
	for _, part := range kernel.Split(source.NewFile("cell", "let n = 7\n  % 4;\n%tree --scheme turner n + 1")) {
		fmt.Printf("%s %q %q\n", part.Span, part.Command, part.Term.Text())
	}
	// Output:
	// cell:1:1 "" ""
	// cell:3:1 "tree" "n + 1"
}
