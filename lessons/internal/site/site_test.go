package site

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"pcflab/internal/notebook"
	"pcflab/kernel"
)

type files = map[string]string

// folderOf reads ' as a backtick, which a raw string cannot hold.
func folderOf(texts files) Folder {
	folder := fstest.MapFS{}
	for name, text := range texts {
		folder[name] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(text, "'", "`"))}
	}
	return Folder{FS: folder, Name: "."}
}

func mustBuild(t *testing.T, texts files) *Site {
	t.Helper()
	s, err := Build(t.Context(), folderOf(texts), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func cell(code string, options ...string) string {
	return "'''{code-cell}\n" + strings.Join(append(options, code), "\n") + "\n'''\n"
}

func holds(t *testing.T, s *Site, name string, want ...string) {
	t.Helper()
	for _, text := range want {
		if !bytes.Contains(s.Files[name], []byte(text)) {
			t.Errorf("%s lacks %q:\n%s", name, text, s.Files[name])
		}
	}
}

var assignment = "# Homework\n" +
	cell("f :: Int -> Int =\n  -- BEGIN SOLUTION\n  λn. n * 71717;\n  -- END SOLUTION", ":answer: f") +
	cell("assert f 0 = 0;\n-- BEGIN HIDDEN TESTS\nassert f 2 = 143434;\n-- END HIDDEN TESTS", ":test: t", ":points: 2") +
	cell("g :: Int = 82828;", ":answer: unmarked") +
	cell("assert g > 5;", ":test: u", ":points: 1") +
	":::{written-answer} why\n:points: 1\nBecause 93939.\n:::\n<!-- 64646 -->\n"

func leaks(data []byte) bool {
	return slices.ContainsFunc([]string{"71717", "143434", "82828", "93939", "64646"}, func(secret string) bool { return bytes.Contains(data, []byte(secret)) })
}

func TestErrorsNameFileAndLine(t *testing.T) {
	for _, c := range []struct {
		lesson, want string
		others       files
	}{
		{lesson: "# A\n\n" + cell("let x = 1;\nx + True", ":tags: [hide-input]"), want: "a.md:6:5: error[type-mismatch]"},
		{lesson: "- item\n\n  '''{code-cell}\n  1 + nope\n  '''", want: "a.md:4:7: error[unbound-name]"},
		{lesson: cell("let f n = 1 / n;") + cell("f 0"), want: "a.md:2:11: error[division-by-zero]"},
		{lesson: cell("%limit --max-steps 1000\n(rec f. λn. f (n + 1)) 0 + 1"), want: "a.md:3:1: "},
		{lesson: "text\n[b](bb.md)", want: "a.md:2:5: error[broken-link]: there is no file bb.md", others: files{"b.md": ""}},
		{lesson: "[b](b.md#thee)", want: `did you mean "there"?`, others: files{"b.md": "## There"}},
		{lesson: "[b](#nowhere)", want: `a.md has no heading or label "nowhere"`},
		{lesson: "{ref}'lost'", want: `no lesson has the label "lost"`},
		{lesson: "{ref}'x'", want: "both b.md and c.md have the label", others: files{"b.md": "(x)=", "c.md": "(x)="}},
		{lesson: "![](gone.png)", want: "there is no file gone.png"},
		{lesson: `<img src="gone.png">`, want: "there is no file gone.png"},
		{lesson: "[up](../secret.txt)", want: "lies outside the course folder"},
		{lesson: "[x](javascript:alert(1))", want: "is not a file of the course"},
		{lesson: "[d](d.md)", want: "it is a draft", others: files{"d.md": "---\ndraft: true\n---"}},
		{lesson: "[e](.env)", want: "it is a hidden file", others: files{".env": ""}},
		{lesson: "caf\xe9", want: "a.md:1:4: this is not UTF-8"},
		{lesson: "", want: "course.yaml:1:11: this is not UTF-8", others: files{SettingsFile: "title: caf\xe9"}},
		{lesson: strings.Repeat("a", maxLessonSize+1), want: "larger than 2 MiB"},
		{lesson: "", want: "course.yaml:2:1: error[lesson-syntax]: there is no setting \"titel\"", others: files{SettingsFile: "format: 1\ntitel: x"}},
		{lesson: "", want: "course.yaml:1:1: error[lesson-syntax]: this setting takes a list", others: files{SettingsFile: "order: a.md"}},
		{lesson: "", want: "rename it to course.yaml", others: files{"course.yml": "exclude: [exam.md]"}},
		{lesson: `![](img\a.png)`, want: "write / between folders"},
		{lesson: ":::{literalinclude} lib.pfc\n:::", want: `did you mean "lib.pcf"?`, others: files{"lib.pcf": ""}},
		{lesson: ":::{literalinclude} b.pcf\n:start-after: x\n:::", want: `cannot show b.pcf: it has no line with "x"`, others: files{"b.pcf": "y"}},
		{lesson: strings.Repeat(":::{literalinclude} b\n:::\n", 9), want: "a.md:17:21: error[broken-link]: cannot show b: the files that one lesson shows may have 8 MiB", others: files{"b": strings.Repeat("b", 1<<20)}},
		{lesson: "", want: "this course is in format 2", others: files{SettingsFile: "format: 2\nnew: x"}},
		{lesson: "", want: `the order names "b.md"`, others: files{SettingsFile: "order: [b.md]"}},
		{lesson: "[x](a.html) ![](pcf-site/icon.svg)", want: "has the name of a file that the build writes", others: files{"pcf-site/icon.svg": "x"}},
		{
			lesson: "::::{exercise}\n" + cell("let x = ???;") + cell("assert x = 1;", ":tags: [check]") + ":::{solution}\n" + cell("let x = 2;") + ":::\n::::",
			want:   "the exercise's solution must pass this check",
		},
		{lesson: ":::{solution}\n" + cell("let x = 2;") + ":::\n" + cell("x"), want: "a.md:7:1: error[unbound-name]"},
	} {
		texts := files{"a.md": c.lesson}
		maps.Copy(texts, c.others)
		if _, err := Build(t.Context(), folderOf(texts), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	s := mustBuild(t, files{"a.md": cell("1", ":tags: [raises-exception]") + "![](https://example.org/a.png)\n" +
		":::{exercise}\n" + cell("assert True;", ":tags: [check]") + ":::"})
	var got []string
	for _, warning := range s.Warnings {
		got = append(got, warning.Span.String()+" "+warning.Message)
	}
	want := []string{
		"a.md:1:1 this cell has the tag raises-exception, but it succeeds",
		"a.md:5:5 this image will not show without a network",
		"a.md:7:1 this check passes before the exercise is done",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestLinksAndOrder(t *testing.T) {
	s := mustBuild(t, files{
		"README.md":             "# Home",
		"10-z.md":               "(far)=\n## Far away\n[](week%201/a%20b.md) [n](2-y.ipynb) [home](/README.md)",
		"2-y.md":                "# <i>Y</i> & co",
		"week 1/a b.md":         "# AB\n{ref}'far' {doc}'../2-y' ![p](../p.png) [data](d.csv)",
		"week 1/d.csv":          "1",
		"p.png":                 "png",
		"unused.txt":            "x",
		"_notes.md":             "[broken](x)",
		"old/gone.md":           "[broken](x)",
		"out/stale.md":          "[broken](x)",
		"out/.pcf-lessons.json": "{}",
		SettingsFile:            "exclude: [old]",
	})
	var order []string
	for _, p := range s.pages {
		order = append(order, p.url)
	}
	if diff := cmp.Diff([]string{"index.html", "2-y.html", "10-z.html", "week 1/a b.html"}, order); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]string{"p.png", "week 1/d.csv"}, slices.Sorted(maps.Keys(s.Copies))); diff != "" {
		t.Error(diff)
	}
	holds(t, s, "10-z.html", `<a href="week%201/a%20b.html">AB</a>`, `href="notebooks/2-y.ipynb"`, `<a href="index.html">home</a>`, "Y &amp; co")
	holds(t, s, "week 1/a b.html", `<a href="../10-z.html#far">Far away</a>`, `src="../p.png"`, `href="d.csv"`, `href="../pcf-site/layout.css"`)
	holds(t, s, "notebooks/week 1/a b.ipynb", "[Far away](../10-z.ipynb#Far-away)", "attachment:image-1.png", `"image/png": "cG5n"`, "(../../week%201/d.csv)")
}

func TestNamesAsOtherSystemsStoreThem(t *testing.T) {
	s := mustBuild(t, files{
		"a.md": "[](Übung.md#größe-ä)", "U\u0308bung.md": "## Größe a\u0308",
		"w/Pru\u0308fung.md": "[](x)", "w/notes-1.md": "[](x)", "w/old/b.md": "[](x)", "w/c.md": "", "c.md": "[](x)",
		SettingsFile: "order:\u00a0[Übung.md]\nexclude: [prüfung.md, notes-*.md, old/, /c.md, exma.md]",
	})
	if s.Lessons() != 3 || len(s.Warnings) != 1 || s.Warnings[0].Message != `there is no "exma.md" to exclude` {
		t.Error(s.Lessons(), s.Warnings)
	}
}

func TestTagsAndNotebook(t *testing.T) {
	s := mustBuild(t, files{
		"lib.pcf": "let seven = 7;",
		"a.md": cell("%load lib.pcf\nlet quiet = 6;", ":tags: [remove-cell]") + cell("quiet * seven", ":tags: [hide-input]") +
			cell("1 / 0", ":tags: [raises-exception]") + cell("never run", ":tags: [skip-execution]") + cell("40 + 3", ":tags: [remove-output]"),
	})
	holds(t, s, "a.html", "<summary>Code</summary>", "42 :: Int", `class="output-error"`)
	holds(t, s, "notebooks/lib.pcf", "seven")
	if page := string(s.Files["a.html"]); strings.Contains(page, "lib.pcf") || strings.Contains(page, "43 ::") {
		t.Error("the page shows what was removed")
	}
	n, err := notebook.Parse(s.Files["notebooks/a.ipynb"])
	if err != nil {
		t.Fatal(err)
	}
	if n.Cells[1].Source != savedOutputs {
		t.Errorf("the notebook does not say that nothing has run: %q", n.Cells[1].Source)
	}
	var got []any
	for _, c := range n.Cells[2:] {
		if got = append(got, c.ExecutionCount); len(c.Outputs) > 0 {
			got = append(got, c.Outputs[len(c.Outputs)-1]["output_type"])
		}
	}
	if diff := cmp.Diff([]any{1, "stream", 2, "execute_result", 3, "error", 0, 5, "execute_result"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestLiteralInclude(t *testing.T) {
	s := mustBuild(t, files{
		"lib/a.pcf": "first\r\n-- from\r\nlet a = 1;\r\nskipped\r\nlast\r\n-- to\r\nafter",
		"w/a.md":    ":::{literalinclude} /lib/a.pcf\n:start-after: from\n:end-before: to\n:lines: 1, 3-\n:::",
	})
	holds(t, s, "w/a.html", "<code><b class='pcf-keyword'>let</b> a = <span class='pcf-number'>1</span>;\nlast</code>")
	holds(t, s, "notebooks/w/a.ipynb", `"let a = 1;\n"`)
}

func TestAssignmentLeaksNothing(t *testing.T) {
	s := mustBuild(t, files{"hw.md": assignment, "a.md": "[hw](hw.md) [notebook](hw.ipynb)"})
	for name, data := range s.Files {
		if leaks(data) {
			t.Errorf("%s leaks:\n%s", name, data)
		}
	}
	holds(t, s, "hw.html", "???", "Tests · 2 points")
	for _, code := range []string{"f 1", "g", "%load hw.md", "%env"} {
		outputs, err := s.RunLive(t.Context(), kernel.Options{}, "hw.html", 3, map[int]string{3: code})
		if shown := OutputsHTML(outputs); err != nil || shown == "" || leaks([]byte(shown)) {
			t.Errorf("%s: %v %s", code, err, shown)
		}
	}
}

func TestAssignmentLoadsThroughTheCourseFolder(t *testing.T) {
	s := mustBuild(t, files{"week/hw.md": cell("%load lib.pcf", ":given: lib") + assignment, "week/lib.pcf": "let helper = 1;"})
	holds(t, s, "notebooks/week/lib.pcf", "helper")
}

func TestSolutionsBuildOnEachOther(t *testing.T) {
	solved := func(code string) string { return "::::{exercise}\n:::{solution}\n" + cell(code) + ":::\n::::\n" }
	s := mustBuild(t, files{"a.md": solved("let a = 40;") + cell("let b = 2;") + solved("a + b")})
	holds(t, s, "a.html", "42 :: Int")
}

func TestMastersCannotBeLinkedOrLoaded(t *testing.T) {
	unmarked := `{"cells": [{"cell_type": "code", "source": "71717", "metadata": {"nbgrader": {"solution": true}}}]}`
	for name, text := range (files{"m.ipynb": unmarked, "m.txt": cell("71717", ":answer: a"), "m.pcf": "-- BEGIN SOLUTION\n71717"}) {
		for _, lesson := range []string{"[m](" + name + ")", cell("%load " + name), ":::{literalinclude} " + name + "\n:::"} {
			_, err := Build(t.Context(), folderOf(files{"a.md": lesson, name: text}), Options{})
			if err == nil || leaks([]byte(err.Error())) {
				t.Errorf("%s: got %v", lesson, err)
			}
		}
	}
}

func TestBrokenAssignmentStaysOutOfTheBrowser(t *testing.T) {
	for _, broken := range []string{
		strings.Replace(assignment, "n * 71717", "True * 71717", 1),
		strings.Replace(assignment, "143434", "143434 + 1", 1),
		assignment + "\nBEGIN SOLUTION 71717",
		strings.ReplaceAll(assignment, "{code-cell}", "{code-cel} 71717"),
	} {
		s, err := Build(t.Context(), folderOf(files{"hw.md": broken}), Options{})
		if err == nil {
			t.Errorf("this builds:\n%s", broken)
		} else if shown := s.PublicError(err); leaks([]byte(shown)) || !strings.Contains(shown, "hw.md:") {
			t.Errorf("the browser is shown %s", shown)
		}
	}
}

func TestLiveCellSeesTheCellsAbove(t *testing.T) {
	s := mustBuild(t, files{"a.md": cell("let a = 1;", ":tags: [remove-cell]") +
		"::::{exercise}\n" + cell("let b = ???;") + cell("assert a + b = 3;", ":tags: [check]") +
		":::{solution}\n" + cell("let b = 2;") + cell("b") + ":::\n::::\n" + cell("a")})
	for _, c := range []struct {
		cell  int
		edits map[int]string
		want  string
	}{
		{2, map[int]string{1: "let b = 2;"}, "✓"},
		{2, map[int]string{1: "let b = 5;"}, "output-error"},
		{4, nil, "2 :: Int"},
		{5, map[int]string{1: "let b = 5;", 5: "a + b"}, "6 :: Int"},
		{5, map[int]string{1: "let b = ("}, "A cell that you edited above"},
	} {
		outputs, err := s.RunLive(t.Context(), kernel.Options{}, "a.html", c.cell, c.edits)
		if got := OutputsHTML(outputs); err != nil || !strings.Contains(got, c.want) {
			t.Errorf("cell %d with %v: got %v %s, want %s", c.cell, c.edits, err, got, c.want)
		}
	}
}

func TestRebuildRunsOnlyWhatChanged(t *testing.T) {
	texts := files{"a.md": cell("1"), "b.md": cell("2")}
	first := mustBuild(t, texts)
	texts["b.md"] = cell("3")
	second, err := Build(t.Context(), folderOf(texts), Options{Previous: first})
	if err != nil || second.byName["a.md"].run != first.byName["a.md"].run {
		t.Error("the unchanged lesson ran again", err)
	}
	holds(t, second, "b.html", "3 :: Int")
}

func TestCancelledBuild(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, folderOf(files{"a.md": cell("rec x. x + 1")}), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add("format: 1\ntitle: a\norder: [a.md]\nexclude: ['*', /, ..]")
	f.Add("exclude:\n  - [a\n  - &x b\norder: *x")
	f.Fuzz(func(t *testing.T, settings string) {
		folder := Folder{FS: fstest.MapFS{"a.md": {}, "w/b.md": {}, SettingsFile: {Data: []byte(settings)}}}
		s, err := Build(t.Context(), folder, Options{})
		if err == nil && s.Files[indexFile] == nil || err != nil && s.PublicError(err) == "" {
			t.Errorf("neither a site nor an error: %v", err)
		}
	})
}
