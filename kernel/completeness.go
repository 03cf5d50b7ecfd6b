package kernel

import (
	"slices"

	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// Completeness says whether a console should run what has been typed, or wait for more.
type Completeness uint8

// The answers of [Session.Completeness].
const (
	CellComplete   Completeness = iota
	CellIncomplete              // more lines could mend it
	CellInvalid                 // it has a syntax error, which running it will show
)

// Completeness looks at the syntax of a cell, and at whether there is a main for a
// command that has no term yet.
func (s *Session) Completeness(code string) Completeness {
	parts := readCell(Cell{Code: code}.file())
	hasMain := s.state.scope.Def("main") != nil
	for i, part := range parts {
		last := i == len(parts)-1
		if part.IsCommand() {
			c := &call{Part: part}
			if c.read() != nil {
				return CellInvalid
			}
			takesTerm := c.command.then == cell.Term || c.command.then == cell.Program
			// Only the command knows what its text should be: a term, equations or combinators.
			if last && (part.Unfinished || takesTerm && part.Term.File == nil && !hasMain) {
				return CellIncomplete
			}
			continue
		}
		for _, item := range syntax.Parse(part.Span) {
			if broken, ok := item.(*syntax.Broken); ok && last && endsEarly(broken.Err, part.Span) {
				return CellIncomplete
			} else if ok {
				return CellInvalid
			}
			hasMain = hasMain || slices.Contains(namesDeclared(item), "main")
		}
	}
	return CellComplete
}

// endsEarly reports whether a syntax error is only that the text has run out.
func endsEarly(err *diag.Diagnostic, text source.Span) bool {
	tokens := slices.DeleteFunc(syntax.Scan(text), func(t syntax.Token) bool { return t.Kind == syntax.CommentToken })
	if len(tokens) == 0 {
		return false
	}
	last := tokens[len(tokens)-1]
	if last.Text != ";" && len(tokens) > 2 && tokens[1].Text == "::" && !slices.ContainsFunc(tokens, func(t syntax.Token) bool { return t.Text == "=" }) {
		return true // the = of a declaration may stand on the next line
	}
	return err.Span.Start >= last.Span.End || last.Text == "{-" && err.Span.Start == last.Span.Start
}
