package marks_test

import (
	"fmt"

	"pcflab/grader/marks"
)

func ExampleStudent_Total() {
	student := marks.Student{Cells: []marks.Cell{
		{ID: "sort", Score: 2.0 / 3, MaxScore: 2},
		{ID: "essay", MaxScore: 3, Manual: true, Unmarked: true},
	}}
	student.Total()
	fmt.Println(marks.Format(student.Score), "of", student.MaxScore, "with", student.Unmarked, "to mark")
	// Output: 0.6667 of 5 with 3 to mark
}
