package ski_test

import (
	"context"
	"fmt"

	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/ski"
)

func ExampleTranslate() {
	programs, _ := pcf.Load(source.NewFile("square.pcf", "main :: Int = (λn. n * n) 7;"), false).Programs()
	for _, scheme := range ski.Schemes() {
		translated, _ := ski.Translate(context.Background(), translate.Lower(programs[0]), scheme)
		fmt.Printf("%-9s %s", scheme, translated)
	}
	// Output:
	// thesis    main = S (S (K MULT) I) I 7
	// bckw      main = W MULT 7
	// turner    main = S MULT I 7
	// kiselyov  main = S MULT I 7
}

func ExampleReduce() {
	program, _ := ski.Parse(source.NewFile("identity.ski", "S K K 42").Span())
	chain, _ := ski.Reduce(context.Background(), program.Main, 100)
	fmt.Print(chain)
	// Output:
	// main    S K K 42
	// S     → K 42 (K 42)
	// K     → 42
}
