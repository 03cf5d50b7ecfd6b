package grader

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/internal/notebook"
	"pcflab/kernel"
)

// marked turns lines that are just < and > into solution markers.
func marked(text string) string {
	return strings.NewReplacer("\n<\n", "\n-- BEGIN SOLUTION\n", "\n>\n", "\n-- END SOLUTION\n").Replace("\n" + text + "\n")[1:]
}

var stubCases = []struct{ solution, stub string }{
	{"-- the trick\nlet h x = x + 1;\nf :: Int -> Int = h;\nf 3", "#f :: Int -> Int = ???;"},
	{"let rec f n = 1", "#let rec f n = ???"},
	{"f :: Int -> Int =\n<\nλn. 1; -- easy\n>", "f :: Int -> Int =\n#???;"},
	{"f :: Int -> Int = λn.\n<\n(n - n) + (1)\n>\n;", "f :: Int -> Int = λn.\n#???\n;"},
	{"f :: Int -> Int = λn.\n<\n(1)\n>\n;", "f :: Int -> Int = λn.\n#(???)\n;"},
	{"let f n = if n = 9 then 0 else\n<\n1;\n%type f\nassert f 5 = 1;\n>\nf 2", "let f n = if n = 9 then 0 else\n#???;\nf 2"},
	{"let f n = case n of {\n9 -> 0;\n<\n1 -> 1;\n\n_ -> 1\n>\n};", "let f n = case n of {\n9 -> 0;\n#_ -> ???\n};"},
	{"let f n = case n of {\n<\n9 -> 0;\n_ -> 1 };\n>", "let f n = case n of {\n#_ -> ??? };"},
	{"let f n =\n<\nlet one = 1 in\n>\none;", "let f n =\n#???;"},
	{"let f n = if n = 9 then 0\n<\nelse 1;\n>", "let f n = ???;"},
	{"let f n = (\n<\n1\n>\n) * (\n<\n1\n>\n);", "let f n = (\n#???\n) * (\n#???\n);"},
	{"let f\n<\nn = 1;\n>", "let f\n#n = ???;"},
	{"<\nlet go n = 1;\nlet secret = 2;\n>\nlet f n = go n;", "#let go n = ???;\nlet f n = go n;"},
	{"<\ndata T = A;\ng :: T -> Int = λt. 1;\n>\nlet f n = 1;", ""},
	{"let f n =\n  ### BEGIN SOLUTION\n  1;\n  ### END SOLUTION", "let f n =\n  #  ???;"},
}

func TestStubs(t *testing.T) {
	for _, c := range stubCases {
		copied, err := stripped(build("# answer a\n" + marked(c.solution) + "\n# test t 1\nassert f 0 = 1;"))
		if err != nil {
			t.Errorf("%s\n%v", c.solution, err)
			continue
		}
		got := copied.Cells[0].Source
		if want := strings.ReplaceAll(c.stub, "#", "-- YOUR CODE HERE\n"); got != want && c.stub != "" {
			t.Errorf("%s\ngot\n%s\nwant\n%s", c.solution, got, want)
		}
		if _, err := kernel.NewSession(kernel.Options{}).Execute(t.Context(), kernel.Cell{Code: got, DeclareOnly: true}); err != nil {
			t.Errorf("%s\n%v", got, err)
		}
	}
}

func FuzzStub(f *testing.F) {
	for _, c := range stubCases {
		f.Add(marked(c.solution))
	}
	f.Fuzz(func(t *testing.T, text string) {
		n := build("# answer a\n# test t 1\nassert f 0 = 1;")
		n.Cells[0].Source = text
		check := func(code string) error {
			_, err := kernel.NewSession(kernel.Options{}).Execute(t.Context(), kernel.Cell{Code: code, DeclareOnly: true})
			return err
		}
		copied, err := stripped(n)
		if err == nil && !strings.ContainsAny(text, "%\r") && !strings.Contains(text, "data") && check(text) == nil {
			if err := check(copied.Cells[0].Source); err != nil && !strings.Contains(err.Error(), "unbound-name") {
				t.Errorf("%s\n%v", copied.Cells[0].Source, err)
			}
		}
	})
}

func release(t *testing.T, master string) (*notebook.Notebook, error) {
	m, err := newMaster(t.Context(), build(master), "hw.ipynb", os.DirFS(t.TempDir()), quick)
	if err != nil {
		return nil, err
	}
	return m.release(t.Context())
}

func TestRefusals(t *testing.T) {
	const body = "if n = 0 then 1 else n * f (n - 1)"
	const answer, tests = "# answer a\nlet rec f n = " + body + ";\n", "# test t 1\nassert f 3 = 6;\n"
	for master, want := range map[string]string{
		answer + "# test t 1\nassert f 3 = 7;":                                                        "the solution fails a test of t",
		answer + "# test t 1\nassert g 3 = 7;":                                                        "`g` is not defined",
		answer + "# test t 1\nassert f (-1) = 7;":                                                     "limit",
		answer + "# test t 1\n%within 3 f 12 > 0":                                                     "more than the 3 steps",
		answer + "# test t 1\nassert f 3 == 6;":                                                       "hw.ipynb (cell 2):1:12",
		answer + "# test t 1\n%randm f":                                                               "did you mean `%random`",
		answer + tests + "# test u 1\nassert 1 = 1;":                                                  "stubs earn full marks in u",
		answer + tests + "# test u 1\n":                                                               "stubs earn full marks in u",
		"# plain\nlet f n = 6;\n" + tests:                                                             "stubs earn full marks in t",
		answer + tests + "# text\nRecall `" + body + "`.":                                             "would leak: cell 3",
		answer + tests + "# given g\n-- " + strings.ReplaceAll(body, "*", "×"):                        "would leak: cell 3",
		"# answer a\nlet f n = 6;\n" + tests + "# plain\n-- let f n=6;":                               "would leak",
		answer + tests + "# plain\n" + marked("<\nlet g = 1;\n>"):                                     "its cell is not an answer",
		answer + "-- BEGIN HIDDEN TESTS\n-- END HIDDEN TESTS\n" + tests:                               "not a test cell",
		answer + tests + "-- begin hidden test\nassert f 4 = 24;":                                     "looks like a marker",
		answer + "-- BEGIN SOLUTION\n" + tests:                                                        "no END SOLUTION",
		answer + "-- END SOLUTION\n" + tests:                                                          "no BEGIN SOLUTION",
		answer + "let unused = 1 + True;\n" + tests:                                                   "type-mismatch",
		answer + "let = ;\n" + tests:                                                                  "syntax",
		"# answer a\nlet f n = -- BEGIN SOLUTION\n6; -- END SOLUTION\n" + tests:                       "shares its line",
		answer + tests + "assert f 1 = g;\n-- BEGIN HIDDEN TESTS\ng :: Int = 1;\n-- END HIDDEN TESTS": "but not `g`",
		answer + tests + tests:                                                                        `the id "t" too`,
		answer:                                                                                        "no graded cell",
	} {
		if _, err := release(t, master); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", master, err, want)
		}
	}
}

func TestNothingSecretIsReleased(t *testing.T) {
	n := build(master + "# written w 1\nsecret\n# task k 1\nDraw.\n=== BEGIN MARK SCHEME ===\nsecret\n=== END MARK SCHEME ===")
	n.Metadata = map[string]any{"widgets": "secret"}
	for _, cell := range n.Cells {
		cell.Outputs = []notebook.Output{notebook.Stream("stdout", "secret")}
		cell.Set("editorHistory", "secret")
	}
	n.Cells[6].Attachments = map[string]any{"secret.png": nil}
	copied, err := stripped(n)
	if err != nil {
		t.Fatal(err)
	}
	data, _ := copied.Marshal()
	for _, secret := range []string{"secret", "model", "quad 25", "Node l", "BEGIN"} {
		if strings.Contains(string(data), secret) {
			t.Errorf("%q is in\n%s", secret, data)
		}
	}
	if got := scores(markOf(t, marker(t, master, quick), data)); got != "0 0" {
		t.Errorf("the stubs earn %s", got)
	}
}

// The released tests give the grader's verdict in a notebook, which has no solution.
func TestReleasedTestsRunInANotebook(t *testing.T) {
	copied, err := release(t, listMaster)
	if err != nil {
		t.Fatal(err)
	}
	for answer, want := range map[string]string{
		"let sum = foldr (λa b. b + a) 0;": "✓✓",
		"let sum = foldr (λa b. a + b) 1;": "✓✗",
		"let rec go xs = case xs of { [] -> 0; x : r -> x + go r };\nlet sum xs = foldr (λa b. b) (go xs) [];": "✗✓",
		copied.Cells[1].Source: "✗✗",
	} {
		session, got := kernel.NewSession(kernel.Options{}), ""
		for _, code := range append([]string{copied.Cells[0].Source}, strings.Split(answer, "\n")...) {
			if _, err := session.Execute(t.Context(), kernel.Cell{Code: code}); err != nil {
				t.Fatal(err)
			}
		}
		for _, cell := range copied.Cells[2:] {
			_, err := session.Execute(t.Context(), kernel.Cell{Code: cell.Source})
			got += map[bool]string{true: "✓", false: "✗"}[err == nil]
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", answer, got, want)
		}
	}
}

func TestLoadedFilesAreGivenAndHandedOut(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "lib.pcf"), []byte("let double x = x + x;"), 0o666); err != nil {
		t.Fatal(err)
	}
	m, err := newMaster(t.Context(), build("# given g\n%load lib.pcf\n# answer a\n"+quad+quadTests), filepath.Join(dir, "hw.ipynb"), os.DirFS(dir), quick)
	if err != nil {
		t.Fatal(err)
	}
	path, err := m.WriteRelease(t.Context(), filepath.Join(dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	answers := filepath.Join(dir, "mine.pcf")
	_ = os.WriteFile(answers, []byte(quad), 0o666)
	var out strings.Builder
	if passed, err := Validate(t.Context(), path, answers, &out); !passed || err != nil {
		t.Errorf("%v\n%s", err, out.String())
	}
	// A student may keep answers in a file beside the notebook.
	_ = os.WriteFile(filepath.Join(dir, "out", "mine.pcf"), []byte(quad), 0o666)
	_ = os.WriteFile(path, []byte(strings.Replace(read(t, path), "-- YOUR CODE HERE", "%load mine.pcf", 1)), 0o666)
	if passed, err := Validate(t.Context(), path, path, &out); !passed || err != nil {
		t.Errorf("%v\n%s", err, out.String())
	}
}

func TestWithoutCommands(t *testing.T) {
	got := withoutCommands("let f = 1\n%step --fold\n  λx. x\nlet g = f\n %f;")
	if want := "let f = 1\n;           \n        \nlet g = f\n %f;"; got != want {
		t.Errorf("got %q", got)
	}
}
