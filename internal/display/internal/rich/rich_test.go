package rich

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

// describe writes the spans of a text as their text in brackets, for one style.
func describe(t Text, style Style) string {
	var b strings.Builder
	bracket := func(sign string) func(Style) {
		return func(s Style) {
			if s == style {
				b.WriteString(sign)
			}
		}
	}
	t.walk(bracket("«"), bracket("»"), func(text string) { b.WriteString(text) })
	return b.String()
}

func TestCode(t *testing.T) {
	for _, c := range []struct {
		style Style
		want  string
	}{
		{Keyword, "«let» iffy = «λ»x. «if» True «then» x"},
		{Constructor, "f :: «Int» = «Just» «True»"},
		{Comment, "1 «{- a {- b -} -}» 2 «-- c»\n%step --by need x «-- d»"},
		{Command, "«%step» «--by» need a %b\n{-\n%type x -}\n «%env»"},
	} {
		code := strings.NewReplacer("«", "", "»", "").Replace(c.want)
		if got := describe(Code(code), c.style); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestCrossingMarksAreSplit(t *testing.T) {
	text := Plain("abcdef").Mark(0, 4, Result).Mark(2, 6, Redex)
	if got := describe(text, Redex); got != "ab«cd»«ef»" {
		t.Errorf("got %s", got)
	}
	if got := strings.Join(text.Underlines(), "|"); got != "~~~~|  ^^^^" {
		t.Errorf("got %s", got)
	}
}

func TestUnderlineCountsColumns(t *testing.T) {
	if got := Concat(Styled("λ名", Result), Plain(" "), Styled("é→", Redex)).Underlines(); len(got) != 1 || got[0] != "~~~ ^^" {
		t.Errorf("got %q", got)
	}
}

func TestFocusKeepsTheMark(t *testing.T) {
	filler := Plain(strings.Repeat("λ", 500))
	got := describe(Concat(filler, Styled("redex", Redex), filler).Focus(5, Redex), Redex)
	if want := "λλ … λλλ«redex»λλ … λλλ"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// FuzzCode checks that highlighting gives well-formed markup that reads as the source does.
func FuzzCode(f *testing.F) {
	f.Add("%step --by need (λx. x <= 1) -- </b>&\n{- \"'", 3, 20)
	f.Fuzz(func(t *testing.T, code string, from, to int) {
		text := Code(code)
		if from >= 0 && from < to && to < len(code) && utf8.RuneStart(code[from]) && utf8.RuneStart(code[to]) {
			text = text.Mark(from, to, Redex)
		}
		var read strings.Builder
		for decoder := xml.NewDecoder(strings.NewReader("<p>" + text.HTML() + "</p>")); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if data, ok := token.(xml.CharData); ok {
				read.Write(data)
			}
		}
		printable := !strings.ContainsFunc(code, func(r rune) bool { return r < ' ' && r != '\n' || r >= 0xfffd })
		if printable && read.String() != code {
			t.Errorf("%q reads as %q", code, read.String())
		}
	})
}
