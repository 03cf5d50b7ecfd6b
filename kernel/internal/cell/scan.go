package cell

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"pcflab/pcf/source"
)

// A scanner reads just enough of PCF⁺ to find comments, brackets and line starts.
// The real lexer cannot serve, as an option looks like a comment to it.
type scanner struct {
	file   *source.File
	text   string
	pos    int
	last   string
	indent int // of the line that holds the last token
}

type token struct {
	text  string // a word, `::` or one character; empty at the end
	start int
	first bool // only spaces and comments stand before it on its line
}

func (s *scanner) span(start, end int) source.Span {
	return source.Span{File: s.file, Start: start, End: end}
}

func (s *scanner) next() token {
	first := s.skipBlanks()
	rest := s.text[s.pos:]
	length := len(rest) - len(strings.TrimLeftFunc(rest, isNamePart))
	if strings.HasPrefix(rest, "::") {
		length = 2
	} else if length == 0 {
		_, length = utf8.DecodeRuneInString(rest)
	}
	s.pos, s.last = s.pos+length, rest[:length]
	return token{text: rest[:length], start: s.pos - length, first: first}
}

// skipBlanks passes spaces and comments, and reports whether it came to a new line.
func (s *scanner) skipBlanks() (first bool) {
	for lineStart := s.pos == 0; ; {
		after := s.afterSpaces(s.pos)
		if lineStart {
			first, s.indent = true, utf8.RuneCountInString(s.text[s.pos:after])
		}
		rest := s.text[after:]
		switch lineStart = false; {
		case strings.HasPrefix(rest, "\n"), strings.HasPrefix(rest, "\r"):
			s.pos, lineStart = after+1, true
		case strings.HasPrefix(rest, "--"):
			s.pos = after + lineLength(rest)
		case strings.HasPrefix(rest, "{-") && !s.atNegativeArm(rest):
			s.pos = after + commentLength(rest)
		default:
			s.pos = after
			return first
		}
	}
}

// atNegativeArm tells `of {-1 -> …}` from a comment, as the lexer does.
func (s *scanner) atNegativeArm(rest string) bool {
	return s.last == "of" && len(rest) > 2 && '0' <= rest[2] && rest[2] <= '9'
}

func lineLength(text string) int {
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		return end
	}
	return len(text)
}

func commentLength(text string) int {
	for i, depth := 0, 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "{-":
			depth, i = depth+1, i+1
		case "-}":
			if depth, i = depth-1, i+1; depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}

func (s *scanner) afterSpaces(pos int) int {
	return len(s.text) - len(strings.TrimLeftFunc(s.text[pos:], func(r rune) bool { return isBlank(r) && r != '\n' && r != '\r' }))
}

// peekWord is the next word of a command's line. It is nowhere at the end of
// the line, a semicolon or a comment.
func (s *scanner) peekWord() Word {
	start := s.afterSpaces(s.pos)
	rest := s.text[start:]
	if strings.HasPrefix(rest, "{-") || strings.HasPrefix(rest, "--") && (len(rest) == 2 || !isLetter(rune(rest[2]))) {
		return Word{}
	}
	for _, quotes := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}} {
		if inner, ok := strings.CutPrefix(rest, quotes[0]); ok {
			if end := strings.IndexAny(inner, quotes[1]+"\r\n"); end >= 0 && strings.HasPrefix(inner[end:], quotes[1]) {
				return Word{inner[:end], s.span(start, start+len(quotes[0])+end+len(quotes[1]))}
			}
		}
	}
	length := len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool { return !isBlank(r) && r != ';' }))
	if length == 0 {
		return Word{}
	}
	return Word{rest[:length], s.span(start, start+length)}
}

// commandName is the word after the % at start, or "". Of IPython's %%word it keeps one %.
func (s *scanner) commandName(start int) string {
	rest, ok := strings.CutPrefix(s.text[start:], "%")
	word := strings.TrimPrefix(rest, "%")
	if !ok || word == "" || !isLetter(rune(word[0])) {
		return ""
	}
	return rest[:len(rest)-len(strings.TrimLeftFunc(word, isNamePart))]
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' }

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isNamePart(r rune) bool {
	return r != 'λ' && (unicode.IsLetter(r) || unicode.IsDigit(r)) || r == '_' || r == '\''
}
