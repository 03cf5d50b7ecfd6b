package translate

import (
	"slices"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// This file compiles nested patterns to flat cases by the mixture rule. No arm is ever
// copied, and a value is evaluated only when trying the arms in order would evaluate it.
//
// Expressions are built into slots, so that what is used just once can be put in its
// place afterwards instead of being named by a let.

type slot = *core.Expr

// A column is a value being matched, and the slots that refer to it.
type column struct {
	binder *core.Binder
	uses   []slot
	named  bool // a pattern variable stands for it
}

func (c *column) use(s slot) {
	*s, c.uses = &core.Var{Binder: c.binder}, append(c.uses, s)
}

// A row is an arm, with a pattern left for each column.
type row struct {
	patterns []*syntax.Pattern
	aliases  []alias
	body     syntax.Term
}

// A fallback collects the slots that are reached when no row matches.
type fallback struct{ slots []slot }

type matcher struct {
	*lowerer
	at source.Span
}

func (l *lowerer) caseOf(t *syntax.Case) core.Expr {
	subjects, rows := splitTuple(t)
	columns := make([]*column, len(subjects))
	exprs := l.terms(subjects...)
	for i, e := range exprs {
		if v, ok := e.(*core.Var); ok {
			columns[i] = &column{binder: v.Binder}
		} else {
			columns[i] = &column{binder: &core.Binder{Name: columnName(rows, i)}}
		}
	}
	var result core.Expr
	var none fallback
	matcher{l, t.Span}.match(columns, rows, &none, &result)
	for _, s := range none.slots {
		*s = &core.Fail{Span: t.Span}
	}
	for i, c := range slices.Backward(columns) {
		_, isVar := exprs[i].(*core.Var)
		switch {
		case isVar || !c.named && len(c.uses) == 0:
		case !c.named && len(c.uses) == 1:
			*c.uses[0] = exprs[i]
		default:
			result = &core.Let{Name: c.binder, Value: exprs[i], Body: result}
		}
	}
	return result
}

// splitTuple matches `case (xs, ys) of` on two columns, with no tuple built.
func splitTuple(t *syntax.Case) (subjects []syntax.Term, rows []row) {
	tuple, split := t.Scrutinee.(*syntax.Tuple)
	split = split && !slices.ContainsFunc(t.Arms, func(arm syntax.Arm) bool {
		p := arm.Pattern
		return p.Name != "_" && (p.Kind != syntax.TuplePattern || len(p.Args) != len(tuple.Items))
	})
	for _, arm := range t.Arms {
		patterns := []*syntax.Pattern{arm.Pattern}
		if split && arm.Pattern.Kind == syntax.TuplePattern {
			patterns = arm.Pattern.Args
		} else if split {
			patterns = slices.Repeat(patterns, len(tuple.Items))
		}
		rows = append(rows, row{patterns: patterns, body: arm.Body})
		if arm.Pattern.Kind == syntax.VarPattern {
			break
		}
	}
	if split {
		return tuple.Items, rows
	}
	return []syntax.Term{t.Scrutinee}, rows
}

// columnName is the first name that the arms give to column i.
func columnName(rows []row, i int) string {
	name := "_"
	for _, r := range rows {
		if p := r.patterns[i]; p.Kind != syntax.VarPattern {
			name = "v"
		} else if p.Name != "_" {
			return p.Name
		}
	}
	return name
}

// match fills out with code that takes the first row that matches.
func (m matcher) match(columns []*column, rows []row, otherwise *fallback, out slot) {
	if len(columns) == 0 {
		*out = m.within(rows[0].aliases, rows[0].body)
		return
	}
	n := 1
	for n < len(rows) && testOf(rows[n].patterns[0]) == testOf(rows[0].patterns[0]) {
		n++
	}
	if n == len(rows) {
		m.matchAlike(columns, rows, otherwise, out)
		return
	}
	var first core.Expr
	var rest fallback
	m.matchAlike(columns, rows[:n], &rest, &first)
	switch len(rest.slots) {
	case 0:
		*out = first
	case 1:
		m.match(columns, rows[n:], otherwise, rest.slots[0])
		*out = first
	default:
		// The later rows are a function, so that a strict machine does not run them early.
		later := &core.Lam{Param: &core.Binder{Name: "_"}, Span: m.at}
		m.match(columns, rows[n:], otherwise, &later.Body)
		name := &core.Binder{Name: "otherwise"}
		for _, s := range rest.slots {
			*s = &core.App{Fun: &core.Var{Binder: name}, Arg: &core.Int{}, Span: m.at}
		}
		*out = &core.Let{Name: name, Value: later, Body: first}
	}
}

// A test is what sort of thing a pattern looks at. Only in untyped mode can one column have two.
type test struct {
	kind syntax.PatternKind
	data *value.DataType
}

func testOf(p *syntax.Pattern) test {
	if con, _ := p.Constructor(); con != nil {
		return test{syntax.ConPattern, con.Type}
	}
	return test{kind: p.Kind}
}

// matchAlike is match for rows whose first patterns make the same test.
func (m matcher) matchAlike(columns []*column, rows []row, otherwise *fallback, out slot) {
	subject, others := columns[0], columns[1:]
	keys, groups := group(subject, rows)
	branch := func(key int32, out slot) {
		if len(groups[key]) == 0 {
			otherwise.slots = append(otherwise.slots, out)
		} else {
			m.match(others, groups[key], otherwise, out)
		}
	}
	switch t := testOf(rows[0].patterns[0]); t.kind {
	case syntax.VarPattern:
		branch(0, out)
	case syntax.BoolPattern:
		choice := &core.If{Span: m.at}
		subject.use(&choice.Cond)
		branch(1, &choice.Then)
		branch(0, &choice.Else)
		*out = choice
	case syntax.IntPattern:
		for _, key := range keys {
			equal := &core.Prim{Op: value.Eq, Args: []core.Expr{nil, &core.Int{Value: key}}, Span: m.at}
			subject.use(&equal.Args[0])
			choice := &core.If{Cond: equal, Span: m.at}
			branch(key, &choice.Then)
			*out, out = choice, &choice.Else
		}
		otherwise.slots = append(otherwise.slots, out)
	default:
		slices.Sort(keys)
		flat := &core.Case{Alts: make([]core.Alt, len(keys)), Span: m.at}
		subject.use(&flat.Scrutinee)
		for i, tag := range keys {
			m.alternative(&flat.Alts[i], t.data.Constructors[tag], others, groups[tag], otherwise)
		}
		if len(keys) < len(t.data.Constructors) {
			otherwise.slots = append(otherwise.slots, &flat.Default)
		}
		*out = flat
	}
}

// group sorts rows by the constant or tag that their first pattern tests for, and puts
// the patterns of its fields in its place.
func group(subject *column, rows []row) (keys []int32, groups map[int32][]row) {
	groups = map[int32][]row{}
	for _, r := range rows {
		first := r.patterns[0]
		key := first.Value
		r.patterns = r.patterns[1:]
		if con, fields := first.Constructor(); con != nil {
			key, r.patterns = int32(con.Tag), slices.Concat(fields, r.patterns)
		} else if first.Kind == syntax.VarPattern && first.Name != "_" {
			// A row lives in one group only, so its slice is never appended to twice.
			r.aliases, subject.named = append(r.aliases, alias{first.Name, subject.binder}), true
		}
		if groups[key] == nil {
			keys = append(keys, key)
		}
		groups[key] = append(groups[key], r)
	}
	return keys, groups
}

func (m matcher) alternative(alt *core.Alt, con *value.Constructor, others []*column, rows []row, otherwise *fallback) {
	alt.Con = con
	fields := make([]*column, con.Arity)
	for i := range fields {
		fields[i] = &column{binder: &core.Binder{Name: columnName(rows, i)}}
		alt.Fields = append(alt.Fields, fields[i].binder)
	}
	m.match(append(fields, others...), rows, otherwise, &alt.Body)
}
