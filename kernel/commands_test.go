package kernel

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"pcflab/pcf/source"
	"pcflab/x86gen"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEveryCommandIsDocumentedAndItsExampleRuns(t *testing.T) {
	manual, overview := readFile(t, "../docs/cell-commands.md"), execute(t, newSession(t), "%help")
	for name, c := range commands {
		s := newSession(t)
		writeFile(t, filepath.Join(s.state.options.Dir, "lists.pcf"), "let nil = [];")
		if got := execute(t, s, c.example); got == "" || strings.Contains(got, "failure ") || !strings.Contains(c.example, "%"+name) {
			t.Errorf("the example of %%%s gave %s", name, got)
		}
		converse(t, s, "%help %"+name, "%"+name+"…Example:…", "%"+name+" --help", "%"+name+"…Example:…")
		if !strings.Contains(overview, "%"+name) || !strings.Contains(manual, "`%"+name) {
			t.Errorf("%%%s is missing from %%help or from the manual", name)
		}
		for _, o := range c.options {
			if !c.raw && !strings.Contains(manual, o.name) {
				t.Errorf("%%%s %s is missing from the manual", name, o.name)
			}
		}
	}
}

func TestLanguageCardRuns(t *testing.T) {
	var code string
	for line := range strings.Lines(languageCard[:strings.Index(languageCard, "\nTerms")]) {
		if strings.HasPrefix(line, "  ") {
			code += line
		}
	}
	converse(t, newSession(t), code, "fact :: …720 :: Int\n✓ …\n✓ …")
}

func TestWrongCommandsAreExplained(t *testing.T) {
	converse(t, newSession(t),
		"%tpye 1", "failure unknown-command: cell:1:1: …did you mean `%type`?…",
		"%timeit 1", "…did you mean `%run`?…",
		"%tree --schme turner 1", "failure bad-command: cell:1:7: …did you mean `--scheme`?…usage: %tree [--scheme NAME]…",
		"%tree 1 --schme turner", "failure bad-command: cell:1:9: …did you mean `--scheme`?…",
		"%tree --turner 1", "…did you mean `--scheme turner`?…",
		"%tree --scheme turnr 1", "…did you mean `turner`?…",
		"%tree --scheme", "…must be followed by NAME…choose from thesis, …",
		"%step --fold=yes 1", "…`--fold` takes no value…",
		"%step --tree --fold 1", "…cannot be used together…",
		"%step --max-steps 1e9 1", "…at most 20,000 steps…",
		"%machine 1 + 2", "…`%machine` cannot take `1`…krivine…",
		"%engine krivin", "…did you mean `krivine`?…",
		"%limit steps 5", "…did you mean `--max-steps`?…",
		"%limit --max-memory lots", "failure bad-command: cell:1:21…",
		"%load my file.pcf", "…in quotes…",
		"%help derve", "…did you mean `derive`?…",
		"%asm --backend thesis --emit core 1", "…only the native back end…",
		"%ski --rules S K K", "…written in combinators already…",
		"%ski S (K", "failure combinator-syntax…",
	)
}

func TestTypeCommands(t *testing.T) {
	converse(t, newSession(t),
		"let id x = x;\n%derive id", "…display: …x : a ⊢ x : a…",
		"%derive 1 + True", "display: …✗…\ncell:1:13: error[type-mismatch]…",
		"%derive f :: Int -> Int = λx. True", "display: …✗…error[…",
		"%derive let rec f x = f x;\nf", "failure unbound-name: cell:2:1…",
		"%derive let f x = y;", "failure unbound-name: cell:1:19…",
		"%derive --latex id 1", `display: \begin{prooftree}…`,
		"%unify λf. f 1", "display: …",
		"%unify a -> Int = Bool -> b", "display: …Decompose…Swap…",
		"%unify a = [a]", "display: …Check…",
		"%unify id = id", "display: …Conflict…",
		"%unify --equations id = id", "display: …Delete…",
		"%unify a -> = b", "failure syntax: cell:1:13…",
		"%unify nothing 1", "failure unbound-name…",
	)
}

func TestPictureCommands(t *testing.T) {
	converse(t, newSession(t),
		"%step --strategy value (λx. 1) (2 + 3)", "display: …(λx. 1) 5…",
		"%step --max-steps 3 rec x. x + 1", "display: …3 steps…",
		"%step --tree 1 + 2", "display: …1 + 2 ⇓ 3",
		"%ski λx. x", "display: I",
		"%ski λf x. f x x --scheme bckw", "display: …W…",
		"%ski --rules λx. 1", "display: …K 1…",
		"%ski --compare λx. x", "display: scheme…kiselyov\nI",
		"%ski --run --max-steps 1e6 1 + 2", "reductions: 1\nresult: 3 :: Int",
		"%ski --reduce --max-steps 1e6 1", "failure bad-command…at most 20,000 steps…",
		"%ski S K K x", "display: …K x (K x)…",
		"%ski --run\ntwice = S B I\ntwice (ADD 2) 1", "reductions: …\n5",
		"%ski\nf = K 1\nassert f 2 = 2\nf 3", "failure assert-failed…",
		"%memory K 17 2", "display: …17…",
		"%memory B I I 1", "failure …",
		"%graph S K K x", "display: …",
		"%machine krivine (λx. x) 7", "display: krivine…7…",
		"%machine reference 1 + 2", "display: …Addition…",
		"%compare (λx. 1) (rec y. y)", "display: Machine…cam …because it is strict…",
		"%run --engine krivine --stats (λx. x) 1", "1 :: Int\n  engine: krivine, steps: …, deepest stack: 1",
		"%asm 1 + 2", "display: …run-time system is left out…",
		"%asm --emit core λx. x + 2", "display: main = …",
		"%normalize --engine strong (λx y. x) A", "result: λy. A",
		"%normalize --max-steps 99 (λx. x x) (λx. x x)", "failure step-limit…have no normal form…",
		"data Nat = Z | S Nat;\n%ski S Z", "…display: S/1 Z/0",
	)
}

// The notes under %graph and %compare say which counts are the same.
func TestStepCountsAgree(t *testing.T) {
	s := newSession(t)
	execute(t, s, "let rec fact n = if n = 0 then 1 else n * fact (n - 1);")
	number := func(code, pattern string) string {
		found := regexp.MustCompile(pattern).FindStringSubmatch(execute(t, s, code+" fact 2"))
		if found == nil {
			t.Fatalf("%s shows no %s", code, pattern)
		}
		return found[1]
	}
	const after = `after (\d+) steps`
	for _, pair := range [][2]string{
		{number("%compare", `\ngraph +2 +(\d+)`), number("%machine graph", after)},
		{number("%compare", `\nthesis +2 +(\d+)`), number("%machine thesis", after)},
		{number("%ski --compare", `\nturner +\d+ +(\d+)`), number("%graph --scheme turner", after+`.\nThis reduces the turner`)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("a table has %s steps, and the animation %s", pair[0], pair[1])
		}
	}
}

func TestGoldenProgramsShowAsOnTheCommandLine(t *testing.T) {
	golden, _ := filepath.Abs("../testdata/golden")
	converse(t, NewSession(Options{Dir: golden}),
		"%load fact.pcf\n%ski", "…display: "+strings.TrimSpace(readFile(t, filepath.Join(golden, "fact.ski"))),
		"%memory", "display: …1,215…",
	)
}

func TestStaticPicturesHaveNoHTML(t *testing.T) {
	outputs, _ := newSession(t).Execute(t.Context(), Cell{Code: "%derive 1\n%pictures static\n%derive 1"})
	if len(outputs) != 2 || outputs[0].Data["text/html"] == "" || outputs[1].Data["text/html"] != "" || outputs[1].Data["image/svg+xml"] == "" {
		t.Errorf("got %v", outputs)
	}
}

func TestLoad(t *testing.T) {
	s := newSession(t)
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune("-- é\r\nlet id = λx. x;\r\n")) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	for name, text := range map[string]string{
		"sub/my lists.pcf": "let one = id 1;\n%reset\nassert one = 1;", "wide.pcf": wide, "broken.pcf": "let a = 1;\nlet b = +;",
		"long.pcf": "-- " + strings.Repeat("x", source.MaxSize/2),
	} {
		writeFile(t, filepath.Join(s.state.options.Dir, name), text)
	}
	converse(t, s,
		"%load wide.pcf\n%load 'sub/my lists.pcf'\none", "id :: a -> a\none :: Int\n✓ assert one = 1\nresult: 1 :: Int",
		"%load broken.pcf", "failure syntax: broken.pcf:2:9…",
		"a", "failure unbound-name…",
		"%load wid.pcf", "failure bad-file: …cannot read wid.pcf: …did you mean `wide.pcf`?",
		"%load long.pcf\n%load long.pcf", "failure cell-too-large: cell:2:1: …with the files that it loads…",
		"%load sub", "failure bad-file: …not an ordinary file…",
		"%load "+os.DevNull, "failure bad-file: …",
	)
}

func TestSessionWithAnFSKeepsToIt(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "outside.pcf"), "let secret = 1;")
	s := NewSession(Options{Dir: dir, FS: fstest.MapFS{"a/inside.pcf": {Data: []byte("let open = 1;")}}})
	converse(t, s,
		"%load ./a/../a/inside.pcf", "open :: Int",
		"%load outside.pcf", "failure bad-file…",
		"%load ../outside.pcf", "failure bad-file…outside the folder…",
		"%load "+filepath.Join(dir, "outside.pcf"), "failure bad-file…",
		"%compile -o written 1", "Compiled for …",
	)
	if _, err := os.Stat(filepath.Join(dir, "written")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a file was written: %v", err)
	}
}

func TestCompile(t *testing.T) {
	s := newSession(t)
	dir := s.state.options.Dir
	writeFile(t, filepath.Join(dir, "a.out"), "precious")
	converse(t, s,
		"%compile --target linux -o a.out 1", "…failure bad-file: …is not an executable…",
		"%compile --target linux 1", "…Could not write a.out: …",
		"%compile -o absent/program 1", "…failure bad-file: …cannot write absent/program…",
		"%compile --target windows 1", "Compiled for x86-64 windows …\nWrote a.exe.\n…",
	)
	if readFile(t, filepath.Join(dir, "a.out")) != "precious" || !strings.HasPrefix(readFile(t, filepath.Join(dir, "a.exe")), "MZ") {
		t.Error("a file is not as it should be")
	}
	for _, backend := range []string{"thesis", "native"} {
		if !x86gen.CanRun {
			converse(t, s, "%compile --backend "+backend+" -o program.exe 1", "…It was not run…")
			continue
		}
		converse(t, s, "%compile [6 * 7] -o program.exe --backend "+backend, "…"+backend+"…Wrote program.exe.\nresult: [42] :: [Int]")
		if out, err := exec.Command(filepath.Join(dir, "program.exe")).Output(); string(out) != "[42]\n" {
			t.Errorf("%s printed %q, %v", backend, out, err)
		}
	}
}
