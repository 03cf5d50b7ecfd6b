package opt

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/x86gen/internal/proc"
)

// An expr is one of the pointer types below. Passes rewrite it in place, and
// every variable is bound in one place only.
//
// The simplifier takes any expr and leaves it in A-normal form: arguments and
// fields are atoms, and a match looks only at a variable, a prim or an app.
type expr interface{ isExpr() }

type (
	// A literal is an Int.
	literal struct{ n int32 }

	// A prim is arithmetic or a comparison. Its operands are evaluated atoms.
	prim struct {
		op   value.Op
		args []expr
		span source.Span
	}

	// A construct is a constructor with all its fields. With none, it is an atom.
	construct struct {
		con  *value.Constructor
		args []expr
		span source.Span
	}

	// A lambda takes all its parameters at once.
	lambda struct {
		params []*variable
		body   expr
		span   source.Span
		opaque bool   // it is never inlined
		recipe bool   // it makes a [proc.Kept] again, so nothing is moved out of it
		strict []int  // the parameters that body surely evaluates, in the order that it does
		needs  demand // the free variables that it surely evaluates
		run    int    // the run of the strictness analysis that found needs
	}

	// An app applies a function, or jumps to a join point.
	app struct {
		fun  expr
		args []expr
		span source.Span
	}

	// A let is lazy. If name is a join point, value is a lambda that body only jumps to.
	let struct {
		name        *variable
		value, body expr
		recursive   bool
	}

	// A match evaluates scrutinee, calls the value binder, and takes an arm or
	// else fallback. With no arms it is a strict let.
	match struct {
		scrutinee expr
		binder    *variable
		arms      []arm
		fallback  expr // nil if the arms cover the type
		span      source.Span
	}

	// A failure is a case with no arm for its value, or a hole.
	failure struct{ fault *diag.Diagnostic }
)

type arm struct {
	con    *value.Constructor
	fields []*variable
	body   expr
}

// A variable is a binder and also every use of it. Each pass keeps its notes here.
type variable struct {
	name      string
	global    *global // nil for a local variable
	join      bool
	evaluated bool // it never holds a thunk
	strict    bool // its let is surely needed
	tracked   bool // the strictness analysis wants to know whether it is needed
	scalar    bool // the source uses it as an Int or a Bool
	loops     bool // it is a function that is recursive, or leads to one

	use usage

	replacement expr       // the atom that it stands for
	pending     expr       // its value, which moves to its only use
	template    expr       // its value, which is copied to each use
	alias       *variable  // its value, in the scope of a match on it
	function    *lambda    // its value, if that is known to be a function
	data        *construct // its value, if that is known to be a constructor
	computed    *prim      // its value, if that is known to be arithmetic
	size        int        // of function, if that may be inlined; otherwise 0

	copy  *variable // its copy, while stamp is the optimiser's
	stamp int

	owner  *builder // the procedure in which it is local
	local  proc.Var
	lifted *lifted
	point  *proc.Block // of a join point
}

// A global is what a top-level variable has beyond a local one.
type global struct {
	body   expr
	span   source.Span
	done   bool   // it is fully optimised
	static []bool // the parameters that its recursive calls pass on unchanged
	size   int
	fuel   int // how much more code may be inlined into it

	origin *variable         // the function that it is a raised copy of
	raised map[int]*variable // its copies that take more parameters

	constant int // its place in the program's constants, counted from 1
	wrapper  *proc.Proc
}

func (*variable) isExpr()  {}
func (*literal) isExpr()   {}
func (*prim) isExpr()      {}
func (*construct) isExpr() {}
func (*lambda) isExpr()    {}
func (*app) isExpr()       {}
func (*let) isExpr()       {}
func (*match) isExpr()     {}
func (*failure) isExpr()   {}

func boolean(holds bool) *construct {
	if holds {
		return &construct{con: proc.True}
	}
	return &construct{con: proc.False}
}

// fresh makes a variable about whose uses nothing is assumed.
func fresh(name string) *variable {
	return &variable{name: name, use: usage{count: 2, shared: true, inLambda: true}}
}

func freshVariables(name string, n int) []*variable {
	vars := make([]*variable, n)
	for i := range vars {
		vars[i] = fresh(name)
	}
	return vars
}

func uses(vars []*variable) []expr {
	exprs := make([]expr, len(vars))
	for i, v := range vars {
		exprs[i] = v
	}
	return exprs
}

// strictLet evaluates e, as name, before body.
func strictLet(name *variable, e, body expr) *match {
	return &match{scrutinee: e, binder: name, fallback: body}
}

func isAtom(e expr) bool {
	switch e := e.(type) {
	case *variable:
		return !e.join
	case *construct:
		return len(e.args) == 0
	case *literal:
		return true
	}
	return false
}

// isValue reports whether e is in weak head normal form.
func isValue(e expr) bool {
	switch e := e.(type) {
	case *variable:
		return e.evaluated
	case *literal, *construct, *lambda:
		return true
	}
	return false
}

// isTotal reports whether e is arithmetic that cannot fail.
func isTotal(e expr) bool {
	p, ok := e.(*prim)
	if !ok || p.op != value.Div && p.op != value.Rem {
		return ok
	}
	divisor, ok := p.args[1].(*literal)
	return ok && divisor.n != 0
}

// branches visits the place of each body that m may go on to.
func (m *match) branches(visit func(body *expr)) {
	for i := range m.arms {
		visit(&m.arms[i].body)
	}
	if m.fallback != nil {
		visit(&m.fallback)
	}
}

// walk visits e and what is inside it, outermost first, until visit returns false.
func walk(e expr, visit func(expr) bool) bool {
	if !visit(e) {
		return false
	}
	switch e := e.(type) {
	case *prim:
		return walkAll(e.args, visit)
	case *construct:
		return walkAll(e.args, visit)
	case *lambda:
		return walk(e.body, visit)
	case *app:
		return walk(e.fun, visit) && walkAll(e.args, visit)
	case *let:
		return walk(e.value, visit) && walk(e.body, visit)
	case *match:
		ok := walk(e.scrutinee, visit)
		e.branches(func(body *expr) { ok = ok && walk(*body, visit) })
		return ok
	}
	return true
}

func walkAll(exprs []expr, visit func(expr) bool) bool {
	for _, e := range exprs {
		if !walk(e, visit) {
			return false
		}
	}
	return true
}

// sizeOf counts the nodes of e, but stops once they are more than limit.
func sizeOf(e expr, limit int) int {
	size := 0
	walk(e, func(expr) bool {
		size++
		return size <= limit
	})
	return size
}

// clone copies e, with new variables for those that it binds.
func (o *optimiser) clone(e expr) expr {
	o.stamp++
	return copier(o.stamp).expr(e)
}

// A copier is the stamp of the variables that it has copied.
type copier int

func (c copier) binder(v *variable) *variable {
	v.copy, v.stamp = &variable{name: v.name, join: v.join, evaluated: v.evaluated, scalar: v.scalar}, int(c)
	return v.copy
}

func (c copier) binders(vars []*variable) []*variable {
	copies := make([]*variable, len(vars))
	for i, v := range vars {
		copies[i] = c.binder(v)
	}
	return copies
}

func (c copier) all(exprs []expr) []expr {
	copies := make([]expr, len(exprs))
	for i, e := range exprs {
		copies[i] = c.expr(e)
	}
	return copies
}

func (c copier) expr(e expr) expr {
	switch e := e.(type) {
	case *variable:
		if e.stamp == int(c) {
			return e.copy
		}
	case *prim:
		return &prim{e.op, c.all(e.args), e.span}
	case *construct:
		if len(e.args) > 0 {
			return &construct{e.con, c.all(e.args), e.span}
		}
	case *lambda:
		return &lambda{params: c.binders(e.params), body: c.expr(e.body), span: e.span, opaque: e.opaque, recipe: e.recipe, strict: e.strict}
	case *app:
		return &app{c.expr(e.fun), c.all(e.args), e.span}
	case *let:
		return &let{c.binder(e.name), c.expr(e.value), c.expr(e.body), e.recursive}
	case *match:
		m := &match{c.expr(e.scrutinee), c.binder(e.binder), make([]arm, len(e.arms)), nil, e.span}
		for i, a := range e.arms {
			m.arms[i] = arm{a.con, c.binders(a.fields), c.expr(a.body)}
		}
		m.fallback = c.expr(e.fallback)
		return m
	}
	return e
}
