package celltest

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/internal/engines"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const prelude = `
data Tree a = Leaf | Node (Tree a) a (Tree a);
data Rose = Rose Int [Rose];
data Stream = A Stream | B Stream Stream | C Int Stream;
let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };
let rec foldl f z xs = case xs of { [] -> z; x : r -> foldl f (f z x) r };
let rec foldr f z xs = case xs of { [] -> z; x : r -> f (foldr f z r) x };
let rec size t = case t of { Leaf -> 0; Node l _ r -> size l + 1 + size r };
let rec leftmost t = case t of { Leaf -> 0; Node l _ _ -> leftmost l + 1 };
let rec count r = case r of { Rose _ rs -> foldl (λa b. a + b) 1 (map count rs) };
let rec fact n = if n = 0 then 1 else n * fact (n - 1);
even :: Int -> Bool = λn. if n = 0 then True else odd (n - 1);
odd :: Int -> Bool = λn. if n = 0 then False else even (n - 1);
let id x = x;
let hides map = map + 1;
let viaGiven = map id;
`

func parse(text string) (*Test, error) { return Parse(source.NewFile("t", text).Span()) }

func environment(t *testing.T) Env {
	unit := pcf.Load(source.NewFile("prelude", prelude), false)
	engine, err := engines.Runner("reference", false)
	if err != nil || unit.Err() != nil {
		t.Fatal(err, unit.Err())
	}
	isGiven := func(def *syntax.Def) bool { return def.Name.Text == "map" }
	return Env{Scope: unit.Scope, Limits: budget.Limits{Steps: 100_000}, Run: engine.Run, IsGiven: isGiven}
}

func run(t *testing.T, env Env, text string) error {
	test, err := parse(text)
	var trials *Trials
	if err == nil && test.Kind == Random {
		trials, err = test.Prepare(t.Context(), env)
	}
	if err != nil {
		return err
	}
	return test.Run(t.Context(), env, trials).Report(test.Span)
}

// Each command is followed by a part of its error, if it fails.
const commands = `
%within 1,000 fact 3 => 6;
%within 1000 fact 3 = 7 | actual:   6
%within 5 fact 10 > 0 | more than the 5 steps
%within fact 3 | expected a number of steps
%within 5 | nothing here
%signature id :: Int -> Int
%signature map :: (a -> b) -> [a] -> [b] -- as in Haskell
%signature fact :: a -> a | its type: Int -> Int
%signature id :: Shrub | t:1:18: error[unbound-type]
%signature id | not the form
%signature id :: -> | expected a type
%uses fact rec, if, *, -
%uses even rec
%uses viaGiven map id
%uses hides map | must use ` + "`map`" + `
%uses id λ | must use
%uses size Leaf | must use
%avoids viaGiven rec case
%avoids count foldl | must not use
%avoids even rec | must not use recursion
%avoids fact | say what
%avoids fact ( | expected a name, or one of
%random fact => rec f. λn. if n <= 1 then 1 else f (n - 1) * n | step limit
%random --ints 0..12 --count=10 fact => rec f. λn. if n <= 1 then 1 else f (n - 1) * n
%random (rec f. λn. if n <= 1 then 1 else f (n - 1) * n) => fact
%random --ints -9..-1 id => fact | step limit
%random size => leftmost | size (Node Leaf 0 (Node Leaf 0 Leaf))
%random count => λr. case r of { Rose _ [] -> 1; _ -> 2 } | actual:   3
%random foldl => foldr | input:    foldl (λx. λy.
%random map id => id
%random λp x. not (p x) => λp x. not (p (0 * x)) | input:
%random id :: (Bool, [Int]) -> (Bool, [Int]) => λp. case p of { (_, xs) -> (False, xs) } | id (True, [])
%random λx. 100 / (x - 3) => λx. if x = 3 then 0 else 100 / (x - 3) | input:    (λx. 100 / (x - 3)) 3
%random --ints 5..9 λx. 0 => λx. x | (λx. 0) 5
%random λs. case s of { A _ -> 1; _ -> 2 } | no finite value
%random λx. [id] | cannot be compared
%random --expect abc id | has been changed
%random --expect 2:abc id | in format 2, and this release reads format 1
%random --count 0 id | from 1 to 1000
%random --ints 5..1 id | expected a range
%random --cuont 5 id | no option --cuont
%random id --count 5 | would be a comment
`

func TestCommands(t *testing.T) {
	env := environment(t)
	for line := range strings.Lines(strings.TrimSpace(commands)) {
		text, want, _ := strings.Cut(strings.TrimSpace(line), " | ")
		if err := run(t, env, text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant %q", text, err, want)
		}
	}
}

// Released notebooks hold such fingerprints, so they must never change.
func TestFingerprintsAreStable(t *testing.T) {
	env := environment(t)
	for _, text := range []string{
		"%random --expect 1:ZlehSfyYCiMgjZK5og8V:ESA8oPGaAF --count 20 λf t b. (f (size t) b + 0, t, not b)",
		"%random --expect 1:XhAEeXFHova1fN13jluV:uisTrD5lhB --count 20 --seed 3 --size 4 λp r. map (λx. (not (p (x + 0)), x)) [count r]",
		"%random --expect 1:7G..z..Z....r.....7a:8Ljyl0SQgN --count 20 fact",
	} {
		test, _ := parse(text)
		want := test.Expect
		test.Expect = ""
		trials, err := test.Prepare(t.Context(), env)
		if err != nil {
			t.Fatal(err)
		}
		if trials.Fingerprint() != want {
			t.Errorf("%s\ngot %s", text, trials.Fingerprint())
		} else if err := run(t, env, text); err != nil {
			t.Error(err)
		}
	}
}

func TestFingerprintMissesNoWrongAnswer(t *testing.T) {
	env := environment(t)
	test, _ := parse("%random --count 5 --ints 0..2 λx. x + 0")
	trials, err := test.Prepare(t.Context(), env)
	if err != nil {
		t.Fatal(err)
	}
	named := 0
	const guesses = 300
	for wrong := range guesses {
		err := run(t, env, fmt.Sprintf("%%random --expect %s --count 5 --ints 0..2 λx. if x = 1 then %d else x", trials.Fingerprint(), wrong+2))
		if err == nil {
			t.Fatalf("%d passed for 1", wrong+2)
		}
		if strings.Contains(err.Error(), "input: ") {
			named++
		}
	}
	if named == guesses || named < guesses*9/10 {
		t.Errorf("the input was named for %d of %d", named, guesses)
	}
}

func FuzzParse(f *testing.F) {
	for line := range strings.Lines(commands) {
		text, _, _ := strings.Cut(line, " | ")
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		test, err := parse(text)
		if err != nil && err.Error() == "" || err == nil && (test.Term == nil || test.Source() == "") {
			t.Errorf("got %+v, %v", test, err)
		}
	})
}
