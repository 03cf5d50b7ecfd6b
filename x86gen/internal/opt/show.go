package opt

import (
	"strconv"
	"strings"

	"pcflab/pcf/value"
	"pcflab/x86gen/internal/proc"
)

// A printer writes the optimiser's form. It reads like PCF⁺, with `let!` for
// evaluation, `join` and `jump`, and a ! on each strict parameter.
type printer struct {
	strings.Builder
	names map[*variable]string
	taken map[string]int
}

func show(globals []*variable) string {
	var p printer
	for i, g := range globals {
		if i > 0 {
			p.WriteString("\n")
		}
		p.names, p.taken = map[*variable]string{}, map[string]int{}
		for _, used := range globalsIn(g.global.body) {
			p.taken[used.name] = 1
		}
		p.WriteString(g.name + " =")
		p.value(g.global.body, 0)
		p.WriteString("\n")
	}
	return p.String()
}

func (p *printer) name(v *variable) string {
	if v.global != nil {
		return v.name
	}
	if p.names[v] == "" {
		p.names[v] = v.name
		if p.taken[v.name]++; p.taken[v.name] > 1 && v.name != "_" {
			p.names[v] += "." + strconv.Itoa(p.taken[v.name])
		}
	}
	return p.names[v]
}

func (p *printer) newline(depth int) {
	p.WriteString("\n" + strings.Repeat("  ", min(depth, proc.MaxIndent)))
}

// value writes e on the present line if it is simple, and otherwise below it.
func (p *printer) value(e expr, depth int) {
	switch e.(type) {
	case *let, *match:
		p.newline(depth + 1)
		p.expr(e, depth+1)
	default:
		p.WriteString(" ")
		p.expr(e, depth)
	}
}

func (p *printer) expr(e expr, depth int) {
	switch e := e.(type) {
	case *variable:
		p.WriteString(p.name(e))
	case *literal:
		p.WriteString(strconv.Itoa(int(e.n)))
	case *prim:
		p.prim(e, depth)
	case *construct:
		p.construct(e.con, e.args, depth)
	case *lambda:
		p.WriteString("λ" + p.params(e) + ".")
		p.value(e.body, depth)
	case *app:
		if j, ok := e.fun.(*variable); ok && j.join {
			p.WriteString("jump ")
		}
		p.operands(append([]expr{e.fun}, e.args...), " ", depth)
	case *let:
		p.let(e, depth)
	case *match:
		p.match(e, depth)
	case *failure:
		p.WriteString("fail " + string(e.fault.Code))
	}
}

func (p *printer) params(f *lambda) string {
	names := make([]string, len(f.params))
	for i, param := range f.params {
		names[i] = p.name(param)
	}
	for _, i := range f.strict {
		names[i] = "!" + names[i]
	}
	return strings.Join(names, " ")
}

func (p *printer) operands(exprs []expr, separator string, depth int) {
	for i, e := range exprs {
		if i > 0 {
			p.WriteString(separator)
		}
		if n, ok := e.(*literal); ok && n.n < 0 || !isAtom(e) && !isJoin(e) {
			p.WriteString("(")
			p.expr(e, depth+1)
			p.WriteString(")")
		} else {
			p.expr(e, depth)
		}
	}
}

func isJoin(e expr) bool {
	v, ok := e.(*variable)
	return ok && v.join
}

func (p *printer) prim(e *prim, depth int) {
	spelling := e.op.String()
	if e.op == proc.BitAnd {
		spelling = "&"
	} else if len(e.args) == 1 {
		p.WriteString(spelling)
	}
	p.operands(e.args, " "+spelling+" ", depth)
}

func (p *printer) construct(con *value.Constructor, args []expr, depth int) {
	switch {
	case con == value.Cons:
		p.operands(args, " : ", depth)
	case con.IsTuple():
		p.WriteString("(")
		p.operands(args, ", ", depth)
		p.WriteString(")")
	default:
		p.operands(append([]expr{&variable{name: con.Name, global: &global{}}}, args...), " ", depth)
	}
}

func (p *printer) let(e *let, depth int) {
	bound := e.value
	switch {
	case e.name.join:
		point := e.value.(*lambda)
		p.WriteString(strings.TrimSpace("join " + p.name(e.name) + " " + p.params(point)))
		bound = point.body
	case e.recursive:
		p.WriteString("let rec " + p.name(e.name))
	default:
		p.WriteString("let " + p.name(e.name))
	}
	p.WriteString(" =")
	p.value(bound, depth)
	p.newline(depth)
	p.expr(e.body, depth)
}

func (p *printer) match(e *match, depth int) {
	if len(e.arms) == 0 {
		p.WriteString("let! " + p.name(e.binder) + " =")
		p.value(e.scrutinee, depth)
		p.newline(depth)
		p.expr(e.fallback, depth)
		return
	}
	p.WriteString("case")
	p.value(e.scrutinee, depth)
	if e.binder.use.count > 0 {
		p.WriteString(" as " + p.name(e.binder))
	}
	p.WriteString(" of")
	for _, a := range e.arms {
		p.newline(depth + 1)
		p.construct(a.con, uses(a.fields), depth)
		p.WriteString(" ->")
		p.value(a.body, depth+1)
	}
	if e.fallback != nil {
		p.newline(depth + 1)
		p.WriteString("_ ->")
		p.value(e.fallback, depth+1)
	}
}
