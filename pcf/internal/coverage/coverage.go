// Package coverage warns of missing and unreachable arms. It asks of a row of patterns
// whether some value matches it and none of the rows above (Maranget's usefulness).
package coverage

import (
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// maxWork bounds the search for one term. The problem is NP-hard, and a warning can be done without.
const maxWork = 1_000_000

// Check looks at every case in a well-typed term.
func Check(term syntax.Term) diag.List {
	var warnings diag.List
	s := search{work: maxWork}
	for t := range syntax.Subterms(term) {
		if match, ok := t.(*syntax.Case); ok {
			warnings = append(warnings, s.check(match)...)
		}
	}
	return warnings
}

type row = []*syntax.Pattern

var wildcard = &syntax.Pattern{Name: "_"}

type search struct{ work int }

func (s *search) check(match *syntax.Case) (warnings diag.List) {
	var above []row
	for _, arm := range match.Arms {
		if arm.Pattern.Variant != nil && arm.Pattern.Variant.Data.Err != nil {
			return nil
		}
		above = append(above, row{arm.Pattern})
	}
	if witness, missing := s.useful(above, row{wildcard}); missing && s.work >= 0 {
		head := match.Span
		head.End = match.Scrutinee.Where().End
		warnings = append(warnings, diag.Warningf("missing-arm", head, "this `case` has no arm for `%s`", witness[0]).
			Hintf("add one, or the program stops with an error when such a value comes"))
	}
	for i, arm := range match.Arms {
		if _, reachable := s.useful(above[:i], above[i]); !reachable && s.work >= 0 {
			d := diag.Warningf("unreachable-arm", arm.Pattern.Span, "this arm is never taken, as those above it match all that it does")
			if k := slices.IndexFunc(above[:i], func(r row) bool { return r[0].Kind == syntax.VarPattern }); k >= 0 {
				d.Notef(above[k][0].Span, "a name as a pattern matches anything")
			}
			warnings = append(warnings, d)
		}
	}
	return warnings
}

// A head is what a pattern tests for: a constructor, or a constant.
type head struct {
	con   *value.Constructor
	kind  syntax.PatternKind
	value int32
}

func headOf(p *syntax.Pattern) (h head, fields row, tests bool) {
	if p.Kind == syntax.ConPattern && p.Variant.Data.Err != nil {
		return head{}, nil, false
	}
	if con, fields := p.Constructor(); con != nil {
		return head{con: con}, fields, true
	}
	return head{kind: p.Kind, value: p.Value}, nil, p.Kind != syntax.VarPattern
}

func (h head) wildcards() row {
	if h.con == nil {
		return nil
	}
	return slices.Repeat(row{wildcard}, h.con.Arity)
}

func (h head) pattern(fields row) *syntax.Pattern {
	if h.con == nil {
		return &syntax.Pattern{Kind: h.kind, Value: h.value}
	}
	return syntax.ConstructPattern(h.con, fields)
}

// siblings is every head of h's type; of the integers, enough that one is not among n tested.
func (h head) siblings(n int) []head {
	var heads []head
	switch {
	case h.con != nil:
		for _, con := range h.con.Type.Constructors {
			heads = append(heads, head{con: con})
		}
		return heads
	case h.kind == syntax.BoolPattern:
		n = 1
	}
	for i := range n + 1 {
		heads = append(heads, head{kind: h.kind, value: int32(i)})
	}
	return heads
}

// useful finds values, as patterns, that match q and none of the rows.
func (s *search) useful(rows []row, q row) (witness row, found bool) {
	if s.work -= (1 + len(rows)) * (1 + len(q)); s.work < 0 || len(q) == 0 {
		return nil, len(rows) == 0
	}
	if h, fields, tests := headOf(q[0]); tests {
		return s.usefulAs(h, rows, slices.Concat(fields, q[1:]))
	}
	tested := map[head]bool{}
	var some head
	var untested []row
	for _, r := range rows {
		if h, _, tests := headOf(r[0]); tests {
			tested[h], some = true, h
		} else {
			untested = append(untested, r[1:])
		}
	}
	first := wildcard
	if len(tested) > 0 {
		all := some.siblings(len(tested))
		s.work -= len(all)
		absent := slices.IndexFunc(all, func(h head) bool { return !tested[h] })
		if absent < 0 {
			for i := 0; i < len(all) && !found && s.work >= 0; i++ {
				witness, found = s.usefulAs(all[i], rows, slices.Concat(all[i].wildcards(), q[1:]))
			}
			return witness, found
		}
		first = all[absent].pattern(all[absent].wildcards())
	}
	witness, found = s.useful(untested, q[1:])
	return slices.Concat(row{first}, witness), found
}

// usefulAs is useful for values whose first has head h; q starts with h's fields.
func (s *search) usefulAs(h head, rows []row, q row) (row, bool) {
	var kept []row
	for _, r := range rows {
		if own, fields, tests := headOf(r[0]); !tests {
			kept = append(kept, slices.Concat(h.wildcards(), r[1:]))
		} else if own == h {
			kept = append(kept, slices.Concat(fields, r[1:]))
		}
	}
	s.work -= len(rows)
	witness, found := s.useful(kept, q)
	arity := len(h.wildcards())
	if !found || s.work < 0 {
		return nil, false
	}
	return slices.Concat(row{h.pattern(witness[:arity])}, witness[arity:]), true
}
