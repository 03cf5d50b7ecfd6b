package ski_test

import (
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/diag"
	"pcflab/translate/ski"
)

func TestReduce(t *testing.T) {
	for _, c := range []struct {
		term, rules, last string
		fault             diag.Code
	}{
		{term: "S K K x", rules: "S K", last: "x"},
		{term: "K 1 (DIV 1 0)", rules: "K", last: "1"},
		{term: "W f (I x)", rules: "W I I", last: "f x x"},
		{term: "S' c f g x", rules: "S'", last: "c (f x) (g x)"},
		{term: "B* c f g x", rules: "B*", last: "c (f (g x))"},
		{term: "C' c f g x", rules: "C'", last: "c (f x) g"},
		{term: "S2 f g x y z", rules: "S2", last: "f x y (g x y) z"},
		{term: "B2 f g x y", rules: "B2", last: "f (g x y)"},
		{term: "C3 f g x y z", rules: "C3", last: "f x y z g"},
		{term: "S2 f g x", last: "S2 f g x"},
		{term: "Y (K 1)", rules: "Y K", last: "1"},
		{term: "K (I I)", rules: "I", last: "K I"},
		{term: "f = K f; f", rules: "NTERM", last: "K f"},
		{term: "ADD x (ADD 1 2)", rules: "ADD", last: "ADD x 3"},
		{term: "STRICT (K 1) (I 2)", rules: "I STRICT K", last: "1"},
		{term: "CASE{NIL,CONS} (I CONS 1 NIL) 0 K", rules: "I CASE K", last: "1"},
		{term: "CASE{A/0,_} (B/1 1) 0 7", rules: "CASE", last: "7"},
		{term: "CONS (NEG 1) NIL", rules: "NEG", last: "CONS (-1) NIL"},
		{term: "MOD 1 (I 0)", rules: "I", last: "MOD 1 0", fault: "division-by-zero"},
		{term: "K (DIV 1 0)", last: "K (DIV 1 0)"},
		{term: "IF 1 2 3", last: "IF 1 2 3", fault: "stuck"},
		{term: "ADD K 3", last: "ADD K 3", fault: "stuck"},
		{term: "I 1 2", rules: "I", last: "1 2", fault: "stuck"},
		{term: "CASE{NIL} (CONS 1 NIL) 0", last: "CASE{NIL} (CONS 1 NIL) 0", fault: "no-match"},
	} {
		p, err := parse(c.term)
		if err != nil {
			t.Fatal(err)
		}
		chain, _ := ski.Reduce(t.Context(), p.Main, 100)
		var rules []string
		for _, step := range chain.Steps {
			rules = append(rules, step.Rule)
		}
		if checkChain(t, chain) != c.last || strings.Join(rules, " ") != c.rules || diag.CodeOf(chain.Err) != c.fault || chain.Cut {
			t.Errorf("%s%v", chain, chain.Err)
		}
	}
}

func TestAnEndlessReductionIsCut(t *testing.T) {
	// The second term doubles in size again and again.
	for text, maxSteps := range map[string]int{"S I I (S I I)": 50, "f = B f (W c); f x": 1e9} {
		p, _ := parse(text)
		if chain, err := ski.Reduce(t.Context(), p.Main, maxSteps); err != nil || !chain.Cut || len(chain.Steps) > maxSteps {
			t.Errorf("%s was not cut: %v", text, err)
		}
	}
}

func TestReductionGivesTheReferenceValue(t *testing.T) {
	compared := 0
	for seed := range uint64(40) {
		text := randprog.Program(seed, randprog.Options{Thesis: true, Depth: 2})
		want, err := enginetest.Reference(enginetest.Program(t, text, false), 10_000)
		for _, scheme := range ski.Schemes() {
			chain, _ := ski.Reduce(t.Context(), translated(t, enginetest.Core(t, text, false), scheme).Main, 200)
			if err != nil || chain.Cut {
				continue
			}
			if got := checkChain(t, chain); !strings.EqualFold(got, want) {
				t.Fatalf("%s\n%s gives %s, want %s", text, scheme, got, want)
			}
			compared++
		}
	}
	if compared < 80 {
		t.Errorf("only %d reductions ended", compared)
	}
}
