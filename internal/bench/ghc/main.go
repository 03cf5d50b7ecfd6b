// Ghc measures the native back end beside ghc -O2: run time, peak memory and
// compile time, and then how compile time grows with a program's size.
//
// From the repository's root:
//
//	go run ./internal/bench/ghc [-rounds N] [-keep DIR] [FILE.pcf ...]
//
// With no files it takes testdata/bench, and then the programs in its own
// testdata. GHC gets the FILE.hs beside a program, or else a mechanical translation.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/internal/bench"
	"pcflab/pcf/source"
)

type benchmark struct {
	dir, pcf, ghc         string
	rounds, compileRounds int
}

func main() {
	var b benchmark
	flag.StringVar(&b.ghc, "ghc", "ghc", "the Haskell compiler")
	flag.StringVar(&b.dir, "keep", "", "a folder in which to keep the translations and the executables")
	flag.IntVar(&b.rounds, "rounds", 5, "runs of each executable")
	flag.IntVar(&b.compileRounds, "compile-rounds", 1, "timed runs of each compiler")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.run(ctx, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func (b *benchmark) run(ctx context.Context, files []string) error {
	if b.rounds < 1 || b.compileRounds < 1 {
		return errors.New("there must be at least one round")
	}
	version, err := exec.CommandContext(ctx, b.ghc, "--numeric-version").Output()
	if err != nil {
		return fmt.Errorf("cannot run GHC: %w", err)
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "pcf-ghc-"); err != nil {
			return err
		}
		defer os.RemoveAll(b.dir)
	}
	b.pcf = filepath.Join(b.dir, "pcf")
	if err := (bench.Command{Args: []string{"go", "build", "-o", b.pcf, "./cmd/pcf"}}).Run(ctx); err != nil {
		return err
	}
	fmt.Printf("%s; GHC %s -O2; medians of %d runs.\n", bench.Machine(), strings.TrimSpace(string(version)), b.rounds)
	if len(files) > 0 {
		return b.suite(ctx, files)
	}
	for _, folder := range []string{"testdata/bench", "internal/bench/ghc/testdata"} {
		files, _ = filepath.Glob(filepath.Join(folder, "*.pcf"))
		fmt.Printf("\nThe programs of %s:\n", folder)
		if err := b.suite(ctx, files); err != nil {
			return err
		}
	}
	return b.scaling(ctx)
}

func (b *benchmark) suite(ctx context.Context, files []string) error {
	const memoryAllowance = 16_000_000
	if len(files) == 0 {
		return errors.New("there are no programs; run this from the repository's root")
	}
	table := bench.Table{{"program", "pcf", "ghc", "ratio", "pcf memory", "ghc memory", "pcf compile", "ghc compile", "times faster"}}
	var ratios, memories, speedups []float64
	for _, file := range files {
		runs, compiles, err := b.measure(ctx, file)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		ratio, speedup := bench.Ratio(runs[0].CPU, runs[1].CPU), bench.Ratio(compiles[1].Wall, compiles[0].Wall)
		table.Row(nameOf(file), runs[0].CPU, runs[1].CPU, ratio, bench.Megabytes(runs[0].PeakRSS), bench.Megabytes(runs[1].PeakRSS),
			compiles[0].Wall, compiles[1].Wall, speedup)
		ratios, speedups = append(ratios, ratio), append(speedups, speedup)
		memories = append(memories, bench.Ratio(runs[0].PeakRSS, 2*runs[1].PeakRSS+memoryAllowance))
	}
	fmt.Printf("\n%s\n", table)
	fmt.Printf("CPU time over GHC's: geometric mean %.2f (target 1), worst %.2f (target 2).\n", bench.GeometricMean(ratios), slices.Max(ratios))
	fmt.Printf("Peak memory over twice GHC's plus 16 MB: worst %.2f (target 1).\n", slices.Max(memories))
	fmt.Printf("Compiling is at least %.0f times faster (target 50).\n", slices.Min(speedups))
	return nil
}

func nameOf(file string) string { return strings.TrimSuffix(filepath.Base(file), ".pcf") }

// measure compiles and runs a program with both compilers, ours first. The two must print the same.
func (b *benchmark) measure(ctx context.Context, file string) (runs, compiles []bench.Sample, err error) {
	base := filepath.Join(b.dir, nameOf(file))
	twin, err := twinOf(file)
	if err != nil {
		return nil, nil, err
	}
	if err := os.WriteFile(base+".hs", []byte(twin), 0o666); err != nil {
		return nil, nil, err
	}
	ours, theirs := base+"-pcf", base+"-ghc"
	compiles, err = bench.Compare(ctx, b.compileRounds,
		bench.Command{Args: []string{b.pcf, "compile", file, "-o", ours}},
		bench.Command{Args: []string{b.ghc, "-O2", "-v0", "-fforce-recomp", base + ".hs", "-o", theirs}})
	if err != nil {
		return nil, nil, err
	}
	want, err := exec.CommandContext(ctx, theirs).Output()
	if err != nil {
		return nil, nil, err
	}
	value := strings.TrimSpace(string(want))
	runs, err = bench.Compare(ctx, b.rounds, bench.Command{Args: []string{ours}, Want: value}, bench.Command{Args: []string{theirs}, Want: value})
	return runs, compiles, err
}

func twinOf(file string) (string, error) {
	twin, err := os.ReadFile(strings.TrimSuffix(file, ".pcf") + ".hs")
	if !errors.Is(err, fs.ErrNotExist) {
		return string(twin), err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	return haskell(source.NewFile(file, string(text)))
}
