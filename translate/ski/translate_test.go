package ski_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

func translated(t *testing.T, p *core.Program, scheme ski.Scheme) *ski.Program {
	t.Helper()
	out, err := ski.Translate(t.Context(), p, scheme)
	if err != nil {
		t.Fatal(scheme, err)
	}
	return out
}

// reversal is λx1 … xn. xn … x1.
func reversal(n int) string {
	var params, body []string
	for i := range n {
		params, body = append(params, fmt.Sprint("x", i+1)), append(body, fmt.Sprint("x", n-i))
	}
	return "λ" + strings.Join(params, " ") + ". " + strings.Join(body, " ")
}

func TestGoldenTranslations(t *testing.T) {
	for _, name := range []string{"branch", "fact", "linear"} {
		p := enginetest.Core(t, enginetest.Read(t, "golden/"+name+".pcf"), false)
		if got, want := translated(t, p, ski.Thesis).String(), enginetest.Read(t, "golden/"+name+".ski"); got != want {
			t.Errorf("%s:\ngot  %swant %s", name, got, want)
		}
	}
}

func TestEachRuleOfEachScheme(t *testing.T) {
	for _, c := range []struct {
		scheme     ski.Scheme
		term, want string
	}{
		{ski.Thesis, "λx y. x", "S (K K) I"},
		{ski.Thesis, "λx y. y", "K I"},
		{ski.Thesis, "λ!x. x", "STRICT I"},
		{ski.Thesis, "let x = 1 in x / -2", "S (S (K DIV) I) (K (-2)) 1"},
		{ski.Thesis, "λp. case p of { [] -> 0 }", "S (S (S (K CASE{NIL,_}) I) (K 0)) (K FAIL)"},
		{ski.BCKW, "λf g x. f (g x)", "B"},
		{ski.BCKW, "λf x y. f y x", "C"},
		{ski.BCKW, "λx y. x", "K"},
		{ski.BCKW, "λf x. f x x", "W"},
		{ski.BCKW, "λf g x. f x (g x)", "S"},
		{ski.Turner, "λc f g x. c (f x) (g x)", "S'"},
		{ski.Turner, "λc f g x. c (f (g x))", "B*"},
		{ski.Turner, "λc f g x. c (f x) g", "C'"},
		{ski.Turner, "λx. x * x", "S MULT I"},
		{ski.Kiselyov, "λx y. x + y", "ADD"},
		{ski.Kiselyov, "λx y. (x + y) * (x - y)", "S2 (B2 MULT ADD) SUB"},
		{ski.Kiselyov, "λx y. x + y - 1", "C2 (B2 SUB ADD) 1"},
		{ski.Kiselyov, "λx y z. x + y", "B2 K ADD"},
	} {
		p := enginetest.Core(t, "let it = "+c.term+"; main :: Int = 0", false)
		if got := translated(t, p, c.scheme).Defs[0].Body.String(); got != c.want {
			t.Errorf("%s of %s is %s, want %s", c.scheme, c.term, got, c.want)
		}
	}
}

func TestExplanationsEndAtTheTranslation(t *testing.T) {
	finished, all := 0, 0
	for seed := range uint64(40) {
		p := enginetest.Core(t, randprog.Program(seed, randprog.Options{Depth: 2, Lazy: true}), false)
		for _, scheme := range ski.Schemes() {
			want, i := translated(t, p, scheme), 0
			for chain, err := range ski.ExplainAll(t.Context(), p, scheme, 80) {
				if err != nil {
					t.Fatal(err)
				}
				if last := checkChain(t, chain); !chain.Cut && last != want.Defs[i].Body.String() {
					t.Fatalf("seed %d, %s:\n%swant %s", seed, scheme, chain, want.Defs[i].Body)
				} else if !chain.Cut {
					finished++
				}
				i, all = i+1, all+1
			}
		}
	}
	if finished < all*2/3 {
		t.Errorf("only %d of %d explanations ended", finished, all)
	}
}

// checkChain makes sure that each step changes only what it marks, and returns the last term.
func checkChain(t *testing.T, chain *ski.Chain) string {
	t.Helper()
	unbracketed := strings.NewReplacer("(", "", ")", "").Replace
	before := chain.Start
	for _, s := range chain.Steps {
		kept := before[:s.Redex.Start] + "□" + before[s.Redex.End:]
		if now := s.Term[:s.Result.Start] + "□" + s.Term[s.Result.End:]; unbracketed(kept) != unbracketed(now) || s.Law == "" {
			t.Fatalf("%s (%s) turns\n%s into\n%s", s.Rule, s.Law, kept, now)
		}
		before = s.Term
	}
	return before
}

func TestTheSizesInTheManual(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(enginetest.Root(t), "docs", "combinators.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, scheme := range ski.Schemes() {
		row := "| `" + scheme.String() + "` |"
		for _, n := range []int{4, 8, 16, 32} {
			row += " " + phrase.Count(translated(t, enginetest.Core(t, reversal(n), true), scheme).Size()) + " |"
		}
		if !strings.Contains(string(manual), row) {
			t.Errorf("the manual lacks the row\n%s", row)
		}
	}
}

func TestTooLargeATranslationIsRefused(t *testing.T) {
	p := enginetest.Core(t, reversal(200), true)
	_, err := ski.Translate(t.Context(), p, ski.Thesis)
	if diag.CodeOf(err) != ski.CodeTooLarge || diag.ExitStatus(err) != diag.ExitLimit || !strings.Contains(err.Error(), "kiselyov") {
		t.Errorf("got %v", err)
	}
	if size := translated(t, p, ski.Kiselyov).Size(); size > 4*200 {
		t.Errorf("the scheme that the refusal suggests gives %d atoms", size)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ski.Translate(ctx, p, ski.Thesis); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled translation gave %v", err)
	}
}

func TestLongTermsGiveLinearCode(t *testing.T) {
	const n = 9000
	for name, term := range map[string]string{
		"list": "λx. [" + strings.Repeat("x, ", n) + "x]",
		"sum":  "λx. x" + strings.Repeat(" + x", 2*n),
		"lets": "λx. " + strings.Repeat("let x = x + 1 in ", n) + "x",
	} {
		p := enginetest.Core(t, term, true)
		for _, scheme := range ski.Schemes() {
			if size := translated(t, p, scheme).Size(); size > 13*n {
				t.Errorf("%s of the %s has %d atoms", scheme, name, size)
			}
		}
	}
	if size := translated(t, enginetest.Core(t, reversal(n), true), ski.Kiselyov).Size(); size > 4*n {
		t.Errorf("kiselyov of %d nested λs has %d atoms", n, size)
	}
}
