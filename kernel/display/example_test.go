package display_test

import (
	"context"
	"fmt"
	"log"

	"pcflab/kernel/display"
)

func ExampleDraw() {
	picture, err := display.Draw(context.Background(), "%derive λx. x * x")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture)
	// Output:
	// ───────────────── Var   ───────────────── Var
	// x : Int ⊢ x : Int       x : Int ⊢ x : Int
	// ───────────────────────────────────────── IntOp
	//           x : Int ⊢ x * x : Int
	//         ──────────────────────── Abs
	//         ⊢ λx. x * x : Int -> Int
}
