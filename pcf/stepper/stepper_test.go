package stepper

import (
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

func trace(t *testing.T, text string, strategy Strategy, maxSteps int) *Trace {
	t.Helper()
	trace, err := Run(t.Context(), enginetest.Program(t, text, true).Main.Body, strategy, maxSteps)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

func marked(m Marked) string {
	return m.Text[:m.Start] + "«" + m.Text[m.Start:m.End] + "»" + m.Text[m.End:]
}

func TestTable24(t *testing.T) {
	text := strings.Replace(enginetest.Read(t, "golden/fact.pcf"), "succ 4", "succ 1", 1)
	got := trace(t, text, ByName, 100)
	want := strings.Fields(`NamedTerm(fact) Recursion Application NamedTerm(succ) Application Addition Comparison Conditional
		NamedTerm(succ) Application Addition Recursion Application NamedTerm(succ) Application Addition Subtraction Comparison
		Conditional NamedTerm(succ) Application Addition Subtraction Recursion Application NamedTerm(succ) Application Addition
		Subtraction Subtraction Comparison Conditional Multiplication Multiplication`)
	var rules []string
	for _, step := range got.Steps {
		rules = append(rules, step.Rule)
	}
	if !slices.Equal(rules, want) || got.Value != "2" {
		t.Errorf("got %v, value %q", rules, got.Value)
	}
	folded := got.FoldArithmetic().Steps
	if last := folded[len(folded)-1]; len(folded) != 21 || last.Number != 34 || last.Folded != 1 {
		t.Errorf("folded to %d steps, the last %+v", len(folded), last)
	}
}

func TestStrategies(t *testing.T) {
	const double = "(λx. x + x) (1 + 2)"
	for _, c := range []struct {
		strategy Strategy
		text     string
		want     []string
	}{
		{ByName, double, []string{"«1 + 2 + (1 + 2)»", "«3» + (1 + 2)", "3 + «3»", "«6»"}},
		{ByValue, double, []string{"(λx. x + x) «3»", "«3 + 3»", "«6»"}},
		{ByNeed, double, []string{"«x₁ + x₁»\n  where x₁ = 1 + 2", "x₁ + x₁\n  where x₁ = «3»", "«3» + x₁\n  where x₁ = 3", "3 + «3»", "«6»"}},
		{Normal, "λy. (λx y. x y) y", []string{"λy. «λy'. y y'»"}},
		{ByName, "let y = 1; (λx y. x) y", []string{"«λy'. y»"}},
		{ByName, "case [1, 1 + 1, 3] of { _ : 2 : r -> r }", []string{"case [1, «2», 3] of { _ : 2 : r -> r }", "«[3]»"}},
	} {
		var got []string
		for _, step := range trace(t, c.text, c.strategy, 100).Steps {
			got = append(got, marked(step.After))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s by %s:\ngot  %q\nwant %q", c.text, c.strategy, got, c.want)
		}
	}
}

func TestEndlessTermsAreCut(t *testing.T) {
	for _, text := range []string{"(λx. x x) (λx. x x)", "(rec f. λx. f (x, x)) 1", "rec ones. 1 : ones"} {
		for _, strategy := range Strategies() {
			if got := trace(t, text, Strategy(strategy), 50); got.Cut == "" || len(got.Steps) == 0 || len(got.Steps) > 50 {
				t.Errorf("%s by %s: %d steps, cut %q", text, strategy, len(got.Steps), got.Cut)
			}
		}
		if tree, _ := Evaluate(t.Context(), enginetest.Program(t, text, true).Main.Body, 100); tree.Cut == "" || tree.Root.Result != nil {
			t.Errorf("%s: the tree is not cut", text)
		}
	}
}

// unshare writes the state as one term, for the type checker.
func (m *machine) unshare(t syntax.Term, open []*cell) syntax.Term {
	if constant, ok := t.(*syntax.Const); ok {
		c := m.cellOf(constant)
		if slices.Contains(open, c) {
			return &syntax.Var{Name: c.name}
		}
		return &syntax.Rec{Self: syntax.Name{Text: c.name}, Body: m.unshare(c.term, append(open, c))}
	}
	children := slices.Clone(syntax.Children(t))
	for i, child := range children {
		children[i] = m.unshare(child, open)
	}
	return syntax.WithChildren(t, children)
}

func TestEachStepKeepsTheType(t *testing.T) {
	checked := 0
	for seed := range uint64(240) {
		text := randprog.Program(seed, randprog.Options{Lazy: true, Depth: 3})
		main := enginetest.Program(t, text, false).Main
		m := newMachine(main.Body, Strategy(Strategies()[seed%4]))
		for step := 0; step < 40 && m.fits(); step++ {
			def := &syntax.Def{Type: main.Type, Body: m.unshare(m.main.term, nil)}
			if _, err := new(types.Checker).Def(def); err != nil {
				t.Fatalf("%s\nby %s, after %d steps: %s\n%v", text, m.strategy, step, syntax.Print(def.Body), err)
			}
			checked++
			r, err := m.next()
			if diag.CodeOf(err) == fault.CodeStuck {
				t.Fatalf("%s\n%v", text, err)
			} else if r == nil {
				break
			}
			m.apply(r)
		}
	}
	if checked < 1500 {
		t.Errorf("only %d states were checked", checked)
	}
}

func TestAgreesWithTheReference(t *testing.T) {
	cases := enginetest.Cases(t)
	for seed := range uint64(200) {
		lazy := seed%2 == 0
		cases = append(cases, enginetest.Case{Source: randprog.Program(seed, randprog.Options{Lazy: lazy, Depth: 3}), Lazy: lazy})
	}
	compared := 0
	for _, c := range cases {
		program := enginetest.Program(t, c.Source, false)
		program.Asserts = nil
		want, wantErr := enginetest.Reference(program, 1000)
		if diag.ExitStatus(wantErr) == diag.ExitLimit || diag.CodeOf(wantErr) == fault.CodeSelfDependent {
			continue
		}
		check := func(how, got, cut string, err error) {
			if cut != "" {
				return
			}
			compared++
			if diag.CodeOf(err) != diag.CodeOf(wantErr) || err == nil && got != want {
				t.Fatalf("%s\n%s: got %q, %v; want %q, %v", c.Source, how, got, err, want, wantErr)
			}
		}
		for _, strategy := range []Strategy{ByName, ByNeed, ByValue} {
			if strategy != ByValue || !c.Lazy {
				got, _ := Run(t.Context(), program.Main.Body, strategy, 200)
				check(string(strategy), got.Value, got.Cut, got.Err)
			}
		}
		tree, _ := Evaluate(t.Context(), program.Main.Body, 500)
		value := ""
		if tree.Root.Result != nil {
			value = newMachine(tree.Root.Result, ByName).value()
		}
		check("tree", value, tree.Cut, tree.Err)
	}
	if compared < 1000 {
		t.Errorf("only %d runs were compared", compared)
	}
}
