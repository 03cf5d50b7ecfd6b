package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"pcflab/grader"
	"pcflab/internal/notebook"
)

// The %limit gives nbgrader's kernel the step limit that pcf grade has by default.
const given = `%limit --max-steps 25000000
data Tree = Leaf | Node Tree Int Tree;
let rec append xs ys = case xs of { [] -> ys; x : rest -> x : append rest ys };
let rec foldr f z xs = case xs of { [] -> z; x : rest -> f x (foldr f z rest) };
let rec upTo a b = if a > b then [] else a : upTo (a + 1) b;`

// An exercise has answers in which ZERO stands for a term that is 0 and that differs between students.
type exercise struct {
	head, tests              string
	right                    []string
	wrong, illTyped, endless string
}

var exercises = []exercise{{
	head:  "fib :: Int -> Int",
	tests: "fib 0 = 0|fib 1 = 1|fib 10 = 55|fib 22 = 17711",
	right: []string{
		"let rec go a b n = if n = ZERO then a else go b (a + b) (n - 1) in go 0 1",
		"λn. if n <= 1 then n + ZERO else fib (n - 1) + fib (n - 2)",
	},
	wrong:    "λn. if n <= 1 then 1 + ZERO else fib (n - 1) + fib (n - 2)",
	illTyped: "λn. if n then ZERO else fib (n - 1)",
	endless:  "λn. if n = ZERO then 0 else fib (n - 1) + fib (n - 2)",
}, {
	head:  "gcd :: Int -> Int -> Int",
	tests: "gcd 12 18 = 6|gcd 7 0 = 7|gcd 17 5 = 1|gcd 1071 462 = 21",
	right: []string{
		"λa b. if b = ZERO then a else gcd b (a % b)",
		"λa b. if b = ZERO then a else if a < b then gcd b a else gcd (a - b) b",
	},
	wrong:    "λa b. if a % b = ZERO then b else gcd b (a % b)",
	illTyped: "λa b. if b = ZERO then a else gcd (a % b)",
	endless:  "λa b. if b = ZERO then a else gcd b (a / b + b)",
}, {
	head:  "sort :: [Int] -> [Int]",
	tests: "sort [] => []|sort [3, 1, 2] => [1, 2, 3]|sort [2, 2, -1] => [-1, 2, 2]|sort (append (upTo 51 100) (upTo 1 50)) => upTo 1 100",
	right: []string{
		"let rec put x xs = case xs of { [] -> [x]; y : r -> if x <= y + ZERO then x : xs else y : put x r } in foldr put []",
		"λxs. case xs of { [] -> []; p : r -> let keep f = foldr (λx k. if f x then x : k else k) [] r in\n" +
			"  append (sort (keep (λx. x < p + ZERO))) (p : sort (keep (λx. x >= p))) }",
	},
	wrong:    "let rec put x xs = case xs of { [] -> [x]; y : r -> if x <= y + ZERO then x : xs else y : x : r } in foldr put []",
	illTyped: "λxs. case xs of { [] -> ZERO; x : r -> x : sort r }",
	endless:  "λxs. case xs of { [] -> []; x : r -> append (sort xs) [x + ZERO] }",
}, {
	head: "flatten :: Tree -> [Int]",
	tests: "flatten Leaf => []|flatten (Node Leaf 1 Leaf) => [1]|flatten (Node (Node Leaf 1 Leaf) 2 (Node Leaf 3 Leaf)) => [1, 2, 3]|" +
		"flatten (foldr (Node Leaf) Leaf (upTo 1 200)) => upTo 1 200",
	right: []string{
		"λt. case t of { Leaf -> []; Node l x r -> append (flatten l) (x + ZERO : flatten r) }",
		"λt. let rec go t k = case t of { Leaf -> k; Node l x r -> go l (x + ZERO : go r k) } in go t []",
	},
	wrong:    "λt. case t of { Leaf -> []; Node l x r -> x + ZERO : append (flatten l) (flatten r) }",
	illTyped: "λt. case t of { Leaf -> []; Node l x r -> flatten l : x + ZERO : flatten r }",
	endless:  "λt. case t of { Leaf -> []; Node l x r -> x + ZERO : flatten t }",
}, {
	head:  "primes :: Int -> [Int]",
	tests: "primes 1 => []|primes 2 => [2]|primes 20 => [2, 3, 5, 7, 11, 13, 17, 19]|foldr (λp n. n + 1) 0 (primes 500) = 95",
	right: []string{
		"λn. let rec prime d k = if d * d > k then True else if k % d = ZERO then False else prime (d + 1) k in\n" +
			"  foldr (λk r. if prime 2 k then k : r else r) [] (upTo 2 n)",
		"λn. foldr (λp r. p : foldr (λk s. if k % p = ZERO then s else k : s) [] r) [] (upTo 2 n)",
	},
	wrong:    "λn. foldr (λk r. if k % 2 = ZERO then r else k : r) [] (upTo 2 n)",
	illTyped: "λn. foldr (λk r. k % 2 = ZERO) [] (upTo 2 n)",
	endless:  "λn. if n < 2 + ZERO then [] else primes (n + n % 2)",
}}

func master() *notebook.Notebook {
	n := notebook.New(notebook.KernelMetadata())
	n.Add(notebook.Code, given).SetNbgrader(notebook.Nbgrader{ID: "given", Locked: true})
	for _, e := range exercises {
		name, _, _ := strings.Cut(e.head, " ")
		solution := e.head + " =\n-- BEGIN SOLUTION\n" + strings.ReplaceAll(e.right[0], "ZERO", "0") + ";\n-- END SOLUTION"
		n.Add(notebook.Markdown, "Define `"+name+"`.")
		n.Add(notebook.Code, solution).SetNbgrader(notebook.Nbgrader{ID: name, Solution: true})
		n.Add(notebook.Code, "assert "+strings.ReplaceAll(e.tests, "|", ";\nassert ")+";").
			SetNbgrader(notebook.Nbgrader{ID: "test_" + name, Grade: true, Locked: true, Points: 4})
	}
	return n
}

// answer is right 80 times in 100, wrong 14 times, ill typed 4 times and endless twice.
func (e exercise) answer(random *rand.Rand, student int) string {
	body := e.right[random.IntN(len(e.right))]
	switch luck := random.IntN(100); {
	case luck < 2:
		body = e.endless
	case luck < 6:
		body = e.illTyped
	case luck < 20:
		body = e.wrong
	}
	number := strconv.Itoa(student + 1)
	return e.head + " =\n  " + strings.ReplaceAll(body, "ZERO", "("+number+" - "+number+")") + ";"
}

func released(ctx context.Context) (*notebook.Notebook, error) {
	data, err := master().Marshal()
	if err != nil {
		return nil, err
	}
	m, err := grader.Parse(ctx, data, "hw.ipynb", nil, grader.Options{})
	if err != nil {
		return nil, err
	}
	if data, err = m.Release(ctx); err != nil {
		return nil, err
	}
	return notebook.Parse(data)
}

// writeClass writes a folder for each student, as nbgrader lays them out. A
// smaller class is the start of a larger one.
func writeClass(ctx context.Context, dir string, students int) error {
	n, err := released(ctx)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(1, 1))
	for student := range students {
		for i, e := range exercises {
			n.Cells[2+3*i].Source = e.answer(random, student)
		}
		folder := filepath.Join(dir, fmt.Sprintf("student-%05d", student), "hw")
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		if err := n.WriteFile(filepath.Join(folder, "hw.ipynb")); err != nil {
			return err
		}
	}
	return nil
}
