package kernel

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const maxMatches = 500

// Completions are what could stand in place of the bytes of a cell from Start up to End.
type Completions struct {
	Start, End int
	Matches    []Match
}

// A Match is one completion.
type Match struct {
	Text   string
	Kind   string // as JupyterLab names them: function, instance, class, keyword, magic, param, path or text
	Detail string // a type, or a few words
}

// Complete offers endings for the word before a byte offset of a cell: names, keywords,
// commands with their options and values, files to load, and signs such as λ for \lambda.
func (s *Session) Complete(code string, offset int) Completions {
	e := s.edit(code, offset)
	before := code[:e.offset]
	start := len(strings.TrimRightFunc(before, isNamePart))
	wordStart := len(strings.TrimRightFunc(before, func(r rune) bool { return !unicode.IsSpace(r) && r != '=' && r != '"' }))
	offer := func(start int, matches []Match) Completions {
		matches = slices.DeleteFunc(matches, func(m Match) bool { return !strings.HasPrefix(m.Text, before[start:]) })
		return Completions{start, e.offset, matches[:min(len(matches), maxMatches)]}
	}
	if strings.HasSuffix(before[:start], `\`) {
		return Completions{start - 1, e.offset, signs(before[start:])}
	}
	if line := before[strings.LastIndexAny(before[:start], "\r\n")+1 : start]; strings.TrimLeft(line, " \t") == "%" {
		return offer(start-1, commandMatches("%"))
	}
	if matches, ok := s.completeCommand(e, wordStart); ok {
		return offer(wordStart, matches)
	}
	return offer(start, e.names(start))
}

func isNamePart(r rune) bool {
	return r != 'λ' && (unicode.IsLetter(r) || unicode.IsNumber(r)) || r == '_' || r == '\''
}

// signs are the characters whose LaTeX name starts with a prefix.
func signs(prefix string) (matches []Match) {
	for _, sign := range [][2]string{
		{"lambda", "λ"}, {"to", "→"}, {"rightarrow", "→"}, {"Rightarrow", "⇒"}, {"le", "≤"}, {"leq", "≤"}, {"ge", "≥"},
		{"geq", "≥"}, {"ne", "≠"}, {"neq", "≠"}, {"times", "×"}, {"cdot", "·"}, {"neg", "¬"}, {"lnot", "¬"},
		{"land", "∧"}, {"wedge", "∧"}, {"lor", "∨"}, {"vee", "∨"},
	} {
		match := Match{Text: sign[1], Kind: "text", Detail: `\` + sign[0]}
		if sign[0] == prefix || sign[0] == "lambda" && (prefix == "" || prefix == "l") {
			return []Match{match}
		}
		if strings.HasPrefix(sign[0], prefix) && !slices.ContainsFunc(matches, func(m Match) bool { return m.Text == match.Text }) {
			matches = append(matches, match)
		}
	}
	return matches
}

func commandMatches(prefix string) (matches []Match) {
	for _, name := range slices.Sorted(maps.Keys(commands)) {
		matches = append(matches, Match{prefix + name, "magic", commands[name].summary})
	}
	return matches
}

// completeCommand is ok if the word at start belongs to a command, and not to its term.
func (s *Session) completeCommand(e edit, start int) (matches []Match, ok bool) {
	// Without the word itself, the command shows what it is waiting for.
	parts := split(source.NewFile("", strings.TrimSuffix(e.file.Text[:start], `"`)))
	if len(parts) == 0 {
		return nil, false
	}
	part, word := parts[len(parts)-1], e.file.Text[start:e.offset]
	c := commands[part.Name.Text]
	if c == nil || strings.ContainsAny(e.file.Text[part.Span.End-1:start], ";\r\n") {
		return nil, false
	}
	if n := len(part.Options); n > 0 && part.Options[n-1].Value.Span.File == nil {
		if o := c.spellings()[part.Options[n-1].Name.Text]; o != nil && o.value != nil {
			return s.values(o.value, word), true
		}
	}
	switch {
	case strings.HasPrefix(word, "--"), word == "-", word == "" && c.argument == nil && c.prepare == nil:
		for _, o := range c.options {
			matches = append(matches, Match{o.name, "param", o.help})
		}
		return matches, true
	case c.name == "help":
		return asMatches(helpTopics(e.scope), "text"), true
	case c.argument != nil && len(part.Arguments) == 0 && part.Term.File == nil:
		return s.values(c.argument, word), true
	}
	return nil, false
}

func (s *Session) values(a *argument, word string) []Match {
	switch {
	case a.path:
		return asMatches(s.state.options.loadable(word), "path")
	case a.choices != nil:
		return asMatches(a.choices(), "text")
	}
	return nil
}

func asMatches(words []string, kind string) (matches []Match) {
	for _, word := range words {
		matches = append(matches, Match{Text: word, Kind: kind})
	}
	return matches
}

func helpTopics(scope *pcf.Scope) []string {
	topics := append(slices.Collect(maps.Keys(commands)), "language")
	topics = slices.AppendSeq(append(topics, syntax.Keywords()...), maps.Keys(definedNames(scope)))
	slices.Sort(topics)
	return slices.Compact(topics)
}

// names are what is defined, the keywords, and the other names in the cell, such as parameters.
func (e edit) names(start int) []Match {
	all := map[string]Match{}
	for _, token := range syntax.Scan(e.file.Span()) {
		if token.Kind == syntax.NameToken && token.Span.Start != start && !strings.HasSuffix(e.file.Text[:token.Span.Start], "%") {
			all[token.Text] = Match{Text: token.Text, Kind: "instance"}
		}
	}
	for _, word := range append(syntax.Keywords(), "Int", "Bool") {
		all[word] = Match{Text: word, Kind: "keyword"}
	}
	maps.Copy(all, definedNames(e.scope))
	return slices.SortedFunc(maps.Values(all), func(a, b Match) int { return strings.Compare(a.Text, b.Text) })
}

func definedNames(scope *pcf.Scope) map[string]Match {
	const maxDetail = 80
	all := map[string]Match{}
	add := func(name string, t *syntax.Type) {
		match := Match{Text: name, Kind: "instance"}
		if t != nil {
			if match.Detail = t.Short(maxDetail); t.Kind == syntax.FuncType {
				match.Kind = "function"
			}
		}
		all[name] = match
	}
	for _, item := range scope.Items() {
		switch item := item.(type) {
		case *syntax.Def:
			add(item.Name.Text, item.Type)
		case *syntax.Data:
			all[item.Name.Text] = Match{Text: item.Name.Text, Kind: "class"}
			for _, variant := range item.Variants {
				add(variant.Name.Text, variant.Type())
			}
		}
	}
	return all
}
