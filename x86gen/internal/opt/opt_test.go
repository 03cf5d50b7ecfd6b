package opt

import (
	"context"
	"errors"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/x86gen/internal/proc"
)

const prelude = `let rec range a b = if a > b then [] else a : range (a + 1) b;
let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
let rec foldl f z xs = case xs of { [] -> z; x : r -> foldl f (f z x) r };
let compose f g x = f (g x);
`

func compile(t *testing.T, text string) *proc.Program {
	t.Helper()
	program, err := Compile(t.Context(), enginetest.Core(t, prelude+text, false), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// Whether the results are right is tested by running them, in package native.
// These say what each optimisation is for.
func TestOptimisations(t *testing.T) {
	for name, c := range map[string]struct {
		text       string
		has, lacks []string
	}{
		"a strict function of ground type is a plain procedure": {
			"let rec tak x y z = if x <= y then z else tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y); main :: Int = tak 9 6 3;",
			[]string{"procedure tak(!x.0, !y.1, !z.2)"}, []string{"new ", "force ", "apply "},
		},
		"strictness crosses mutual recursion": {
			"f :: Int -> Int -> Int = λn a. if n = 0 then a else g (n - 1) (a * n); g :: Int -> Int -> Int = λn a. f n (a + 1); main :: Int = f 5 1;",
			[]string{"procedure g(!n.0, !a.1)"}, []string{"new "},
		},
		"what one branch does not need stays lazy": {
			"let rec f n a = if n = 0 then 0 else a + f (n - 1) a; main :: Int = f 0 (f 1 1);",
			[]string{"procedure f(!n.0, a.1)"}, nil,
		},
		"a failure needs nothing": {
			"let rec f xs a = case xs of { [x] -> a + x; _ : _ : r -> f r a }; main :: Int = f [] 1;",
			[]string{"procedure f(!xs.0, a.1)"}, nil,
		},
		"function arguments are specialised away": {
			"main :: Int = foldl (λa x. a + x) 0 (map (compose (λx. x * x) (λx. x + 1)) (range 1 9));",
			[]string{"procedure main.foldl(!z.0, !xs.1)"}, []string{"apply ", "function "},
		},
		"arity is raised where the arguments are at hand": {
			"let rec prepend n = if n = 0 then λxs. xs else compose (λxs. n : xs) (prepend (n - 1)); main :: [Int] = prepend 3 [];",
			[]string{"procedure prepend/2("}, []string{"apply "},
		},
		"a partial application shares its work": {
			"let f n = let s = foldl (λa x. a + x) 0 (range 1 n) in λx. x + s; main :: [Int] = map (f 99) (range 1 9);",
			[]string{"procedure f(n.0)", "function f.λ[s."}, nil,
		},
		"case of case makes no Maybe and no pair": {
			`data Maybe a = Nothing | Just a; let half n = if n % 2 = 0 then Just (n / 2, n) else Nothing;
			let rec f n = case half n of { Nothing -> n; Just (h, _) -> f h }; main :: Int = f 40;`,
			[]string{"& 1"}, []string{"new ", "switch "},
		},
		"a worker takes a tuple's fields": {
			"let rec f p = case p of { (n, a) -> if n = 0 then a else f (n - 1, a + 9 / n) }; main :: Int = f (9, 0);",
			[]string{"procedure f.worker(!p.0, !p.1)"}, []string{"new "},
		},
		"a local function is lifted": {
			"let rec f k = let rec go n = if n = 0 then f (k - 1) else go (n - 1) in if k = 0 then 0 else go k; main :: Int = f 3;",
			[]string{"procedure f.go(!n.0, "}, []string{"new "},
		},
		"cheap work is tried at once": {
			"let rec from n = n : from (n + 1); main :: [Int] = from 0;",
			[]string{"if ready n."}, nil,
		},
		"a division that may fail is not": {
			"let rec f n = 1 / n : f n; main :: [Int] = f 0;",
			nil, []string{"if ready"},
		},
		"a small choice has no branch": {
			"let rec f n = if n = 1 then 0 else f (if n % 2 = 0 then n / 2 else 3 * n + 1); main :: Int = f 7;",
			[]string{" = 0 else "}, nil,
		},
		"what is not used is not compiled": {"main :: Int = 1 + 2;", []string{"return 3"}, []string{"range", "map"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := compile(t, c.text).String()
			for _, part := range c.has {
				if !strings.Contains(got, part) {
					t.Errorf("no %q in\n%s", part, got)
				}
			}
			for _, part := range c.lacks {
				if strings.Contains(got, part) {
					t.Errorf("%q in\n%s", part, got)
				}
			}
		})
	}
}

func TestStages(t *testing.T) {
	program := enginetest.Core(t, "let inc x = x + 1; let rec f n a = if n = 0 then a else f (n - 1) (inc a); main :: Int = f 2 0;", false)
	for stage, want := range map[Stage]string{
		Converted:  "t.2 - 1) (inc a)",
		Simplified: "= a t.2 + 1 f",
		Strict:     "f = λ!n !a.",
	} {
		got, err := Text(t.Context(), program, stage)
		if err != nil || !strings.Contains(strings.Join(strings.Fields(got), " "), strings.Join(strings.Fields(want), " ")) {
			t.Errorf("stage %d lacks %q: %v\n%s", stage, want, err, got)
		}
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Compile(ctx, enginetest.Core(t, "main :: Int = 1;", false), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
