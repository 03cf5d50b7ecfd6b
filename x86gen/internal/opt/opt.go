// Package opt is the optimiser of the native back end. It takes a typed core
// program, through these forms, to first-order procedures:
//
//	convert   functions of several parameters, explicit evaluation  (convert.go)
//	share     equal calls are merged, and calls move out of λs      (merge.go, float.go)
//	simplify  inlining, case of case, join points, specialisation   (usage.go, simplify.go, bind.go, match.go, call.go)
//	strict    needed values are computed early, with no thunk       (strict.go, worker.go)
//	lower     closures and lambda lifting, cheap eagerness          (lower.go, closure.go, eager.go)
//
// A program that has a value keeps it, and one that fails still fails. But if
// it needs two values that both fail, it may now meet the other one first.
package opt

import (
	"context"
	"math"
	"slices"

	"pcflab/translate/core"
	"pcflab/x86gen/internal/proc"
)

// A Stage is how far to go.
type Stage int

// The stages.
const (
	Converted Stage = iota
	Simplified
	Strict
)

// A definition may take in inlined code of baseFuel nodes, and fuelPerNode for each of its own.
const baseFuel, fuelPerNode = 1500, 6

// Options say what the optimiser may do.
type Options struct {
	// KeepRepeats makes a call that is written twice run twice.
	KeepRepeats bool
}

type optimiser struct {
	Options
	stage   Stage
	stamp   int
	globals []*variable // in the order that they were finished
}

// Compile optimises a typed program.
func Compile(ctx context.Context, p *core.Program, options Options) (*proc.Program, error) {
	o := &optimiser{Options: options, stage: Strict}
	c, err := o.program(ctx, p)
	if err != nil {
		return nil, err
	}
	return o.lower(p, c.globals)
}

// Text is the program after a stage.
func Text(ctx context.Context, p *core.Program, stage Stage) (string, error) {
	o := &optimiser{stage: stage}
	if _, err := o.program(ctx, p); err != nil {
		return "", err
	}
	return show(o.globals), nil
}

func (o *optimiser) program(ctx context.Context, p *core.Program) (*converter, error) {
	c, globals := convert(p)
	for _, group := range groups(globals) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if o.stage == Converted {
			o.globals = append(o.globals, group...)
		} else {
			o.optimise(group)
		}
	}
	return c, nil
}

// optimise finishes a group of globals that use only one another and finished ones.
func (o *optimiser) optimise(group []*variable) {
	for _, g := range group {
		g.global.fuel = baseFuel + fuelPerNode*sizeOf(g.global.body, math.MaxInt)
		if f, ok := g.global.body.(*lambda); ok {
			f.raise(int(g.use.minArgs))
		}
		g.noteFunction()
	}
	if group[0].global.origin == nil { // a raised copy has been through this
		o.share(group)
	}
	o.pass(&group)
	if o.pass(&group) {
		o.pass(&group)
	}
	if o.stage == Strict {
		o.useStrictness(&group)
	}
	for _, g := range group {
		g.global.body = survey(g.global.body)
		g.loops = g.function != nil && (g.loops || mayLoop(g.function))
		g.planInlining()
	}
	for _, g := range group {
		g.global.done = true
	}
	o.globals = append(o.globals, group...)
}

// share saves work that the source does more than once.
func (o *optimiser) share(group []*variable) {
	recursive := len(group) > 1 || mentions(group[0].global.body, group[0])
	for _, g := range group {
		g.loops = recursive && g.function != nil
	}
	for _, g := range group {
		if !o.KeepRepeats {
			mergeCalls(g.global)
		}
		o.floatOut(g)
	}
}

func (o *optimiser) useStrictness(group *[]*variable) {
	o.findStrictness(*group)
	again := o.pass(group)
	if workers := splitWorkers(*group); len(workers) > 0 {
		*group, again = append(*group, workers...), true
		o.pass(group)
		o.pass(group)
	}
	if again {
		o.findStrictness(*group)
		o.pass(group)
	}
	if len(*group) == 1 && o.unroll((*group)[0]) {
		o.pass(group)
	}
}

func (g *variable) noteFunction() {
	g.function, g.evaluated = g.global.body.(*lambda)
}

// pass simplifies each global once, and reports whether it inlined anything.
func (o *optimiser) pass(group *[]*variable) (inlined bool) {
	for _, g := range *group {
		inlined = o.simplify(g.global) || inlined
		*group = append(*group, floatLets(g)...)
		g.noteFunction()
	}
	return inlined
}

// floatLets makes globals of the lets around a top-level function, so that it can be called directly.
func floatLets(g *variable) (floated []*variable) {
	var lets []*let
	body := g.global.body
	for l, ok := body.(*let); ok && !l.name.join; l, ok = body.(*let) {
		lets, body = append(lets, l), l.body
	}
	v, named := body.(*variable)
	if _, isLambda := body.(*lambda); !isLambda && (!named || v.function == nil) {
		return nil
	}
	for _, l := range lets {
		l.name.reset(false)
		l.name.name = g.name + "." + l.name.name
		l.name.global = &global{body: l.value, span: g.global.span, fuel: fuelPerNode * sizeOf(l.value, math.MaxInt)}
		l.name.noteFunction()
		floated = append(floated, l.name)
	}
	g.global.body = body
	return floated
}

// planInlining decides how later definitions may use a global whose group is about to be done.
func (g *variable) planInlining() {
	body := g.global.body
	if v, named := body.(*variable); isAtom(body) && (!named || v.function != nil || v.global.done) {
		g.replacement = body
	}
	if g.global.size = sizeOf(body, maxInlined); g.function == nil || g.global.size > maxInlined {
		return
	}
	alone := walk(body, func(e expr) bool {
		v, ok := e.(*variable)
		return !ok || v == g || v.global == nil || v.global.done
	})
	switch {
	case alone && mentions(body, g):
		g.global.static = staticParams(g)
	case alone:
		g.size = g.global.size
	}
}

// groups sorts globals into strongly connected components, each after those
// that it uses, by Tarjan's algorithm.
func groups(globals []*variable) (sorted [][]*variable) {
	const finished = math.MaxInt
	place := make(map[*variable]int, len(globals)) // on the stack, counted from 1
	var stack []*variable
	var visit func(g *variable) int
	visit = func(g *variable) int {
		if place[g] != 0 {
			return place[g]
		}
		stack = append(stack, g)
		own := len(stack)
		place[g] = own
		lowest := own
		for _, used := range globalsIn(g.global.body) {
			lowest = min(lowest, visit(used))
		}
		if lowest == own {
			group := slices.Clone(stack[own-1:])
			slices.Reverse(group)
			for _, member := range group {
				place[member] = finished
			}
			sorted, stack = append(sorted, group), stack[:own-1]
		}
		return lowest
	}
	for _, g := range globals {
		visit(g)
	}
	return sorted
}

func globalsIn(e expr) (used []*variable) {
	walk(e, func(e expr) bool {
		if v, ok := e.(*variable); ok && v.global != nil {
			used = append(used, v)
		}
		return true
	})
	return used
}
