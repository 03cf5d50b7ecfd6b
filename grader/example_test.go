package grader_test

import (
	"context"
	"fmt"
	"log"

	"pcflab/grader"
)

func Example() {
	ctx := context.Background()
	master, err := grader.Open(ctx, "../examples/grading/hw1.ipynb", grader.Options{})
	if err != nil {
		log.Fatal(err)
	}
	student, err := master.Mark(ctx, "mine.pcf", []byte("let sum = foldr (λa b. a + b) 0; let sort xs = xs;"))
	if err != nil {
		log.Fatal(err)
	}
	for _, cell := range student.Cells {
		fmt.Println(cell.ID, cell.Score, "of", cell.MaxScore)
	}
	random := student.Cells[2].Tests[2]
	fmt.Println(random.Input, "should be", random.Expected)
	// Output:
	// test_fib 0 of 4
	// test_sum 2 of 2
	// test_sort 0 of 3
	// why 0 of 1
	// sort [0, -1] should be [-1, 0]
}
