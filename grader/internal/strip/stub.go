package strip

import (
	"cmp"
	"slices"
	"strings"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const (
	prompt = "-- YOUR CODE HERE\n"
	hole   = "???"
	gone   = "\x00" // marks a deletion, so that a line with nothing else can go too
)

// Keep is how much of a declaration in a solution its stub shows.
type Keep uint8

// From least to most.
const (
	KeepNothing Keep = iota // a helper
	KeepName                // its type would name a data type that students are to write
	KeepHead                // all up to the =
)

// An edit replaces some bytes of a cell.
type edit struct {
	start, end int
	text       string
}

type stubber struct {
	tokens []syntax.Token // without comments
	edits  []edit
}

// Stub puts holes in place of a cell's solution, so that what is left still
// parses and type-checks. With no regions the whole cell is the solution. code
// is the cell with markers and commands blanked, and items are its items.
func Stub(text string, code source.Span, items []syntax.Item, regions []Region, keep func(syntax.Item) Keep) string {
	if len(regions) == 0 {
		regions = []Region{{Span: code, first: source.Span{File: code.File}, last: source.Span{File: code.File}}}
	}
	s := &stubber{tokens: slices.DeleteFunc(syntax.Scan(code), func(t syntax.Token) bool { return t.Kind == syntax.CommentToken })}
	for _, region := range regions {
		s.edits = append(s.edits, edit{region.first.Start, region.first.End, region.indent() + prompt})
		s.clearBetweenTokens(text, region)
	}
	for _, item := range items {
		for _, region := range regions {
			if region.Overlaps(item.Where()) {
				s.stubItem(item, region, keep(item))
			}
		}
	}
	return s.apply(text)
}

// clearBetweenTokens drops the region's comments, commands and closing marker.
func (s *stubber) clearBetweenTokens(text string, region Region) {
	from := region.first.End
	gap := func(to int) {
		for line := range strings.Lines(text[from:to]) {
			if strings.TrimSpace(line) != "" {
				s.edits = append(s.edits, edit{from, from + len(strings.TrimRight(line, "\n")), gone})
			} else if line == "\n" {
				s.edits = append(s.edits, edit{from, from, gone})
			}
			from += len(line)
		}
	}
	for _, token := range s.within(region.Span) {
		if text[token.Span.Start] != '%' || token.Text != ";" { // not a blanked command
			gap(max(from, token.Span.Start))
			from = min(token.Span.End, region.Span.End) // a comment left open reaches past it
		}
	}
	gap(region.Span.End)
}

func (s *stubber) within(span source.Span) []syntax.Token {
	find := func(offset int) int {
		i, _ := slices.BinarySearchFunc(s.tokens, offset, func(t syntax.Token, offset int) int { return t.Span.Start - offset })
		return i
	}
	return s.tokens[find(span.Start):find(max(span.Start, span.End))]
}

func (s *stubber) stubItem(item syntax.Item, region Region, keep Keep) {
	at := item.Where()
	tokens := s.within(at)
	def, isDef := item.(*syntax.Def)
	if !isDef || region.holds(at) && keep == KeepNothing {
		s.drop(item, keep)
		return
	}
	equals := slices.IndexFunc(tokens, func(t syntax.Token) bool { return t.Text == "=" })
	secret := s.within(source.Span{Start: max(at.Start, region.Span.Start), End: min(at.End, region.Span.End)})
	switch {
	case len(secret) == 0:
	case keep == KeepName:
		s.edits = append(s.edits, edit{at.Start, at.End, "let " + def.Name.Text + " = " + hole})
	case secret[0].Span.Start <= tokens[equals].Span.Start:
		s.edits = append(s.edits, edit{tokens[equals].Span.End, at.End, " " + hole})
	default:
		s.edits = append(s.edits, s.smallestHole(def.Body, secret, edit{tokens[equals+1].Span.Start, at.End, hole}))
	}
}

// drop removes an item with its semicolon.
func (s *stubber) drop(item syntax.Item, keep Keep) {
	at, text := item.Where(), gone
	if next := s.within(source.Span{Start: at.End, End: len(at.File.Text)}); len(next) > 0 && next[0].Text == ";" {
		at.End = next[0].Span.End
	}
	if data, ok := item.(*syntax.Data); ok && keep != KeepNothing {
		text = "{- declare the type " + data.Name.Text + " -}"
	}
	s.edits = append(s.edits, edit{at.Start, at.End, text})
}

// smallestHole covers the secret tokens with a hole in place of a whole subterm
// or of whole arms, which is what keeps the declaration well typed.
func (s *stubber) smallestHole(t syntax.Term, secret []syntax.Token, best edit) edit {
	for len(secret) > 1 && secret[0].Text == "(" {
		secret = secret[1:]
	}
	for len(secret) > 1 && slices.Contains([]string{")", ";", "}"}, secret[len(secret)-1].Text) {
		secret = secret[:len(secret)-1]
	}
	core := source.Span{File: t.Where().File, Start: secret[0].Span.Start, End: secret[len(secret)-1].Span.End}
	for t.Where().Contains(core) {
		at := t.Where()
		if _, isLambda := t.(*syntax.Lambda); !isLambda || s.within(at)[0].Text == "λ" { // not the y of λx y
			best = edit{at.Start, at.End, hole}
		}
		children := syntax.Children(t)
		if i := slices.IndexFunc(children, func(child syntax.Term) bool { return child.Where().Contains(core) }); i >= 0 {
			t = children[i]
			continue
		}
		if match, ok := t.(*syntax.Case); ok {
			return cmp.Or(s.armsHole(match, core), best)
		}
		break
	}
	return best
}

// armsHole is one arm that matches anything, in place of those that core touches.
func (s *stubber) armsHole(match *syntax.Case, core source.Span) edit {
	hole, depth := edit{text: "_ -> " + hole}, 0
	tokens := s.within(source.Span{Start: match.Scrutinee.Where().End, End: match.Span.End})
	for i, token := range tokens {
		if token.Text == "}" {
			depth--
		}
		if depth == 1 && token.Text == ";" || depth == 0 && token.Text == "}" {
			if token.Span.Start >= core.End {
				hole.end = tokens[i-1].Span.End
				break
			}
		}
		if (depth == 1 && token.Text == ";" || depth == 0 && token.Text == "{") && token.Span.End <= core.Start {
			hole.start = tokens[i+1].Span.Start
		}
		if token.Text == "{" {
			depth++
		}
	}
	if hole.start == 0 || hole.end <= hole.start {
		return edit{}
	}
	return hole
}

// apply makes the edits. Of two that overlap, the one that starts first speaks for both.
func (s *stubber) apply(text string) string {
	slices.SortStableFunc(s.edits, func(a, b edit) int {
		return cmp.Or(a.start-b.start, min(a.end-a.start, 1)-min(b.end-b.start, 1), b.end-a.end)
	})
	var edited, out strings.Builder
	from := 0
	for _, e := range s.edits {
		if e.start >= from {
			edited.WriteString(text[from:e.start] + e.text)
		}
		from = max(from, e.end)
	}
	edited.WriteString(text[from:])
	for line := range strings.Lines(edited.String()) {
		if kept := strings.ReplaceAll(line, gone, ""); kept == line || strings.TrimSpace(kept) != "" {
			out.WriteString(kept)
		}
	}
	return strings.TrimRight(out.String(), "\n")
}
