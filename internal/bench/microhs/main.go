// Command microhs races the graph engine against MicroHs, a combinator reducer in C, on
// the programs of testdata/bench. Run it from the top of the repository:
//
//	go run ./internal/bench/microhs -mhs PATH [-keep DIR] [-rounds N] [PROGRAM...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"

	"pcflab/internal/bench"
)

func main() {
	var r race
	flag.StringVar(&r.mhs, "mhs", "", "the `path` of the MicroHs compiler")
	flag.StringVar(&r.work, "keep", "", "a `folder` in which to keep what mhs builds, and to find it again")
	flag.IntVar(&r.rounds, "rounds", 1, "timed runs of each program, after one that measures memory")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := r.run(ctx, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "microhs:", err)
		os.Exit(1)
	}
}

type race struct {
	mhs, work string
	rounds    int
}

const programs = "testdata/bench"

func (r race) run(ctx context.Context, names []string) (err error) {
	if r.mhs == "" || r.rounds < 1 {
		return errors.New("give the path of an mhs with -mhs, and at least one round")
	}
	if len(names) == 0 {
		sources, _ := filepath.Glob(filepath.Join(programs, "*.hs"))
		for _, path := range sources {
			names = append(names, strings.TrimSuffix(filepath.Base(path), ".hs"))
		}
	}
	if len(names) == 0 {
		return errors.New("there is no " + programs + " here: run this from the top of the repository")
	}
	if r.work == "" {
		if r.work, err = os.MkdirTemp("", "microhs"); err != nil {
			return err
		}
		defer os.RemoveAll(r.work)
	}
	if err := r.prepare(ctx); err != nil {
		return err
	}
	return r.report(ctx, names)
}

// prepare makes the paths absolute, since mhs runs in the work folder, and builds pcf.
func (r *race) prepare(ctx context.Context) (err error) {
	if r.mhs, err = exec.LookPath(r.mhs); err != nil {
		return err
	}
	for _, path := range []*string{&r.mhs, &r.work} {
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	return bench.Command{Args: []string{"go", "build", "-o", r.work + string(filepath.Separator), "./cmd/pcf"}}.Run(ctx)
}

func (r race) report(ctx context.Context, names []string) error {
	table := bench.Table{{"program", "graph", "MicroHs", "time ratio", "graph memory", "MicroHs memory", "memory ratio"}}
	var times []float64
	worstMemory := 0.0
	for _, name := range names {
		fmt.Fprintln(os.Stderr, "measuring", name)
		samples, err := r.measure(ctx, name)
		if err != nil {
			return err
		}
		ours, theirs := samples[0], samples[1]
		time, memory := bench.Ratio(ours.CPU, theirs.CPU), bench.Ratio(ours.PeakRSS, theirs.PeakRSS)
		times, worstMemory = append(times, time), max(worstMemory, memory)
		table.Row(name, ours.CPU, theirs.CPU, time, bench.Megabytes(ours.PeakRSS), bench.Megabytes(theirs.PeakRSS), memory)
	}
	_, err := fmt.Printf("%v\nProcessor time, geometric mean of the ratios: %.2f (target: at most 1.00)\n"+
		"Peak memory, largest ratio: %.2f (target: at most 0.25)\n%s\n", table, bench.GeometricMean(times), worstMemory, bench.Machine())
	return err
}

func (r race) measure(ctx context.Context, name string) ([]bench.Sample, error) {
	stem := filepath.Join(programs, name)
	want, err := os.ReadFile(stem + ".out")
	if err != nil {
		return nil, err
	}
	theirs := filepath.Join(r.work, name)
	if _, err := exec.LookPath(theirs); err != nil {
		if err := r.compile(ctx, stem+".hs", theirs); err != nil {
			return nil, err
		}
	}
	return bench.Compare(ctx, r.rounds,
		bench.Command{Args: []string{filepath.Join(r.work, "pcf"), "run", "--engine", "graph", stem + ".pcf"}, Want: string(want)},
		// Its default stack is too small for the deepest of the programs.
		bench.Command{Args: []string{theirs, "+RTS", "-K20M", "-RTS"}, Want: string(want)})
}

// compile has mhs compile its library once, into a cache that it then only reads:
// a cache that held one program's Main could be taken for the next one's.
func (r race) compile(ctx context.Context, source, output string) error {
	if _, err := os.Stat(filepath.Join(r.work, ".mhscache")); err != nil {
		const library = "module Library (main) where\nimport Data.Int\nimport Data.List\nmain :: IO ()\nmain = return ()\n"
		if err := r.runMhs(ctx, "Library.hs", []byte(library), "-CW", "-o", "library.comb"); err != nil {
			return err
		}
	}
	text, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	return r.runMhs(ctx, "Main.hs", text, "-CR", "-o", output)
}

func (r race) runMhs(ctx context.Context, name string, text []byte, flags ...string) error {
	if err := os.WriteFile(filepath.Join(r.work, name), text, 0o644); err != nil {
		return err
	}
	return bench.Command{Args: append(append([]string{r.mhs}, flags...), name), Dir: r.work}.Run(ctx)
}
