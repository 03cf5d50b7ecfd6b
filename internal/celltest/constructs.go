package celltest

import (
	"maps"
	"slices"
	"strings"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// constructs is what %uses and %avoids can name, besides definitions and constructors.
func constructs() []string {
	return strings.Fields("rec if case let λ : + - * / % = /= < <= > >= and or not")
}

// A survey is what a definition is made of, with the student's helpers that it reaches.
type survey struct {
	isGiven func(*syntax.Def) bool
	found   map[any]source.Span // by construct, *syntax.Def or *syntax.Variant: its first use
	open    map[*syntax.Def]bool
	used    map[string]*bool // the local names in scope, and whether each has been used
}

func surveyOf(def *syntax.Def, isGiven func(*syntax.Def) bool) map[any]source.Span {
	s := survey{isGiven, map[any]source.Span{}, map[*syntax.Def]bool{}, map[string]*bool{}}
	s.definition(def, def.Span)
	return s.found
}

func (s *survey) note(what any, at source.Span) {
	if _, seen := s.found[what]; !seen {
		s.found[what] = at
	}
}

func (s *survey) definition(def *syntax.Def, use source.Span) {
	if open, seen := s.open[def]; seen {
		if open {
			s.note("rec", use)
		}
		return
	}
	outer := s.used
	s.open[def], s.used = true, map[string]*bool{}
	s.term(Body(def)) // a definition's own parameters are no use of λ
	s.open[def], s.used = false, outer
}

// Body is what a definition has below its parameters.
func Body(def *syntax.Def) syntax.Term {
	body := def.Body
	for lambda, ok := body.(*syntax.Lambda); ok; lambda, ok = body.(*syntax.Lambda) {
		body = lambda.Body
	}
	return body
}

func (s *survey) term(t syntax.Term) {
	switch t := t.(type) {
	case *syntax.Var:
		if used := s.used[t.Name]; used != nil {
			*used = true
		}
	case *syntax.Global:
		if s.note(t.Def, t.Span); !s.isGiven(t.Def) {
			s.definition(t.Def, t.Span)
		}
	case *syntax.Con:
		s.note(t.Variant, t.Span)
	case *syntax.Prim:
		s.note(t.Op.String(), t.Span)
	case *syntax.Cons:
		s.note(":", t.Span)
	case *syntax.If:
		s.note("if", t.Span)
	case *syntax.Case:
		s.note("case", t.Span)
	case *syntax.Lambda:
		s.note("λ", t.Span)
	case *syntax.Rec:
		s.note("rec", t.Span)
	case *syntax.Let:
		// A binding that nothing uses would be a cheap way to "use" foldr.
		if !s.child(t, 1, t.Body) {
			return
		}
		if s.note("let", t.Span); s.child(t, 0, t.Value) {
			s.note("rec", t.Span)
		}
		return
	}
	for i, child := range syntax.Children(t) {
		s.child(t, i, child)
	}
}

// child surveys a subterm, and reports whether it uses a name that its parent binds there.
func (s *survey) child(parent syntax.Term, i int, child syntax.Term) (used bool) {
	hidden := map[string]*bool{}
	for _, name := range syntax.Bound(parent, i) {
		hidden[name.Text], s.used[name.Text] = s.used[name.Text], &used
	}
	s.term(child)
	maps.Copy(s.used, hidden)
	return used
}

// Names is the words of %uses or %avoids that name definitions or constructors.
func (t *Test) Names() []string {
	return slices.DeleteFunc(slices.Clone(t.Words), func(word string) bool { return slices.Contains(constructs(), word) })
}
