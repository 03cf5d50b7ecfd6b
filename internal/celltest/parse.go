// Package celltest is the tests of an assignment: asserts and the cell commands
// %within, %random, %signature, %uses and %avoids. The kernel and the grader
// both run them from here, so that they cannot disagree.
package celltest

import (
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// Kind is the word that starts a test.
type Kind string

// The kinds of test.
const (
	Assert    Kind = "assert"
	Within    Kind = "within"
	Random    Kind = "random"
	Signature Kind = "signature"
	Uses      Kind = "uses"
	Avoids    Kind = "avoids"
)

// Limits on a test's options.
const (
	maxCount = 1000 // inputs of one %random
	maxSize  = 200  // elements or constructors in one input
)

// A Test is one parsed test. Which fields count depends on its Kind.
type Test struct {
	Kind  Kind
	Span  source.Span
	Term  syntax.Term  // what is tested
	Other syntax.Term  // what follows =>, or nil
	Type  *syntax.Type // what follows ::, or nil
	Steps int64        // the budget of %within
	Words []string     // what %uses and %avoids name

	Given  []string // --given: the names whose definitions are not the student's
	Inputs Inputs
	Expect string // --expect: a fingerprint of the solution's answers

	OptionsAt int // where an option may be inserted, as an offset into the file
}

// IsCommand reports whether %word is a test.
func IsCommand(word string) bool {
	return slices.Contains([]Kind{Within, Random, Signature, Uses, Avoids}, Kind(word))
}

// IsCondition reports whether the test is about the answer's form, not its values.
func (t *Test) IsCondition() bool { return t.Kind == Signature || t.Kind == Uses || t.Kind == Avoids }

// FromAssert is the test that a parsed assert makes.
func FromAssert(a *syntax.Assert) *Test {
	return &Test{Kind: Assert, Span: a.Span, Term: a.Actual, Other: a.Expected}
}

// Source is the test as written, without the options that only a program can read.
func (t *Test) Source() string {
	text := t.Span.Text()
	for _, option := range []string{" --expect " + t.Expect + " ", " --given " + strings.Join(t.Given, ",") + " "} {
		text = strings.Replace(text, option, " ", 1)
	}
	return text
}

// Misspelt is the test command that an unknown command probably means, or "".
func Misspelt(word string) string {
	return diag.Nearest(word, slices.Values([]string{"within", "random", "signature", "uses", "avoids"}))
}

// usage is the form of a command.
func usage(kind Kind) string {
	switch kind {
	case Within:
		return "%within STEPS TERM [=> VALUE]"
	case Random:
		return "%random [--count N] [--size N] [--ints LOW..HIGH] [--seed N] TERM [:: TYPE] [=> MODEL]"
	case Signature:
		return "%signature NAME :: TYPE"
	}
	return "%" + string(kind) + " [--given NAME,…] NAME WORD…"
}

// Parse reads a command, whose text starts with its % sign.
func Parse(text source.Span) (*Test, error) {
	word, rest := nextWord(text)
	t := &Test{Kind: Kind(strings.TrimPrefix(word.Text(), "%")), Span: text, OptionsAt: word.End, Inputs: defaultInputs}
	if !IsCommand(string(t.Kind)) {
		return nil, diag.Errorf("bad-test", word, "this is not a test command")
	}
	rest, err := t.parseOptions(rest)
	if err != nil {
		return nil, err
	}
	if t.Kind == Within {
		word, rest = nextWord(rest)
		if t.Steps, err = t.number(word, "a number of steps", 1, 1<<50); err != nil {
			return nil, err
		}
	}
	tokens := syntax.Scan(rest)
	for _, token := range tokens {
		if option, _ := nextWord(token.Span); slices.Contains([]string{"--count", "--size", "--ints", "--seed", "--given"}, strings.Split(option.Text(), "=")[0]) {
			return nil, t.misuse(option, "an option stands right after %%%s; here it would be a comment", t.Kind)
		}
	}
	tokens = slices.DeleteFunc(tokens, func(token syntax.Token) bool { return token.Kind == syntax.CommentToken })
	if n := len(tokens); n > 0 && tokens[n-1].Text == ";" {
		tokens = tokens[:n-1]
	}
	if len(tokens) == 0 {
		return nil, t.misuse(text, "there is nothing here to test")
	}
	t.Span.End = tokens[len(tokens)-1].Span.End
	if t.Kind == Uses || t.Kind == Avoids {
		return t, t.parseWords(tokens)
	}
	return t, t.parseTerms(tokens)
}

func (t *Test) misuse(at source.Span, format string, args ...any) error {
	return diag.Errorf("bad-test", at, format, args...).Hintf("the form is `%s`", usage(t.Kind))
}

func nextWord(text source.Span) (word, rest source.Span) {
	const space = " \t\r\n\u00a0"
	word, rest = text, text
	word.Start = text.End - len(strings.TrimLeft(text.Text(), space))
	if size := strings.IndexAny(word.Text(), space+";"); size >= 0 {
		word.End = word.Start + size
	}
	rest.Start = word.End
	return word, rest
}

func (t *Test) number(word source.Span, what string, least, most int64) (int64, error) {
	n, err := strconv.ParseInt(strings.NewReplacer(",", "", "_", "").Replace(word.Text()), 10, 64)
	if err != nil || n < least || n > most {
		return 0, t.misuse(word, "expected %s, from %d to %d", what, least, most)
	}
	return n, nil
}

func (t *Test) parseOptions(text source.Span) (source.Span, error) {
	for {
		option, rest := nextWord(text)
		name, isOption := strings.CutPrefix(option.Text(), "--")
		if !isOption || name == "" {
			return text, nil
		}
		value := option
		if before, _, joined := strings.Cut(name, "="); joined {
			name, value.Start = before, option.Start+len("--=")+len(before)
		} else {
			value, rest = nextWord(rest)
		}
		if err := t.setOption(name, option, value); err != nil {
			return text, err
		}
		text = rest
	}
}

func (t *Test) setOption(name string, option, value source.Span) (err error) {
	switch string(t.Kind) + " " + name {
	case "random count":
		t.Inputs.Count, err = t.number(value, "a number of inputs", 1, maxCount)
	case "random size":
		t.Inputs.Size, err = t.number(value, "a size", 0, maxSize)
	case "random seed":
		t.Inputs.Seed, err = t.number(value, "a seed", 0, 1<<62)
	case "random ints":
		low, high, _ := strings.Cut(value.Text(), "..")
		from, lowErr := strconv.ParseInt(low, 10, 32)
		to, highErr := strconv.ParseInt(high, 10, 32)
		if t.Inputs.Low, t.Inputs.High = from, to; lowErr != nil || highErr != nil || from > to {
			err = t.misuse(value, "expected a range of Ints, such as 0..12")
		}
	case "random expect":
		t.Expect = value.Text()
	case "uses given", "avoids given":
		t.Given = strings.Split(value.Text(), ",")
	default:
		err = t.misuse(option, "%%%s has no option --%s", t.Kind, name)
	}
	return err
}

func (t *Test) parseWords(tokens []syntax.Token) error {
	name := tokens[0]
	if name.Kind != syntax.NameToken || syntax.IsCapitalised(name.Text) {
		return t.misuse(name.Span, "expected the name of a definition")
	}
	t.Term = &syntax.Var{At: syntax.At{Span: name.Span}, Name: name.Text}
	for _, token := range tokens[1:] {
		switch {
		case token.Text == ",":
		case token.Kind == syntax.NameToken || slices.Contains(constructs(), token.Text):
			t.Words = append(t.Words, token.Text)
		default:
			return t.misuse(token.Span, "expected a name, or one of: %s", strings.Join(constructs(), " "))
		}
	}
	if len(t.Words) == 0 {
		return t.misuse(name.Span, "say what `%s` must be checked for, such as `rec` or `foldr`", name.Text)
	}
	return nil
}

// parseTerms reads term ["::" type] ["=>" term]. Neither sign can be part of a term.
func (t *Test) parseTerms(tokens []syntax.Token) (err error) {
	cut := func(sign string) (after source.Span, found bool) {
		i := slices.IndexFunc(tokens, func(token syntax.Token) bool { return token.Text == sign })
		if i <= 0 {
			return after, false
		}
		after = tokens[len(tokens)-1].Span
		after.Start, tokens = tokens[i].Span.End, tokens[:i]
		return after, true
	}
	other, hasOther := cut("=>")
	written, hasType := cut("::")
	if t.Kind == Signature && (hasOther || !hasType) || t.Kind == Within && hasType {
		return t.misuse(t.Span, "this is not the form of %%%s", t.Kind)
	}
	if t.Term, err = syntax.ParseTerm(tokens[0].Span.To(tokens[len(tokens)-1].Span)); err != nil {
		return err
	}
	if hasType {
		if t.Type, err = parseType(written); err != nil {
			return t.misuse(written, "expected a type after `::`")
		}
	}
	if hasOther {
		t.Other, err = syntax.ParseTerm(other)
	}
	return err
}

// parseType reads a type as part of a declaration, and then points it at its real place.
func parseType(written source.Span) (*syntax.Type, error) {
	items := syntax.Parse(source.NewFile("", "x :: "+written.Text()+" = 0").Span())
	def, ok := items[0].(*syntax.Def)
	if !ok || len(items) > 1 {
		return nil, diag.Errorf("syntax", written, "expected a type")
	}
	for todo := []*syntax.Type{def.Type}; len(todo) > 0; {
		next := todo[0]
		shift := written.Start - len("x :: ")
		next.Span = source.Span{File: written.File, Start: next.Span.Start + shift, End: min(next.Span.End+shift, written.End)}
		todo = append(todo[1:], next.Args...)
	}
	return def.Type, nil
}

// FromTerm is the test that a term has the value that it has in the solution.
func FromTerm(term syntax.Term) *Test {
	return &Test{Kind: Random, Span: term.Where(), Term: term, Inputs: defaultInputs}
}
