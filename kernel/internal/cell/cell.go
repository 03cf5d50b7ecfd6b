// Package cell cuts the text of a cell into PCF⁺ code and commands, keeping their places.
//
//	command = "%" word { argument | option } [ term { option } ] [ ";" ]
//	option  = "--" word [ ( "=" | " " ) value ] | "-" letter " " value
//
// Splitting never fails. What is wrong with a command is for whoever runs it to say.
package cell

import (
	"maps"
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// A Grammar says what may follow the name of a command.
type Grammar struct {
	Arguments int             // how many words may come before the term or the code
	Choices   []string        // if set, another word starts the code, unless it is a name that ends the line
	Options   map[string]bool // each spelling, with its dashes, and whether it takes a value
	Then      Rest
}

// Rest is what follows a command's arguments and options.
type Rest uint8

// What may follow.
const (
	Nothing Rest = iota // any more words on the line are surplus arguments
	Term                // a term, which may start on the next line
	Program             // a term, or else lines of `name = term` up to an empty one
	Code                // the rest of the line is ordinary code
)

// Grammars finds the grammar of a command by its name. For a name that is no
// command it is not known, but near if it looks like a slip for one.
type Grammars func(name string) (grammar Grammar, known, near bool)

// A Part is a stretch of code, or one command.
type Part struct {
	Span      source.Span
	Name      Word // without the %, though its span has it; empty for code
	Arguments []Word
	Options   []Option
	Term      source.Span // nowhere if there is none
	// Unfinished says that the text ends at an operator, inside brackets or an if, or after an equation.
	Unfinished bool
}

// IsCommand tells a command from code.
func (p Part) IsCommand() bool { return p.Name.Text != "" }

// A Word is an argument or a value, without its quotes.
type Word struct {
	Text string
	Span source.Span
}

// An Option is a name with its dashes, and a value whose span is nowhere if there is none.
type Option struct{ Name, Value Word }

// Split cuts a cell into parts, in order. Code that is all spaces is left out.
func Split(file *source.File, grammars Grammars) []Part {
	s := splitter{scanner: scanner{file: file, text: file.Text}, grammars: grammars}
	var parts []Part
	for s.pos < len(s.text) {
		start := s.pos
		s.skipCode()
		if code := s.span(start, s.pos); strings.TrimFunc(code.Text(), isBlank) != "" {
			parts = append(parts, Part{Span: code})
		}
		if s.pos < len(s.text) {
			parts = append(parts, s.command())
		}
	}
	return parts
}

type splitter struct {
	scanner
	grammars Grammars
}

// skipCode moves to the next command, or to the end.
func (s *splitter) skipCode() {
	const noItem = -1
	for indent := noItem; ; {
		t := s.next()
		switch {
		case t.text == "" || t.first && s.isCommand(t, indent != noItem, indent):
			s.pos = t.start
			return
		case t.text == ";":
			indent = noItem
		case indent == noItem:
			indent = s.indent
		}
	}
}

// isCommand decides whether a % at the start of a line begins a command. It is
// the remainder operator if it goes on with an unfinished item: when it is
// indented more than that item, or when its word is nothing like a command.
func (s *splitter) isCommand(t token, unfinished bool, itemIndent int) bool {
	name := s.commandName(t.start)
	if name == "" || !unfinished {
		return name != ""
	}
	_, known, near := s.grammars(strings.TrimPrefix(name, "%"))
	return s.indent <= itemIndent && (known || near)
}

func (s *splitter) command() Part {
	start, indent := s.pos, s.indent
	name := s.commandName(start)
	s.pos += 1 + len(name)
	part := Part{Name: Word{strings.TrimPrefix(name, "%"), s.span(start, s.pos)}}
	grammar, known, _ := s.grammars(part.Name.Text)
	if !known {
		grammar.Then = Term
	}
	s.words(&part, grammar)
	if grammar.Then == Program && s.startsEquation() {
		part.Term, part.Unfinished = s.block()
	} else if grammar.Then == Term || grammar.Then == Program {
		if part.Term, part.Unfinished = s.term(grammar, indent); part.Term.File != nil {
			s.trailingOptions(&part, grammar)
		}
	}
	if after := s.afterSpaces(s.pos); strings.HasPrefix(s.text[after:], ";") {
		s.pos = after + 1
	}
	part.Span = s.span(start, s.pos)
	return part
}

// words reads the arguments and options that follow a command's name.
func (s *splitter) words(part *Part, grammar Grammar) {
	for {
		word := s.peekWord()
		switch {
		case word.Span.File == nil:
			return
		case isOption(word, grammar):
			part.Options = append(part.Options, s.option(word, grammar))
		case grammar.Then == Nothing,
			len(part.Arguments) < grammar.Arguments && (grammar.Choices == nil || slices.Contains(grammar.Choices, word.Text) || s.isLoneName(word)):
			part.Arguments, s.pos = append(part.Arguments, word), word.Span.End
		default:
			return
		}
	}
}

// isLoneName tells a slip for a choice, as in `%untyped false`, from the start of code.
func (s *splitter) isLoneName(word Word) bool {
	ahead := s.scanner
	ahead.pos = word.Span.End
	return strings.TrimFunc(word.Text, isNamePart) == "" && ahead.peekWord().Span.File == nil
}

func (s *splitter) trailingOptions(part *Part, grammar Grammar) {
	for word := s.peekWord(); endsTerm(word, grammar); word = s.peekWord() {
		part.Options = append(part.Options, s.option(word, grammar))
	}
}

// optionName is the spelling of an option: a word processor turns -- into a dash.
func optionName(word Word) string {
	name, _, _ := strings.Cut(word.Span.Text(), "=")
	for _, dash := range []string{"–", "—"} {
		if rest, ok := strings.CutPrefix(name, dash); ok {
			return "--" + rest
		}
	}
	return name
}

func isOption(word Word, grammar Grammar) bool {
	name := optionName(word)
	_, known := grammar.Options[name]
	return known || len(name) > 2 && strings.HasPrefix(name, "--") && isLetter(rune(name[2]))
}

// endsTerm reports whether a word after a term is an option. Since -- also starts a
// comment, it must be one of the command's, or a slip for one.
func endsTerm(word Word, grammar Grammar) bool {
	if word.Span.File == nil || !isOption(word, grammar) {
		return false
	}
	_, known := grammar.Options[optionName(word)]
	return known || diag.Nearest(optionName(word), maps.Keys(grammar.Options)) != ""
}

func (s *splitter) option(word Word, grammar Grammar) Option {
	option := Option{Name: Word{optionName(word), word.Span}}
	if at := strings.IndexByte(word.Span.Text(), '='); at >= 0 {
		option.Name.Span.End = word.Span.Start + at
		s.pos = option.Name.Span.End + 1
	} else if s.pos = word.Span.End; !grammar.Options[option.Name.Text] {
		return option
	}
	if value := s.peekWord(); value.Span.File != nil && !isOption(value, grammar) {
		option.Value, s.pos = value, value.Span.End
	}
	return option
}
