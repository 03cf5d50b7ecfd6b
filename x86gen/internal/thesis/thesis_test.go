package thesis_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pcflab/amachine"
	machine "pcflab/amachine/thesis"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/translate/core"
	"pcflab/x86gen/internal/sys"
	"pcflab/x86gen/internal/thesis"
	"pcflab/x86gen/internal/x86test"
)

func lower(t *testing.T, text string) *core.Program { return enginetest.Core(t, text, true) }

func compile(t *testing.T, program *core.Program, options thesis.Options) (executable []byte, listing string) {
	t.Helper()
	code, layer, err := thesis.Compile(t.Context(), program, options)
	if err == nil {
		executable, err = layer.Executable(code, false)
	}
	if err != nil {
		t.Fatal(err)
	}
	if options.Listing {
		listing = layer.Listing(code, "A test.")
	}
	return executable, listing
}

// checkAgainstGo wants of an executable what the machine in Go does, to the step and to the letter.
func checkAgainstGo(t *testing.T, program *core.Program, limits budget.Limits, got x86test.Outcome) {
	t.Helper()
	result, err := amachine.Run(machine.Load, program, budget.NewMeter(t.Context(), limits))
	want := x86test.Outcome{Status: diag.ExitStatus(err)}
	if result.Value != "" && (err == nil || diag.CodeOf(err) == fault.CodeOutputLimit) {
		want.Stdout = result.Value + "\n"
	}
	if err != nil {
		want.Stderr = err.Error() + "\n"
	}
	want.Stderr += fmt.Sprintf("pcf-stats steps=%d", result.Stats.Steps)
	got.Stderr, _, _ = strings.Cut(got.Stderr, " allocated=")
	if got != want {
		t.Errorf("under %+v\ngot  %#v\nwant %#v", limits, got, want)
	}
}

const prelude = `data T = A | B Int Int | Cé T;
let rec upTo a b = if a > b then [] else a : upTo (a + 1) b;
`

// The programs are untyped, to reach every case of the machine and of the printer.
var programs = []string{
	`assert upTo 1 3 = [1, 2, 3]; assert not (1 = 2);
	 ([7 - 9, 7 * 9, -7 / 2, -7 % 2, -2147483648 / -1, -2147483648 % -1, 2147483647 + 1, -(0 + 5)],
	  [1 < 2, 2 < 2, 2 <= 2, 3 <= 2, 1 > 2, 3 > 2, 2 >= 2, 1 >= 2, 1 /= 1, -1 < 1, True and False, True or False],
	  Cé (B (-1) 2), Cé A, [[], [[]]], Cé [1], Cé (1, 2), free (x 1) (-2) y, 1 : 2 : x y, λx. x, Cé (B 1),
	  case B 1 2 of { A -> 0; B x y -> x - y; Cé _ -> 3 }, case A of { Cé x -> x; _ -> 4 }, (λ!h. h 1) ((λa b. b - a) 3))`,
	`assert upTo 1 3 = [1, 2, 4]; 1`,
	`1 : [2, 3 / 0]`,
	`rec xs. Cé A : xs`,
	`rec x. x + 1`,
	`(rec f. λx. f x) 1`,
	`main :: Int = main`,
	`assert upTo 1 3 = [1, 2]; 1`,
	`assert (rec xs. 1 : xs) = []; 1`,
	`assert 1 = 1; assert (rec x. x + 1) = 1; 1`, `assert 1 = 1; rec x. x + 1`, `main :: Int = main; assert main = 1;`,
	`assert 1 2 = 1; 1`, `assert 1 / 0 = 1; 1`, `assert [λx. x] => [λx. 1]; 1`, `assert (λx. x) => 1; 1`,
	`rec t. B t t`,
	`3 % 0`, `???`, `case A of { B _ _ -> 1 }`,
	`1 + True`, `x 1 and True`, `not (λx. x)`, `if A then 1 else 2`, `1 + (2 3)`, `A 1`,
	`case 1 of { A -> 1; _ -> 2 }`, `case [] of { A -> 1; _ -> 2 }`, `(λ!x y. y) (1 / 0)`,
}

var roomy = budget.Limits{Steps: 200_000, Memory: 256 << 10, Output: 1000}

func TestSameAsTheMachineInGo(t *testing.T) {
	for _, text := range programs {
		t.Run(text[:min(len(text), 30)], func(t *testing.T) {
			program := lower(t, prelude+text)
			executable, _ := compile(t, program, thesis.Options{Limits: roomy, Stats: true})
			checkAgainstGo(t, program, roomy, x86test.Run(t, sys.Linux, executable))
		})
	}
}

func TestEveryLimitFallsAtTheSamePoint(t *testing.T) {
	check := func(text string, limits budget.Limits) {
		program := lower(t, text)
		executable, _ := compile(t, program, thesis.Options{Limits: limits, Stats: true})
		checkAgainstGo(t, program, limits, x86test.Run(t, sys.Linux, executable))
	}
	for n := int64(1); n < 60; n++ {
		check(`((λn. 2 * n + 3) 2, 1 / 0)`, budget.Limits{Steps: n})
		check(`data T = Cé T T T | É; (Cé É (-1) [1, 2], f 1 2 3 4 5 6 7 8 9 10 11 12, 1 : 2)`, budget.Limits{Output: n})
		check(`f :: a = case (1, 2, 3, 4, 5, 6) of { (_, _, _, _, _, x) -> x + f }; 1 + f`, budget.Limits{Memory: 37 * n * n})
		check(`x :: a = 1 + (if x then 1 else 2); x`, budget.Limits{Memory: 64 * n})
	}
}

func TestLongValuesInAFailedAssert(t *testing.T) {
	for _, pad := range []string{"", "x"} {
		program := lower(t, fmt.Sprintf("assert %s%s = %s; 1", pad, strings.Repeat("é", 1500), strings.Repeat("y", fault.MaxQuoted)))
		executable, _ := compile(t, program, thesis.Options{Stats: true})
		checkAgainstGo(t, program, budget.Limits{}, x86test.Run(t, sys.Linux, executable))
	}
}

func TestWindows(t *testing.T) {
	limits := budget.Limits{Memory: 40 << 20, Output: 1000} // enough for the heap to grow twice
	for _, text := range programs[:6] {
		program := lower(t, prelude+text)
		executable, _ := compile(t, program, thesis.Options{OS: sys.Windows, Limits: limits, Stats: true})
		checkAgainstGo(t, program, limits, x86test.Run(t, sys.Windows, executable))
	}
}

func TestNASMBuildsTheListing(t *testing.T) {
	for _, target := range []sys.OS{sys.Linux, sys.Windows} {
		for _, text := range programs[:2] {
			program := lower(t, prelude+text)
			_, listing := compile(t, program, thesis.Options{OS: target, Stats: true, Listing: true})
			checkAgainstGo(t, program, budget.Limits{}, x86test.Run(t, target, x86test.Assemble(t, target, listing)))
		}
	}
}

func TestImageIsLaidOutLikeFigure47(t *testing.T) {
	_, listing := compile(t, lower(t, enginetest.Read(t, "golden/linear.pcf")), thesis.Options{Listing: true})
	_, image, _ := strings.Cut(listing, "\nprog:\n")
	image, _, _ = strings.Cut(image, "\n\n")
	got := strings.Join(strings.Fields(regexp.MustCompile(`;.*`).ReplaceAllString(image, "")), " ")
	const start, end = "db 128 dd prog+9 dd prog+118 db 128 dd prog+18 dd prog+103 ", " dd prog+113 db 130 db 1 dd 3 db 1 dd 2"
	if !strings.HasPrefix(got, start) || !strings.HasSuffix(got, end) || !strings.Contains(image, "(λn. 2 * n + 3) 2") {
		t.Errorf("got\n%s", image)
	}
}
