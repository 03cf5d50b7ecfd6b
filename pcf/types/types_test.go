package types_test

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

func resolved(text string) syntax.Term {
	term, err := syntax.ParseTerm(source.NewFile("a.pcf", text).Span())
	if err == nil {
		term, err = new(pcf.Scope).Resolve(term)
	}
	if err != nil {
		panic(err)
	}
	return term
}

func ExampleUnifyTerm() {
	u, _ := types.UnifyTerm(resolved("λf. f 1 + f 2"))
	fmt.Println(u.Start)
	fmt.Println(u.Steps[0].Rule, u.Steps[0].Result)
	fmt.Println(u.Solved)
	// Output:
	// [a ≐ Int -> b b ≐ Int a ≐ Int -> c c ≐ Int]
	// Eliminate [a ≐ Int -> b b ≐ Int Int -> b ≐ Int -> c c ≐ Int]
	// (Int -> Int) -> Int
}

func TestPrincipalTypes(t *testing.T) {
	for text, want := range map[string]string{
		"λf g x. f x (g x)":                          "(a -> b -> c) -> (a -> b) -> a -> c",
		"rec x. x":                                   "a",
		"rec f. λx. f x":                             "a -> b",
		"let id x = x in (id 1, id id)":              "(Int, a -> a)",
		"λx. let y = x in (y, y + 1)":                "Int -> (Int, Int)",
		"λx. let f y = if True then x else y in f":   "a -> a -> a",
		"λp. case p of { (a, [b]) : _ -> [a, b] }":   "[(a, [a])] -> [a]",
		"let rec f x = if x then [] else f x in f":   "Bool -> [a]",
		"λf. let g x = f x in (g 1, g True)":         "type-mismatch",
		"let rec f x = (f 1, f True) in f":           "type-mismatch",
		"λx. [x, [x]]":                               "infinite-type",
		"rec f. λx. f":                               "infinite-type",
		"True = True":                                "type-mismatch",
		"case (1, 2) of { (a, b, c) -> a }":          "type-mismatch",
		"λxs. case xs of { x : _ -> (x 1, x True) }": "type-mismatch",
	} {
		typ, err := new(types.Checker).Term(resolved(text))
		if got := string(diag.CodeOf(err)); err != nil && got != want || err == nil && typ.String() != want {
			t.Errorf("%s: got %v, %v; want %s", text, typ, err, want)
		}
		if u, uErr := types.UnifyTerm(resolved(text)); uErr != nil || u.Failed != (err != nil) {
			t.Errorf("%s: the equations disagree with inference: %v", text, uErr)
		}
	}
}

func TestTheEquationsGiveThePrincipalType(t *testing.T) {
	compared := 0
	for seed := range uint64(200) {
		body := enginetest.Program(t, randprog.Program(seed, randprog.Options{Depth: 2}), false).Main.Body
		want, _ := new(types.Checker).Term(body)
		u, err := types.UnifyTerm(body)
		if diag.ExitStatus(err) == diag.ExitLimit {
			continue
		}
		compared++
		if err != nil || u.Failed || !instance(want, u.Solved, anyVariable, map[string]typ{}) || !instance(u.Solved, want, anyVariable, map[string]typ{}) {
			t.Fatalf("%s: got %+v, %v; want %s", syntax.Print(body), u, err, want)
		}
	}
	if compared < 150 {
		t.Errorf("only %d were compared", compared)
	}
}

func TestUnifyNamesEachRule(t *testing.T) {
	for text, want := range map[string]string{
		"a -> Int = Bool -> b, c = [a]": "Decompose Eliminate Swap",
		"(Int, a) = (Int, [a])":         "Decompose Delete Check",
		"a = Int, a = Bool":             "Eliminate Conflict",
	} {
		equations, err := syntax.ParseEquations(source.NewFile("a", text).Span())
		if err != nil {
			t.Fatal(err)
		}
		u, _ := types.Unify(equations)
		var rules []string
		for _, step := range u.Steps {
			rules = append(rules, step.Rule)
		}
		if got := strings.Join(rules, " "); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAFailedDerivationMarksOneNode(t *testing.T) {
	for text, want := range map[string]string{
		"λx. if x then x + 1 else 0":      "x",
		"(λx. x + 1) True":                "True",
		"λx. x x":                         "x x",
		"case 1 of { 0 -> 1; [y] -> y }":  "[y]",
		"let f x = x in [f 1, f True, 2]": "f True",
	} {
		d, err := types.Derive(resolved(text))
		var failed []string
		for _, j := range judgements(d) {
			if j.Failure != "" {
				failed = append(failed, j.Subject(80))
			}
		}
		if err == nil || len(failed) != 1 || failed[0] != want {
			t.Errorf("%s: marked %q, want %q", text, failed, want)
		}
	}
}
