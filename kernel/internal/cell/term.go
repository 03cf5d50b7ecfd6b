package cell

import (
	"slices"
	"strings"

	"pcflab/pcf/source"
)

// term reads a command's term. It ends at a semicolon, at an option, or before the
// next line that is not indented more than the command, unless it is unfinished there.
func (s *splitter) term(grammar Grammar, indent int) (term source.Span, unfinished bool) {
	var state progress
	for {
		before := s.scanner
		if term.File != nil && s.afterSpaces(s.pos) > s.pos && s.atOption(grammar) {
			return term, false
		}
		t := s.next()
		if t.text == "" || t.text == ";" && state.braces == 0 || t.first && !s.goesOn(t, term.File != nil, state, indent) {
			s.scanner = before
			return term, t.text == "" && state.unfinished()
		}
		if term.File == nil {
			term = s.span(t.start, t.start)
		}
		term.End = s.pos
		state.add(t.text)
	}
}

func (s *splitter) atOption(grammar Grammar) bool {
	rest := s.text[s.afterSpaces(s.pos):]
	dashed := strings.HasPrefix(rest, "-") || strings.HasPrefix(rest, "–") || strings.HasPrefix(rest, "—")
	return dashed && endsTerm(s.peekWord(), grammar)
}

// goesOn reports whether the line that starts with t belongs to a command's term.
func (s *splitter) goesOn(t token, begun bool, state progress, indent int) bool {
	switch {
	case s.isCommand(t, begun, indent):
		return false
	case !begun:
		return !s.startsDeclaration(t)
	}
	return s.indent > indent || state.unfinished() || isInfix(t.text)
}

// startsDeclaration looks ahead from the first token of an item.
func (s *splitter) startsDeclaration(first token) bool {
	ahead := s.scanner
	if first.text != "let" {
		return first.text == "data" || first.text == "assert" || ahead.next().text == "::"
	}
	// Only the `in` tells a local definition from a declaration.
	state := progress{awaited: 1}
	for state.awaited > 0 {
		t := ahead.next()
		if t.text == "" || t.text == ";" && state.braces == 0 || t.first && ahead.commandName(t.start) != "" {
			return true
		}
		state.add(t.text)
	}
	return false
}

func (s *splitter) startsEquation() bool {
	ahead := s.scanner
	name := ahead.next()
	return name.text != "" && isLetter(rune(name.text[0])) && ahead.next().text == "="
}

// block reads up to an empty line or a command.
func (s *splitter) block() (block source.Span, unfinished bool) {
	block = s.span(s.next().start, s.pos)
	for equation := false; ; {
		before := s.scanner
		t := s.next()
		closed := hasEmptyLine(s.text[before.pos:t.start])
		if t.text == "" || t.first && (closed || s.commandName(t.start) != "") {
			s.scanner, block.End = before, before.pos
			return block, t.text == "" && equation && !closed
		}
		equation = t.text == "=" || equation && !t.first && before.last != ";"
	}
}

func hasEmptyLine(gap string) bool {
	lines := strings.Split(gap, "\n")
	return len(lines) > 2 && slices.ContainsFunc(lines[1:len(lines)-1], func(line string) bool { return strings.TrimSpace(line) == "" })
}

// progress is what a term still lacks, as far as its tokens tell.
type progress struct {
	brackets, braces int
	awaited          int // the `in` of a let, the `else` of an if, the `of` of a case
	open             bool
}

func (p *progress) add(token string) {
	switch token {
	case "(", "[":
		p.brackets++
	case ")", "]":
		p.brackets--
	case "{":
		p.braces++
	case "}":
		p.braces = max(0, p.braces-1)
	case "let", "if", "case":
		p.awaited++
	case "in", "else", "of":
		p.awaited--
	}
	p.open = isInfix(token) || slices.Contains([]string{"-", "−", "not", "¬", "λ", `\`, "rec"}, token)
}

func (p progress) unfinished() bool { return p.open || p.brackets > 0 || p.braces > 0 || p.awaited > 0 }

// isInfix reports whether a token can neither start nor end a term.
func isInfix(token string) bool {
	switch token {
	case "then", "else", "in", "of", "and", "or", "::":
		return true
	}
	return strings.Contains("+ * × · / % = < > ≤ ≥ ≠ ∧ ∨ : , . → ⇒ {", token)
}
