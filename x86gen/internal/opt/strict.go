package opt

import "slices"

// Bounds that keep the analysis linear. Past them it finds less, never anything false.
const (
	maxDemanded     = 32 // variables in a demand
	maxRounds       = 12 // of one fixed point
	maxNestedRounds = 6  // fixed points inside one another
)

// A demand is the variables that an expression surely evaluates, in the order
// that it does. It is never changed in place.
type demand struct {
	vars    []*variable
	endless bool // it is assumed never to return, so it may as well need everything
}

func (d demand) has(v *variable) bool { return slices.Contains(d.vars, v) }

// then is the demand of d followed by e.
func (d demand) then(e demand) demand {
	switch {
	case d.endless || e.endless:
		return demand{endless: true}
	case len(d.vars) == 0:
		return e
	}
	vars := slices.Clip(d.vars)
	for _, v := range e.vars {
		if len(vars) < maxDemanded && !d.has(v) {
			vars = append(vars, v)
		}
	}
	return demand{vars: vars}
}

// or is the demand of a choice between d and e.
func (d demand) or(e demand) demand {
	switch {
	case d.endless:
		return e
	case e.endless:
		return d
	}
	return d.filter(e.has)
}

func (d demand) filter(keep func(*variable) bool) demand {
	drop := func(v *variable) bool { return !keep(v) }
	if slices.ContainsFunc(d.vars, drop) {
		d.vars = slices.DeleteFunc(slices.Clone(d.vars), drop)
	}
	return d
}

// An analyser is the strictness analysis. It goes backwards through simplified
// code, and marks the parameters and the lets that are surely needed.
//
// A failure, and a function that never returns, need nothing. So a program that
// only reaches one of them is never made to evaluate something else first.
type analyser struct {
	run       int
	nesting   int // fixed points around the present place
	assumed   int // how many of them still assume a function endless
	functions []*lambda
}

// findStrictness analyses a group of globals that may use one another.
func (o *optimiser) findStrictness(group []*variable) {
	o.stamp++
	a := analyser{run: o.stamp}
	var functions []*lambda
	for _, g := range group {
		if g.function != nil {
			functions = append(functions, g.function)
		}
	}
	a.solve(functions, len(group) > 1 || mentions(group[0].global.body, group[0]))
	for _, g := range group {
		if g.function == nil {
			a.expr(g.global.body)
		}
	}
	for _, f := range a.functions {
		f.evaluateFirst()
	}
}

func mentions(e expr, v *variable) bool {
	return !walk(e, func(e expr) bool { return e != expr(v) })
}

// evaluateFirst starts a function by evaluating its strict parameters, which
// tells the simplifier that they are values. Where the callers are known, they
// do it instead: the function is then its own worker.
func (f *lambda) evaluateFirst() {
	for _, i := range slices.Backward(f.strict) {
		f.body = strictLet(fresh(f.params[i].name), f.params[i], f.body)
	}
}

// meet prepares a function for this run, and reports whether it is new to it.
func (a *analyser) meet(f *lambda) bool {
	if f.run == a.run {
		return false
	}
	f.run, a.functions = a.run, append(a.functions, f)
	return true
}

// solve finds what some functions need. If they are recursive, it starts by
// assuming that they never return, and weakens that until it holds.
func (a *analyser) solve(functions []*lambda, recursive bool) {
	for _, f := range functions {
		if a.meet(f) {
			f.strict, f.needs = nil, demand{endless: true}
		}
	}
	if recursive {
		a.nesting++
		defer func() { a.nesting-- }()
	}
	for round := 0; recursive && round < maxRounds && a.nesting <= maxNestedRounds; round++ {
		if !a.weaken(functions) && (a.assumed > 0 || !giveUpEndless(functions)) {
			return
		}
	}
	for _, f := range functions {
		f.strict, f.needs = nil, demand{}
	}
	for _, f := range functions {
		f.sign(a.body(f))
	}
}

// weaken makes one round, and reports whether an assumption turned out too strong.
func (a *analyser) weaken(functions []*lambda) (changed bool) {
	if slices.ContainsFunc(functions, func(f *lambda) bool { return f.needs.endless }) {
		a.assumed++
		defer func() { a.assumed-- }()
	}
	for _, f := range functions {
		before := f.applied(uses(f.params), func(e expr) demand { return demand{vars: []*variable{e.(*variable)}} })
		after := a.body(f).or(before)
		changed = changed || after.endless != before.endless || len(after.vars) != len(before.vars)
		f.sign(after)
	}
	return changed
}

func giveUpEndless(functions []*lambda) (changed bool) {
	for _, f := range functions {
		changed = changed || f.needs.endless
		f.needs.endless = false
	}
	return changed
}

func (a *analyser) body(f *lambda) demand {
	for _, param := range f.params {
		param.tracked = true
	}
	return a.expr(f.body)
}

// sign records that a call of f has demand d.
func (f *lambda) sign(d demand) {
	f.strict = nil
	for _, v := range d.vars {
		if i := slices.Index(f.params, v); i >= 0 {
			f.strict = append(f.strict, i)
		}
	}
	f.needs = d.filter(func(v *variable) bool { return !slices.Contains(f.params, v) })
}

// applied is the demand of a call of f, given that of evaluating each argument.
func (f *lambda) applied(args []expr, of func(expr) demand) demand {
	var d demand
	for _, i := range f.strict {
		d = d.then(of(args[i]))
	}
	return d.then(f.needs)
}

func (a *analyser) expr(e expr) demand {
	switch e := e.(type) {
	case *variable:
		if e.tracked && !e.evaluated {
			return demand{vars: []*variable{e}}
		}
	case *lambda:
		a.solve([]*lambda{e}, false)
	case *app:
		if f := e.fun.(*variable).function; f != nil && len(e.args) >= len(f.params) {
			return f.applied(e.args, a.expr)
		}
		return a.expr(e.fun)
	case *let:
		return a.let(e)
	case *match:
		after := demand{endless: true}
		e.branches(func(body *expr) { after = after.or(a.expr(*body)) })
		return a.expr(e.scrutinee).then(after)
	}
	return demand{}
}

func (a *analyser) let(e *let) demand {
	v := e.name
	if f, ok := e.value.(*lambda); ok {
		v.function, v.tracked = f, false
		if v.join {
			f.sign(a.body(f))
		} else {
			a.solve([]*lambda{f}, e.recursive)
		}
		return a.expr(e.body)
	}
	v.tracked = !e.recursive
	own, d := a.expr(e.value), a.expr(e.body)
	i := slices.Index(d.vars, v)
	if v.strict = i >= 0; !v.strict {
		return d
	}
	return demand{vars: d.vars[:i]}.then(own).then(demand{vars: d.vars[i+1:]})
}
