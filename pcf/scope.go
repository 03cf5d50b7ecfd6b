// Package pcf checks PCF⁺ programs: whole files, or a notebook cell by cell.
//
// A [Scope] checks parsed items and gives a [Unit], which holds the checked items, their
// diagnostics and the scope that follows. A [Program] is what an engine runs.
package pcf

import (
	"iter"
	"maps"
	"slices"

	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
)

// A Scope is the names that a cell can see. It never changes, so it can be shared between
// goroutines, and keeping the old one undoes a cell. The zero Scope is empty and typed.
type Scope struct {
	outer   *Scope
	layers  int
	values  map[string]binding
	types   map[string]*syntax.Data
	items   []syntax.Item // what this layer adds, in order
	untyped bool
}

// A binding is what a name in a term means: a definition or a constructor.
type binding struct {
	def     *syntax.Def
	variant *syntax.Variant
}

// maxLayers keeps look-ups short however many cells have run.
const maxLayers = 32

// layer is a new scope above s, to be filled before anyone else sees it.
func (s *Scope) layer() *Scope {
	top := &Scope{outer: s, layers: s.layers + 1, values: map[string]binding{}, types: map[string]*syntax.Data{}, untyped: s.untyped}
	if s.layers >= maxLayers {
		top.outer, top.layers, top.items = nil, 0, s.Items()
		for _, below := range slices.Backward(slices.Collect(s.chain())) {
			maps.Copy(top.values, below.values)
			maps.Copy(top.types, below.types)
		}
	}
	return top
}

func (s *Scope) chain() iter.Seq[*Scope] {
	return func(yield func(*Scope) bool) {
		for at := s; at != nil && yield(at); at = at.outer {
		}
	}
}

func (s *Scope) bind(item syntax.Item) {
	switch item := item.(type) {
	case *syntax.Def:
		s.values[item.Name.Text] = binding{def: item}
	case *syntax.Data:
		s.types[item.Name.Text] = item
		for _, variant := range item.Variants {
			s.values[variant.Name.Text] = binding{variant: variant}
		}
	default:
		return
	}
	s.items = append(s.items, item)
}

// With is s and some checked definitions and data types, each under its own name.
func (s *Scope) With(items ...syntax.Item) *Scope {
	top := s.layer()
	for _, item := range items {
		top.bind(item)
	}
	return top
}

// Untyped reports whether s skips type checking and takes unbound names as constants.
func (s *Scope) Untyped() bool { return s.untyped }

// WithUntyped is s in untyped mode, or out of it.
func (s *Scope) WithUntyped(untyped bool) *Scope {
	top := s.layer()
	top.untyped = untyped
	return top
}

func (s *Scope) lookup(name string) binding {
	for ; s != nil; s = s.outer {
		if b, ok := s.values[name]; ok {
			return b
		}
	}
	return binding{}
}

// Def is the definition of a name, or nil.
func (s *Scope) Def(name string) *syntax.Def { return s.lookup(name).def }

// Variant is the constructor of a name, or nil.
func (s *Scope) Variant(name string) *syntax.Variant { return s.lookup(name).variant }

// Data is the data type of a name, or nil.
func (s *Scope) Data(name string) *syntax.Data {
	for ; s != nil; s = s.outer {
		if data, ok := s.types[name]; ok {
			return data
		}
	}
	return nil
}

// Items is the definitions and data types that are not shadowed, the oldest first.
func (s *Scope) Items() []syntax.Item {
	var items []syntax.Item
	seen := map[syntax.Item]bool{}
	for _, layer := range slices.Backward(slices.Collect(s.chain())) {
		for _, item := range layer.items {
			if !seen[item] && s.sees(item) {
				seen[item], items = true, append(items, item)
			}
		}
	}
	return items
}

func (s *Scope) sees(item syntax.Item) bool {
	if def, ok := item.(*syntax.Def); ok {
		return s.Def(def.Name.Text) == def
	}
	data := item.(*syntax.Data)
	return s.Data(data.Name.Text) == data
}

// Resolve copies a parsed term with its names resolved, and does not check its type.
func (s *Scope) Resolve(t syntax.Term) (syntax.Term, error) {
	r := newResolver(s)
	resolved := r.term(t)
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	return resolved, nil
}

// Term resolves a parsed term and, unless s is untyped, infers its type.
func (s *Scope) Term(t syntax.Term) (*syntax.Bare, error) {
	resolved, err := s.Resolve(t)
	if err != nil {
		return nil, err
	}
	bare := &syntax.Bare{At: syntax.At{Span: t.Where()}, Term: resolved}
	if !s.untyped {
		if bare.Type, err = new(types.Checker).Term(resolved); err != nil {
			return nil, err
		}
	}
	return bare, nil
}

// ResolveType copies a parsed type with its names resolved.
func (s *Scope) ResolveType(t *syntax.Type) (*syntax.Type, error) {
	r := newResolver(s)
	resolved := r.typ(t, nil)
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	return resolved, nil
}
