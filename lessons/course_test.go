package lessons

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pcflab/internal/notebook"
)

// A claim is something that a lesson's prose says of the output of one of its cells.
type claim struct {
	lesson, cell string
	pattern      string
	count        int
}

var claims = []claim{
	{"01-terms", "%step double (1 + 2)", `1 \+ 2.*1 \+ 2`, 1},
	{"01-terms", "λdouble. f double", `λdouble'`, 1},
	{"02-types", "%unify λx. if x", `Conflict`, 1},
	{"02-types", "%unify λx. x x", `Check`, 1},
	{"02-types", "%unify λf x.", `\{ a = b -> c,  a = c -> d \}`, 1},
	{"03-recursion", "%step (rec f.", `(?m)^Recursion`, 2},
	{"03-recursion", "let three", `\(1, 1, 2, -6\)`, 1},
	{"03-recursion", "halvings 0", `9 :: Int`, 1},
	{"04-data", "let second", `missing-arm`, 1},
	{"05-laziness", "name square", `(?m)^Addition`, 2},
	{"05-laziness", "need square", `(?m)^Addition`, 1},
	{"05-laziness", "value (λx. 0)", `division by zero`, 1},
	{"06-combinators", "--reduce (λn.", `(?m)^K `, 3},
	{"06-combinators", "--reduce (λn.", `(?m)^\w+ +→`, 9},
	{"07-graph-reduction", "bckw --rules", `= C \(B ADD \(MULT 2\)\) 3`, 1},
	{"07-graph-reduction", "bckw --reduce", `(?m)^\w+ +→`, 4},
	{"07-graph-reduction", "turner --reduce", `(?m)^ADD `, 2},
	{"07-graph-reduction", "%graph --scheme turner (λx.", `(?m)^ +\d+ +ADD `, 1},
	{"08-byte-machine", "%memory 1 + 2 * 3", `back up ADD and its first argument`, 1},
	{"08-byte-machine", "%memory (λn.", `(?m)^ *(3|6|13|21|28) .*allocate`, 5},
	{"08-byte-machine", "%memory (λn.", `after 30 steps`, 1},
	{"08-byte-machine", "%memory fact", `after 1\d\d steps`, 1},
	{"09-environment-machines", "%compare", `diverges`, 1},
	{"09-environment-machines", "krivine (λx. x * x)", `1 \+ 2 is 3`, 2},
	{"10-supercombinators", "%machine tim", `s ↦ \[Take 3; Push label l₁; Push arg 3; Enter arg 1\]`, 1},
	{"10-supercombinators", "%machine tim", `s\.1:`, 2},
	{"10-supercombinators", "%machine pcmc", `1 +P\.4`, 1},
	{"10-supercombinators", "%machine pcmc", `main ↦ .*\(⟨L¹\(1\), \(\)⟩ B\)`, 1},
	{"11-normalisation", "plus two three", `f `, 11},
	{"12-x86", "--emit simplified", `let a`, 1},
	{"12-x86", "--emit strict", `λ!total !n`, 1},
	{"12-x86", "--emit strict", `let [a-z]`, 0},
	{"12-x86", "--target linux sum", `cmp +esi, 0`, 1},
	{"12-x86", "--target linux sum", `\bcall +pcf`, 0},
	{"12-x86", "--target linux sum", `(?s)pcf\.sum:.*r14`, 1},
}

// A growth is a claim that one run of a cell takes so many times the steps of another.
type growth struct {
	lesson, cell string
	from, to     int // which of the cell's runs
	least, most  float64
}

var growths = []growth{
	{"03-recursion", "slowFib 10", 0, 1, 100, 200},
	{"03-recursion", "slowFib 10", 2, 3, 1.7, 2.3},
	{"05-laziness", "take 20 fibs", 0, 1, 1.7, 2.5},
	{"05-laziness", "take 20 fibs", 2, 3, 100, 200},
	{"07-graph-reduction", "ten double", 1, 0, 100, 10_000},
	{"08-byte-machine", "fact 12", 0, 1, 3, 4},
	{"11-normalisation", "let slow", 0, 1, 7, 9},
	{"11-normalisation", "let slow", 2, 3, 1, 1.2},
}

func TestBuiltInCourse(t *testing.T) {
	out, copied, again := t.TempDir(), t.TempDir(), t.TempDir()
	options := Options{Strict: true, KaTeX: "none"}
	if _, err := BuiltIn().Build(t.Context(), out, options); err != nil {
		t.Fatal(err)
	}
	t.Run("the prose agrees with the output", func(t *testing.T) {
		for _, c := range claims {
			text := outputOf(t, out, c.lesson, c.cell)
			if got := len(regexp.MustCompile(c.pattern).FindAllString(text, -1)); got != c.count {
				t.Errorf("%s: %s matches %d times, want %d, in\n%s", c.lesson, c.pattern, got, c.count, text)
			}
		}
		for _, g := range growths {
			steps := stepCounts(outputOf(t, out, g.lesson, g.cell))
			if ratio := steps[g.to] / steps[g.from]; ratio < g.least || ratio > g.most {
				t.Errorf("%s: the steps %v do not grow as the prose says", g.lesson, steps)
			}
		}
	})
	t.Run("a copy elsewhere builds to the same bytes", func(t *testing.T) {
		if err := WriteBuiltIn(copied); err != nil {
			t.Fatal(err)
		}
		course, err := Open(copied)
		if err != nil {
			t.Fatal(err)
		}
		defer course.Close()
		if _, err := course.Build(t.Context(), again, options); err != nil {
			t.Fatal(err)
		}
		compareFolders(t, out, again)
	})
}

func outputOf(t *testing.T, site, lesson, code string) string {
	t.Helper()
	n, err := notebook.ReadFile(filepath.Join(site, "notebooks", lesson+".ipynb"))
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range n.Cells {
		if cell.Type == notebook.Code && strings.Contains(cell.Source, code) {
			var b strings.Builder
			for _, output := range cell.Outputs {
				data, _ := output["data"].(map[string]any)
				b.WriteString(joined(output["text"]) + joined(data["text/plain"]) + "\n")
			}
			return b.String()
		}
	}
	t.Fatalf("%s has no cell with %q", lesson, code)
	return ""
}

// joined reads text that a notebook stores whole or as a list of lines.
func joined(stored any) string {
	text, _ := stored.(string)
	lines, _ := stored.([]any)
	for _, line := range lines {
		text += line.(string)
	}
	return text
}

func stepCounts(text string) (counts []float64) {
	for _, match := range regexp.MustCompile(`steps: ([\d,]+)|([\d,]+) steps`).FindAllStringSubmatch(text, -1) {
		n, _ := strconv.ParseFloat(strings.ReplaceAll(match[1]+match[2], ",", ""), 64)
		counts = append(counts, n)
	}
	return counts
}

func compareFolders(t *testing.T, a, b string) {
	err := fs.WalkDir(os.DirFS(a), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		first, err := os.ReadFile(filepath.Join(a, name))
		if second, _ := os.ReadFile(filepath.Join(b, name)); !bytes.Equal(first, second) {
			t.Errorf("%s differs", name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
