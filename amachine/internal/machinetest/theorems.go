package machinetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/notation"
	"pcflab/internal/enginetest"
	"pcflab/pcf/diag"
	"pcflab/translate/core"
)

// A Start puts a machine at the start of a term.
type Start func(testing.TB, core.Expr) amachine.Stepper

// Machine is the [Start] of a machine.
func Machine(load amachine.Loader) Start {
	return func(t testing.TB, term core.Expr) amachine.Stepper {
		program := Of(term)
		m, err := load(program, Meter(t, 0))
		if err != nil {
			t.Fatal(err)
		}
		m.Enter(program.Main)
		return m
	}
}

// Normalizer is the [Start] of a normalizer.
func Normalizer(load amachine.TermLoader) Start {
	return func(t testing.TB, term core.Expr) amachine.Stepper {
		n, err := load(term, Meter(t, 0))
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
}

// Sound checks Asperti's categorical soundness on random terms: the reading of each state,
// as it is printed, means what the term does. Each of rules must have been tried.
func Sound(t *testing.T, start Start, rules ...string) {
	const terms, maxSteps, width = 80, 60, 4000
	tried := map[string]bool{}
	for seed := range uint64(terms) {
		term := Term(seed)
		want, ok := NormalForm(term)
		m, rule := start(t, term), &amachine.Rule{}
		for step := 0; ok && rule != nil && step < maxSteps; step++ {
			reading := notation.RenderIn(width, m.(interface{ Reading() notation.Doc }).Reading())
			if !strings.Contains(reading, notation.Ellipsis) {
				if got, _ := Meaning(reading); got != want {
					t.Fatalf("%s\nafter step %d (%s) reads %s\nwhich is %s, not %s", core.Print(term), step, rule.Name, reading, got, want)
				}
				tried[rule.Name] = true
			}
			rule = Step(t, m)
		}
	}
	for _, rule := range rules {
		if !tried[rule] {
			t.Errorf("no step by %s was checked, only %v", rule, tried)
		}
	}
}

// Step makes a step that must not fail.
func Step(t testing.TB, m amachine.Stepper) *amachine.Rule {
	t.Helper()
	rule, err := m.Step()
	if err != nil {
		t.Fatal(err)
	}
	return rule
}

// Normalizes checks a normalizer against the model, on random terms that have a normal
// form, and on one long computation.
func Normalizes(t *testing.T, load amachine.TermLoader) {
	const terms = 1500
	checked := 0
	for seed := range uint64(terms) {
		term := Term(seed)
		if want, ok := NormalForm(term); ok {
			if got := normalize(t, load, term); got != want {
				t.Fatalf("%s\nhas the normal form %s, not %s", core.Print(term), want, got)
			}
			checked++
		}
	}
	if checked < terms*9/10 {
		t.Errorf("only %d terms had a normal form", checked)
	}
	factorial, _ := core.PureTerm(Program(t, churchFactorial).Main)
	if got, want := normalize(t, load, factorial), "λλ"+strings.Repeat("(1 ", 120)+"0"+strings.Repeat(")", 120); got != want {
		t.Errorf("the factorial of 5 is %s", got)
	}
}

const churchFactorial = `
	let zero f x = x; let succ n f x = f (n f x); let times m n f = m (n f);
	let isZero n = n (λx a b. b) (λa b. a);
	let pred n f x = n (λg h. h (g f)) (λu. x) (λu. u);
	let fix g = (λx. g (x x)) (λx. g (x x));
	fix (λfact n. isZero n (succ zero) (times n (fact (pred n)))) (λf x. f (f (f (f (f x)))))`

func normalize(t *testing.T, load amachine.TermLoader, term core.Expr) string {
	n, meter := Normalizer(load)(t, term).(amachine.Normalizer), Meter(t, 10_000_000)
	for Step(t, n) != nil {
		if err := meter.Step(); err != nil {
			t.Fatalf("%s: %v", core.Print(term), err)
		}
	}
	normal, err := n.Result()
	if err != nil {
		t.Fatal(err)
	}
	return Nameless(normal)
}

// RefusesEarly checks that a normalizer gives up on a normal form of 2⁴⁰ nodes as soon as it is too large.
func RefusesEarly(t *testing.T, load amachine.TermLoader) {
	text := "let x = A in " + strings.Repeat("let x = F x x in ", 40) + "x"
	_, err := amachine.Normalize(load, Program(t, text), Meter(t, 3*core.MaxTermSize))
	if diag.CodeOf(err) != "term-too-large" {
		t.Errorf("got %v", err)
	}
}

// Corpus checks a normalizer on the terms of Stephanie Weirich's lambda-n-ways, if they
// are in ../shared/lambda beside the repository.
func Corpus(t *testing.T, load amachine.TermLoader) {
	dir := filepath.Join(enginetest.Root(t), "../shared/lambda")
	answers, _ := filepath.Glob(filepath.Join(dir, "*.nf.lam"))
	if len(answers) == 0 {
		t.Skip("the λ-terms of ../shared/lambda are not here")
	}
	for _, answer := range answers {
		terms, normals := readTerms(t, strings.TrimSuffix(answer, ".nf.lam")+".lam"), readTerms(t, answer)
		if len(terms) != len(normals) || len(terms) == 0 {
			t.Fatalf("%s has %d normal forms for %d terms", answer, len(normals), len(terms))
		}
		for i, term := range terms {
			if got, want := normalize(t, load, term), Nameless(normals[i]); got != want {
				t.Errorf("%s, term %d: got %s, want %s", filepath.Base(answer), i+1, got, want)
			}
		}
	}
}

func readTerms(t *testing.T, path string) []core.Expr {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var terms []core.Expr
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "--") {
			terms = append(terms, Program(t, line).Main.Body)
		}
	}
	return terms
}
