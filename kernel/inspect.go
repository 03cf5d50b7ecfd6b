package kernel

import (
	"cmp"
	"slices"
	"strings"

	"pcflab/kernel/internal/cell"
	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

const (
	// maxEdited is the longest cell, in bytes, that is checked afresh to answer a key press.
	maxEdited = 256 << 10
	// maxShownLines is how much of a definition an inspection quotes.
	maxShownLines = 20
)

// Inspect describes what stands at, or just before, a byte offset of a cell that need not
// have been run: a name with its type, comment and definition, a keyword or a command.
func (s *Session) Inspect(code string, offset int) (text string, found bool) {
	e := s.edit(code, offset)
	region := e.part.Span
	if e.part.IsCommand() {
		if region = e.part.Term; !e.inTerm() {
			text = s.state.helpOn("%" + e.part.Name.Text)
			return text, text != ""
		}
	}
	if region.File == nil {
		return "", false
	}
	token := tokenNear(region, e.offset)
	if token.Kind == syntax.CommentToken {
		return "", false
	}
	text = cmp.Or(e.describeLocal(token), describe(e.scope, token.Text))
	return text, text != ""
}

// An edit is a cell as it is being typed, and the place of the cursor.
type edit struct {
	file   *source.File
	offset int
	part   cell.Part     // the last that starts at or before the cursor
	items  []syntax.Item // checked
	scope  *pcf.Scope    // with what the cell declares
}

func (s *Session) edit(code string, offset int) edit {
	e := edit{file: source.NewFile("this cell", code), offset: max(0, min(offset, len(code))), scope: s.state.scope}
	var items []syntax.Item
	for _, part := range split(e.file) {
		if part.Span.Start <= e.offset && (part.Span.Start < e.offset || part.IsCommand() || !e.part.IsCommand()) {
			e.part = part
		}
		if text := part.Span; len(code) <= maxEdited {
			if part.IsCommand() {
				text = part.Term
			}
			if text.File != nil {
				items = append(items, syntax.Parse(text)...)
			}
		}
	}
	unit := e.scope.Check(items)
	e.items = unit.Items
	// A definition that is half typed must not hide the one that works.
	e.scope = e.scope.With(slices.DeleteFunc(slices.Clone(unit.Items), func(item syntax.Item) bool {
		def, ok := item.(*syntax.Def)
		return ok && def.Err != nil && (def.Type == nil || s.state.scope.Def(def.Name.Text) != nil)
	})...)
	return e
}

func (e edit) inTerm() bool { return e.part.Term.File != nil && e.offset >= e.part.Term.Start }

// tokenNear is the token under the cursor. After a name and its space or bracket, it is the name.
func tokenNear(region source.Span, offset int) (near syntax.Token) {
	for _, token := range syntax.Scan(region) {
		word := token.Kind == syntax.NameToken || token.Kind == syntax.KeywordToken
		if token.Span.Start > offset || token.Span.Start == offset && !word && near.Span.End == offset && offset > 0 {
			break
		}
		if token.Text != "(" {
			near = token
		}
	}
	return near
}

// describeLocal gives the type of a variable that a λ, a let or a pattern binds, or "".
func (e edit) describeLocal(token syntax.Token) string {
	at := slices.IndexFunc(e.items, func(item syntax.Item) bool { return item.Where().Contains(token.Span) })
	if at < 0 || token.Kind != syntax.NameToken || e.scope.Untyped() {
		return ""
	}
	var todo []*types.Derivation
	if def, ok := e.items[at].(*syntax.Def); ok && def.Body != nil {
		d, _ := types.DeriveDef(def)
		todo = append(todo, d)
	} else if !ok {
		for _, term := range syntax.Terms(e.items[at]) {
			d, _ := types.Derive(term)
			todo = append(todo, d)
		}
	}
	for len(todo) > 0 {
		d := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; d == nil {
			continue
		}
		if t := localType(d, token.Span); t != nil {
			return token.Text + " :: " + t.Short(maxShownType) + "\nA local variable."
		}
		todo = append(todo, d.Premises...)
	}
	return ""
}

func localType(d *types.Derivation, at source.Span) *syntax.Type {
	switch term := d.Term.(type) {
	case *syntax.Var:
		if term.Span == at {
			return d.Type
		}
	case *syntax.Lambda:
		if term.Param.Span == at && d.Type != nil && d.Type.Kind == syntax.FuncType {
			return d.Type.Args[0]
		}
	}
	return nil
}

// describe is what there is to say of a name or a keyword, or "".
func describe(scope *pcf.Scope, name string) string {
	var paragraphs []string
	data := scope.Data(name)
	if variant := scope.Variant(name); variant != nil {
		paragraphs, data = append(paragraphs, name+" :: "+variant.Type().Short(maxShownType)), cmp.Or(data, variant.Data)
	}
	if def := scope.Def(name); def != nil {
		paragraphs = append(paragraphs, strings.TrimSpace(signature(def)+"\n"+def.Doc), quote(def.Span))
	} else if data != nil {
		paragraphs = append(paragraphs, data.Doc, quote(data.Span))
	}
	return cmp.Or(strings.Join(slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" }), "\n\n"), keywordHelp(name))
}

func quote(at source.Span) string {
	text := at.Text()
	lines := strings.Split(strings.ToValidUTF8(text[:min(len(text), maxShownType)], ""), "\n")
	if len(lines) > maxShownLines || len(text) > maxShownType {
		lines = append(lines[:min(len(lines), maxShownLines)], "…")
	}
	return "Defined at " + at.String() + "\n  " + strings.Join(lines, "\n  ")
}
