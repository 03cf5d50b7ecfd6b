package ski

import (
	"slices"
	"strings"
)

// Kiselyov's translation works from the leaves up, and looks at each subterm once. It
// brings every term into one form: closed code applied to just the variables that the term
// uses, outermost first. Two such terms are joined by one bulk combinator for each run of
// variables that go the same way, and a λ then only drops the last variable.

// An open is a term in that form.
type open struct {
	code  Term
	vars  []levels  // from the outermost
	scope *variable // one from which all of vars can be reached, to name them
}

// levels is the variables from first to last, so that a thousand in a row cost no more than one.
type levels struct{ first, last int32 }

func (l levels) count() int { return int(l.last-l.first) + 1 }

// A run is n variables in a row that go to the function (C), the argument (B) or both (S).
type run struct {
	way Comb
	n   int
}

// asOpen takes a closed term, a variable, or what is open already.
func asOpen(t Term) *open {
	switch t := t.(type) {
	case *open:
		return t
	case *variable:
		return &open{I, []levels{{t.level, t.level}}, t}
	}
	return &open{code: t}
}

// apply is the application of f to arg, and the runs that it took, from the innermost.
func (f *open) apply(arg *open) (*open, []run) {
	vars, runs := route(f.vars, arg.vars)
	joined := &open{vars: vars, scope: f.scope}
	if f.scope == nil || arg.scope != nil && arg.scope.level > f.scope.level {
		joined.scope = arg.scope
	}
	code, left, right := f.code, f.count(), arg.count()
	for i, r := range runs {
		if r.way != B {
			left -= r.n
		}
		if r.way != C {
			right -= r.n
		}
		// η: Bn p I is B(n-1) p. I x is left alone, so that only x itself looks like x.
		if r.way == B && right == 0 && arg.code == Term(I) && (left > 0 || r.n > 1 || code != Term(I)) {
			runs[i].n--
			joined.code = under(left, bulk(B, r.n-1), code)
			return joined, runs[:i+1]
		}
		code = under(left, bulk(r.way, r.n), code)
	}
	joined.code = Apply(code, arg.code)
	return joined, runs
}

// bind is λx. body.
func (body *open) bind(x *variable) (Term, rule) {
	result, used := &open{body.code, body.vars, x.outer}, rule{"λ", "λx. ⟨d⟩ ys x ⇒ ⟨d⟩ ys"}
	if x.occursIn(body) {
		result.vars = slices.Clone(body.vars)
		last := &result.vars[len(result.vars)-1]
		if last.last--; last.count() == 0 {
			result.vars = result.vars[:len(result.vars)-1]
		}
	} else {
		result.code, used = under(body.count(), K, body.code), rule{"K", "λx. ⟨d⟩ ys ⇒ ⟨Bn K d⟩ ys, for n variables ys other than x"}
	}
	if len(result.vars) == 0 {
		return result.code, used
	}
	return result, used
}

// under is code that takes n variables and gives c (code x1 … xn). With no c it is code.
func under(n int, c, code Term) Term {
	switch {
	case c == nil:
		return code
	case n == 0:
		return Apply(c, code)
	case code == Term(I) && n == 1:
		return c
	case code == Term(I):
		return Apply(bulk(B, n-1), c)
	}
	return Apply(bulk(B, n), c, code)
}

// bulk is Sn, Bn or Cn, or nil for no variables.
func bulk(c Comb, n int) Term {
	switch n {
	case 0:
		return nil
	case 1:
		return c
	}
	return Bulk{c, n}
}

// route merges the variables of a function and of its argument, and says which way they go.
func route(left, right []levels) (all []levels, runs []run) {
	// Everything above ceiling has been routed.
	innermost := func(vars *[]levels, ceiling int32) levels {
		for len(*vars) > 0 {
			if last := (*vars)[len(*vars)-1]; last.first <= ceiling {
				return levels{last.first, min(last.last, ceiling)}
			}
			*vars = (*vars)[:len(*vars)-1]
		}
		return levels{}
	}
	for ceiling := int32(sizeCeiling); ; {
		l, r := innermost(&left, ceiling), innermost(&right, ceiling)
		way, next := S, levels{max(l.first, r.first), l.last}
		switch {
		case l.last > r.last:
			way, next = C, levels{max(l.first, r.last+1), l.last}
		case l.last < r.last:
			way, next = B, levels{max(r.first, l.last+1), r.last}
		case l.last == 0:
			slices.Reverse(all)
			return all, runs
		}
		if len(runs) == 0 || runs[len(runs)-1].way != way {
			runs = append(runs, run{way: way})
		}
		runs[len(runs)-1].n += next.count()
		if len(all) == 0 || next.last != ceiling {
			all = append(all, next)
		}
		all[len(all)-1].first, ceiling = next.first, next.first-1
	}
}

func (o *open) count() int {
	n := 0
	for _, l := range o.vars {
		n += l.count()
	}
	return n
}

func (o *open) measured() measure {
	m := measureOf(o.code)
	if len(o.vars) > 0 {
		m.innermost = o.vars[len(o.vars)-1].last
	}
	return m
}

func (o *open) String() string {
	var words []string
	for x := o.scope; x != nil; x = x.outer {
		if slices.ContainsFunc(o.vars, func(l levels) bool { return l.first <= x.level && x.level <= l.last }) {
			words = append(words, x.name)
		}
	}
	words = append(words, "⟨"+show(o.code)+"⟩")
	slices.Reverse(words)
	return strings.Join(words, " ")
}

func (*open) isTerm() {}
