package graph

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/driver"
	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

func parse(t testing.TB, text string) *ski.Program {
	t.Helper()
	p, err := ski.Parse(source.NewFile("t.ski", text).Span())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// loaderFor loads programs as one scheme translates them.
func loaderFor(scheme ski.Scheme) amachine.Loader {
	return func(p *core.Program, meter *budget.Meter) (amachine.Machine, error) {
		translated, err := ski.Translate(meter.Context(), p, scheme)
		if err != nil {
			return nil, err
		}
		return loaderOf(translated, nurseryCells)(p, meter)
	}
}

func run(t *testing.T, load amachine.Loader, p *core.Program, limits budget.Limits) (amachine.Result, error) {
	return amachine.Run(load, p, budget.NewMeter(t.Context(), limits))
}

func TestEverySchemeConforms(t *testing.T) {
	for _, scheme := range ski.Schemes() {
		t.Run(scheme.String(), func(t *testing.T) {
			enginetest.Conform(t, enginetest.Machine(loaderFor(scheme)), enginetest.Options{Shares: true, Seeds: 120})
		})
	}
}

func TestTheEngineConforms(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{Shares: true})
}

func TestLiteralsOnTheRight(t *testing.T) {
	for _, op := range []string{"+", "-", "*", "/", "%", "=", "/=", "<", "<=", ">", ">="} {
		for _, literal := range []string{"2", "-2147483648"} {
			text := fmt.Sprintf("let f x = x %s %s; assert [f 1, f 2, f 3] => [1 %[1]s %[2]s, 2 %[1]s %[2]s, 3 %[1]s %[2]s]; main :: Int = 0", op, literal)
			if _, err := run(t, Load, enginetest.Core(t, text, false), budget.Limits{}); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestTheEngineRunsWhatTurnersSchemeCannotTranslate(t *testing.T) {
	const n = 2000
	var lets, uses []string
	for i := range n {
		lets, uses = append(lets, fmt.Sprintf("let x%d = 1 in", i)), append(uses, fmt.Sprint("x", i))
	}
	p := enginetest.Core(t, "main :: Int = "+strings.Join(lets, " ")+" "+strings.Join(uses, " + "), false)
	if _, err := run(t, loaderFor(ski.Turner), p, budget.Limits{}); diag.CodeOf(err) != ski.CodeTooLarge {
		t.Errorf("turner gave %v", err)
	}
	if got, err := run(t, Load, p, budget.Limits{}); got.Value != "2000" {
		t.Errorf("got %v, %v", got, err)
	}
}

// With a nursery of a few cells there is a collection between almost any two rules.
func TestCollectionsChangeNothing(t *testing.T) {
	var sources []string
	for seed := range uint64(100) {
		sources = append(sources, randprog.Program(1000+seed, randprog.Options{Lazy: true}))
	}
	for _, c := range enginetest.Cases(t) {
		sources = append(sources, c.Source)
	}
	limits := budget.Limits{Steps: 20_000, Output: 1000}
	for i, text := range sources {
		p := enginetest.Core(t, text, false)
		translated, err := ski.Translate(t.Context(), p, ski.Schemes()[i%4])
		if err != nil {
			t.Fatal(err)
		}
		want, wantErr := run(t, loaderOf(translated, nurseryCells), p, limits)
		got, err := run(t, loaderOf(translated, 1+i%13), p, limits)
		if got.Value != want.Value || got.Stats.Steps != want.Stats.Steps || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("%s\ngot %v, %v\nwant %v, %v", text, got, err, want, wantErr)
		}
	}
}

func TestSteppingIsRunning(t *testing.T) {
	for seed := range uint64(60) {
		p := enginetest.Core(t, randprog.Program(seed, randprog.Options{Lazy: true}), false)
		load, limits := loaderFor(ski.Schemes()[seed%4]), budget.Limits{Steps: 20_000}
		stepOnly := func(p *core.Program, meter *budget.Meter) (amachine.Machine, error) {
			m, err := load(p, meter)
			return struct{ amachine.Machine }{m}, err
		}
		want, wantErr := run(t, load, p, limits)
		got, err := run(t, stepOnly, p, limits)
		if got.Value != want.Value || got.Stats.Steps != want.Stats.Steps || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("seed %d: got %v, %v, want %v, %v", seed, got, err, want, wantErr)
		}
	}
}

func TestTheStepLimitIsExact(t *testing.T) {
	p := parse(t, "ADD (S K K 1) (I 2)")
	if got, err := Run(t.Context(), p, budget.Limits{Steps: 4}); err != nil || got.Value != "3" || got.Stats.Steps != 4 {
		t.Errorf("in 4 steps: %v, %v", got, err)
	}
	if _, err := Run(t.Context(), p, budget.Limits{Steps: 3}); diag.CodeOf(err) != fault.CodeStepLimit {
		t.Errorf("in 3 steps: %v", err)
	}
}

func TestADefinitionOfAnotherProgramIsRefused(t *testing.T) {
	other := parse(t, "a = 1; b = 2; b")
	main := &ski.Def{Name: "main", Body: ski.Apply(ski.I, other.Main)}
	for _, p := range []*ski.Program{{Defs: []*ski.Def{main}, Main: main}, {Main: main}} {
		if got, err := Run(t.Context(), p, budget.Limits{}); err == nil {
			t.Errorf("got %v", got)
		}
	}
}

func TestWorkIsShared(t *testing.T) {
	text := "let double x = x + x; main :: Int = " + strings.Repeat("double (", 30) + "1" + strings.Repeat(")", 30)
	for _, scheme := range ski.Schemes() {
		if got, err := run(t, loaderFor(scheme), enginetest.Core(t, text, false), budget.Limits{Steps: 300}); got.Value != "1073741824" {
			t.Errorf("%s: %v, %v", scheme, got, err)
		}
	}
}

const lists = `let rec from n = n : from (n + 1);
let rec nth n xs = case xs of { [] -> 0; x : r -> if x < 0 then 0 else if n = 0 then x else nth (n - 1) r };
`

func TestDepthAndSpace(t *testing.T) {
	for name, c := range map[string]struct {
		text, want string
		memory     int64
	}{
		"a million deep": {"let rec sum n = if n = 0 then 0 else 1 + sum (n - 1); main :: Int = sum 1000000", "1000000", 256 << 20},
		"a long spine":   {"let rec f n = if n = 0 then λx. x else f (n - 1) (λx. x); f 100000 7", "7", 64 << 20},
		"a loop":         {"let rec go n = if n = 0 then 7 else go (n - 1); main :: Int = go 500000", "7", 256 << 10},
		"a stream":       {lists + "main :: Int = nth 300000 (from 0)", "300000", 256 << 10},
		"a named stream": {lists + "let nats = from 0; main :: Int = nth 300000 nats", "300000", 256 << 10},
		"printing one":   {"let rec down n = if n = 0 then [] else 1 : down (n - 1); assert down 50000 => down 50000; main :: Int = 0", "0", 256 << 10},
	} {
		for _, scheme := range []ski.Scheme{ski.Turner, ski.Kiselyov} {
			p := enginetest.Core(t, c.text, !strings.Contains(c.text, "main"))
			if got, err := run(t, loaderFor(scheme), p, budget.Limits{Memory: c.memory}); err != nil || got.Value != c.want {
				t.Errorf("%s, %s: %v, %v", name, scheme, got, err)
			}
		}
	}
}

func TestSelfDependence(t *testing.T) {
	for _, text := range []string{
		"Y I", "Y (ADD 1)", "Y (C I 1)", "a = b; b = a; a", "main = main", "a = IF TRUE b 0; b = K a 0; ADD 1 a",
		"xs = CASE{NIL,CONS} xs NIL K; xs", "f = f 1; f", "x = STRICT I x; x",
	} {
		if _, err := Run(t.Context(), parse(t, text), budget.Limits{}); diag.CodeOf(err) != fault.CodeSelfDependent {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestUntypedTermsMatchTheReference(t *testing.T) {
	for _, text := range []string{
		"(λa. a a) ((λc d. d) B) C", "f (1 + 2) [g x]", "λx. c x", "(λf x. f x) c", "(λf x. f ((λy. y) x)) c", "1 : 2", "(λx. x x) (λx. x)",
		"(λ!f. 1) (λx. (1 / 0) x)", "(λg. (λ!f. 1) (λx. g x)) (1 / 0)",
		"1 + True", "True + 1", "not 1", "-True", "1 and True", "if c then 1 else 2", "1 + (λx. x)", "[] + 1",
		"1 2", "(1 + 1) 2", "[] 1", "(1 : []) 1", "case 1 of { [] -> 0; _ -> 1 }", "case (1, 2, 3) of { [] -> 0; _ -> 1 }",
	} {
		want, wantErr := enginetest.Reference(enginetest.Program(t, text, true), 0)
		for _, scheme := range ski.Schemes() {
			got, err := run(t, loaderFor(scheme), enginetest.Core(t, text, true), budget.Limits{})
			if got.Value != want || diag.CodeOf(err) != diag.CodeOf(wantErr) {
				t.Errorf("%s, %s: got %q, %v\nwant %q, %v", text, scheme, got.Value, err, want, wantErr)
			}
		}
	}
}

func TestWideConstructorsAndCases(t *testing.T) {
	const n = 3000
	var fields, constructors, arms []string
	for i := range n {
		fields, constructors, arms = append(fields, fmt.Sprint("x", i)), append(constructors, fmt.Sprint("C", i)), append(arms, fmt.Sprintf("C%d -> %d", i, i))
	}
	text := fmt.Sprintf("data T = %s; main :: (Int, Int) = (case C2999 of { %s }, case (%s7) of { (%s) -> x2999 })",
		strings.Join(constructors, " | "), strings.Join(arms, "; "), strings.Repeat("0, ", n-1), strings.Join(fields, ", "))
	if got, err := run(t, loaderFor(ski.Kiselyov), enginetest.Core(t, text, true), budget.Limits{}); got.Value != "(2999, 7)" {
		t.Errorf("got %v, %.300v", got, err)
	}
}

// FuzzMachine holds the unchecked inner loop, and the collector, to terms that no translation makes.
func FuzzMachine(f *testing.F) {
	f.Add([]byte("any bytes make some term"), uint8(3))
	f.Add([]byte{0, 255, 1, 255, 1, 255, 20, 255}, uint8(0))
	words := strings.Fields("S K I Y B C W S' B* C' S2 B3 C2 S7 STRICT IF ADD DIV LESS AND NOT NEG 0 1 TRUE x main f " +
		"NIL CONS TUPLE3 CASE{NIL,CONS} CASE{TUPLE3} CASE{CONS,_} FAIL")
	f.Fuzz(func(t *testing.T, code []byte, nursery uint8) {
		terms := []string{"I", "I"}
		for _, b := range code[:min(len(code), 200)] {
			if n := len(terms); b >= 128 && n > 2 {
				terms = append(terms[:n-2], terms[n-2]+" ("+terms[n-1]+")")
			} else {
				terms = append(terms, words[int(b)%len(words)])
			}
		}
		p := parse(t, "f = "+terms[1]+"; main = I ("+strings.Join(terms[1:], ") (")+")")
		limits := budget.Limits{Steps: 3000, Output: 200, Memory: 1 << 20}
		want, wantErr := Run(t.Context(), p, limits)
		got, err := run(t, loaderOf(p, 1+int(nursery)), driver.Outline(p), limits)
		if got.Value != want.Value || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("%sgot %v, %v\nwant %v, %v", p, got, err, want, wantErr)
		}
		recording, _ := Record(t.Context(), p, limits, 20, 1+int(nursery))
		checkRecording(t, recording)
	})
}
