package proc

import (
	"fmt"
	"strconv"
	"strings"
)

// MaxIndent keeps the text of a deeply nested program linear in its size.
const MaxIndent = 40

// String writes every procedure. A variable marked ! holds a value, never a thunk.
func (p *Program) String() string {
	var out strings.Builder
	for i, proc := range p.Procs {
		if i > 0 {
			out.WriteString("\n")
		}
		w := writer{&out, p, proc, map[*Block]int{}}
		out.WriteString(proc.Heading() + "\n")
		w.block(proc.Body, 1)
	}
	return out.String()
}

// Heading is the line that introduces a procedure.
func (p *Proc) Heading() string {
	heading := [...]string{"procedure", "function", "thunk"}[p.Role] + " " + p.Name
	if len(p.Captured) > 0 {
		heading += "[" + p.binders(p.Captured) + "]"
	}
	if p.Role != Thunk {
		heading += "(" + p.binders(p.Params) + ")"
	}
	return heading
}

// NameOf is a variable's name, numbered to be unique in the procedure.
func (p *Proc) NameOf(v Var) string {
	if v == NoVar {
		return "_"
	}
	return p.Vars[v].Name + "." + strconv.Itoa(int(v))
}

func (p *Proc) binders(vars []Var) string {
	names := make([]string, len(vars))
	for i, v := range vars {
		if names[i] = p.NameOf(v); v != NoVar && p.Vars[v].Evaluated {
			names[i] = "!" + names[i]
		}
	}
	return strings.Join(names, ", ")
}

type writer struct {
	*strings.Builder
	program *Program
	proc    *Proc
	joins   map[*Block]int
}

func (w writer) line(depth int, format string, args ...any) {
	w.WriteString(strings.Repeat("  ", min(depth, MaxIndent)))
	fmt.Fprintf(w, format+"\n", args...)
}

func (w writer) block(b *Block, depth int) {
	for _, in := range b.Instrs {
		switch in.Opcode {
		case If:
			w.branches(in, depth, "if "+w.operation(in))
		case Ready:
			w.branches(in, depth, "if ready "+w.atoms(in.Args)+" as "+w.proc.binders(in.Blocks[0].Params))
		case Switch:
			w.line(depth, "switch %s", w.atoms(in.Args))
			for i, arm := range in.Blocks {
				if i < len(in.Cons) {
					w.line(depth, "case %s", conName(in.Cons[i].Name))
				} else {
					w.line(depth, "default")
				}
				w.block(arm, depth+1)
			}
		case Join:
			point := in.Blocks[1]
			w.joins[point] = len(w.joins) + 1
			w.block(in.Blocks[0], depth)
			w.line(depth, "join j%d(%s)", w.joins[point], w.proc.binders(point.Params))
			w.block(point, depth)
		case Jump:
			w.line(depth, "jump j%d(%s)", w.joins[in.Blocks[0]], w.atoms(in.Args))
		default:
			w.line(depth, "%s", w.program.Describe(w.proc, in))
		}
	}
}

func (w writer) branches(in *Instr, depth int, test string) {
	w.line(depth, "%s", test)
	w.block(in.Blocks[0], depth+1)
	w.line(depth, "else")
	w.block(in.Blocks[1], depth+1)
}

// Describe writes an instruction of proc on one line, without the blocks inside it.
func (p *Program) Describe(proc *Proc, in *Instr) string {
	w := writer{program: p, proc: proc}
	text := w.action(in)
	switch {
	case in.Opcode < Return:
		return proc.NameOf(in.Dst) + " = " + text
	case in.Opcode <= TailApply:
		return "return " + text
	}
	return text
}

func (w writer) action(in *Instr) string {
	switch in.Opcode {
	case Compute:
		return w.operation(in)
	case Select:
		return w.atoms(in.Args[2:3]) + " if " + w.operation(in) + " else " + w.atoms(in.Args[3:])
	case Field:
		return fmt.Sprintf("field %d of %s", in.N, w.atoms(in.Args))
	case Build:
		return "new " + conName(in.Con.Name) + "(" + w.atoms(in.Args) + ")"
	case Close:
		return "new " + in.Proc.Name + "[" + w.atoms(in.Args) + "]"
	case Force, TailForce:
		return "force " + w.atoms(in.Args)
	case Call, TailCall:
		return "call " + in.Proc.Name + "(" + w.atoms(in.Args) + ")"
	case Apply, TailApply:
		return "apply " + w.atoms(in.Args[:1]) + "(" + w.atoms(in.Args[1:]) + ")"
	case Return:
		return w.atoms(in.Args)
	case If:
		return "if " + w.operation(in)
	case Switch:
		return "switch " + w.atoms(in.Args)
	case Ready:
		return "if ready " + w.atoms(in.Args)
	case Fail:
		return "fail " + string(in.Fault.Code)
	}
	return ""
}

func (w writer) operation(in *Instr) string {
	switch {
	case len(in.Args) == 1:
		return in.Op.String() + w.atoms(in.Args)
	case in.Op == BitAnd:
		return w.atoms(in.Args[:1]) + " & " + w.atoms(in.Args[1:2])
	}
	return w.atoms(in.Args[:1]) + " " + in.Op.String() + " " + w.atoms(in.Args[1:2])
}

func conName(name string) string {
	if name == ":" {
		return "(:)"
	}
	return name
}

func (w writer) atoms(atoms []Atom) string {
	texts := make([]string, len(atoms))
	for i, a := range atoms {
		switch a.Kind {
		case Local:
			texts[i] = w.proc.NameOf(a.Var())
		case Int:
			texts[i] = strconv.Itoa(int(a.N))
		case Nullary:
			texts[i] = a.Con.Name
		case Constant:
			texts[i] = w.program.Constants[a.N].Name
		}
	}
	return strings.Join(texts, ", ")
}
