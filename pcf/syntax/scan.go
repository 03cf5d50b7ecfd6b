package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pcflab/pcf/source"
)

// TokenKind tells tokens apart.
type TokenKind uint8

// The kinds of token.
const (
	NameToken    TokenKind = iota
	KeywordToken           // True and False too
	NumberToken
	SymbolToken // λ too
	CommentToken
	InvalidToken
	endToken
)

// A Token is one word or sign. Its Text is the usual spelling: `λ` for `\`, `not` for `¬`.
type Token struct {
	Kind TokenKind
	Text string
	Span source.Span
}

var keywords = []string{"and", "assert", "case", "data", "else", "False", "if", "in", "let", "not", "of", "or", "rec", "then", "True"}

// Keywords is the words that cannot be names.
func Keywords() []string { return slices.Clone(keywords) }

// IsCapitalised reports whether a name starts as those of types and constructors do.
func IsCapitalised(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}

// Scan cuts text into tokens, leaving out only white space. It never fails: what is not
// PCF⁺ becomes an InvalidToken.
func Scan(text source.Span) []Token {
	tokens := make([]Token, 0, (text.End-text.Start)/3+1)
	afterOf := false
	for at := text.Start; at < text.End; {
		rest := text.File.Text[at:text.End]
		if r, size := utf8.DecodeRuneInString(rest); isSpace(r) {
			at += size
			continue
		}
		kind, spelling, size := scanToken(rest, afterOf)
		if spelling == "" {
			spelling = rest[:size]
		}
		tokens = append(tokens, Token{kind, spelling, source.Span{File: text.File, Start: at, End: at + size}})
		at += size
		afterOf = spelling == "of"
	}
	return tokens
}

// isSpace takes in the invisible characters that pasted text brings along.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\x1a' || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Bidi_Control, r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) && r != 'λ' && r != '𝜆' }

func continuesName(r rune) bool {
	return startsName(r) || r == '\'' || r == '′' || unicode.IsNumber(r) || unicode.IsMark(r)
}

// run is the length of the prefix of text whose characters all pass the test.
func run(text string, test func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, test))
}

func inLine(r rune) bool { return r != '\n' && r != '\r' }

// scanToken reads the token that starts text. Its spelling is "" if it is as written.
func scanToken(text string, afterOf bool) (kind TokenKind, spelling string, size int) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case isDigit(first):
		return scanNumber(text)
	case startsName(first):
		size = run(text, continuesName)
		if slices.Contains(keywords, text[:size]) {
			return KeywordToken, "", size
		}
		return NameToken, "", size
	case strings.HasPrefix(text, "--"):
		return CommentToken, "", run(text, inLine)
	case strings.HasPrefix(text, "{-") && (!afterOf || run(text[2:], isDigit) == 0): // of {-1 -> …} is an arm
		return scanBlockComment(text)
	case strings.HasPrefix(text, "???"):
		return SymbolToken, "", 3
	case first == '#', strings.HasPrefix(text, "//"):
		return InvalidToken, "#", run(text, inLine)
	case first == '"' || first == '`':
		if end := strings.IndexAny(text[1:], string(first)+"\r\n"); end >= 0 && text[1+end] == text[0] {
			size = end + 2
		}
		return InvalidToken, text[:1], size
	}
	switch text[:min(2, len(text))] {
	case "->", "=>", "<=", ">=", "/=", "::":
		return SymbolToken, "", 2
	case "==", "!=", "<>", "&&", "||", "++", "**", "..", ":=", "=<", "(*", "/*", "!!", "|>":
		return InvalidToken, "", 2
	}
	if usual := usualSpelling(first); slices.Contains(keywords, usual) {
		return KeywordToken, usual, size
	} else if usual != "" || strings.ContainsRune("λ.!()[]{},;:|=<>+-*/%", first) {
		return SymbolToken, usual, size
	}
	return InvalidToken, "", size
}

func usualSpelling(r rune) string {
	switch r {
	case '\\', '𝜆':
		return "λ"
	case '→':
		return "->"
	case '⇒':
		return "=>"
	case '≤':
		return "<="
	case '≥':
		return ">="
	case '≠':
		return "/="
	case '×', '·', '∗', '⋅':
		return "*"
	case '−':
		return "-"
	case '¬':
		return "not"
	case '∧':
		return "and"
	case '∨':
		return "or"
	}
	return ""
}

func scanNumber(text string) (TokenKind, string, int) {
	size := run(text, isDigit)
	if rest, ok := strings.CutPrefix(text[size:], "."); ok && run(rest, isDigit) > 0 {
		return InvalidToken, "0.5", size + 1 + run(rest, isDigit)
	}
	if word := text[size : size+run(text[size:], continuesName)]; word != "" && !slices.Contains(keywords, word) {
		return InvalidToken, "0x", size + len(word)
	}
	return NumberToken, "", size
}

func scanBlockComment(text string) (TokenKind, string, int) {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "{-":
			depth++
			i++
		case "-}":
			depth--
			i++
			if depth == 0 {
				return CommentToken, "", i + 1
			}
		}
	}
	return InvalidToken, "{-", len(text)
}
