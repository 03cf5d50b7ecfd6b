package cell

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

var sampleGrammars = map[string]Grammar{
	"type":    {Then: Term},
	"tree":    {Then: Term, Options: map[string]bool{"--scheme": true, "--fold": false, "-o": true}},
	"machine": {Then: Term, Arguments: 1},
	"ski":     {Then: Program},
	"load":    {Arguments: 1},
	"untyped": {Then: Code, Arguments: 1, Choices: []string{"on", "off"}},
}

func lookUp(name string) (Grammar, bool, bool) {
	grammar, known := sampleGrammars[name]
	return grammar, known, diag.Nearest(name, maps.Keys(sampleGrammars)) != ""
}

func describe(text string) string {
	var lines []string
	for _, part := range Split(source.NewFile("cell", text), lookUp) {
		line := "%" + part.Name.Text
		for _, word := range part.Arguments {
			line += fmt.Sprintf(" arg(%s)", word.Text)
		}
		for _, option := range part.Options {
			line += fmt.Sprintf(" %s(%s)", option.Name.Text, option.Value.Text)
		}
		if part.Term.File != nil {
			line += fmt.Sprintf(" term(%s)", part.Term.Text())
		}
		if !part.IsCommand() {
			line = fmt.Sprintf("code(%s)", strings.TrimSpace(part.Span.Text()))
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, " | ")
}

var samples = []struct{ cell, want string }{
	{"", ""},
	{"let x = 1;\n%type x\nx + 1", "code(let x = 1;) | %type term(x) | code(x + 1)"},
	{"fact 3\n%type fact", "code(fact 3) | %type term(fact)"},
	{"%type f; g", "%type term(f) | code(g)"},
	{"  %type f\r\n  %type g\r\n", "%type term(f) | %type term(g)"},
	{"%%type\nf", "%type term(f)"},
	{"%typeλx. x", "%type term(λx. x)"},
	{"%nonsense a b\nc", "%nonsense term(a b) | code(c)"},
	{"\uFEFF%type\u00a0f -- why\n", "%type term(f) | code(-- why)"},

	// The remainder operator.
	{"7 %type", "code(7 %type)"},
	{"7\n% 2", "code(7\n% 2)"},
	{"7\n%2", "code(7\n%2)"},
	{"let f n = 7\n%n;", "code(let f n = 7\n%n;)"},
	{"let f tree = 7\n  %tree;", "code(let f tree = 7\n  %tree;)"},
	{"%type 7\n  %tree", "%type term(7\n  %tree)"},
	{"7\n%tpye x", "code(7) | %tpye term(x)"},

	// Comments hide commands.
	{"{- {- -}\n%type x\n-} 1", "code({- {- -}\n%type x\n-} 1)"},
	{"case 1 of {-1 -> 2}\n%type x", "code(case 1 of {-1 -> 2}) | %type term(x)"},
	{"-- %type x", "code(-- %type x)"},
	{"-- {-\n%type x", "code(-- {-) | %type term(x)"},

	// Terms over several lines.
	{"%type\n\nf x\ng", "%type term(f x) | code(g)"},
	{"%type f\n  x\ng", "%type term(f\n  x) | code(g)"},
	{"%type λx.\nx\ng", "%type term(λx.\nx) | code(g)"},
	{"%type if a\nthen b\nelse c\ng", "%type term(if a\nthen b\nelse c) | code(g)"},
	{"%type case x of {\nA -> 1;\nB -> 2\n}; g", "%type term(case x of {\nA -> 1;\nB -> 2\n}) | code(g)"},
	{"%type (f\n%type g", "%type term((f) | %type term(g)"},
	{"%type\nlet x = 1 in x", "%type term(let x = 1 in x)"},
	{"%type\nlet x = let y = 1 in y;", "%type | code(let x = let y = 1 in y;)"},
	{"%type\nmain :: Int = 1;", "%type | code(main :: Int = 1;)"},

	{"%ski\nf = S K; g = f\n-- now\ng x\n\n1", "%ski term(f = S K; g = f\n-- now\ng x) | code(1)"},
	{"%ski S K\n1", "%ski term(S K) | code(1)"},

	// Options and arguments.
	{"%tree --scheme turner --fold f x", "%tree --scheme(turner) --fold() term(f x)"},
	{"%tree --scheme=turner -1", "%tree --scheme(turner) term(-1)"},
	{"%tree —scheme turner f", "%tree --scheme(turner) term(f)"},
	{"%tree f x --scheme turner -o 'a b' -- why", "%tree --scheme(turner) -o(a b) term(f x) | code(-- why)"},
	{"%tree f --shceme turner", "%tree --shceme() term(f) | code(turner)"},
	{"%tree f --just a comment", "%tree term(f) | code(--just a comment)"},
	{"%tree --scheme --fold f", "%tree --scheme() --fold() term(f)"},
	{"%machine lazy-cam\nf x", "%machine arg(lazy-cam) term(f x)"},
	{"%load \"my file.pcf\" more;\nf", "%load arg(my file.pcf) arg(more) | code(f)"},
	{"%untyped off\nf", "%untyped arg(off) | code(f)"},
	{"%untyped false -- why\nf", "%untyped arg(false) | code(-- why\nf)"},
	{"%untyped f x", "%untyped | code(f x)"},
	{"%untyped λx. x x", "%untyped | code(λx. x x)"},
}

func TestSplit(t *testing.T) {
	for _, sample := range samples {
		if got := describe(sample.cell); got != sample.want {
			t.Errorf("%q\n got %q\nwant %q", sample.cell, got, sample.want)
		}
	}
}

// FuzzSplit checks that the parts lie in order and leave out nothing but spaces.
func FuzzSplit(f *testing.F) {
	for _, sample := range samples {
		f.Add(sample.cell)
	}
	f.Fuzz(func(t *testing.T, text string) {
		end := 0
		for _, part := range Split(source.NewFile("cell", text), lookUp) {
			if part.Span.Start < end || strings.TrimFunc(text[end:part.Span.Start], isBlank) != "" {
				t.Fatalf("a gap or an overlap before %q", part.Span.Text())
			}
			if part.Term.File != nil && !part.Span.Contains(part.Term) {
				t.Fatalf("the term %q is outside %q", part.Term.Text(), part.Span.Text())
			}
			end = part.Span.End
		}
		if strings.TrimFunc(text[end:], isBlank) != "" {
			t.Fatalf("%q was left out", text[end:])
		}
	})
}
