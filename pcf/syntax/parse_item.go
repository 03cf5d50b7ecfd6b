package syntax

import (
	"slices"
	"sort"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// Parse reads a file or a cell. An item with a syntax error becomes a [Broken], and
// reading goes on at the next one.
//
//	items = [item] {";" [item]}
func Parse(text source.Span) []Item {
	const maxBroken = 200 // past this it is not a program at all
	p := newParser(text)
	var items []Item
	for broken := 0; !p.atEnd() && broken < maxBroken; {
		if p.accept(";") {
			continue
		}
		var item Item
		err := p.attempt(func() {
			item = p.item()
			if !p.atEnd() && !p.at(";") && !p.startsItem(p.next) {
				panic(p.unfinished(item))
			}
			checkDepth(item)
		})
		if err != nil {
			items = append(items, p.skipItem(err))
			broken++
			continue
		}
		items = append(items, item)
		if end := after(p.previous().Span); !p.atEnd() && !p.at(";") {
			err = diag.Errorf("missing-semicolon", end, "a `;` is missing here, before the next declaration").Labelf("add `;`")
			items = append(items, &Broken{At: At{end}, Err: err})
		}
	}
	return items
}

// ParseTerm reads one term, which a semicolon may follow.
func ParseTerm(text source.Span) (Term, error) {
	p := newParser(text)
	var term Term
	if err := p.attempt(func() {
		term = p.term()
		if p.accept(";"); !p.atEnd() {
			panic(p.expected("the end of the term"))
		}
		checkDepth(&Bare{Term: term})
	}); err != nil {
		return nil, err
	}
	return term, nil
}

// item = name "::" type "=" term | "let" binding | data | "assert" term ["=>" term] | term
func (p *parser) item() Item {
	start := p.peek()
	switch {
	case start.Kind == NameToken && p.token(p.next+1).Text == "::":
		return p.declaration()
	case p.at("def") && p.token(p.next+2).Text == "(" && p.token(p.next+2).Span.Start == p.token(p.next+1).Span.End:
		panic(p.foreignWord())
	case p.accept("let"):
		let := p.binding(start.Span)
		if p.accept("in") {
			let.Body = p.term()
			let.At = p.since(start.Span)
			return &Bare{At: let.At, Term: let}
		}
		return &Def{At: p.since(start.Span), Name: let.Name, Recursive: let.Recursive, Body: let.Value, Doc: p.doc()}
	case p.accept("data"):
		return p.data(start.Span)
	case p.accept("assert"):
		assert := &Assert{Actual: p.term()}
		if p.accept("=>") {
			assert.Expected = p.term()
		}
		assert.At = p.since(start.Span)
		return assert
	}
	term := p.term()
	return &Bare{At: p.since(start.Span), Term: term}
}

func (p *parser) declaration() *Def {
	def := &Def{Name: p.name("a name"), Declared: true, Doc: p.doc()}
	p.take()
	def.Type = p.typ()
	if !p.at("=") && p.peek().Kind != InvalidToken && (p.at(";") || p.atEnd() || p.startsLine(p.next)) {
		panic(p.loneSignature(def))
	}
	p.expect("=", "after the type")
	def.Body = p.term()
	def.At = p.since(def.Name.Span)
	return def
}

// data = "data" Name {name} "=" Name {typeAtom} {"|" Name {typeAtom}}
func (p *parser) data(start source.Span) *Data {
	data := &Data{Name: p.capitalised("a type"), Doc: p.doc()}
	for p.peek().Kind == NameToken && !p.startsItem(p.next) {
		param := p.name("a type variable")
		if IsCapitalised(param.Text) {
			panic(diag.Errorf("syntax", param.Span, "the parameters of a data type are lower-case type variables").
				Hintf("as in `data Maybe a = Nothing | Just a`"))
		}
		data.Params = append(data.Params, param)
	}
	p.expect("=", "before the constructors")
	for ok := true; ok; ok = p.accept("|") {
		variant := &Variant{Name: p.capitalised("a constructor")}
		for p.startsTypeAtom() && !p.at("deriving") {
			variant.Fields = append(variant.Fields, p.typeAtom())
		}
		data.Variants = append(data.Variants, variant)
	}
	data.At = p.since(start)
	return data
}

func (p *parser) capitalised(what string) Name {
	name := p.name("the name of " + what)
	if !IsCapitalised(name.Text) {
		panic(diag.Errorf("syntax", name.Span, "the name of %s starts with a capital letter", what))
	}
	return name
}

// doc is the comment lines that stand right above the item being read.
func (p *parser) doc() string {
	below := p.token(p.itemStart).Span
	i := sort.Search(len(p.comments), func(i int) bool { return p.comments[i].Span.Start >= below.Start })
	var lines []string
	for i--; i >= 0 && p.startsLine(p.itemStart); i-- {
		comment := p.comments[i]
		last := after(comment.Span)
		if last.Line() != below.Line()-1 || p.itemStart > 0 && comment.Span.Line() <= p.token(p.itemStart-1).Span.Line() {
			break
		}
		text, isLine := strings.CutPrefix(comment.Text, "--")
		if !isLine {
			text = text[2 : len(text)-2]
		}
		lines, below = append(lines, strings.TrimSpace(text)), comment.Span
	}
	slices.Reverse(lines)
	return strings.Join(lines, "\n")
}

// startsItem reports whether token i starts a line with something that only an item can be.
// It is how a missing semicolon is found, and how reading resumes after an error.
func (p *parser) startsItem(i int) bool {
	switch t := p.token(i); {
	case t.Text == "data", t.Text == "assert", t.Kind == NameToken && p.token(i+1).Text == "::":
		return p.startsLine(i)
	case t.Text == "let":
		return p.startsLine(i) && !p.localLets[i]
	}
	return false
}

// findLocalLets is the indices of the lets that have an `in`.
func findLocalLets(tokens []Token) map[int]bool {
	type openLet struct{ token, braces int }
	local, braces := map[int]bool{}, 0
	var open []openLet
	for i, t := range tokens {
		switch t.Text {
		case "let":
			open = append(open, openLet{i, braces})
		case "in":
			if last := len(open) - 1; last >= 0 {
				local[open[last].token], open = true, open[:last]
			}
		case "{":
			braces++
		case "}":
			braces--
		case ";", "::", "data", "assert":
			for len(open) > 0 && open[len(open)-1].braces >= braces {
				open = open[:len(open)-1]
			}
		}
	}
	return local
}

// skipItem passes over the rest of an item that has an error.
func (p *parser) skipItem(err *diag.Diagnostic) *Broken {
	failed, open := p.next, 0
	for p.next = p.itemStart; !p.atEnd(); p.next++ {
		if p.next >= failed && p.next > p.itemStart && (p.at(";") && open <= 0 && !p.continuesItem() || p.startsItem(p.next)) {
			break
		}
		switch p.peek().Text {
		case "{":
			open++
		case "}":
			open--
		}
		if p.at("#") && p.next == p.itemStart { // a foreign comment spoils nothing below it
			p.next++
			break
		}
	}
	first := p.token(p.itemStart)
	return &Broken{At: p.since(first.Span), Names: p.namesDeclared(), IsData: first.Text == "data" || first.Text == "type", Err: err}
}

// continuesItem reports whether what follows a semicolon is plainly more of the broken
// item: the rest of a bracket, another arm, or an equation of the same name.
func (p *parser) continuesItem() bool {
	first, following := p.token(p.itemStart), p.token(p.next+1)
	if first.Kind == NameToken && following.Text == first.Text && p.token(p.next+2).Text != "::" || p.closesLater("]") {
		return true
	}
	for i := p.next + 1; p.token(i).Kind != endToken; i++ {
		switch p.token(i).Text {
		case "->":
			return true
		case ";", "=", "::", "λ", "case", "let", "assert", "data":
			return false
		}
	}
	return false
}

// namesDeclared guesses what the tokens of a broken item were meant to declare.
func (p *parser) namesDeclared() []Name {
	tokens := p.tokens[p.itemStart:p.next]
	first := tokens[0].Text
	var names []Name
	for i, t := range tokens {
		if t.Kind != NameToken || i == 0 && (first == "def" || first == "fun" || first == "type") {
			continue
		}
		before := p.token(p.itemStart + i - 1).Text
		switch {
		case first == "data" || first == "type":
			if i == 1 || before == "=" || before == "|" {
				names = append(names, Name{At{t.Span}, t.Text})
			}
		case i > 0 && (before == "let" || before == "def" || before == "fun") && i == 1, i == 2 && first == "let" && before == "rec",
			i == 0 && slices.ContainsFunc(tokens, func(t Token) bool { return t.Text == "=" || t.Text == "::" }):
			return []Name{{At{t.Span}, t.Text}}
		}
	}
	return names
}

// checkDepth holds an item to maxDepth. Loops in the parser build deep trees without
// recursion, so this walk has none either.
func checkDepth(item Item) {
	type entry struct {
		term  Term
		depth int
	}
	var todo []entry
	for _, term := range Terms(item) {
		todo = append(todo, entry{term, 1})
	}
	for len(todo) > 0 {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if next.depth > maxDepth {
			panic(tooDeep(next.term.Where()))
		}
		depth := next.depth + 1
		for i, child := range Children(next.term) {
			switch t := next.term.(type) {
			case *List, *Tuple:
				depth = next.depth + 1 + i
			case *Case:
				if i > 0 {
					depth += t.Arms[i-1].Pattern.size()
				}
			}
			todo = append(todo, entry{child, depth})
		}
	}
	if data, ok := item.(*Data); ok {
		for i, variant := range data.Variants {
			if i+len(variant.Fields)+len(data.Params) > maxDepth {
				panic(tooDeep(variant.Name.Span))
			}
		}
	}
}

func (p *Pattern) size() int {
	size := 1
	for _, arg := range p.Args {
		size += arg.size()
	}
	return size
}
