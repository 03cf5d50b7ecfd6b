package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
)

func ExampleLower() {
	programs, _ := pcf.Load(source.NewFile("a.pcf", `
		let zip xs ys = case (xs, ys) of { (x : _, y : _) -> [(x, y)]; _ -> [] };
		main :: Int = case 1 + 1 of { 0 -> 1; 1 -> 2 };`), false).Programs()
	fmt.Print(translate.Lower(programs[0]))
	// Output:
	// zip = λxs. λys. let otherwise = λ_. [] in case xs of { x : _ -> case ys of { y : _ -> (x, y) : []; _ -> otherwise 0 }; _ -> otherwise 0 }
	// main = let v = 1 + 1 in if v = 0 then 1 else if v = 1 then 2 else nomatch
}

// A printed core program is itself an untyped program, and must mean the same.
func TestLoweringKeepsTheMeaning(t *testing.T) {
	compared := 0
	for seed := range uint64(300) {
		text := randprog.Program(seed, randprog.Options{Lazy: seed%2 == 0})
		program := enginetest.Program(t, text, false)
		want, wantErr := enginetest.Reference(program, 20_000)
		if diag.ExitStatus(wantErr) == diag.ExitLimit {
			continue
		}
		lowered := text[:strings.Index(text, "let rec map")]
		for _, def := range translate.Lower(program).Defs {
			checkTree(t, def.Body, map[any]bool{})
			lowered += def.Name + " :: a = " + strings.ReplaceAll(core.Print(def.Body), "nomatch", "(case 0 of { 1 -> 1 })") + ";\n"
		}
		got, err := enginetest.Reference(enginetest.Program(t, lowered, true), 0)
		if compared++; got != want || diag.CodeOf(err) != diag.CodeOf(wantErr) {
			t.Fatalf("%s\n%s\ngot %q, %v; want %q, %v", text, lowered, got, err, want, wantErr)
		}
	}
	if compared < 250 {
		t.Errorf("only %d were compared", compared)
	}
}

// checkTree holds an expression to the core's promise that no node is shared.
func checkTree(t *testing.T, e core.Expr, seen map[any]bool) {
	if e == nil || seen[e] {
		t.Fatalf("a missing or shared node: %#v", e)
	}
	seen[e] = true
	for _, child := range core.Children(e) {
		checkTree(t, child, seen)
	}
}

func TestShadowedNamesAreToldApart(t *testing.T) {
	got := enginetest.Core(t, "let x = 1; let x_1 = 2; let x = x; let actual1 = 3; assert True; main :: Int = x", false).String()
	if want := "x_2 = 1\nx_1 = 2\nx = x_2\nactual1 = 3\nmain = x\nactual1_1 = True\nexpected1 = True\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
