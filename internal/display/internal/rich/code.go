package rich

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

var (
	commandLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^[ \t]*(%\pL[\pL\d-]*).*`) })
	option      = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s(--\pL[\pL\d=-]*)`) })
)

// Code highlights PCF⁺, which may be broken, and the commands of a cell.
func Code(code string) Text {
	commands := findCommands(code)
	rest := []byte(code)
	for _, c := range commands {
		copy(rest[c.From:], strings.Repeat(" ", c.To-c.From)) // an option would scan as a comment
	}
	text := Plain(code)
	for _, token := range scan(string(rest)) {
		style, ok := styleOf(token)
		if ok {
			text.Spans = append(text.Spans, Span{token.Span.Start, token.Span.End, style})
		}
		for len(commands) > 0 && commands[0].From < token.Span.End {
			if commands[0].From < token.Span.Start { // otherwise it is inside a comment
				text.Spans = append(text.Spans, commands[0])
			}
			commands = commands[1:]
		}
	}
	text.Spans = slices.Concat(text.Spans, commands)
	return text
}

func findCommands(code string) (spans []Span) {
	if !strings.Contains(code, "%") {
		return nil
	}
	for _, line := range commandLine().FindAllStringSubmatchIndex(code, -1) {
		after := line[3]
		spans = append(spans, Span{line[2], after, Command})
		for _, o := range option().FindAllStringSubmatchIndex(code[after:line[1]], -1) {
			spans = append(spans, Span{after + o[2], after + o[3], Command})
		}
	}
	return spans
}

func scan(code string) []syntax.Token {
	return syntax.Scan(source.Span{File: &source.File{Text: code}, End: len(code)})
}

func styleOf(token syntax.Token) (Style, bool) {
	word := token.Kind == syntax.NameToken || token.Kind == syntax.KeywordToken
	switch {
	case word && syntax.IsCapitalised(token.Text):
		return Constructor, true
	case token.Kind == syntax.KeywordToken, token.Text == "λ":
		return Keyword, true
	case token.Kind == syntax.NumberToken:
		return Number, true
	}
	return Comment, token.Kind == syntax.CommentToken
}

// Maths sets a printed term or type as a book would: variables in italics,
// keywords in bold, and the signs of mathematics, all of which PCF⁺ reads too.
func Maths(code string) Text {
	var parts []Text
	at := 0
	for _, token := range scan(code) {
		written := code[token.Span.Start:token.Span.End]
		part := Plain(mathsSign(written))
		switch {
		case syntax.IsCapitalised(written):
		case token.Kind == syntax.NameToken:
			part = part.All(Variable)
			if strings.HasSuffix(written, "f") && strings.HasPrefix(code[token.Span.End:], " ") {
				part.Plain += "\u2009" // an italic f leans across the space after it
			}
		case token.Kind == syntax.KeywordToken:
			part = part.All(Keyword)
		}
		parts = append(parts, Plain(code[at:token.Span.Start]), part)
		at = token.Span.End
	}
	return Concat(append(parts, Plain(code[at:]))...)
}

func mathsSign(written string) string {
	switch written {
	case "->":
		return "→"
	case "<=":
		return "≤"
	case ">=":
		return "≥"
	case "/=":
		return "≠"
	case "*":
		return "×"
	case "-":
		return "−"
	}
	return written
}
