package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pcflab/internal/bench"
)

// shapes are the kinds of declaration in a generated program. Each uses the one before it,
// %[2]d, so that none is dead and the optimiser meets a chain as long as the program.
var shapes = []string{
	"f%d :: Int -> Int = λx. f%[2]d (x + %[1]d) %% 1009;",
	"let f%d x = case (x, f%[2]d x) of { (0, y) -> y; (_, y) -> y + %[1]d };",
	"f%d :: Int -> Int = λx. if x > 5000 then f%[1]d (x / 2) else f%[2]d (x * 3 + 1);",
	"let f%d x = sum (map (λy. y * %[1]d %% 7) [x, f%[2]d x]);",
}

// chain is a program of about n declarations.
func chain(n int) string {
	var out strings.Builder
	out.WriteString(`let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
let rec sum xs = case xs of { [] -> 0; x : r -> x + sum r };
let f0 x = x + 1;
`)
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&out, shapes[i%len(shapes)]+"\n", i, i-1)
	}
	fmt.Fprintf(&out, "main :: Int = f%d 1;\n", n)
	return out.String()
}

func (b *benchmark) scaling(ctx context.Context) error {
	sizes := []int{1000, 2500, 5000, 10_000}
	var commands []bench.Command
	for _, n := range sizes {
		file := filepath.Join(b.dir, fmt.Sprintf("chain%d.pcf", n))
		if err := os.WriteFile(file, []byte(chain(n)), 0o666); err != nil {
			return err
		}
		commands = append(commands, bench.Command{Args: []string{b.pcf, "compile", file, "-o", filepath.Join(b.dir, "chain")}})
	}
	samples, err := bench.Compare(ctx, b.rounds, commands...)
	if err != nil {
		return err
	}
	table := bench.Table{{"declarations", "CPU time", "µs each", "memory"}}
	for i, s := range samples {
		table.Row(sizes[i], s.CPU, float64(s.CPU.Microseconds())/float64(sizes[i]), bench.Megabytes(s.PeakRSS))
	}
	fmt.Printf("\nThe whole of `pcf compile` on generated programs:\n\n%s", table)
	return nil
}
