package syntax_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pcflab/internal/randprog"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

func span(text string) source.Span { return source.NewFile("a.pcf", text).Span() }

func ExampleParseTerm() {
	term, _ := syntax.ParseTerm(span(`\x y -> ¬(x ≤ (2 × y))`))
	fmt.Println(syntax.Print(term))
	// Output: λx. λy. not x <= 2 * y
}

var sameTree = []cmp.Option{cmpopts.IgnoreTypes(source.Span{}), cmpopts.EquateEmpty(), cmpopts.IgnoreFields(syntax.Def{}, "Doc"), cmpopts.IgnoreFields(syntax.Data{}, "Doc")}

func TestGroupingAndSpellings(t *testing.T) {
	for text, meaning := range map[string]string{
		"a or b or c and d and not e":  "a or (b or (c and (d and (not e))))",
		"not a = b : c : d":            "not (a = (b : (c : d)))",
		"a - b - c + d * e / f % g":    "((a - b) - c) + (((d * e) / f) % g)",
		"-f x * - - y":                 "(-(f x)) * (-(-y))",
		"f -1":                         "f - 1",
		"-7 / 2":                       "(-7) / 2",
		"1 + if a then b else c + d":   "1 + (if a then b else (c + d))",
		"f λx. x y":                    "f (λx. (x y))",
		"a * let x = 1 in x + 2":       "a * (let x = 1 in (x + 2))",
		"case a of {-1 -> b;} + 1":     "(case a of { (-1) -> b }) + 1",
		`\x !y -> x`:                   "λx. λ!y. x",
		"let rec f x !y = x in f":      "let rec f = λx. λ!y. x in f",
		"a ≥ b ∧ c ≠ d · e ∨ f − g":    "a >= b and c /= d * e or f - g",
		"a\u00a0{- x {- y -} -}b -- c": "a b",
		"λx.λy.x'":                     "λx y. x'",
		"if n=0then 1else 2;":          "if n = 0 then 1 else 2",
	} {
		got, err := syntax.ParseTerm(span(text))
		want, wantErr := syntax.ParseTerm(span(meaning))
		if diff := cmp.Diff(want, got, sameTree...); err != nil || wantErr != nil || diff != "" {
			t.Errorf("%s: %v %v\n%s", text, err, wantErr, diff)
		}
	}
}

func TestRejected(t *testing.T) {
	for _, text := range []string{"", "2147483648", "-2147483649", "1 - 2147483648", "-(2147483648)", "a < b < c", "(a,)", "case a of { }", "λ. x", "a {- b"} {
		if term, err := syntax.ParseTerm(span(text)); err == nil {
			t.Errorf("%q parsed as %s", text, syntax.Print(term))
		}
	}
}

func TestALetIsLocalHoweverFarItsInIs(t *testing.T) {
	const depth = 2000
	nested := "main :: Int =\n" + strings.Repeat("let x =\n", depth) + "1" + strings.Repeat(" in x", depth)
	if items := syntax.Parse(span(nested)); len(items) != 1 || syntax.Terms(items[0]) == nil {
		t.Errorf("nested lets are read as %d items", len(items))
	}
	long := "let a = 1\nlet b = 1" + strings.Repeat(" + 1", depth)
	if items := syntax.Parse(span(long)); len(items) != 3 || items[1].(*syntax.Broken).Err.Code != "missing-semicolon" {
		t.Errorf("a missing semicolon before a long let is not found")
	}
}

func TestDocIsTheCommentAbove(t *testing.T) {
	items := syntax.Parse(span("-- apart\n\n-- one\n-- two\nlet a = 1; -- of a\nlet b = 2;\n{- three -}\nc :: Int = 3"))
	for i, want := range []string{"one\ntwo", "", "three"} {
		if got := items[i].(*syntax.Def).Doc; got != want {
			t.Errorf("item %d: got %q, want %q", i, got, want)
		}
	}
}

// checkRoundTrip prints each item that parses, and reads it again.
func checkRoundTrip(t *testing.T, text string) (broken int) {
	for _, item := range syntax.Parse(span(text)) {
		if b, ok := item.(*syntax.Broken); ok {
			if broken++; b.Err.Span.File == nil || b.Err.Error() == "" {
				t.Errorf("%q: an error with no place: %v", text, b.Err)
			}
			continue
		}
		printed := syntax.PrintItem(item)
		if diff := cmp.Diff([]syntax.Item{item}, syntax.Parse(span(printed)), sameTree...); diff != "" {
			t.Fatalf("%s\nprinted as\n%s\n%s", item.Where().Text(), printed, diff)
		}
	}
	return broken
}

func TestPrintingAndParsingAgainGivesTheSameTerm(t *testing.T) {
	for seed := range uint64(150) {
		if text := randprog.Program(seed, randprog.Options{Lazy: true, Depth: 3}); checkRoundTrip(t, text) > 0 {
			t.Fatalf("did not parse:\n%s", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("f :: (a, [b]) -> T a = λ!x y. if not x then -1 else rec z. z % 2;")
	f.Add("data T a = A | B a [Int];\nlet rec g x = case x of { B _ [1, -2] : r -> (???, []) };\nassert g => True")
	f.Add("f :: Int\nf x = x == 1 # no\nlet y = [1; 2]\ndef g(x): \"s\" {- ")
	f.Fuzz(func(t *testing.T, text string) {
		checkRoundTrip(t, text)
		if _, err := syntax.ParseEquations(span(text)); err != nil && err.Error() == "" {
			t.Error("an empty error")
		}
	})
}
