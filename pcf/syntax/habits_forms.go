package syntax

import (
	"strings"

	"pcflab/pcf/diag"
)

// foreignForm explains an error inside a whole construct that PCF⁺ lacks, though it has each of its tokens.
func (p *parser) foreignForm() *diag.Diagnostic {
	t, first := p.peek(), p.token(p.itemStart)
	colon := p.token(p.itemStart + 1)
	switch {
	case t.Text == "->" && first.Kind == NameToken && colon.Text == ":":
		return habitAt(colon.Span, "a declaration has `::` before its type").Labelf("write `::`").
			Hintf("a single `:` puts an element before a list")
	case t.Text == "|" && p.enclosing() == "[", t.Text == "in" && p.enclosing() == "[" && p.token(p.next-2).Text == "for":
		return habitAt(t.Span, "PCF⁺ has no list comprehensions").
			Hintf("define `let rec map f xs = case xs of { [] -> []; x : r -> f x : map f r };`")
	case t.Text == "@" && p.enclosing() == "{" && p.previous().Span.End == t.Span.Start:
		return habitAt(t.Span, "a pattern cannot also name the whole value").Hintf("name the value with `let` before the `case`")
	case t.Text == "{" && first.Text == "data":
		return habitAt(t.Span, "the fields of a constructor have types, but no names").
			Hintf("write `data Point = Point Int Int;`, and take one apart with `case p of { Point x y -> x }`")
	case t.Text == "%" && p.next == p.itemStart && p.token(p.next+1).Span.Start == t.Span.End:
		return habitAt(t.Span, "a command belongs at the start of a line in a cell, and not in a program")
	case t.Text == "`" && strings.HasPrefix(t.Span.File.Text[t.Span.Start:], "```"):
		return habitAt(t.Span, "this is the fence of a Markdown code block, not PCF⁺").Hintf("delete this line")
	}
	return nil
}

// enclosing is the innermost bracket that is open before the next token, or "".
func (p *parser) enclosing() string {
	closed := 0
	for i := p.next - 1; i >= max(p.itemStart, p.next-lookAhead); i-- {
		switch text := p.tokens[i].Text; text {
		case ")", "]", "}":
			closed++
		case "(", "[", "{":
			if closed--; closed < 0 {
				return text
			}
		}
	}
	return ""
}
