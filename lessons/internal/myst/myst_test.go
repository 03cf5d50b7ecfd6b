package myst

import (
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// parse reads ' as a backtick, which a raw string cannot hold.
func parse(lesson string) *Document {
	doc := Parse(ticks(lesson))
	for _, link := range doc.Links {
		link.PageURL, link.NotebookURL, link.Text = link.Destination, link.Destination, "text of "+link.Destination
	}
	for _, cell := range doc.Cells {
		cell.HTML = "<cell>" + html.EscapeString(cell.Source) + "</cell>"
	}
	return doc
}

func ticks(text string) string { return strings.ReplaceAll(text, "'", "`") }

func highlight(code string) string { return "<pcf>" + html.EscapeString(code) + "</pcf>" }

func TestHTML(t *testing.T) {
	for _, c := range []struct{ name, lesson, want string }{
		{"cell", "'''{code-cell} pcf\n:tags: [hide-input]\n\n1 + 2\n'''", "<cell>1 + 2</cell>"},
		{"cell in a list", "- a\n\n  '''{code-cell}\n  if x\n    then y\n  '''", "<cell>if x\n  then y</cell></li>"},
		{"plain pcf", "'''pcf\n:not: an option\n'''", "<pcf>:not: an option</pcf>"},
		{"other code", "~~~c\na < b\n~~~", "<code>a &lt; b</code>"},
		{"directive shown as code", "''''md\n'''{code-cell}\nx\n'''\n''''", "<code>```{code-cell}\nx\n```</code>"},
		{"note", ":::{note}\nMind *this*.\n:::", `<div class="box box-note"><p class="box-title">Note</p>` + "\n<p>Mind <em>this</em>.</p>\n</div>"},
		{"title", "'''{admonition} On 'rec'\n:class: warning\nx\n'''", `box-warning"><p class="box-title">On <code class="short">rec</code></p>`},
		{"dropdown", ":::{hint}\n:class: dropdown\nx\n:::", `<details class="box box-tip"><summary class="box-title">Hint</summary>`},
		{"equal fences", "'''{note}\n'''{code-cell}\n1\n'''\nafter\n'''\nout", "<cell>1</cell><p>after</p>\n</div>\n<p>out</p>"},
		{"alert", "> [!WARNING]\n> Hot.", `box-warning"><p class="box-title">Warning</p>` + "\n<p>Hot.</p>"},
		{"quotation", "> [!nothing]\n> x", "<blockquote>"},
		{"exercise", "::::{exercise} Add\nDo.\n:::{solution}\nSo.\n:::\n::::", `Exercise 1: Add</p>` + "\n<p>Do.</p>\n" + `<details class="box box-solution"><summary class="box-title">Solution</summary>`},
		{"solution by label", ":::{exercise}\n:label: a\n:::\n:::{exercise}\n:::\n:::{solution} a\nx\n:::", "Solution to exercise 1"},
		{"gated solution", ":::{exercise}\n:::\n'''{solution-start}\n'''\nin\n'''{solution-end}\n'''\nout", "<p>in</p>\n</details>\n<p>out</p>"},
		{"inline math", "$a_1 < *b*$", `<span class="math" data-tex="a_1 &lt; *b*">a<sub>1</sub> &lt; *b*</span>`},
		{"math over two lines", "$a\n+ b$ and $a +\nb$", `data-tex="a +` + "\n" + `b"`},
		{"prices", "$5 and $6, or '$x$'", `<p>$5 and $6, or <code class="short">$x$</code></p>`},
		{"display math", "a\n$$\n\\lambda x\n$$ (id)\nb", `>λx</span><span class="equation-number">(1)</span></div>` + "\n<p>b</p>"},
		{"math directive", "'''{math}\nx\n'''", `math-display" data-tex="x"`},
		{"roles", "{kbd}'<K>' {math}'x' {doc}'a' {ref}'see <b>'", `<kbd>&lt;K&gt;</kbd> <span class="math" data-tex="x">x</span> <a href="a">text of a</a> <a href="b">see</a>`},
		{"table", "| a |\n|--:|\n| 1 |", `<div class="table-frame" tabindex="0"><table>`},
		{"bar in a cell", "| $a \\| b$ | 'c \\| d' |\n|-|-|", `data-tex="a | b">a | b</span></th>` + "\n" + `<th><code class="short">c | d<`},
		{"footnote", "a[^n]\n\n[^n]: b", `<a href="#fn:1"`},
		{"figure", ":::{figure} a.png\n:alt: \"A: b\"\n:width: 200px\nWords.\n:::", `<img src="a.png" alt="A: b" width="200"><figcaption>`},
		{"repeated heading", "# Ñ λ!\n# Ñ λ", `<h1 id="ñ-λ-1">`},
		{"target", "(My Place)=\n## There", `<span class="target" id="my-place"></span><h2 id="there">`},
		{"comment", "a\n\n% hidden\n\n<!-- hidden -->\n\n%step stays", "<p>a</p>\n\n<p>%step stays</p>"},
		{"comment in a paragraph", "a\n%TODO hidden\nb\n+++\nc\n(t)=\n## D", "<p>a</p>\n<p>b</p>\n<p>c</p>\n" + `<span class="target" id="t">`},
		{"body on the first line", "'''{note} Mind *this*.\n'''", "Note</p>\n<p>Mind <em>this</em>.</p>\n</div>"},
		{"colons without braces", ":::tip\nx\n:::", `box-tip"><p class="box-title">Tip</p>`},
		{"theorems", ":::{prf:lemma}\n:::\n:::{prf:proof}\n:::\n:::{prf:lemma} B\n:::", "Proof</p>\n</div>\n" + `<div class="box box-note"><p class="box-title">Lemma 2: B</p>`},
		{"no number", ":::{exercise} A\n:nonumber:\n:::\n:::{exercise}\n:::", "Exercise: A</p>\n</div>\n" + `<div class="box box-exercise" id="exercise-1">`},
		{"tabs", "::::{tab-set}\n:::{tab-item} A\n:::\n:::{tab-item} B\n:::\n::::", ` open><summary class="box-title">A</summary>` + "\n</details>\n" + `<details class="box box-note"><summary`},
		{"epigraph", "'''{epigraph}\nx\n'''", "<blockquote>\n<p>x</p>\n</blockquote>"},
		{"option over lines", "'''{code-block}\n:caption: >\n:   a\n:   b\nx\n'''", `<p class="listing-caption">a b</p>`},
		{"numbered lines", "'''{code-block} pcf\n:lineno-start: 9\n:emphasize-lines: 2\n\na\nb\n'''",
			`<span class="line" data-line="9"><pcf>a</pcf>` + "\n" + `</span><mark class="line" data-line="10"><pcf>b</pcf>`},
		{"captioned table", ":::{table} *T*\n| a |\n|---|\n:::", "Table 1</span> <em>T</em></figcaption>\n" + `<div class="table-frame"`},
		{"list table", ":::{list-table}\n:header-rows: 1\n* - a\n  - b\n* - *c*\n  -\n:::", "<th>b</th>\n</tr>\n</thead>\n<tbody>\n<tr>\n<td><em>c</em></td>\n<td></td>"},
		{"image size", "![a](b){w=50%} c", `<img src="b" alt="a" width="50%"> c`},
		{"scaled image", "'''{image} a\n:width: 9em\n:scale: 50 %\n:target: b\n'''", `<a href="b"><img src="a" alt="" style="width:4.5em"></a>`},
		{"several equations", "'''{math}\na\n\nb &= c\n'''", "\\begin{gathered}\na \\\\\n\\begin{aligned}\nb &amp;= c\n\\end{aligned}\n\\end{gathered}"},
		{"own environment", "$$\\begin{cases} a & b \\\\ c \\end{cases}$$", `data-tex="\begin{cases}`},
		{"amsmath", "a\n\\begin{align*}\n*b* &= c\n\\end{align*}\nd", "data-tex=\"\\begin{align*}\n*b* &amp;= c\n\\end{align*}\""},
		{"GitHub math", "'''math\nx\n'''", `math-display" data-tex="x"`},
		{"padded math", `$ \tau $, f $ g $ x`, `>τ</span>, f $ g $ x`},
		{"course schemes", `<project:#a> [b](path:c.txt "d")`, `<a href="#a">text of #a</a> <a href="c.txt" title="d">b</a>`},
		{"number in a reference", "{numref}'Fig. %s <2>' {abbr}'K (konstant)'", `<a href="2">Fig. 2</a> <abbr title="konstant">K</abbr>`},
		{"formatting tags", `<b onclick="x()" title="t">a</b>`, `<b title="t">a</b>`},
		{"script", "<script>x()</script>", "&lt;script&gt;x()&lt;/script&gt;"},
		{"script address", "<javascript:x()>", "<a>javascript:x()</a>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			doc := parse(c.lesson)
			if got := doc.HTML(highlight); !strings.Contains(got, c.want) {
				t.Errorf("got\n%s\nwant it to hold\n%s", got, c.want)
			}
			for _, p := range doc.Problems {
				if !p.Warning {
					t.Errorf("unexpected problem: %s", p.Message)
				}
			}
		})
	}
}

func TestProblems(t *testing.T) {
	for _, c := range []struct{ lesson, want string }{
		{"a\n\n'''{code-cell}\n1", "3: this block is never closed"},
		{"::::{note}\n:::{tip}\nx\n::::", "2: this block is never closed"},
		{"'''{code-cel}\n'''", `1: there is no directive {code-cel}; did you mean "code-cell"?`},
		{"'''{code-cell}\n:anwser: a\n'''", `2: {code-cell} has no option "anwser"; did you mean "answer"?`},
		{"'''{code-cell}\n:tags: [hide-inptu]\n'''", `2: the tag "hide-inptu" has no effect; did you mean "hide-input"?`},
		{"'''{code-cell} python\n'''", `1: a cell runs PCF⁺, not "python"`},
		{"'''{code-cell}\n---\ntags: []\na: b: c\n---\n'''", "4: these settings are not valid YAML"},
		{"'''{code-cell}\n---\ntags: []\n'''", "1: the options of this block are never closed"},
		{"'''{code-cell}\n:test: a\n'''", `2: the test "a" has no points`},
		{"'''{code-cell}\n:test: a\n:points: NaN\n'''", "3: points must be a number"},
		{"'''{code-cell}\n:answer: a b\n'''", "2: this answer needs a name"},
		{"'''{code-cell}\n:answer: a\n:given: a\n'''", "1: a cell cannot be both answer and given"},
		{"'''{code-cell}\n:tags: [check]\n'''", "2: a check belongs inside an {exercise}"},
		{"'''{code-cell}\n-- BEGIN SOLUTION\n'''", "1: this cell marks a solution"},
		{"'''{code-cell}\n:answer: a\n'''\n:::{solution}\n:::", "4: a {solution} in an assignment"},
		{":::{solution} lost\n:::", `1: no exercise above has the label "lost"`},
		{":::{solution-start}\n:::", "1: this {solution-start} has no {solution-end}"},
		{"---\ntitle: a\ntitle: b: c\n---", "3: these settings are not valid YAML"},
		{"---\ntitle: a\npcflab: 2\n---", "3: this lesson is in format 2"},
		{"\n---\ndraft: maybe\n---", "3: draft must be true or false"},
		{"'''code-cell\n:answer: a\n'''", "1: this block would only be shown as code; write its name in braces"},
		{":::soluton\n:::", `1: there is no directive {soluton}; did you mean "solution"?`},
		{":::{note}\n:::\n:::", "3: these colons close no block"},
		{"'''{code-cell}\n:load: a.pcf\n'''", `2: {code-cell} has no option "load"; write %load a.pcf`},
		{"a\n\n" + `+++ {"nbgrader": {"solution": true}}`, "3: the graded text after this line would be published"},
		{`+++ {"tags": ["remove-cell"]}`, "1: only a code cell can be removed"},
		{":::{list-table}\n* - a\n* - b\n  - c\n:::", "3: each row must be a list with the same number of cells"},
		{":::{image} a\n:width: wide\n:::", `2: "wide" is not a size`},
		{"'''{code}\n:emphasize-lines: a\n'''", `2: "a" is not a line's number`},
		{"\\begin{align}\nx", `1: this formula is never closed; end it with \end{align}`},
		{`a \(x\)`, `1: \( and \) are shown as plain brackets`},
		{"---\ntitle: a", "1: the front matter is never closed"},
		{"x\n\n$$\nx\n\ny", "3: this formula is never closed"},
		{"a\nb[^lost]", "2: the footnote [^lost] has no text"},
		{"| a |\n|---|\n| b |\n| 'C | D' |", "4: this row has more cells than its table has columns"},
		{"{dco}'a'", "1: there is no role {dco}"},
		{"(a)=\n\n(a)=", `3: the label "a" is used twice`},
		{"a\n\n<iframe src=x>", "3: the tag <iframe> is shown as text"},
		{strings.Repeat("[a](", 100_000), "1: a line here has more than 500 links"},
		{strings.Repeat("|a", 2000) + "\n" + strings.Repeat("|-", 2000) + strings.Repeat("\n|b", 20_000), "1: this table has more than"},
		{strings.Repeat(">", 100_000), "1: blocks are nested more than 64 deep"},
		{strings.Repeat("- ", 100_000) + "a", "1: blocks are nested more than 64 deep"},
	} {
		doc := parse(c.lesson)
		if len(doc.Problems) == 0 {
			t.Errorf("no problem, want %q", c.want)
			continue
		}
		p := doc.Problems[0]
		if got := fmt.Sprintf("%d: %s; %s", strings.Count(c.lesson[:p.Offset], "\n")+1, p.Message, p.Hint); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestCells(t *testing.T) {
	doc := parse(`---
title: "*A*: 'b'"
kernelspec: {name: pcf}
---
'''{code-cell}
:tags: [hide_input, slow]

1
'''
'''{code-cell}
---
tags:
  - remove-cell
nbgrader: {grade: false, solution: false, locked: true, grade_id: g}
---
2
'''
'''{code-cell}
:test: t
:points: 1.5
3
'''`)
	var got []string
	for _, c := range doc.Cells {
		got = append(got, fmt.Sprintf("%s %d %v %v %v", c.Source, c.Line, c.Tags, c.Grading["grade_id"], c.Grading["points"]))
	}
	want := []string{"1 8 [hide-input slow] <nil> <nil>", "2 16 [remove-cell] g <nil>", "3 21 [] t 1.5"}
	if diff := cmp.Diff(want, got); diff != "" || doc.Title != "A: b" || len(doc.Problems) > 0 {
		t.Error(diff, doc.Title, doc.Problems)
	}
}

func TestParts(t *testing.T) {
	doc := parse(`# T
A *b* [c](d.md) $x_1$, \$2 and ''a'b''[^n].

1. one
   - inner
2. two

| a | b |
|:--|--:|
| '\|' | 2 |

> [!TIP]
> Hint.

+++

Apart.

::::{exercise} Add
Do it.
'''{code-cell}
stub
'''
:::{solution}
'''{code-cell}
answer
'''
:::
::::

[^n]: Note.`)
	doc.Cells[1].Text = "42"
	var got []string
	for _, part := range doc.Parts() {
		if part.Cell != nil {
			part.Markdown = "CELL " + part.Cell.Source
		}
		got = append(got, part.Markdown)
	}
	want := []string{
		ticks("# T\n\nA *b* [c](d.md) $x_1$, <span>&#36;</span>2 and '' a'b ''<sup>1</sup>.\n\n1. one\n   - inner\n2. two\n\n" +
			"| a | b |\n|:--|--:|\n| '\\|' | 2 |\n\n> **Tip**\n>\n> Hint."),
		"Apart.",
		"#### Exercise 1: Add\n\nDo it.",
		"CELL stub",
		ticks("<details><summary><b>Solution</b></summary>\n\n'''pcf\nanswer\n'''\n\n> '''text\n> 42\n> '''\n\n</details>"),
		"* * *\n\n<sup>1</sup> Note.",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPartsOfOtherForms(t *testing.T) {
	doc := parse(":::{list-table} T\n* - a\n    b\n  - c\n:::\n![d](e){width=20px}\n:::{prf:theorem} U\n$\\llbracket v\\rrbracket$\n:::")
	want := "**Table 1.** T\n\n| | |\n|---|---|\n| a b | c |\n\n" + `<img src="e" alt="d" width="20">` + "\n\n> **Theorem 1: U**\n>\n> $[\\![ v]\\!]$"
	if diff := cmp.Diff(want, doc.Parts()[0].Markdown); diff != "" {
		t.Error(diff)
	}
}

func TestDraftInAnyOfYAMLsWords(t *testing.T) {
	for value, want := range map[string]bool{"true": true, `"True"`: true, "yes": true, "no": false} {
		if doc := parse("---\ndraft: " + value + "\npcflab: 1.0\n---"); doc.Draft != want || len(doc.Problems) > 0 {
			t.Error(value, doc.Draft, doc.Problems)
		}
	}
}

func TestSectionsLeaveOutRemovedCellsAndSolutions(t *testing.T) {
	doc := parse("# A\nx &amp; $\\tau$\n## B\n'''{code-cell}\nshown\n'''\n'''{code-cell}\n:tags: [remove-cell]\nremoved\n'''\n:::{solution}\nsolved\n:::")
	want := []Section{{Heading{1, "a", "A"}, "x & τ"}, {Heading{2, "b", "B"}, "shown"}}
	if diff := cmp.Diff(want, doc.Sections()); diff != "" {
		t.Error(diff)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"---\ntitle: a\n---\n# H {#i}\n'''{code-cell}\n:tags: [check]\n1\n'''",
		"::::{exercise} $a$\n:label: e\n:::{solution} e\n- '''{code-cell}\n  ---\n  test: a\n  ---\n  '''\n:::\n::::",
		"> [!NOTE]\n>\t$$ a $$ (b)\n\n(c)=\n+++\n% d\n{ref}'a <b>' ![x](y)[^1]\n\n[^1]: <a href=b><script>",
		"'''{solution-start}\n'''\n|a|\n|-|\n|$b$|\n\nt\n: d\n'''{solution-end}\n'''\n:::{figure} a\n:::",
		":::{list-table} t\n:header-rows: 1\n* - ![a](b){w=1em}\n:::\n\\begin{align}\na\n\\end{align}\n<project:#a> {numref}'%s <b>'",
		"'''{code-block} pcf\n:caption: |\n:  a\n:linenos:\n:emphasize-lines: 1-\nb\n'''\n:::{note} a\n:::\n:::prf:lemma\n:::\n+++ {}",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, lesson string) {
		doc := parse(lesson)
		if page := doc.HTML(highlight); strings.Contains(strings.ToLower(page), "<script") {
			t.Errorf("a script reached the page:\n%s", page)
		}
		doc.Parts()
		doc.Sections()
		for _, p := range doc.Problems {
			if p.Offset < 0 || p.Offset > len(lesson) {
				t.Errorf("%q lies outside the text, at %d", p.Message, p.Offset)
			}
		}
	})
}
