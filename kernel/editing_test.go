package kernel

import (
	"path/filepath"
	"strings"
	"testing"
)

func editingSession(t *testing.T) *Session {
	s := newSession(t)
	execute(t, s, "-- Doubles a number.\nlet double n = 2 * n;\n-- A pair of ends.\ndata Duo a = Both a a;\nlet step = 1;")
	for _, name := range []string{"lists.pcf", "notes.txt", "lib/trees.pcf"} {
		writeFile(t, filepath.Join(s.state.options.Dir, name), "")
	}
	return s
}

// atCursor takes out the | that marks the cursor.
func atCursor(marked string) (code string, offset int) {
	return strings.Replace(marked, "|", "", 1), strings.Index(marked, "|")
}

func TestComplete(t *testing.T) {
	s := editingSession(t)
	for marked, want := range map[string]string{
		"λx. dou|":                      "dou: double",
		"dou| 1":                        "dou: double",
		"Bo|":                           "Bo: Bool Both",
		"let doubt = 1; dou|":           "dou: double doubt",
		"λcounter. cou|":                "cou: counter",
		"7 %dou|":                       "dou: double",
		"1;\n  %der|":                   "%der: %derive",
		"%tree dou|":                    "dou: double",
		"%tree --s|":                    "--s: --scheme",
		"%tree x --s|":                  "--s: --scheme",
		"%tree --scheme |":              ": thesis bckw turner kiselyov",
		"%tree --scheme=t|":             "t: thesis turner",
		"%tree --scheme turner dou|":    "dou: double",
		"%machine lazy-c|":              "lazy-c: lazy-cam",
		"%machine cam dou|":             "dou: double",
		"%engine\ndou|":                 "dou: double",
		"%untyped o|":                   "o: on off",
		"%limit --max-steps 5 --max-m|": "--max-m: --max-memory",
		"%help lang|":                   "lang: language",
		"%load |":                       ": lib/ lists.pcf",
		"%load \"lib/|":                 "lib/: lib/trees.pcf",
		`f \lambda|`:                    `\lambda: λ`,
		`\|`:                            `\: λ`,
		`\to|`:                          `\to: →`,
		`\x|`:                           `\x:`,
	} {
		code, offset := atCursor(marked)
		found := s.Complete(code, offset)
		got := code[found.Start:found.End] + ":"
		for _, match := range found.Matches {
			got += " " + match.Text
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", marked, got, want)
		}
	}
}

func TestInspect(t *testing.T) {
	s := editingSession(t)
	for marked, want := range map[string]string{
		"dou|ble 1":                   "double :: Int -> Int\nDoubles a number.\n\nDefined at cell:2:1\n  let double n = 2 * n",
		"1 + |double":                 "double :: …",
		"[double|]":                   "double :: …",
		"double (|":                   "double :: …",
		"let double n = |double +":    "double :: Int -> Int\nDoubles…",
		"Both|":                       "Both :: a -> a -> Duo a\n\nA pair of ends.…",
		"Duo|":                        "A pair of ends.…data Duo a = Both a a",
		"let fresh = [1]; fresh|":     "fresh :: [Int]…",
		"let f xs = 1 : xs|":          "xs :: [Int]\nA local variable.",
		"λdou|ble. not double":        "double :: Bool\nA local variable.",
		"%derive λb. not b|":          "b :: Bool\nA local variable.",
		"%st|ep double":               "%step [--strategy NAME]…",
		"%step --strategy need step|": "step :: Int…",
		"re|c":                        "rec f. t…",
		"1 ≤| 2":                      "<= :: Int -> Int -> Bool…",
		"unknown|":                    "",
		"-- double|":                  "",
		"|":                           "",
	} {
		if got, found := s.Inspect(atCursor(marked)); !matches(got, want) || found != (want != "") {
			t.Errorf("%q: got %q, want %q", marked, got, want)
		}
	}
}

func TestCompleteness(t *testing.T) {
	for want, cells := range map[Completeness][]string{
		CellComplete: {
			"", "1", "let x = 1", "undefined + True",
			"let main = 1;\n%step", "%unify a -> b = c", "%ski\nf = S K\nf f", "%ski main = K\n\n", "%uses f *", "rec?", "%step --help",
		},
		CellIncomplete: {
			"1 +", "let f x =", "f :: Int -> Int", "f :: Int ->", "(1", "[1,", "case x of {", "case x of { A -> 1;", "if a then b", "λx.",
			"1; {- open", "data T = A |", "%step (λx.", "%ski S (K", "let x = 1 in -- why", "assert 1 =>",
			"%step", "%ski --run", "%ski f = S K", "%ski\nf = S K\ng = f\n",
		},
		CellInvalid: {"1 + )", "1 +; 2 +", "%nonsense", "%tree --scheme none", "a == b"},
	} {
		for _, code := range cells {
			if got := newSession(t).Completeness(code); got != want {
				t.Errorf("%q: got %d, want %d", code, got, want)
			}
		}
	}
}
