package native

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/x86test"
)

var (
	seeds     = flag.Uint64("seeds", 200, "how many random programs to try")
	firstSeed = flag.Uint64("first-seed", 1000, "the seed of the first random program")
)

// An outcome is what a program did, and its costs.
type outcome struct {
	x86test.Outcome
	steps, allocated, collections, peak int64
}

func build(t testing.TB, text string, o Options) []byte {
	t.Helper()
	code, layer, err := Compile(t.Context(), enginetest.Core(t, text, false), o)
	if err != nil {
		t.Fatal(err)
	}
	executable, err := layer.Executable(code, false)
	if err != nil {
		t.Fatal(err)
	}
	return executable
}

func run(t testing.TB, text string, o Options) outcome {
	t.Helper()
	o.Stats = true
	got := outcome{Outcome: x86test.Run(t, o.OS, build(t, text, o))}
	report, stats, _ := strings.Cut(got.Stderr, "pcf-stats ")
	_, err := fmt.Sscanf(stats, "steps=%d allocated=%d collections=%d peak=%d", &got.steps, &got.allocated, &got.collections, &got.peak)
	if err != nil {
		t.Fatalf("%.3000s\nended without its statistics: %+v", text, got.Outcome)
	}
	got.Stderr = report
	return got
}

// expect runs a program that must print a value.
func expect(t testing.TB, text, want string, o Options) outcome {
	t.Helper()
	got := run(t, text, o)
	if got.Outcome != (x86test.Outcome{Stdout: want + "\n"}) {
		t.Errorf("%.3000s\ngot %.300q, %q, status %d\nwant %.300q", strings.TrimPrefix(text, lists), got.Stdout, got.Stderr, got.Status, want)
	}
	return got
}

// agree holds a program to the reference evaluator, with an ordinary and with a tiny heap.
func agree(t testing.TB, text string) {
	t.Helper()
	want, err := enginetest.Reference(enginetest.Program(t, text, false), 0)
	if err != nil {
		t.Fatalf("%.3000s\n%v", text, err)
	}
	expect(t, text, want, Options{})
	expect(t, text, want, Options{TinyHeap: 1 + len(text)%2*200})
}

// compareRandom reports whether the reference could finish the program of a seed.
func compareRandom(t *testing.T, seed uint64, o Options) (outcome, bool) {
	t.Helper()
	text := randprog.Program(seed, randprog.Options{Lazy: seed%4 == 0, Depth: 4 + int(seed%3)})
	if seed%2 == 1 {
		text = pipeline(seed)
	}
	want, err := enginetest.Reference(enginetest.Program(t, text, false), 300_000)
	if diag.ExitStatus(err) == diag.ExitLimit {
		return outcome{}, false
	}
	o.Limits = budget.Limits{Steps: 10_000_000}
	got := run(t, text, o)
	if err == nil && got.Outcome != (x86test.Outcome{Stdout: want + "\n"}) || err != nil && (got.Status == 0 || got.Stdout != "") {
		t.Fatalf("seed %d, %+v:\n%s\ngot %+v\nwant %q, %v", seed, o, text, got.Outcome, want, err)
	}
	return got, true
}

func TestRandomProgramsWithATinyHeap(t *testing.T) {
	var compared uint64
	var collections int64
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		if got, ok := compareRandom(t, seed, Options{TinyHeap: 1 + int(seed%3/2*100)}); ok {
			compared, collections = compared+1, collections+got.collections
		}
	}
	t.Logf("%d programs, %d collections", compared, collections)
	if compared < *seeds*8/10 || collections < int64(compared) {
		t.Errorf("only %d programs were compared, with %d collections", compared, collections)
	}
}

func TestSharedProgramsWithATinyHeap(t *testing.T) {
	for _, c := range enginetest.Cases(t) {
		if c.Error == "" && c.Value != "" {
			expect(t, c.Source, c.Value, Options{TinyHeap: 1})
		}
	}
}

func TestWindows(t *testing.T) {
	for seed := range *seeds / 100 {
		compareRandom(t, seed, Options{OS: sys.Windows, TinyHeap: int(seed % 3)})
	}
	for _, text := range []string{
		lists + "main :: Int = foldr (λx n. x % 7 + n) 0 (reverse (range 1 1000000));",
		lists + "main :: [Int] = reverse (from 0);",
		lists + "main :: [Int] = from 0;",
		"assert [1] => [2];\nmain :: Int = 1;",
		"let f x = 1 / x;\nmain :: Int = f 0;",
	} {
		o := Options{Limits: budget.Limits{Steps: 20_000_000, Memory: 128 << 20, Output: 100}}
		linux := run(t, text, o)
		o.OS = sys.Windows
		if windows := run(t, text, o); windows != linux {
			t.Errorf("%s\non Windows %+v\non Linux %+v", text, windows, linux)
		}
	}
}

func TestListingBuildsWithNASM(t *testing.T) {
	text := lists + `data Shape = A | B Int | C Int | D Int | E Int | F Int | G Int | H Int Int;
let rec size s = case s of { A -> 0; B n -> n; C n -> size (B n); D n -> 3; E n -> 4; F n -> 5; G n -> 6; H a b -> a / b };
squares :: [Int] = map (λn. n * n) (from 1);
assert length (take 100000 squares) = 100000;
main :: ([Int], Shape) = (map size [A, C 1, G 2, H 9 (nth 1 squares)], H (-1) (nth 3 squares)); -- the last line`
	for _, os := range []sys.OS{sys.Linux, sys.Windows} {
		code, layer, err := Compile(t.Context(), enginetest.Core(t, text, false), Options{OS: os, Listing: true})
		if err != nil {
			t.Fatal(err)
		}
		listing := layer.Listing(code, "")
		if !strings.Contains(listing, "H (-1) (nth 3 squares)); -- the last line") {
			t.Error("the listing does not quote the source")
		}
		got := x86test.Run(t, os, x86test.Assemble(t, os, listing))
		if want := (x86test.Outcome{Stdout: "([0, 1, 6, 2], H (-1) 16)\n"}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestUntypedProgramsAreRefused(t *testing.T) {
	_, _, err := Compile(t.Context(), enginetest.Core(t, "λx. x x", true), Options{})
	if diag.CodeOf(err) != CodeNeedsTypes {
		t.Errorf("got %v", err)
	}
}

func TestTheSameProgramGivesTheSameBytes(t *testing.T) {
	text := randprog.Program(7, randprog.Options{Depth: 7})
	if first, second := build(t, text, Options{}), build(t, text, Options{}); string(first) != string(second) {
		t.Error("two compilations differ")
	}
}

func BenchmarkCompile(b *testing.B) {
	program := enginetest.Core(b, enginetest.Read(b, "bench/queens.pcf"), false)
	b.ReportAllocs()
	for b.Loop() {
		code, layer, err := Compile(b.Context(), program, Options{})
		if err == nil {
			_, err = layer.Executable(code, false)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

const lists = `let rec from n = n : from (n + 1);
let rec range a b = if a > b then [] else a : range (a + 1) b;
let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
let rec filter p xs = case xs of { [] -> []; x : r -> if p x then x : filter p r else filter p r };
let rec foldr f z xs = case xs of { [] -> z; x : r -> f x (foldr f z r) };
let rec foldl f z xs = case xs of { [] -> z; x : r -> foldl f (f z x) r };
let rec append xs ys = case xs of { [] -> ys; x : r -> x : append r ys };
let rec take n xs = if n = 0 then [] else case xs of { [] -> []; x : r -> x : take (n - 1) r };
let rec nth n xs = case xs of { x : r -> if n = 0 then x else nth (n - 1) r; [] -> ??? };
let reverse xs = foldl (λr x. x : r) [] xs;
let length xs = foldl (λn x. n + 1) 0 xs;
let sum xs = foldl (λn x. n + x) 0 xs;
let fst p = case p of { (a, _) -> a };
let snd p = case p of { (_, b) -> b };
-- The optimiser cannot see through this.
let hide x = nth 1 [x, x];
`
