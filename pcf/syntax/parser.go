package syntax

import (
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// A parser descends over the tokens. It gives up on an item by panicking with a
// diagnostic, which [parser.attempt] catches.
type parser struct {
	tokens    []Token // with no comments, and an endToken last
	comments  []Token
	localLets map[int]bool
	next      int
	itemStart int // the first token of the item being read
	depth     int
}

func newParser(text source.Span) *parser {
	p := &parser{}
	if text.End-text.Start > source.MaxSize {
		p.tokens = []Token{{InvalidToken, tooLong, source.Span{File: text.File, Start: text.Start, End: text.Start}}}
	} else {
		p.tokens = slices.DeleteFunc(Scan(text), func(t Token) bool {
			if t.Kind == CommentToken {
				p.comments = append(p.comments, t)
			}
			return t.Kind == CommentToken
		})
	}
	end := source.Span{File: text.File, Start: text.Start, End: text.Start}
	if len(p.tokens) > 0 {
		end = after(p.tokens[len(p.tokens)-1].Span)
	}
	p.tokens = append(p.tokens, Token{endToken, "", end})
	p.localLets = findLocalLets(p.tokens)
	return p
}

// after is the empty place just past a span.
func after(s source.Span) source.Span {
	s.Start = s.End
	return s
}

// attempt runs parse and returns the error that stopped it, if any.
func (p *parser) attempt(parse func()) (err *diag.Diagnostic) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if err, ok = r.(*diag.Diagnostic); !ok {
				panic(r)
			}
		}
	}()
	p.itemStart, p.depth = p.next, 0
	parse()
	return nil
}

func (p *parser) token(i int) Token { return p.tokens[max(0, min(i, len(p.tokens)-1))] }
func (p *parser) peek() Token       { return p.tokens[p.next] }
func (p *parser) previous() Token   { return p.token(p.next - 1) }
func (p *parser) atEnd() bool       { return p.peek().Kind == endToken }
func (p *parser) at(text string) bool {
	return p.peek().Text == text
}

func (p *parser) take() Token {
	t := p.peek()
	if t.Kind != endToken {
		p.next++
	}
	return t
}

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.next++
	return true
}

// since is the place from start up to the last token taken.
func (p *parser) since(start source.Span) At { return At{start.To(p.previous().Span)} }

// startsLine reports whether token i is the first on its line.
func (p *parser) startsLine(i int) bool {
	if i == 0 {
		return true
	}
	at := p.token(i).Span
	return strings.ContainsAny(at.File.Text[p.token(i-1).Span.End:at.Start], "\r\n")
}

// descend counts a level of recursion, so that no input can overflow the Go stack.
// The caller lowers depth again.
func (p *parser) descend() {
	if p.depth++; p.depth > maxDepth {
		panic(tooDeep(p.peek().Span))
	}
}

func tooDeep(at source.Span) *diag.Diagnostic {
	return diag.Limitf("too-deep", at, "this is nested more than %s levels deep", phrase.Count(maxDepth)).
		Hintf("each operator, argument, list element and arm counts as a level: name some parts with declarations")
}

// expected is the error for the next token, when what is wanted is something else.
// A habit from another language that explains it is reported instead.
func (p *parser) expected(what string, args ...any) *diag.Diagnostic {
	if d := p.habit(); d != nil {
		panic(d)
	}
	found, at := "`"+p.peek().Span.Text()+"`", p.peek().Span
	switch {
	case p.atEnd():
		found = "the text ends here"
	case p.next > p.itemStart && p.startsItem(p.next):
		found, at = "the next line starts something new", after(p.previous().Span)
	default:
		found = "found " + found
	}
	return diag.Errorf("syntax", at, "expected %s, but %s", fmt.Sprintf(what, args...), found)
}

// expect takes a token that must come next; where says what it belongs to.
func (p *parser) expect(text, where string) {
	if !p.accept(text) {
		panic(p.expected("`%s` %s", text, where))
	}
}

// close takes the bracket that matches an opening one.
func (p *parser) close(opening Token, closing string) {
	if p.accept(closing) {
		return
	}
	d := p.expected("`%s`", closing)
	d.Code = "unclosed"
	panic(d.Notef(opening.Span, "this `%s` is not closed", opening.Text))
}

func (p *parser) name(what string) Name {
	if t := p.peek(); t.Kind != NameToken {
		d := p.expected("%s", what)
		if t.Kind == KeywordToken {
			d.Hintf("`%s` is a keyword, so it cannot be a name", t.Text)
		}
		panic(d)
	}
	t := p.take()
	return Name{At{t.Span}, t.Text}
}

// list reads items between commas, up to the bracket that matches opening.
func list[T any](p *parser, opening Token, closing string, item func() T) []T {
	var items []T
	if closing == "]" && p.accept(closing) {
		return nil
	}
	for ok := true; ok; ok = p.accept(",") {
		items = append(items, item())
	}
	if closing == "]" && p.at(";") && p.closesLater("]") {
		panic(habitAt(p.peek().Span, "the elements of a list are separated by `,`").Hintf("write a list as `[1, 2, 3]`"))
	}
	p.close(opening, closing)
	return items
}

// lookAhead is how many tokens a guess may read, so that guessing stays linear.
const lookAhead = 1000

// closesLater reports whether the rest of the line holds a closing bracket before any opening one.
func (p *parser) closesLater(closing string) bool {
	for i := p.next; i < min(len(p.tokens), p.next+lookAhead) && !p.startsLine(i) && p.tokens[i].Text != "["; i++ {
		if p.tokens[i].Text == closing {
			return true
		}
	}
	return false
}
