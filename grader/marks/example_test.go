package marks_test

import (
	"encoding/json"
	"fmt"
	"log"
	"os"

	"pcflab/grader/marks"
)

// A script of your own can read grades.json.
func Example() {
	data, err := os.ReadFile("testdata/grades-v1.json")
	if err != nil {
		log.Fatal(err)
	}
	var file marks.File
	if err := json.Unmarshal(data, &file); err != nil || file.Version > marks.Version {
		log.Fatalf("cannot read version %d: %v", file.Version, err)
	}
	for _, student := range file.Students {
		fmt.Println(student.Student, student.Score, "of", file.MaxScore)
	}
	// Output:
	// endless 5 of 10
	// ill-typed 6 of 10
	// right 10 of 10
	// wrong 4 of 10
}
