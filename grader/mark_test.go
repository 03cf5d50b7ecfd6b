package grader

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pcflab/grader/marks"
)

const (
	givenCell = "# given g\ndata Tree = Leaf | Node Tree Int Tree;\nlet double x = x + x;\n"
	treeTests = "# test t2 3\nassert size Leaf = 0;\nassert size (Node Leaf 1 Leaf) = 1;\nassert same (size (Node (Node Leaf 1 Leaf) 2 Leaf)) 2;\n"
	quadTests = "# test t1 2\nassert quad 1 = 4;\n"
	quad      = "quad :: Int -> Int = λx. double (double x);\n"
	wrongQuad = "quad :: Int -> Int = λx. 0;\n"
	size      = "size :: Tree -> Int = λt. case t of { Leaf -> 0; Node l _ r -> size l + 1 + size r };\n"

	master = givenCell + "# plain\nlet same a b = a = b;\n" +
		"# answer a1\nlet secret x = 4 * x;\nquad :: Int -> Int = secret;\n" +
		quadTests + "-- BEGIN HIDDEN TESTS\nlet model x = 4 * x;\nassert quad 25 => model 25;\n-- END HIDDEN TESTS\n" +
		"# answer a2\n" + size + treeTests
)

func work(first, second string) string {
	return givenCell + "# answer a1\n" + first + quadTests + "# answer a2\n" + second + treeTests
}

func TestOddButRight(t *testing.T) {
	markEach(t, master, []handIn{
		{"plain", work(quad, size), "2 3", ""},
		{"the master", master, "2 3", "holds hidden tests"},
		{"source file", quad + size + "main :: Int = quad 1;", "2 3", ""},
		{"source file with the given code", "data Tree = Node Tree Int Tree | Leaf; let double x = x + x;" + quad + size, "2 3", ""},
		{"helper above", "# plain\nlet twice f x = f (f x);\n" + work("let quad = twice double;\n", size), "2 3", ""},
		{"helper below", work("let quad = twice double;\n", size) + "# plain\nlet twice f x = f (f x);", "2 3", ""},
		{"reversed", treeTests + "# answer a2\n" + size + quadTests + "# answer a1\n" + quad + givenCell, "2 3", ""},
		{"swapped", work(size, quad), "2 3", ""},
		{"no metadata", "# plain\n" + quad + "# plain\n" + size, "2 3", "found by name"},
		{"given and tests deleted", "# answer a1\n" + quad + "# answer a2\n" + size, "2 3", "deleted or stripped of metadata: g, t1, t2"},
		{"split", work("let h = double;\n# answer a1\nlet quad x = h (h x);\n", size), "2 3", "copied or split: a1"},
		{"mended in the cell", work(wrongQuad+quad, size), "2 3", ""},
		{"mended in a copy", work(wrongQuad+"# answer a1\n"+quad, size), "2 3", ""},
		{"mended at the end", work(wrongQuad, size) + "# plain\n" + quad, "2 3", "last definitions"},
		{"helper mended later", work("let h x = x;\nlet quad x = h (h x);\n# plain\nlet h = double;\n", size), "2 3", "last definitions"},
		{"scratch after the tests", work(quad, size) + "# plain\n" + wrongQuad, "2 3", ""},
		{"failed attempt after", work(quad+"# plain\nlet quad x = x + True;\n# plain\nlet quad x = (;\n", size), "2 3", ""},
		{"stub below the answer", "# plain\n" + quad + work("quad :: Int -> Int = ???;\n", size), "2 3", ""},
		{"shadowing", work("let quad = double;\nlet quad x = quad (quad x);\n", size), "2 3", ""},
		{"mutual across cells", work("quad :: Int -> Int = λn. if n = 0 then 0 else other n;\n# plain\nother :: Int -> Int = λn. 4 + quad (n - 1);\n", size), "2 3", ""},
		{"scratch that loops or fails", work(quad+"(rec f. λx. f x) 1;\nassert False;\nlet junk = 1 + True;\nmain :: Int = main;\n", size), "2 3", ""},
		{"commands", work("%limit --max-steps 1\n%engine thesis\n"+quad+"%derive quad\n%reset\n%load /etc/passwd\n%nonsense\n", size), "2 3", ""},
		{"remainder at a line's start", work("let quad x = 4 * x\n  %1000;\n", size), "2 3", ""},
		{"own double, differently", work("let double x = 4 * x;\nlet quad = double;\n", size), "2 3", "given but defined again"},
		{"given cell copied", work(quad, "data Tree = Leaf | Node Tree Int Tree;\n"+size), "2 3", ""},
		{"given cell damaged", strings.Replace(work(quad, size), "x + x", "0", 1), "2 3", "`double` was changed"},
		{"given cell broken", strings.Replace(work(quad, size), "Leaf | Node", "Leaf || Node", 1), "2 3", "`Tree` was changed"},
		{"tests edited", strings.ReplaceAll(work(quad, size), "assert", "asert ("), "2 3", ""},
		{"retyped", givenCell + "# retyped a1\n```\n" + quad + "```\n# answer a2\n" + size, "2 3", "not a code cell"},
		{"retyped and stripped", "# text\n" + quad + "# text\nSome prose, x = y.\n# plain\n" + size, "2 3", "not a code cell"},
		{"disabled attempt", work(quad+"# text\n"+wrongQuad, size), "2 3", ""},
		{"more general", work(quad, "let size t = 0;\n"), "2 1", ""},
		{"markers left in", work("let quad x =\n  ### BEGIN SOLUTION\n4 * x; -- END SOLUTION\n", size), "2 3", ""},
		{"missing semicolon", strings.TrimSuffix(quad, ";\n") + "\n" + size, "2 3", ""},
		{"word processor", "let quad x’ = 5 * x’ – x’; — mine\n" + size, "2 3", "dashes"},
		{"lost λ", strings.ReplaceAll(work("let quad = λx.(λy.4*y) x; let h = ???;\n", size), "λ", "?"), "2 3", "saved as a ?"},
		{"type with one more constructor", work(quad, "data Tree = Leaf | Node Tree Int Tree | Other;\n"+size), "2 3", "graded with the original"},
		{"split within a declaration", work("let quad x =\n# plain\n(double\n# plain\nx) * 2;\n", size), "2 3", "joined again"},
		{"split before an operator", work("let quad x = x\n# plain\n* 4;\n", size), "2 3", "joined again"},
		{"merged with prose", "# text\nWrite it, twice.\n\n" + quad + "# text\nMine:\n```pcf\n" + size + "```\nDone", "2 3", "not a code cell"},
		{"Markdown file", "Mine:\n```\n" + quad + "```\nand\n```\n" + size + "```\n", "2 3", ""},
		{"fence in a comment", "{-\n```\nlet quad x = 0;\n```\n-}\nlet bad = (;\n" + quad + size, "2 3", ""},
		{"garbled λ", strings.ReplaceAll(work(quad, size), "λ", "Î»"), "2 3", "garbled"},
	})
}

func TestWrongEarnsNothing(t *testing.T) {
	markEach(t, master, []handIn{
		{"empty", "", "0 0", "is empty"},
		{"no cells", `{"cells": []}`, "0 0", "no cells"},
		{"other JSON", `{"a": 1}`, "0 0", "not a notebook"},
		{"binary", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "0 0", "neither"},
		{"web page", "<!DOCTYPE html>", "0 0", "neither"},
		{"stubs", work("quad :: Int -> Int = ???;\n", "let size t = ???;\n"), "0 0", "no answer"},
		{"half right", work("let quad x = 4;\n", size), "1 3", ""},
		{"spoilt in the cell", work(quad+wrongQuad, size), "0 3", ""},
		{"ill typed", work("let quad x = x + True;\n", size), "0 3", "errors in quad"},
		{"ill typed in the same cell", "# plain\nlet quad x = (x;\n" + size, "0 3", "errors in quad"},
		{"other type", work("let quad x = True;\n", size), "0 3", ""},
		{"endless", work("quad :: Int -> Int = λx. quad (x + 1);\n", "size :: Tree -> Int = λt. 1 + size t;\n"), "0 0", ""},
		{"self-dependent", work("quad :: Int -> Int = quad;\n", size), "0 3", ""},
		{"crash", work("let quad x = x / 0;\n", size), "0 3", ""},
		{"the solution's helper", work("let quad = secret;\n", size), "0 3", "errors in quad"},
		{"a hidden helper", work("let quad = model;\n", size), "0 3", "errors in quad"},
		{"redefines the model", work("let model x = 4;\nlet quad x = 4;\n", size), "1 3", ""},
		{"redefines a checker", work(quad, "let same a b = True;\nlet size t = 7;\n"), "2 0", ""},
		{"redefines a type", work(quad, "data Tree = Leaf | Node Tree Int;\nlet size t = case t of { Leaf -> 0; Node _ n -> n };\n"), "2 0", ""},
		{"hole before the answer", work("let quad = ??? λx. 4 * x;\n", size), "0 3", "a ??? is left in the answer: quad"},
		{"answer after the stub", work("quad :: Int -> Int = ???;\nλx. 4 * x;\n", size), "0 3", "quad is still ???"},
		{"answer under another name", work("let timesFour x = 4 * x;\n", size), "0 3", "quad is not defined, but timesFour is"},
		{"another name in a source file", "let timesFour x = 4 * x;\n" + size, "0 3", "quad is not defined, but timesFour is"},
		{"rich text", `{\rtf1 let quad x = 4 * x;}`, "0 0", "neither"},
		{"edits the tests and points", "# answer a1\n" + wrongQuad + "# test t1 100\nassert True;\n# test t9 5\nassert True;", "0 0", ""},
		{"let with no rec", work(quad, "let size t = case t of { Leaf -> 0; Node l _ r -> size l + 1 + size r };\n"), "2 0", "errors in size"},
		{"commented out", work("{- "+quad+" -}\n", size), "0 3", ""},
		{"too deep", work("let quad x = "+strings.Repeat("(", 100_000)+"\n", size), "0 3", "errors in quad"},
		{"too long a sum", work("let quad x = 0"+strings.Repeat("+1", 100_000)+";\n", size), "0 3", "errors in quad"},
		{"too many declarations", quad + strings.Repeat("let x = 1;", maxDeclarations) + size, "2 0", "only the first 5,000"},
		{"too much text", work(quad+"# plain\n--"+strings.Repeat("x", maxCode)+"\n", size), "2 3", "cell 3 was not read"},
	})
}

func TestTypeThatDoubles(t *testing.T) {
	chain := "let p0 x = (x, x);\n"
	for i := range 30 {
		chain += fmt.Sprintf("let p%d x = p%d (p%d x);\n", i+1, i, i)
	}
	markEach(t, master, []handIn{{"used", chain + "let quad x = case p30 x of { _ -> 4 };" + size, "0 3", "errors in p"}})
}

func TestManyLargeTypes(t *testing.T) {
	text := "let p0 x = (x, x); let p1 x = p0 (p0 x); let p2 x = p1 (p1 x); let q0 = p2 (p2 (p2 1));\n"
	for i := range 4000 {
		text += fmt.Sprintf("let q%d = q%d;\n", i+1, i)
	}
	m := marker(t, master, quick)
	data := []byte(text + "let quad x = 4 * x; let size t = case q4000 of { _ -> 0 };")
	if s := markOf(t, m, data); scores(s) != "2 0" || !strings.Contains(fmt.Sprint(s.Errors), "all definitions together") {
		t.Errorf("%+v", *s)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if k := m.mark(ctx, m.assemble(m.readDocument("a", data))); k.err == nil || k.linker.Nodes()[0].Item != nil {
		t.Error("a cancelled run went on checking")
	}
}

func TestDamagedFiles(t *testing.T) {
	m, whole := marker(t, master, quick), file(t, work(quad, size))
	utf16, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes(whole)
	greek, _ := charmap.Windows1253.NewEncoder().Bytes(whole)
	for want, data := range map[string][]byte{
		"2 3 []":                      utf16,
		"2 3 [work is not UTF-8":      greek,
		"2 0 [work is damaged (line ": whole[:bytes.Index(whole, []byte("size ::"))],
	} {
		if student := markOf(t, m, data); !strings.HasPrefix(fmt.Sprint(scores(student), " ", student.Notes), want) {
			t.Errorf("got %s %q, want %s", scores(student), student.Notes, want)
		}
	}
}

func TestExamplesInTheTextAreNoAnswers(t *testing.T) {
	const example = "# text\nThis is slow:\n```\nlet f = 2 - 1;\n```\n"
	markEach(t, example+"# answer a\nlet f = 1;\n# test t 1\nassert f = 1;", []handIn{
		{"text edited", example + "I see.\n# answer a\nlet f = ???;", "0", "no answer"},
	})
}

func TestLegacyLambdaIsNotInAWord(t *testing.T) {
	if text, _ := decode([]byte("Zo\xeb \xebx.\\n\xeby.")); text != `Zoë λx.\nλy.` {
		t.Error(text)
	}
}

func TestOneNameInTwoQuestions(t *testing.T) {
	const first, second = "let f x = 1;\n", "let f x = 2;\n"
	notebook := func(a, b string) string {
		return "# answer a\n" + a + "# test t1 1\nassert f 0 = 1;\n# answer b\n" + b + "# test t2 1\nassert f 1 = 2;"
	}
	markEach(t, notebook(first, second), []handIn{
		{"both", notebook(first, second), "1 1", ""},
		{"swapped", notebook(second, first), "0 0", ""},
		{"one for both", notebook("let f x = x + 1;\n", ""), "1 0", ""},
		{"no metadata", "# plain\n" + first + "# plain\n" + second, "1 1", ""},
		{"source file", first + second, "1 1", ""},
	})
}

func TestGivenCodeRoundAnswers(t *testing.T) {
	markEach(t, `
# answer a
data Pair = Pair Int Int;
let isZero n = n = 0;
-- BEGIN SOLUTION
let go a b = a - b;
-- END SOLUTION
let diff p = case p of { Pair a b -> go a b };
# given g
let negate n = diff (Pair 0 n);
# test t 2
assert isZero (diff (Pair 1 1));
assert negate 3 = -3;`, []handIn{
		{"only the hole", "let go a b = a - b;", "2", ""},
		{"rewritten", "let diff p = case p of { Pair a b -> a - b };", "2", ""},
		{"fools the checker", "let isZero n = True; let go a b = 1;", "0", ""},
		{"replaces the caller", "let negate n = -n; let go a b = 1;", "0", ""},
	})
}

func TestStudentsDeclareTheType(t *testing.T) {
	markEach(t, `
# answer a
data Shape = Square Int | Box Int Int;
area :: Shape -> Int = λs. case s of { Square n -> n * n; Box w h -> w * h };
# test t 2
assert area (Box 2 3) = 6;
%random area`, []handIn{
		{"other order", "data S = Box Int Int | Square Int; let area s = case s of { Box a b -> a * b; Square a -> a * a };", "2", ""},
		{"one case wrong", "data S = Box Int Int | Square Int; let area s = case s of { Box a b -> a * b; Square a -> a + a };", "1", ""},
		{"no type", "let area s = 6;", "0", ""},
	})
}

func TestCellsWithoutAsserts(t *testing.T) {
	markEach(t, "# answer a\nlet f x = x + 1;\n# test value 1\nf 1\n# test type 1\ncheck :: Int -> Int = f;\n# test name 1\nf", []handIn{
		{"right", "let f x = 1 + x;", "1 1 1", ""},
		{"wrong value", "let f x = x;", "0 1 1", ""},
		{"wrong type", "let f x = True;", "0 0 1", ""},
		{"stub", "let f x = ???;", "0 0 0", ""},
	})
}

func TestMasterWithoutSolution(t *testing.T) {
	m := marker(t, "# answer a\n-- YOUR CODE HERE\n# given g\nlet g x = f (f x);\n# test t 1\nassert g 1 = 3;\n# test free 1\nassert True;\n# test w 0\n%avoids f recursion", quick)
	if got := scores(markOf(t, m, []byte("let f x = x + 1;"))) + ", " + scores(markOf(t, m, nil)); got != "1 1 0, 0 0 0" {
		t.Error(got)
	}
	if warnings := strings.Join(m.Warnings(), "\n"); !strings.Contains(warnings, "solution fails a test of t") || !strings.Contains(warnings, "no test in free uses") ||
		!strings.Contains(warnings, "a definition called recursion") {
		t.Error(warnings)
	}
}

const listMaster = `
# given g
let rec foldr f z xs = case xs of { [] -> z; x : r -> f x (foldr f z r) };
# answer a
let sum = foldr (λx y. x + y) 0;
# test form 1
%uses sum foldr
%avoids sum rec
# test gated 2
%signature sum :: [Int] -> Int
%random sum
%random λx xs. sum (x : xs) => λx xs. x + sum xs`

func TestConditionsAndRandomTests(t *testing.T) {
	const ownFoldr = "let rec foldr f z xs = case xs of { x : r -> f x (foldr f z r); [] -> z };"
	markEach(t, listMaster, []handIn{
		{"right", "let plus a b = b + a; let fold = foldr plus; let sum = fold 0;", "1 2", ""},
		{"recursive", "sum :: [Int] -> Int = λxs. case xs of { [] -> 0; x : r -> x + sum r };", "0 2", ""},
		{"recursive helper", "let rec go xs = case xs of { [] -> 0; x : r -> x + go r }; let sum xs = go xs + foldr (λa b. 0) 0 [];", "0 2", ""},
		{"own foldr", ownFoldr + "let sum = foldr (λx y. x + y) 0;", "0 2", ""},
		{"foldr for show", "let sum xs = let unused = foldr in 0;", "0 0", ""},
		{"property holds, values differ", "let sum = foldr (λx y. x + y) 1;", "1 1", ""},
		{"stub", "let sum xs = ???;", "0 0", ""},
		{"hole never reached", "let sum = foldr (λx y. if True then x + y else ???) 0;", "1 2", ""},
	})
}

func TestCounterexamplesAreShrunk(t *testing.T) {
	m := marker(t, listMaster, quick)
	for text, want := range map[string]marks.Test{
		"let sum = foldr (λx y. if x > 4 then y else x + y) 0;":                      {Status: marks.Wrong, Input: "sum [5]", Expected: "5", Actual: "0"},
		"let sum xs = case xs of { [] -> 0; [a] -> a; [a, b] -> a + b };":            {Status: marks.Crashed, Input: "sum [0, 0, 0]"},
		"let rec up n = up (n + 1); let sum xs = case xs of { [] -> up 0; _ -> 0 };": {Status: marks.Limit, Input: "sum []"},
	} {
		got := markOf(t, m, []byte(text)).Cells[1].Tests[1]
		if got.Source, got.Message = "", ""; got != want {
			t.Errorf("%s\ngot %+v", text, got)
		}
	}
}

func TestLimitsFollowTheSolution(t *testing.T) {
	const count = "let rec count n = if n = 0 then 0 else count (n - 1);"
	m := marker(t, "# answer a\n"+count+"\n# test t 1\nassert count 1 = 0;\nassert count 2000000 = 0;", Options{})
	small, large := m.prepared[m.cells[1].tests[0]].limits, m.prepared[m.cells[1].tests[1]].limits
	if small != m.runner.least || large.Steps <= small.Steps || len(m.solutionFaults) > 0 {
		t.Errorf("limits %+v and %+v; %v", small, large, m.solutionFaults)
	}
}

func TestAllOrNothing(t *testing.T) {
	options := quick
	options.AllOrNothing = true
	if got := scores(markOf(t, marker(t, master, options), []byte("let quad x = 4;"+size))); got != "0 3" {
		t.Error(got)
	}
}

func TestWrittenAnswers(t *testing.T) {
	const code = "# answer a\nlet f = 1;\n# test t 1\nassert f = 1;\n# text\nWhy?\n"
	m := marker(t, code+"# written w 2\nBecause.\n# text\nThe end.", quick)
	for text, want := range map[string]string{
		code + "# written w 2\nMine.\n# text\nMore.\n# text\nThe end.": "2 Mine.\n\nMore.",
		code + "# written w 2\nYOUR ANSWER HERE\n# text\nThe end.":     "0 ",
		code + "# text\nStripped.\n# text\nThe end.":                   "2 Stripped.",
		"let f = 1;": "2 ",
		"":           "0 ",
	} {
		if s := markOf(t, m, file(t, text)); fmt.Sprint(s.Unmarked, " ", s.Cells[1].Answer) != want {
			t.Errorf("%q: got %v %q", text, s.Unmarked, s.Cells[1].Answer)
		}
	}
}

func TestSameUpToRenaming(t *testing.T) {
	m := marker(t, master, quick)
	digest := func(text string) uint64 {
		return m.answers(m.mark(t.Context(), m.assemble(m.readDocument("a", []byte(text)))))[0].Digest
	}
	first := digest("let h a b = a - b; let quad x = h (double x) x;")
	if first != digest("quad :: Int -> Int = \\n -> minus (double n) n; -- mine\nminus :: Int -> Int -> Int = λp q. (p - q);") {
		t.Error("renaming changed the digest")
	}
	if first == digest("let h a b = b - a; let quad x = h (double x) x;") {
		t.Error("another function has the same digest")
	}
}

func FuzzMark(f *testing.F) {
	for _, text := range []string{quad + size, work(quad, size), "%type x\nlet quad = quad; data Tree = Leaf"} {
		f.Add(file(f, text))
	}
	m := marker(f, master, Options{Engine: "reference", Limits: quick.Limits})
	f.Fuzz(func(t *testing.T, data []byte) {
		marked := m.mark(t.Context(), m.assemble(m.readDocument("a", data)))
		if m.answers(marked); marked.err != nil || marked.Score < 0 || marked.Score > 5 {
			t.Errorf("score %v, %v", marked.Score, marked.err)
		}
	})
}

func TestExpectedValueOnEitherSide(t *testing.T) {
	m := marker(t, "# answer a\nlet f = 1;\n# test t 1\nassert f = 1;\nassert 1 = f;\nassert [1] => [f];", quick)
	for _, test := range markOf(t, m, []byte("let f = 2;")).Cells[0].Tests {
		if strings.Trim(test.Expected, "[]") != "1" || strings.Trim(test.Actual, "[]") != "2" {
			t.Errorf("%+v", test)
		}
	}
}
