package ski

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// CodeSyntax is the code of the errors of [Parse].
const CodeSyntax diag.Code = "combinator-syntax"

// Parse reads a combinator program, as in section 5.2.4 of the thesis. A term on its own is
// main. A name that is neither defined nor a combinator is a [Const]. An item ends at a
// semicolon, or at a line that is outside parentheses and no further indented than the item.
//
//	program = { name "=" term | "assert" term [ "=" term ] | term }
//	term    = atom { atom }
//	atom    = "(" term ")" | integer | name | name "/" arity | "CASE" "{" constructors "}"
func Parse(text source.Span) (*Program, error) {
	p := parser{program: &Program{}, defs: map[string]*Def{}, cons: map[string]*value.Constructor{}, data: &value.DataType{}}
	items := splitItems(syntax.Scan(text))
	if len(items) == 0 {
		return nil, diag.Errorf(CodeSyntax, source.Span{File: text.File, Start: text.Start, End: text.Start}, "there is no combinator term here").
			Hintf("write one such as `S K K 1`")
	}
	for _, item := range items {
		p.declare(item)
	}
	for _, item := range items {
		if p.err == nil {
			p.item(item)
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	p.program.Main = p.defs["main"]
	return p.program, nil
}

func splitItems(tokens []syntax.Token) (items [][]syntax.Token) {
	tokens = slices.DeleteFunc(tokens, func(t syntax.Token) bool { return t.Kind == syntax.CommentToken })
	start, nesting, line, indent, itemIndent := 0, 0, 0, 0, 0
	endAt := func(end, next int) {
		if start < end {
			items = append(items, tokens[start:end])
		}
		start, nesting, itemIndent = next, 0, indent
	}
	for i, token := range tokens {
		if token.Span.Line() > line {
			whole := token.Span.WholeLine().Text()
			line, indent = token.Span.Line(), len(whole)-len(strings.TrimLeft(whole, " \t"))
			if i == start || nesting == 0 && tokens[i-1].Text != "=" && (indent <= itemIndent || isDefinition(tokens[i:])) {
				endAt(i, i)
			}
		}
		switch token.Text {
		case "(", "{":
			nesting++
		case ")", "}":
			nesting--
		case ";":
			endAt(i, i+1)
		}
	}
	endAt(len(tokens), len(tokens))
	return items
}

func isDefinition(item []syntax.Token) bool {
	return len(item) >= 2 && item[0].Kind == syntax.NameToken && item[1].Text == "="
}

type parser struct {
	program *Program
	defs    map[string]*Def
	cons    map[string]*value.Constructor
	data    *value.DataType // of all the constructors that the text names
	rest    []syntax.Token  // of the present item
	last    source.Span     // of the token just taken
	size    int
	err     *diag.Diagnostic
}

// A failure is an error that has been noted, and can still take a hint.
type failure struct{ d *diag.Diagnostic }

func (f failure) hintf(format string, args ...any) {
	f.d.Hints = append(f.d.Hints, fmt.Sprintf(format, args...))
}

// failf notes the first error and abandons the item.
func (p *parser) failf(at source.Span, format string, args ...any) failure {
	return p.fail(diag.Errorf(CodeSyntax, at, format, args...))
}

func (p *parser) fail(d *diag.Diagnostic) failure {
	if p.rest = nil; p.err == nil {
		p.err = d
	}
	return failure{d}
}

func (p *parser) newDef(name string) *Def {
	def := &Def{Name: name, Index: len(p.program.Defs)}
	p.program.Defs = append(p.program.Defs, def)
	return def
}

// declare comes before any term is read, so that a name may be used above its definition.
func (p *parser) declare(item []syntax.Token) {
	name, at := "main", item[0].Span
	if isDefinition(item) {
		name = item[0].Text
	} else if item[0].Text == "assert" {
		return
	}
	switch equals := slices.IndexFunc(item, func(t syntax.Token) bool { return t.Text == "=" }); {
	case equals >= 0 && !isDefinition(item):
		p.outOfPlace(item[equals].Span)
	case isReserved(name):
		p.failf(at, "`%s` is a combinator, so it cannot be defined", name)
	case p.defs[name] != nil && name == "main":
		p.failf(at, "there is more than one main term").
			hintf("a term with no name is `main`; to go on with the line above, indent this one")
	case p.defs[name] != nil:
		p.failf(at, "`%s` is defined twice", name)
	default:
		p.defs[name] = p.newDef(name)
	}
}

func (p *parser) item(tokens []syntax.Token) {
	p.rest, p.last = tokens, tokens[0].Span
	switch {
	case isDefinition(tokens):
		p.rest, p.last = tokens[2:], tokens[1].Span
		p.defs[tokens[0].Text].Body = p.term(0)
	case p.accept("assert"):
		check := Check{tokens[0].Span.To(tokens[len(tokens)-1].Span), p.newDef("actual"), p.newDef("expected")}
		check.Actual.Body, check.Expected.Body = p.term(0), Bool(true)
		if p.accept("=") || p.accept("=>") {
			check.Expected.Body = p.term(0)
		}
		p.program.Checks = append(p.program.Checks, check)
	default:
		p.defs["main"].Body = p.term(0)
	}
	if p.accept(")") {
		p.failf(p.last, "this `)` closes nothing")
	} else if len(p.rest) > 0 {
		p.outOfPlace(p.take().Span)
	}
}

func (p *parser) outOfPlace(sign source.Span) {
	p.failf(sign, "this `%s` is out of place", sign.Text()).hintf("a definition is `name = term`, with no parameters, on a line of its own")
}

func (p *parser) take() syntax.Token {
	if len(p.rest) == 0 {
		return syntax.Token{Kind: syntax.InvalidToken, Span: p.last}
	}
	token := p.rest[0]
	p.rest, p.last = p.rest[1:], token.Span
	return token
}

func (p *parser) sees(texts ...string) bool {
	return len(p.rest) > 0 && slices.Contains(texts, p.rest[0].Text)
}

func (p *parser) accept(text string) bool {
	return p.sees(text) && p.take().Text == text
}

func (p *parser) term(nesting int) Term {
	var t Term
	for len(p.rest) > 0 && !p.sees(")", "=", "=>") {
		if atom := p.atom(nesting); t == nil {
			t = atom
		} else {
			t = Apply(t, atom)
		}
		if exceedsBounds(t) || p.size > maxProgramSize {
			p.tooLarge()
		}
	}
	if t == nil {
		p.failf(p.last, "a term is missing here")
		return I
	}
	return t
}

func (p *parser) tooLarge() {
	p.fail(diag.Limitf(CodeTooLarge, p.last, "a term may have at most %s combinators, nested %s deep, and a program %s",
		phrase.Count(maxSize), phrase.Count(maxDepth), phrase.Count(maxProgramSize)))
}

func (p *parser) atom(nesting int) Term {
	token := p.take()
	if token.Text == "(" {
		return p.parenthesised(token.Span, nesting+1)
	}
	p.size++
	quoted := token.Span.Text()
	switch {
	case token.Kind == syntax.NumberToken:
		return p.integer(token.Text, token.Span)
	case token.Text == "-" && len(p.rest) > 0 && p.rest[0].Kind == syntax.NumberToken && p.rest[0].Span.Start == token.Span.End:
		digits := p.take()
		return p.integer("-"+digits.Text, token.Span.To(digits.Span))
	case token.Kind == syntax.NameToken, token.Text == "True", token.Text == "False":
		return p.named(token)
	case token.Text == "???":
		return &Fail{core.Fail{Span: token.Span, Hole: true}}
	case token.Text == `"` && len(quoted) > 2 && isName(quoted[1:len(quoted)-1]):
		return Const(quoted[1 : len(quoted)-1])
	}
	d := p.failf(token.Span, "`%s` cannot stand in a combinator term", quoted)
	for op, name := range operatorNames {
		if value.Op(op).String() == token.Text {
			d.hintf("operators are combinators, and come before their operands: write `%s`", name)
			return I
		}
	}
	d.hintf("a combinator term has only combinators, names, integers and parentheses; PCF⁺ must be translated first")
	return I
}

func isName(text string) bool {
	tokens := syntax.Scan(source.NewFile("", text).Span())
	return len(tokens) == 1 && tokens[0].Kind == syntax.NameToken && tokens[0].Text == text
}

func (p *parser) parenthesised(opening source.Span, nesting int) Term {
	if nesting > maxDepth {
		p.tooLarge()
	}
	t := p.term(nesting)
	if !p.accept(")") && p.err == nil {
		p.failf(opening, "this `(` is never closed")
	}
	return t
}

func (p *parser) integer(text string, at source.Span) Term {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		p.failf(at, "this number does not fit in an Int").hintf("an Int is from -2147483648 to 2147483647")
	}
	return Int(n)
}

func (p *parser) named(token syntax.Token) Term {
	word := plainPrimes(token.Text)
	switch {
	case p.accept("/"):
		return p.constructor(token)
	case word == "B" && p.accept("*"):
		return BStar
	case word == "CASE":
		return p.match(token.Span)
	case p.defs[token.Text] != nil:
		return p.defs[token.Text]
	}
	if atom := atomNamed(word, token.Span); atom != nil {
		return atom
	}
	if meant := misspeltWord(word); meant != "" {
		p.failf(token.Span, "there is no combinator `%s`", word).hintf("did you mean `%s`? A constant of this name is written \"%s\"", meant, word)
	}
	return Const(token.Text)
}

func (p *parser) constructor(name syntax.Token) Term {
	arity, err := strconv.Atoi(p.take().Text)
	if err != nil || arity > maxArity || !syntax.IsCapitalised(name.Text) {
		p.failf(name.Span.To(p.last), "a constructor is a name with a capital and its number of fields, such as `Node/3`").
			hintf("to divide, write `DIV`")
		return I
	}
	key := name.Text + "/" + strconv.Itoa(arity)
	if p.cons[key] == nil {
		p.cons[key] = p.data.Add(name.Text, arity)
	}
	return Con{p.cons[key]}
}

func (p *parser) match(at source.Span) Term {
	c, seen := &Case{Span: at}, map[*value.Constructor]bool{}
	wellFormed := p.accept("{")
	for more := wellFormed; more; more = p.accept(",") {
		if c.Default = len(c.Cons) > 0 && p.accept("_"); c.Default {
			break
		}
		token := p.take()
		var con Con
		if token.Kind == syntax.NameToken && (token.Text != "CASE" || p.sees("/")) {
			con, _ = p.named(token).(Con)
		}
		if wellFormed = con.Constructor != nil && !seen[con.Constructor] && (len(c.Cons) == 0 || con.Type == c.Cons[0].Type); !wellFormed {
			break
		}
		c.Cons, seen[con.Constructor] = append(c.Cons, con.Constructor), true
	}
	if !wellFormed || !p.accept("}") {
		p.failf(p.last, "`CASE` needs a list of different constructors of one type").
			hintf("write it as `CASE{NIL,CONS}`, or as `CASE{Leaf/0,_}` where `_` is every other constructor")
		return I
	}
	return c
}
