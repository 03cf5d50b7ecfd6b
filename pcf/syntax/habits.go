package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"pcflab/pcf/diag"
	"pcflab/pcf/internal/foreign"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// This file explains syntax errors that come from Haskell, OCaml, Python or a word processor.

// tooLong is the text of the one token that stands for a source over the size limit.
const tooLong = "too long"

func habitAt(at source.Span, format string, args ...any) *diag.Diagnostic {
	return diag.Errorf("foreign-syntax", at, format, args...)
}

// habit explains why the next token is not the expected one, or returns nil.
func (p *parser) habit() *diag.Diagnostic {
	t, before := p.peek(), p.previous()
	if d := p.foreignForm(); d != nil {
		return d
	}
	if t.Kind == InvalidToken && t.Text != ".." {
		return p.invalid(t)
	}
	if d := p.foreignWord(); d != nil {
		return d
	}
	_, isOperator := binaryOp(t.Text)
	_, afterOperator := binaryOp(before.Text)
	switch {
	case t.Kind == InvalidToken:
		return p.invalid(t)
	case t.Text == "." && before.Kind == NameToken && strings.HasPrefix(before.Text, "rec") && len(before.Text) > 3:
		return habitAt(before.Span.To(t.Span), "`rec` needs a space before the name").Hintf("write `rec %s.`", before.Text[3:])
	case t.Text == "." && p.next >= 2 && p.next > p.itemStart+1 && strings.HasPrefix(p.token(p.next-2).Text, "Î"),
		t.Text == "." && strings.HasPrefix(before.Text, "ë"):
		return misread(before.Span)
	case t.Text == "." && p.next > p.itemStart && (before.Kind == NameToken || before.Text == ")"):
		return habitAt(t.Span, "a `.` belongs only after the parameters of `λ` or `rec`").
			Hintf("a function is written `λx. x + 1`; to compose f and g, write `λx. f (g x)`")
	case t.Text == "!" && before.Text != "λ":
		return habitAt(t.Span, "PCF⁺ writes `!` as `not`").Hintf("write `not b`")
	case t.Text == "::" && p.next > p.itemStart+1:
		return habitAt(t.Span, "`::` belongs only after the name that starts a declaration").
			Hintf("to put an element before a list, write `x : xs`;\nto declare a function, write `f :: Int -> Int = λx. …;` after a `;`")
	case t.Text == "not" && p.next > p.itemStart && (before.Kind == NameToken || before.Text == ")"),
		before.Text == "not" && t.Text == ")":
		return habitAt(p.notToken().Span, "`not` is an operator, so it cannot be passed on its own").
			Hintf("write `(not b)` for its result, or `(λb. not b)` for the function")
	case before.Text == "(" && (isOperator || t.Text == ":"), afterOperator && t.Text == ")" && p.token(p.next-2).Text == "(":
		return habitAt(t.Span, "an operator needs both its operands").Hintf("write a function in full, as in `(λx y. x + y)` or `(λx. x + 1)`")
	case before.Text == "(" && t.Text == ")":
		return habitAt(before.Span.To(t.Span), "PCF⁺ has no `()`").Hintf("a definition with no parameters is used by its name alone")
	}
	return nil
}

func (p *parser) notToken() Token {
	if p.at("not") {
		return p.peek()
	}
	return p.previous()
}

// foreignWord finds a keyword of another language in the item so far. Such words are
// ordinary names here, so each counts only when the error fits its foreign use.
func (p *parser) foreignWord() *diag.Diagnostic {
	for i := p.itemStart; i <= p.next; i++ {
		word, stop := p.token(i), p.peek().Text
		var fits bool
		switch word.Text {
		case "fun", "function", "fn":
			fits = stop == "->" || stop == "=>" || stop == "|"
		case "lambda":
			fits = stop == "." || stop == ","
		case "match":
			fits = stop == "->" || stop == "|" || stop == "case"
		case "def", "type", "import":
			fits = i == p.itemStart
		case "elif", "where", "deriving", "return":
			fits = true
		}
		if fits && word.Kind == NameToken {
			return habitAt(word.Span, "PCF⁺ has no `%s`", word.Text).Hintf("%s", foreign.Translation(word.Text))
		}
	}
	return nil
}

func misread(at source.Span) *diag.Diagnostic {
	return diag.Errorf("encoding", at, "this looks like a `λ` that was saved or read in the wrong encoding").
		Hintf("save the file as UTF-8, or write `\\` for `λ`")
}

// invalid explains a token that is not PCF⁺ at all.
func (p *parser) invalid(t Token) *diag.Diagnostic {
	spelt := func(right string) *diag.Diagnostic {
		return habitAt(t.Span, "PCF⁺ writes `%s` as `%s`", t.Span.Text(), right).Labelf("write `%s`", right)
	}
	switch t.Text {
	case "==", ":=":
		return spelt("=")
	case "!=", "<>":
		return spelt("/=")
	case "=<":
		return spelt("<=")
	case "&&", "&":
		return spelt("and")
	case "||":
		return spelt("or")
	case "–", "—", "‐", "‑":
		return spelt("-").Hintf("a word processor made this dash from `-`, or from the `--` of a comment")
	case "÷":
		return spelt("/")
	case "#", "(*", "/*":
		d := habitAt(t.Span, "a comment is written `-- like this` or `{- like this -}`")
		if t.Span.Text()[0] != '#' && !p.startsLine(p.next) {
			d.Hintf("if this is arithmetic, write `a / b` or `(λx y. x * y)`")
		}
		return d
	case "++", "@":
		return habitAt(t.Span, "PCF⁺ has no `%s`", t.Text).
			Hintf("to join lists, define `let rec append xs ys = case xs of { [] -> ys; x : r -> x : append r ys };`")
	case "**", "^":
		return habitAt(t.Span, "PCF⁺ has no `%s`", t.Text).Hintf("define `let rec power x n = if n = 0 then 1 else x * power x (n - 1);`")
	case "..":
		return habitAt(t.Span, "PCF⁺ has no ranges").Hintf("define `let rec range a b = if a > b then [] else a : range (a + 1) b;`")
	case "$", "|>", "!!":
		return habitAt(t.Span, "PCF⁺ has no `%s`", t.Text).Hintf("apply a function with parentheses, as in `f (g x)`")
	case "`":
		return habitAt(t.Span, "a function always stands before its arguments").Hintf("write `f a b`; for mod and div, write `a %% b` and `a / b`")
	case `"`, "'", "“", "”", "‘", "’":
		return habitAt(t.Span, "PCF⁺ has no strings or characters").Hintf("its values are made of Int, Bool and data types; a type variable is a plain `a`")
	case "0.5":
		return habitAt(t.Span, "PCF⁺ has whole numbers only")
	case "0x":
		return diag.Errorf("syntax", t.Span, "`%s` is neither a number nor a name", t.Span.Text()).
			Hintf("a number is decimal digits, a name starts with a letter, and a product needs its `*`")
	case "{-":
		return diag.Errorf("unclosed", source.Span{File: t.Span.File, Start: t.Span.Start, End: t.Span.Start + 2}, "this comment is never closed").
			Hintf("end it with `-}`; comments nest, so each `{-` inside needs its own")
	case "?":
		return diag.Errorf("syntax", t.Span, "`?` is not part of PCF⁺").
			Hintf("if it was a `λ`, the file was saved in an encoding that lacks it: save it as UTF-8, or write `\\`;\nfor a part that is still to be written, write `???`")
	case "»":
		return misread(p.previous().Span.To(t.Span))
	case tooLong:
		return diag.Limitf("source-too-large", t.Span, "this program is larger than %s", phrase.Size(source.MaxSize))
	}
	r, _ := utf8.DecodeRuneInString(t.Text)
	if r == utf8.RuneError || r == 0 {
		return diag.Errorf("encoding", t.Span, "the bytes here are not UTF-8 or UTF-16 text").
			Hintf("if this is a program in an older code page, save it as UTF-8, or write `\\` for `λ`")
	} else if !unicode.IsPrint(r) {
		return diag.Errorf("syntax", t.Span, "the invisible character %U is not part of PCF⁺", r)
	}
	return diag.Errorf("syntax", t.Span, "the character `%c` (%U) is not part of PCF⁺", r, r)
}

// loneSignature explains a type with no `=` after it.
func (p *parser) loneSignature(def *Def) *diag.Diagnostic {
	at := p.since(def.Name.Span).Span
	i := p.next
	if p.at(";") {
		i++
	}
	params := ""
	if p.token(i).Text == def.Name.Text {
		for i++; p.token(i).Kind == NameToken; i++ {
			params += " " + p.token(i).Text
		}
	}
	if params != "" {
		params = "λ" + params[1:] + ". "
	}
	return habitAt(at, "a type and its definition are one declaration, joined by `=`").
		Hintf("write `%s :: %s = %s…;`", def.Name.Text, def.Type.Short(200), params)
}

// chainedComparison explains a comparison that follows another.
func (p *parser) chainedComparison() *diag.Diagnostic {
	if d := p.foreignWord(); d != nil {
		return d
	}
	if d := p.equation(); d != nil {
		return d
	}
	return diag.Errorf("syntax", p.peek().Span, "comparisons cannot be chained").
		Hintf("write `a < b and b < c`; if a new declaration starts here, a `;` is missing before it")
}

// equation recognises an item that starts as `f x y =`, with no let.
func (p *parser) equation() *diag.Diagnostic {
	i := p.itemStart
	for p.token(i).Kind == NameToken {
		i++
	}
	if i == p.itemStart || p.token(i).Text != "=" && p.token(i).Text != "|" {
		return nil
	}
	return MissingLet(p.token(p.itemStart).Span.To(p.token(i - 1).Span))
}

// MissingLet is the error of a definition whose left side, at the given place, has no `let`.
func MissingLet(left source.Span) *diag.Diagnostic {
	text := strings.Join(strings.Fields(left.Text()), " ")
	return habitAt(left, "a definition starts with `let`, or has a type").
		Hintf("write `let %s = …;`, or `let rec %[1]s = …;` if it uses itself", text)
}

// unfinished explains why an item is not followed by a semicolon.
func (p *parser) unfinished(item Item) *diag.Diagnostic {
	_, bare := item.(*Bare)
	if d := p.habit(); d != nil {
		return d
	}
	switch t := p.peek(); {
	case t.Text == "|" && bare:
		return habitAt(t.Span, "PCF⁺ has no guards").Hintf("write `let f x = if … then … else …;`")
	case t.Text == "of" && !bare:
		return habitAt(t.Span, "the fields of a constructor follow its name").Hintf("write `data Shape = Dot | Line Int Int;`")
	case t.Text == ")", t.Text == "]", t.Text == "}":
		return diag.Errorf("unclosed", t.Span, "this `%s` closes nothing", t.Text)
	case t.Text == "=>" && bare:
		return diag.Errorf("syntax", t.Span, "`=>` belongs only in an assert").Hintf("write `assert sort [2, 1] => [1, 2];`")
	case t.Text == "=>":
		return diag.Errorf("syntax", t.Span, "`=>` belongs only once, in an assert").Hintf("to compare numbers, write `>=`")
	case t.Text == "->":
		return diag.Errorf("syntax", t.Span, "`->` belongs only in a type, an arm or a function").Hintf("a function is written `\\x -> x + 1`")
	case t.Text == "else", t.Text == "then":
		return diag.Errorf("syntax", t.Span, "this `%s` belongs to no `if`", t.Text)
	}
	return p.expected("`;`")
}
