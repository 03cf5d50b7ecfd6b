package lessons_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"pcflab/lessons"
)

func Example() {
	dir, err := os.MkdirTemp("", "course")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	if err := lessons.WriteStarter(dir); err != nil {
		log.Fatal(err)
	}
	course, err := lessons.Open(dir)
	if err != nil {
		log.Fatal(err)
	}
	defer course.Close()
	pages, err := course.Build(context.Background(), filepath.Join(dir, "site"), lessons.Options{Strict: true})
	fmt.Println(pages, err)
	// Output: 3 <nil>
}
