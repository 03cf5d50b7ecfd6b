package ski_test

import (
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate/ski"
)

func parse(text string) (*ski.Program, error) { return ski.Parse(source.NewFile("t.ski", text).Span()) }

func TestParseReadsWhatIsPrinted(t *testing.T) {
	for _, c := range enginetest.Cases(t) {
		p := enginetest.Core(t, c.Source, false)
		for _, scheme := range ski.Schemes() {
			text := translated(t, p, scheme).String()
			if again, err := parse(text); err != nil || again.String() != text {
				t.Fatalf("%s\nwas read as\n%v%v", text, again, err)
			}
		}
	}
}

func TestNamesNeverPassForCombinators(t *testing.T) {
	p := enginetest.Core(t, "data N = Z | K N; let u = f; let f = 1; let S = λx. x; let S_ = 2; S S_ B u f (K Z) MUL", true)
	const want = "u = \"f\"\nf = 1\nS__ = I\nS_ = 2\nmain = S__ S_ \"B\" u f (K/1 Z/0) \"MUL\"\n"
	got := translated(t, p, ski.Thesis).String()
	if again, err := parse(got); err != nil || again.String() != got || len(got) != len(want) || !strings.HasSuffix(got, want[strings.Index(want, "main"):]) {
		t.Errorf("got\n%s%v", got, err)
	}
}

func TestParseLayoutAndSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"S(K(MULT 2))I":                      "main = S (K (MULT 2)) I\n",
		"a = K; b = a; b":                    "a = K\nb = a\nmain = b\n",
		"main = f 1 -- later\r\nf = I":       "main = f 1\nf = I\n",
		"f = S\n  K\n  K\nf 1":               "f = S K K\nmain = f 1\n",
		"  f =\nS (K\nK)\n    g = I\n    g":  "f = S (K K)\ng = I\nmain = g\n",
		"S′ B* C' S1 B12 True −3 ???":        "main = S' B* C' S B12 TRUE (-3) ???\n",
		"assert I 1 => 1\nassert NOT FALSE":  "assert I 1 = 1\nassert NOT FALSE = TRUE\n",
		"CASE {Just/1, _} (Just/1 TUPLE2) x": "main = CASE{Just/1,_} (Just/1 TUPLE2) x\n",
	} {
		if got, err := parse(text); err != nil || got.String() != want {
			t.Errorf("%q was read as %v%v", text, got, err)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "1:1: error[combinator-syntax]: there is no combinator term",
		"S (K I":               "1:3: error[combinator-syntax]: this `(` is never closed",
		"S K) I":               "closes nothing",
		"S ()":                 "a term is missing",
		"f =":                  "a term is missing",
		"f x = x":              "with no parameters",
		"f x = K x\nf 1":       "1:5: error[combinator-syntax]: this `=` is out of place",
		"λx. x":                "must be translated first",
		"1 + 2":                "write `ADD`",
		"MUL 2 3":              "did you mean `MULT`",
		"SKK":                  "did you mean `S K K`",
		"K = I":                "is a combinator",
		"f = I\nf = K":         "2:1: error[combinator-syntax]: `f` is defined twice",
		"I\nK":                 "more than one main",
		"2147483648":           "does not fit",
		"x / y":                "write `DIV`",
		"CASE{NIL,NIL}":        "different constructors",
		"CASE{NIL,Leaf/0} NIL": "of one type",
		"CASE NIL":             "needs a list",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
	const tooDeep = 200_001
	for _, text := range []string{strings.Repeat("(", tooDeep) + "I", strings.Repeat("I ", tooDeep+1)} {
		if _, err := parse(text); diag.CodeOf(err) != ski.CodeTooLarge {
			t.Errorf("%.10s… gave %.200v", text, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"S K K x", "f = Y (B* f -1)\nassert f = \"S\"; C' S2", "CASE{Node/3,_} (CONS 1 NIL) FAIL ???", "IF (LESS 1 2) TUPLE2 (DIV 1 0)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parse(text)
		if err != nil {
			if diag.CodeOf(err) == "" || err.Error() == "" {
				t.Fatal(err)
			}
			return
		}
		if again, err := parse(p.String()); err != nil || again.String() != p.String() {
			t.Fatalf("%s\nwas read as\n%v%v", p, again, err)
		}
		if p.Main != nil {
			chain, _ := ski.Reduce(t.Context(), p.Main, 12)
			checkChain(t, chain)
		}
	})
}
