// Command grading times pcf grade on generated classes with 20 tests a student,
// beside nbgrader on the first notebooks of the same class, and checks that
// their marks agree. Run it from the root of the project, with nbgrader on PATH:
//
//	go run ./internal/bench/grading
package main

import (
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pcflab/internal/bench"
)

func main() {
	sizes := flag.String("students", "500,5000", "the sizes of class for pcf grade")
	sample := flag.Int("nbgrader", 20, "how many notebooks nbgrader grades; 0 leaves it out")
	keep := flag.String("keep", "", "a folder in which to leave the classes and results")
	flag.Parse()
	if err := run(context.Background(), *sizes, *sample, *keep); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, sizes string, sample int, dir string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "pcf-grading"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := setUp(ctx, dir); err != nil {
		return err
	}
	table := bench.Table{{"grader", "students", "wall s", "CPU s", "students/s", "own peak", "× nbgrader"}}
	theirs := 0.0
	row := func(name string, students int, s bench.Sample) {
		rate, ratio := float64(students)/s.Wall.Seconds(), any("")
		if theirs > 0 {
			ratio = rate / theirs
		}
		table.Row(name, students, s.Wall.Seconds(), s.CPU.Seconds(), rate, bench.Megabytes(s.PeakRSS), ratio)
	}
	if sample > 0 {
		s, err := timeNbgrader(ctx, dir, sample)
		if err != nil {
			return err
		}
		theirs = float64(sample) / s.Wall.Seconds()
		row("nbgrader autograde", sample, s)
	}
	for size := range strings.SplitSeq(sizes, ",") {
		students, err := strconv.Atoi(size)
		if err != nil {
			return err
		}
		if err := writeClass(ctx, filepath.Join(dir, "class-"+size), students); err != nil {
			return err
		}
		s, err := measure(ctx, grade(dir, "class-"+size, "results-"+size))
		if err != nil {
			return err
		}
		row("pcf grade", students, s)
	}
	fmt.Printf("%s\n\n%s", bench.Machine(), table)
	return nil
}

const masterPath = "source/hw/hw.ipynb"

func grade(dir, class, results string, flags ...string) bench.Command {
	return bench.Command{Dir: dir, Args: append([]string{filepath.Join(dir, "pcf"), "grade", masterPath, class, "-o", results}, flags...)}
}

func setUp(ctx context.Context, dir string) error {
	if err := os.MkdirAll(filepath.Join(dir, filepath.Dir(masterPath)), 0o777); err != nil {
		return err
	}
	if err := master().WriteFile(filepath.Join(dir, masterPath)); err != nil {
		return err
	}
	return bench.Command{Args: []string{"go", "build", "-o", dir + "/", "./cmd/..."}}.Run(ctx)
}

func timeNbgrader(ctx context.Context, dir string, students int) (bench.Sample, error) {
	config, err := os.ReadFile("examples/grading/nbgrader_config.py")
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "nbgrader_config.py"), config, 0o666)
	}
	if err != nil {
		return bench.Sample{}, err
	}
	if err := os.Setenv("JUPYTER_PATH", filepath.Join(dir, "share", "jupyter")); err != nil {
		return bench.Sample{}, err
	}
	if err := writeClass(ctx, filepath.Join(dir, "submitted"), students); err != nil {
		return bench.Sample{}, err
	}
	nbgrader := func(args ...string) bench.Command {
		return bench.Command{Dir: dir, Args: append([]string{"nbgrader"}, args...)}
	}
	install := bench.Command{Args: []string{filepath.Join(dir, "pcf"), "kernel", "install", "--prefix", dir}}
	for _, command := range []bench.Command{install, nbgrader("generate_assignment", "hw", "--force"), grade(dir, "submitted", "results", "--all-or-nothing")} {
		if err := command.Run(ctx); err != nil {
			return bench.Sample{}, err
		}
	}
	sample, err := measure(ctx, nbgrader("autograde", "hw", "--force"))
	if err == nil {
		err = nbgrader("export", "--to", "nbgrader.csv").Run(ctx)
	}
	if err != nil {
		return bench.Sample{}, err
	}
	return sample, agree(dir, students)
}

func agree(dir string, students int) error {
	ours, err := scores(filepath.Join(dir, "results", "grades.csv"), "student")
	if err != nil {
		return err
	}
	theirs, err := scores(filepath.Join(dir, "nbgrader.csv"), "student_id")
	if err != nil || len(theirs) != students {
		return fmt.Errorf("nbgrader has %d of %d marks: %w", len(theirs), students, err)
	}
	for student, score := range theirs {
		if ours[student] != score {
			return fmt.Errorf("%s has %v from nbgrader and %v from pcf", student, score, ours[student])
		}
	}
	return nil
}

func scores(path, heading string) (map[string]float64, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		return nil, err
	}
	all := map[string]float64{}
	for _, row := range rows[1:] {
		if all[row[slices.Index(rows[0], heading)]], err = strconv.ParseFloat(row[slices.Index(rows[0], "score")], 64); err != nil {
			return nil, err
		}
	}
	return all, nil
}
