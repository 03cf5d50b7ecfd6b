package opt

import (
	"slices"

	"pcflab/pcf/value"
	"pcflab/x86gen/internal/proc"
)

// splitWorkers is the worker/wrapper transformation, for the recursive functions
// of a group. One that surely takes a tuple apart, and does nothing else with it,
// gets a worker that takes the fields instead. The function itself becomes a
// wrapper that is inlined everywhere, so a loop builds no tuples, and their
// fields can be found strict. Ints and Bools need no such step, as they are never boxed.
func splitWorkers(group []*variable) (workers []*variable) {
	for _, g := range group {
		if g.function != nil && (len(group) > 1 || mentions(g.function, g)) {
			if worker := splitWorker(g); worker != nil {
				workers = append(workers, worker)
			}
		}
	}
	return workers
}

func splitWorker(g *variable) *variable {
	f := g.function
	worker := &variable{name: g.name + ".worker"}
	work, call := &lambda{body: f.body, span: f.span}, &app{fun: worker, span: f.span}
	wrapper := &lambda{body: call, span: f.span, strict: f.strict}
	room := proc.MaxParams - len(f.params)
	for i, param := range f.params {
		outer := fresh(param.name)
		wrapper.params = append(wrapper.params, outer)
		con := takenApart(g, i)
		if con == nil || con.Arity-1 > room {
			work.params, call.args = append(work.params, param), append(call.args, outer)
			continue
		}
		room -= con.Arity - 1
		fields, parts := freshVariables(param.name, con.Arity), freshVariables(param.name, con.Arity)
		work.params, work.body = append(work.params, parts...), &let{name: param, value: &construct{con: con, args: uses(parts)}, body: work.body}
		call.args = append(call.args, uses(fields)...)
		wrapper.body = &match{scrutinee: outer, binder: fresh("v"), arms: []arm{{con, fields, wrapper.body}}, span: f.span}
	}
	if wrapper.body == expr(call) {
		return nil
	}
	wrapper.evaluateFirst()
	worker.global = &global{body: work, span: g.global.span, fuel: g.global.fuel}
	g.global.body, g.size = wrapper, 1
	g.noteFunction()
	worker.noteFunction()
	return worker
}

// takenApart is the only constructor of the type of g's parameter i, if that is
// strict and is only matched or passed on to g in the same place. Otherwise it is nil.
func takenApart(g *variable, i int) (con *value.Constructor) {
	if !slices.Contains(g.function.strict, i) {
		return nil
	}
	same := map[expr]bool{g.function.params[i]: true}
	otherUses := 0
	walk(g.function, func(e expr) bool {
		switch e := e.(type) {
		case *variable:
			if same[e] {
				otherUses++
			}
		case *app:
			if e.fun == expr(g) && len(e.args) >= len(g.function.params) && same[e.args[i]] {
				otherUses--
			}
		case *match:
			if same[e.scrutinee] {
				same[e.binder] = true
				otherUses--
				if len(e.arms) == 1 && e.fallback == nil && len(e.arms[0].fields) > 0 {
					con = e.arms[0].con
				}
			}
		}
		return true
	})
	if otherUses > 0 {
		return nil
	}
	return con
}
