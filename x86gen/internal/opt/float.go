package opt

import (
	"slices"

	"pcflab/x86gen/internal/proc"
)

const (
	maxFloated = 200 // nodes in a call that is moved; it keeps the pass linear
	maxMoves   = 64  // in one definition, as each result is one more live value
)

// A floater is full laziness. A call that runs a loop, and does not depend on the
// parameters of the λ around it, moves out of that λ, so that all its calls share the result.
//
// To keep an Int or a Bool costs nothing. Any other result may be a long list
// that as written needs no room, so it goes in a [proc.Kept], which the collector may drop:
//
//	λx. … e …   becomes   let make = λ_. e in let kept = Kept (make 0) in
//	                      λx. … (case kept of { Dropped -> make 0; Kept v -> v }) …
type floater struct {
	*optimiser
	from      *variable             // the global at hand
	levels    map[*variable]int     // how many λs are around each binder
	functions map[*variable]*lambda // the local ones
	movable   map[*variable]movableLet
	homes     []*expr // for each level, where a let for the present place would go
	moves     int
}

// A movableLet does not depend on the λ around it. A call that uses it takes a copy along.
type movableLet struct {
	*let
	level, size int // how far out it could go, and its nodes with those of the lets that it takes along
}

// A position says how the value of an expression is used.
type position struct {
	scalar bool // as an Int or a Bool
	tail   bool // as the result of a λ, or as a function
}

// floatOut works on a global that is not simplified yet, and only uses its own group and finished globals.
func (o *optimiser) floatOut(g *variable) {
	f := floater{optimiser: o, from: g, levels: map[*variable]int{}, homes: []*expr{nil}}
	f.functions, f.movable = map[*variable]*lambda{}, map[*variable]movableLet{}
	g.global.body = survey(g.global.body)
	f.statement(&g.global.body, position{})
}

func (f *floater) level() int { return len(f.homes) - 1 }

func (f *floater) bind(level int, vars ...*variable) {
	for _, v := range vars {
		f.levels[v] = level
	}
}

// statement visits a place before which a let can go, without hiding a function from its callers.
func (f *floater) statement(place *expr, at position) {
	outer := f.homes[f.level()]
	f.homes[f.level()] = place
	f.visit(place, at)
	f.homes[f.level()] = outer
}

func (f *floater) visit(place *expr, at position) {
	switch e := (*place).(type) {
	case *construct:
		for i := range e.args {
			f.visit(&e.args[i], position{})
		}
	case *lambda:
		if e.opaque || e.recipe {
			f.calledOnce(e, position{scalar: e.opaque})
			return
		}
		f.homes = append(f.homes, nil)
		f.calledOnce(e, position{tail: true})
		f.homes = f.homes[:f.level()]
	case *app:
		if level, ok := f.target(e, at); ok {
			*place = f.move(e, level, at)
		} else {
			f.app(e, at)
		}
	case *let:
		f.let(e, at)
	case *match:
		f.visit(&e.scrutinee, position{scalar: e.binder.scalar})
		f.bind(f.level(), e.binder)
		for _, a := range e.arms {
			f.bind(f.level(), a.fields...)
		}
		e.branches(func(body *expr) { f.statement(body, at) })
	}
}

// calledOnce visits a function that nothing would gain by leaving.
func (f *floater) calledOnce(e *lambda, at position) {
	f.bind(f.level(), e.params...)
	f.statement(&e.body, at)
}

func (f *floater) app(e *app, at position) {
	callee, written := e.fun.(*lambda)
	if written && len(e.args) >= len(callee.params) {
		f.calledOnce(callee, position{tail: at.tail})
	} else {
		callee = f.functionOf(e.fun)
		f.visit(&e.fun, position{tail: true})
	}
	for i := range e.args {
		f.visit(&e.args[i], position{scalar: callee != nil && i < len(callee.params) && callee.params[i].scalar})
	}
}

func (f *floater) let(e *let, at position) {
	v := e.name
	function, isFunction := e.value.(*lambda)
	if isFunction && !v.join {
		f.functions[v], v.loops = function, e.recursive || mayLoop(function)
	}
	level, size, isMovable := f.invariant(e.value)
	f.bind(f.level(), v)
	switch {
	case v.join:
		f.calledOnce(function, at)
	case isFunction && e.recursive:
		f.bind(f.level()+1, v) // its own calls cannot go before its let
		f.visit(&e.value, position{})
		f.bind(f.level(), v)
	case isFunction && !function.opaque && v.use.once() && int(v.use.minArgs) >= len(function.params):
		f.calledOnce(function, position{tail: true})
	case e.recursive:
		f.statement(&e.value, position{})
	default:
		f.visit(&e.value, position{scalar: v.scalar})
	}
	if isMovable && !v.join {
		f.movable[v] = movableLet{e, level, size}
	}
	f.statement(&e.body, at)
}

func (f *floater) functionOf(e expr) *lambda {
	v, ok := resolve(e).(*variable)
	if !ok {
		return nil
	} else if v.global != nil {
		return v.function
	}
	return f.functions[v]
}

// target is the level that a call should move out to, if there is one. Tail calls
// stay jumps, and what makes a function stays where it can be inlined.
func (f *floater) target(call *app, at position) (level int, ok bool) {
	callee := f.functionOf(call.fun)
	if f.moves == maxMoves || at.tail || callee == nil || callee.recipe || len(call.args) < len(callee.params) {
		return 0, false
	}
	level, _, ok = f.invariant(call)
	return level, ok && mayLoop(call) && (at.scalar || !returnsFunction(callee))
}

// invariant reports whether e, which has not been visited, is small and could go out to a level.
func (f *floater) invariant(e expr) (level, size int, ok bool) {
	ok = walk(e, func(e expr) bool {
		size++
		switch v, _ := e.(*variable); {
		case v == nil:
		case v.global != nil && !v.global.done:
			level = max(level, 1) // as a constant, an endless recursion would be reported as a cycle
		case f.movable[v].let != nil:
			level, size = max(level, f.movable[v].level), size+f.movable[v].size
		default:
			level = max(level, f.levels[v]) // those bound inside e have no level yet
		}
		return level < f.level() && size <= maxFloated
	})
	return level, size, ok
}

// withItsLets is a call inside copies of the lets that it needs, and that are not in scope at a level.
func (f *floater) withItsLets(call *app, level int) expr {
	var whole expr
	hole, taken := &whole, map[*variable]bool{}
	var take func(e expr) bool
	take = func(e expr) bool {
		if inside, ok := e.(*let); ok {
			taken[inside.name] = true
		}
		v, _ := e.(*variable)
		if l := f.movable[v].let; l != nil && f.levels[v] > level && !taken[v] {
			taken[v] = true
			walk(l.value, take)
			copied := &let{name: v, value: l.value, recursive: l.recursive}
			*hole, hole = copied, &copied.body
		}
		return true
	}
	walk(call, take)
	*hole = call
	return survey(f.clone(whole))
}

// move binds a call at an outer level, and returns what takes its place.
func (f *floater) move(call *app, level int, at position) expr {
	f.moves++
	name, moved := resolve(call.fun).(*variable).name, f.withItsLets(call, level)
	define := func(suffix string, e expr) *variable {
		l := &let{name: fresh(name + suffix), value: e, body: *f.homes[level]}
		*f.homes[level], f.homes[level] = l, &l.body
		f.bind(level, l.name)
		return l.name
	}
	if level == 0 && f.from.function != nil && !f.from.function.recipe {
		define = func(suffix string, e expr) *variable { return f.defineGlobal(name+suffix, e) }
	} else {
		inner := f.homes
		f.homes = slices.Clone(inner[:level+1])
		f.statement(&moved, position{tail: true}) // its parts may go further out
		f.homes = append(f.homes, inner[level+1:]...)
	}
	if at.scalar {
		return define(".result", moved)
	}
	maker := define(".make", &lambda{params: freshVariables("_", 1), body: moved, span: call.span, recipe: true})
	again := func() expr { return &app{maker, []expr{&literal{}}, call.span} }
	kept, v := define(".kept", &construct{proc.Kept, []expr{again()}, call.span}), fresh(name)
	arms := []arm{{con: proc.Dropped, body: again()}, {proc.Kept, []*variable{v}, v}}
	return &match{scrutinee: kept, binder: fresh("v"), arms: arms, span: call.span}
}

func (f *floater) defineGlobal(name string, e expr) *variable {
	g := &variable{name: f.from.name + "." + name, global: &global{body: e, span: f.from.global.span}}
	f.optimise([]*variable{g})
	return g
}

// mayLoop reports whether e is large, or names a function that is recursive or leads to one.
func mayLoop(e expr) bool {
	size := 0
	return !walk(e, func(e expr) bool {
		size++
		if l, ok := e.(*let); ok && l.recursive {
			return false
		}
		v, ok := resolve(e).(*variable)
		return size <= maxFloated && (!ok || !v.loops)
	})
}

// returnsFunction reports whether f is seen to return a function, bare or in a constructor.
func returnsFunction(f *lambda) bool {
	left := maxFloated
	var returns func(e expr) bool
	returns = func(e expr) (found bool) {
		if left--; left < 0 {
			return false
		}
		switch e := e.(type) {
		case *let:
			return returns(e.body) || e.name.join && returns(e.value.(*lambda).body)
		case *match:
			e.branches(func(body *expr) { found = found || returns(*body) })
		case *construct:
			found = slices.ContainsFunc(e.args, isFunction)
		case *app:
			callee, ok := peek(e.fun).(*lambda)
			found = ok && callee != f && len(e.args) == len(callee.params) && returns(callee.body)
		}
		return found || isFunction(e)
	}
	return returns(f.body)
}
