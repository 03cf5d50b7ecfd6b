// Command lessons times a build of the built-in course, and of ten copies of it.
// Run it from the top of the repository:
//
//	go run ./internal/bench/lessons
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"pcflab/internal/bench"
)

const copies = 10

func main() {
	rounds := flag.Int("rounds", 5, "how many times to build each course")
	flag.Parse()
	if err := run(context.Background(), *rounds); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, rounds int) error {
	dir, err := os.MkdirTemp("", "pcf-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	pcf, one, many := filepath.Join(dir, "pcf"), filepath.Join(dir, "one"), filepath.Join(dir, "many")
	setUp := [][]string{{"go", "build", "-o", dir + string(filepath.Separator), "./cmd/..."}, {pcf, "lessons", "new", "--course", one}}
	for i := range copies {
		setUp = append(setUp, []string{pcf, "lessons", "new", "--course", filepath.Join(many, fmt.Sprint("part-", i))})
	}
	for _, args := range setUp {
		if err := (bench.Command{Args: args}).Run(ctx); err != nil {
			return err
		}
	}
	build := func(course string) bench.Command {
		out := filepath.Join(dir, "site")
		return bench.Command{Args: []string{pcf, "lessons", "build", course, "-o", out}, Before: func() error { return os.RemoveAll(out) }}
	}
	samples, err := bench.Compare(ctx, rounds, build(one), build(many))
	if err != nil {
		return err
	}
	table := bench.Table{{"Course", "Wall", "CPU", "Peak memory", "Wall ratio", "CPU ratio"}}
	for i, name := range []string{"built-in", fmt.Sprint(copies, " copies")} {
		s := samples[i]
		table.Row(name, s.Wall, s.CPU, bench.Megabytes(s.PeakRSS), bench.Ratio(s.Wall, samples[0].Wall), bench.Ratio(s.CPU, samples[0].CPU))
	}
	fmt.Printf("%s\nMedians of %d builds into an empty folder, on %s.\n", table, rounds, bench.Machine())
	return nil
}
