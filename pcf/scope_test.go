package pcf_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/translate"
)

func cell(scope *pcf.Scope, text string) *pcf.Unit {
	return scope.Check(syntax.Parse(source.NewFile("cell", text).Span()))
}

func ExampleScope_Check() {
	first := cell(new(pcf.Scope), "let base = 10; let add n = base + n;")
	second := cell(first.Scope, "let base = True;")
	fmt.Println(second.Scope.Def("base").Type, "|", second.Scope.Def("add").Type)
	fmt.Println(second.Shadowed())
	// Output:
	// Bool | Int -> Int
	// [the old base is still used by add; run it again to use the new one]
}

func evaluate(scope *pcf.Scope, text string) (string, error) {
	unit := cell(scope, text)
	if err := unit.Err(); err != nil {
		return "", err
	}
	program, err := unit.Scope.Program(unit.Items[0].(*syntax.Bare))
	if err != nil {
		return "", err
	}
	return enginetest.Reference(program, 0)
}

func TestEarlierDefinitionsKeepWhatTheySaw(t *testing.T) {
	scope := cell(new(pcf.Scope), "data T = A; let n = 0; let first = (n, A)").Scope
	for range 100 { // enough cells to flatten the scope a few times
		scope = cell(scope, "let n = n + 1; data T = A Int").Scope
	}
	if got, err := evaluate(scope, "(first, n, A 1)"); got != "((0, A), 100, A 1)" || len(scope.Items()) != 3 {
		t.Errorf("got %q, %v, with %d items", got, err, len(scope.Items()))
	}
	if _, err := evaluate(scope, "[first, (1, A 1)]"); err == nil || !strings.Contains(err.Error(), "two types of one name") {
		t.Errorf("the old type and the new were mixed: %v", err)
	}
}

func TestAFaultSpoilsOnlyWhatReachesIt(t *testing.T) {
	unit := cell(new(pcf.Scope), `bad :: Int = True; let worse = (; data D = C Nope; data E = F (;
		let good = 1; let a = bad; let b = worse; let c = C 1; let d = case ??? of { F x -> x }`)
	for text, want := range map[string]diag.Code{"good": "", "a": "type-mismatch", "b": "syntax", "c": "unbound-type", "d": "syntax"} {
		if _, err := evaluate(unit.Scope, text); diag.CodeOf(err) != want {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	if len(unit.Diagnostics) != 4 {
		t.Errorf("want one error for each fault, got\n%v", unit.Diagnostics)
	}
}

func TestScopeAt(t *testing.T) {
	unit := cell(new(pcf.Scope), "let x = 1; x; let x = 2; y :: Int = x")
	if got, err := evaluate(unit.ScopeAt(1), "(x, y)"); got != "(1, 2)" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCoverage(t *testing.T) {
	for arms, want := range map[string][]string{
		"[] -> 0; [_] -> 0; _ : _ : _ -> 0":                    nil,
		"[] -> 0; [_] -> 0":                                    {"no arm for `_ : _ : _`"},
		"(True, _) -> 0; (_, True) -> 0":                       {"no arm for `(False, False)`"},
		"0 -> 0; 1 -> 0; 1 -> 0":                               {"no arm for `2`", "never taken"},
		"J (J _) -> 0; N -> 0":                                 {"no arm for `J N`"},
		"(N, _) -> 0; (J _, []) -> 0; (_, _ : _) -> 0; _ -> 0": {"never taken"},
	} {
		got := cell(new(pcf.Scope), "data M a = N | J a; let f x = case x of { "+arms+" }").Diagnostics
		if !slices.EqualFunc(got, want, func(d *diag.Diagnostic, part string) bool {
			return d.Severity == diag.Warning && strings.Contains(d.Message, part)
		}) {
			t.Errorf("%s: got\n%v", arms, got)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("data T a = A | B a (T a);\nlet rec f x = case x of { B (1, y) A -> [y]; _ -> f x };\nassert f A => [];\nmain :: Int = let g y = y in g 1", false)
	f.Add("f :: a -> b -> a = λx y. f y x; let g = f (1, 2) -1 : [f]; h x = x", false)
	f.Add("data P = P a; (λx. x x) (λx. case x of { P y -> y; 1 -> 2; [] -> B })", true)
	f.Add(randprog.Program(1, randprog.Options{Depth: 1}), false)
	f.Fuzz(func(t *testing.T, text string, untyped bool) {
		programs, err := pcf.Load(source.Decode("a.pcf", []byte(text)), untyped).Programs()
		if err != nil && (diag.CodeOf(err) == "" || !strings.HasPrefix(err.Error(), "a.pcf:")) {
			t.Fatalf("an error with no code or no place: %v", err)
		}
		for _, program := range programs {
			if translate.Lower(program).String() == "" {
				t.Error("nothing was lowered")
			}
			if _, err := enginetest.Reference(program, 2000); !untyped && diag.CodeOf(err) == "stuck" {
				t.Fatalf("a typed program is stuck: %v", err)
			}
		}
	})
}
