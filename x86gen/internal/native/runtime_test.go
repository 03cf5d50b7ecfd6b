package native

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/x86gen/internal/opt"
	"pcflab/x86gen/internal/x86test"
)

// Each of these goes through far more memory than its limit.
func TestConstantSpace(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"a stream":         {"main :: Int = nth 3000000 (filter (λn. n % 2 = 0) (from 0));", "6000000"},
		"a lazy sum":       {"main :: Int = sum (map (λn. n % 3) (range 1 3000000));", "3000000"},
		"a constant":       {"nats :: [Int] = from 0; assert nth 1 nats = 1; main :: Int = 1 + nth 3000000 nats;", "3000001"},
		"in an assert":     {"nats :: [Int] = from 0; assert nth 3000000 nats = 3000000; main :: Int = 1;", "1"},
		"a dead slot":      {"let f xs = if hide True then nth 1 xs + length xs else 0; main :: Int = hide f (range 1 3000000);", "3000002"},
		"thunk to thunk":   {"main :: Bool = foldr (hide (λx r. if x < 0 then False else r)) True (range 1 3000000);", "True"},
		"a lazy counter":   {"let rec go n xs = case xs of { [] -> [n]; _ : r -> go (n + 1) r }; main :: [Int] = go 0 (range 1 3000000);", "[3000000]"},
		"out of a λ":       {"let f n = nth n (from 0); main :: Int = hide f 3000000 + hide f 2000000;", "5000000"},
		"out of a local λ": {"let f k = map (λn. nth n (from k)) [3000000, 1]; main :: [Int] = hide f 1;", "[3000001, 2]"},
		"written twice":    {"let f n = sum (range 1 n) / length (range 1 n); main :: Int = hide f 3000000;", "-374"},
		"selectors": {`let rec span p xs = case xs of {
			  [] -> ([], []); x : r -> if p x then let s = span p r in (x : fst s, snd s) else ([], xs) };
			main :: Int = let s = span (λn. n < 3000000) (range 0 3000001) in length (append (fst s) (snd s));`, "3000002"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, lists+c.text, c.want, Options{Limits: budget.Limits{Memory: 2 << 20}})
		})
	}
}

func TestConstantsThatAreStillNeededAreKept(t *testing.T) {
	var text strings.Builder
	text.WriteString(lists + "c0 :: [Int] = range 1 20;\n")
	for i := 1; i <= 70; i++ { // more than there are bits in a set of constants
		fmt.Fprintf(&text, "let get%d n = nth n c%d; c%[1]d :: [Int] = map (λn. get%[1]d (n - 1) + 1) (range 1 20);\n", i, i-1)
		if i%20 == 0 {
			fmt.Fprintf(&text, "assert hide get%d 3 = %d;\n", i, i+3)
		}
	}
	text.WriteString("main :: (Int, [Int]) = (sum c70 + sum (reverse (range 1 500)) + nth 5 c3, c9);")
	agree(t, text.String())
}

// As written, each of these takes more than ten million steps.
func TestWorkIsShared(t *testing.T) {
	const largest = "let rec top xs = case xs of { [x] -> x; x : r -> if x > top r then x else top r }; main :: Int = top (range 1 30);"
	limits := budget.Limits{Steps: 200_000}
	for text, want := range map[string]string{
		largest: "30",
		"let rec power n = if n = 0 then 1 else power (n / 2) * power (n / 2); main :: Int = power 1000000000;":                                                    "1",
		"let f xs = filter (λx. x > sum xs / length xs) xs; main :: Int = length (hide f (range 1 4000));":                                                         "2000",
		"let rec f n = if n = 0 then 0 else length (range 1 4000) + f (n - 1); main :: Int = f 4000;":                                                              "16000000",
		"let f n = nth (n % 2) (reverse (range 1 4000)); main :: Int = sum (map f (range 1 4000));":                                                                "15998000",
		"let f xs = map (λn. nth (n % 2) (reverse xs)) xs; main :: Int = sum (hide f (range 1 4000));":                                                             "15998000",
		"let rec f k = let n = 4000 in let xs = range 1 n in let ys = reverse xs in if k = 0 then 0 else length ys + length xs + f (k - 1); main :: Int = f 2000;": "16000000",
		"let f n = map (λk. let rec go i = if i = n then 0 else 1 + go (i + 1) in k + go 0) (range 1 n); main :: Int = sum (hide f 4000);":                         "24002000",
		"let rec words n = if n = 0 then [[]] else foldr (λx r. append (take 1 (reverse (words (n - 1)))) r) [] [1, 2, 3]; main :: Int = length (words 20);":       "3",
	} {
		expect(t, lists+text, want, Options{Limits: limits})
	}
	asWritten := Options{Limits: limits, Options: opt.Options{KeepRepeats: true}}
	if got := run(t, lists+largest, asWritten); got.Status != diag.ExitLimit {
		t.Errorf("with its repeats kept: %+v", got)
	}
}

// A let that goes along with a call may hold a result that was moved already, but not as far.
func TestMovedCallsStayInScope(t *testing.T) {
	agree(t, lists+`let f a = map (λb. map (λc. let xs = range 1 a in c + length (append xs (range 1 b)) + sum (reverse xs)) [1, 2]) [3, 4];
		let g a = map (λb. let xs = range 1 a in map (λc. c + length (let ys = xs in append ys (map (λd. d + sum ys) [b]))) [1, 2]) [3, 4];
		main :: [[[Int]]] = [hide f 5, hide g 5];`)
}

func TestDeepRecursion(t *testing.T) {
	for text, want := range map[string]string{
		"let rec count n = if n = 0 then 0 else 1 + count (n - 1); main :: Int = count 3000000;":                           "3000000",
		"main :: Int = foldr (hide (λx n. n + x % 2)) 0 (range 1 1000000);":                                                "500000",
		"main :: Int = foldl (hide (λn x. n + x % 2)) 0 (range 1 1000000);":                                                "500000",
		"let rec up n = if n = 0 then [] else (λ!r. n : r) (up (n - 1)); main :: Int = length (up 1000000);":               "1000000",
		"main :: Int = foldr (λx k. λn. k (n + 1)) (λn. n) (range 1 1000000) 0;":                                           "1000000",
		"let rec nest n = if n = 0 then (7, 0) else let p = nest (n - 1) in (fst p, n); main :: Int = fst (nest 1000000);": "7",
	} {
		expect(t, lists+text, want, Options{Limits: budget.Limits{Memory: 256 << 20}})
	}
}

func TestPrintingDeepValues(t *testing.T) {
	const depth = 300_000
	text := fmt.Sprintf("data N = Z | S N Int; let rec n k = if k = 0 then Z else S (n (k - 1)) 1; main :: N = n %d;", depth)
	expect(t, text, "S "+strings.Repeat("(S ", depth-1)+"Z 1"+strings.Repeat(") 1", depth-1), Options{})
}

// Every way to split the arguments of an unknown function: partial, exact and extra.
func TestEvalApply(t *testing.T) {
	var calls []string
	for _, arity := range []int{1, 2, 3, 5, 6, 7, 10, 13} {
		const total = 13
		function, body := "", "0"
		for i := range total {
			function, body = function+fmt.Sprintf("λx%d. ", i), fmt.Sprintf("(%s) * 3 + x%d", body, i)
			if i+1 == arity {
				function += "hide "
			}
		}
		for chunk := 1; chunk <= 5; chunk++ {
			call := "f"
			for i := range total {
				if i%chunk == 0 {
					call = "hide (" + call + ")"
				}
				call += fmt.Sprintf(" (nth %d (from 1))", i)
			}
			calls = append(calls, "let f = "+function+body+" in "+call)
		}
	}
	agree(t, lists+"main :: [Int] = ["+strings.Join(calls, ",\n")+"];")
}

func TestLimits(t *testing.T) {
	limits := budget.Limits{Steps: 3_000_000, Memory: 4 << 20, Output: 20}
	steps, memory := fault.StepLimit(limits.Steps), fault.MemoryLimit(limits.Memory)
	for text, want := range map[string]*diag.Diagnostic{
		"let rec spin x = spin x; main :: Int = spin (1 / 0);":                                 steps,
		"let rec spin n = spin (n + 1); main :: Int = spin 0;":                                 steps,
		"main :: Int = length (rec ones. 1 : ones);":                                           steps,
		"data T = T (T -> Int); let w t = case t of { T f -> f t }; main :: Int = w (T w);":    steps,
		"let rec f n = 1 + f 5; main :: Int = f 5;":                                            memory,
		"let rec fact n = n * fact (n - 1); main :: Int = fact 5;":                             memory,
		"main :: [Int] = reverse (from 0);":                                                    memory,
		"main :: Int = foldr (λx n. x + n) 0 (from 0);":                                        memory,
		"assert 1 = 1; main :: Int = rec x. x * 2;":                                            fault.SelfDependent(),
		"main :: Int = rec x. x + 1;":                                                          fault.SelfDependent(),
		"a :: Int = b; b :: Int = a; main :: Int = a;":                                         fault.SelfDependent(),
		"main :: Int = let p = rec p. (fst p, range 1 2000) in length (snd p) + fst (hide p);": fault.SelfDependent(),
	} {
		got := run(t, lists+text, Options{Limits: limits})
		if got.Outcome != (x86test.Outcome{Stderr: want.Error() + "\n", Status: diag.ExitStatus(want)}) {
			t.Errorf("%s\ngot %+v\nwant %v", text, got, want)
		}
		if got.steps > limits.Steps || (got.steps == limits.Steps) != (want == steps) || got.peak > limits.Memory*5/4 {
			t.Errorf("%s\nused %d steps and %d bytes", text, got.steps, got.peak)
		}
	}
}

func TestALimitInAnAssertHasItsPlace(t *testing.T) {
	limits := budget.Limits{Steps: 3_000_000, Memory: 4 << 20, Output: 20}
	for text, want := range map[string]*diag.Diagnostic{
		"length (rec ones. 1 : ones) = 1": fault.StepLimit(limits.Steps),
		"reverse (from 0) => []":          fault.MemoryLimit(limits.Memory),
		"[1] => from 0":                   fault.OutputLimit(limits.Output),
		"(rec x. x + 1) = 1":              fault.SelfDependent(),
	} {
		text = lists + "assert 1 = 1;\nassert " + text + ";\nmain :: Int = 1;"
		want.Span = enginetest.Core(t, text, false).Checks[1].Span
		if got := run(t, text, Options{Limits: limits}); got.Outcome != (x86test.Outcome{Stderr: want.Error() + "\n", Status: diag.ExitStatus(want)}) {
			t.Errorf("got %+v\nwant %v", got, want)
		}
	}
}

func TestLimitsAreExact(t *testing.T) {
	text := lists + "main :: [Int] = take 2 (reverse (range 1 5000));"
	const want = "[5000, 4999]"
	steps := expect(t, text, want, Options{}).steps
	expect(t, text, want, Options{Limits: budget.Limits{Steps: steps, Output: int64(len(want))}})
	if got := run(t, text, Options{Limits: budget.Limits{Steps: steps - 1}}); got.Status != diag.ExitLimit || got.Stdout != "" {
		t.Errorf("with a step too few: %+v", got)
	}
	if got := run(t, text, Options{Limits: budget.Limits{Output: int64(len(want)) - 1}}); got.Status != diag.ExitLimit || got.Stdout != "[5000, 4999\n" {
		t.Errorf("with a byte too few: %+v", got)
	}
}

func TestTheOutputLimitSplitsNoCharacter(t *testing.T) {
	for limit, want := range map[int64]string{1: "\n", 2: "É\n", 4: "É (\n", 5: "É (\n", 6: "É (É\n"} {
		got := run(t, "data T = É T; main :: T = rec t. É t;", Options{Limits: budget.Limits{Output: limit}})
		if got.Stdout != want {
			t.Errorf("in %d bytes: got %q, want %q", limit, got.Stdout, want)
		}
	}
}

func TestExtremeLimits(t *testing.T) {
	text := lists + "main :: Int = length (reverse (range 1 100000));"
	expect(t, text, "100000", Options{Limits: budget.Limits{Steps: 1<<63 - 1, Memory: 1<<63 - 1, Output: 1<<63 - 1}})
	for _, memory := range []int64{1, 100, 4096, 1 << 20} {
		if got := run(t, text, Options{Limits: budget.Limits{Memory: memory}}); got.Stderr != fault.MemoryLimit(memory).Error()+"\n" {
			t.Errorf("in %d bytes: %+v", memory, got)
		}
	}
}

func TestErrorsAreWordedAsEverywhere(t *testing.T) {
	for _, text := range []string{
		"assert range 1 2000 => range 1 2001; main :: Int = 1;",
		"data T = ÉÉ; assert map (λn. ÉÉ) (range 1 1000) => []; main :: Int = 1;",
		"assert 1 = 1; assert hide 1 = 2; assert 3 = 4; main :: Int = 1 / 0;",
		"assert [1, 2 / hide 0] => [3 % hide 0]; main :: Int = 1;",
		"main :: [Int] = [1, nth 5 [1]];",
		"let f xs y = case xs of { x : _ -> x + y }; main :: Int = hide f [] (1 / 0) + f [] (2 / 0);",
		"let f x y = y - x; main :: Int = hide f (1 / 0) (2 / 0);",
	} {
		_, want := enginetest.Reference(enginetest.Program(t, lists+text, false), 0)
		if got := run(t, lists+text, Options{}); got.Outcome != (x86test.Outcome{Stderr: want.Error() + "\n", Status: diag.ExitFault}) {
			t.Errorf("%s\ngot %+v\nwant %v", text, got, want)
		}
	}
}
