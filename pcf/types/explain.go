package types

import (
	"fmt"
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// A mismatch is a term or pattern whose type does not meet the demand on it.
type mismatch struct {
	clash
	got  *node
	want *demand
	at   source.Span
}

// maxShownTerm is how many bytes of a term a message quotes.
const maxShownTerm = 60

func quoted(t syntax.Term) string { return "`" + syntax.PrintShort(t, maxShownTerm) + "`" }

func (in *inference) show(n *node) string { return "`" + in.finish(n).Short(maxShownType) + "`" }

// explain words a mismatch: what was needed and why, what was found, where each came
// from, and a repair if one can be found.
func (in *inference) explain(m *mismatch, p problem) *diag.Diagnostic {
	left := in.work
	in.work = baseWork / 10 // wording a message has an allowance of its own
	defer func() { in.work = left }()
	var d *diag.Diagnostic
	switch {
	case m.infinite:
		d = in.explainInfinite(m)
	case m.want.role == asFunction && m.got.find().kind != syntax.FuncType:
		d = in.explainNotFunction(m)
	default:
		d = in.explainClash(m)
	}
	hint := ""
	if m.want.role == asArgument && in.monomorphic(m.want.by.(*syntax.App)) {
		hint = "a parameter has one type throughout its function; only a name bound by `let` can be used at several"
	} else if hint = findRepair(p, in.path, in.holes); hint == "" {
		hint, in.culprit = in.advice(m), in.path[len(in.path)-1]
	}
	if hint != "" {
		d.Hints = append(d.Hints, hint)
	}
	in.proof.fail(d.Label)
	return d
}

func (in *inference) explainClash(m *mismatch) *diag.Diagnostic {
	subject := "this"
	if m.want.role == asPattern {
		subject = "this pattern"
	}
	reason := in.reason(m.want)
	if m.want.whole != nil {
		reason += fmt.Sprintf(", so %s must be %s", subject, in.show(m.want.typ))
		subject = "it"
	}
	d := diag.Errorf("type-mismatch", m.at, "%s, but %s is %s", reason, subject, in.show(m.got)).
		Labelf("%s, not %s", in.show(m.got), in.show(m.want.typ))
	in.noteOrigin(d, m.expected)
	if !in.lacksArgument(m) {
		in.noteOrigin(d, m.actual)
	}
	if by := m.want.by; len(d.Related) == 0 && by != nil && !by.Where().Contains(m.at) {
		d.Notef(by.Where(), "this is %s", in.show(m.want.typ))
	}
	rigid, other := m.actual, m.expected
	if rigid.rigid == "" {
		rigid, other = other, rigid
	}
	switch {
	case rigid.rigid != "":
		d.Code = "too-general"
		d.Hintf("a declared `%s` stands for any type that a caller picks, so the body cannot take it to be %s;\nchange the declared type, or the body", rigid.rigid, in.show(other))
	case m.actual.data != nil && m.expected.data != nil && m.actual.data.Name.Text == m.expected.data.Name.Text:
		d.Hintf("these are two types of one name, as `%s` was declared again: run the definitions that use the older one again too", m.actual.data.Name.Text)
	case in.lacksArgument(m):
		d.Code = "missing-argument"
		d.Labelf("a function that still waits for %s", in.show(m.actual.args[0]))
	}
	return d
}

// lacksArgument reports whether a name or a call is a function where none is wanted.
func (in *inference) lacksArgument(m *mismatch) bool {
	return m.actual.kind == syntax.FuncType && m.actual == m.got.find() && !m.infinite && !isLambda(in.path[len(in.path)-1])
}

func isLambda(t syntax.Term) bool {
	_, ok := t.(*syntax.Lambda)
	return ok
}

// reason says why a demand is made.
func (in *inference) reason(want *demand) string {
	whole := want.whole
	if whole == nil {
		whole = want.typ
	}
	typ := in.show(whole)
	switch want.role {
	case asDeclared:
		return fmt.Sprintf("`%s` is declared as %s", want.def.Name.Text, typ)
	case asOperand:
		return fmt.Sprintf("`%s` works on %s", want.by.(*syntax.Prim).Op, typ)
	case asCondition:
		return "the condition of an `if` must be " + typ
	case asArgument:
		head, args := syntax.Spine(want.by)
		return fmt.Sprintf("%s needs %s as its %s argument", quoted(head), typ, ordinal(len(args)))
	case asFunction:
		return "this call needs a function of type " + typ
	case asOtherBranch:
		return "the `then` branch is " + typ
	case asOtherArm:
		return "the first arm is " + typ
	case asOtherElement:
		return "the first element of the list is " + typ
	case asTail:
		return "what follows this `:` must be " + typ
	case asPattern:
		return "the value being matched is " + typ
	case asItself:
		return "this definition uses itself as " + typ
	case asAssertion:
		return "an assert with no `=>` needs " + typ
	}
	return "the left side of the assert is " + typ
}

func ordinal(n int) string {
	suffix := "th"
	if last := n % 10; 1 <= last && last <= 3 && n%100/10 != 1 {
		suffix = []string{"st", "nd", "rd"}[last-1]
	}
	return fmt.Sprint(n, suffix)
}

// noteOrigin points at where a type came from, unless that is the place already marked.
func (in *inference) noteOrigin(d *diag.Diagnostic, n *node) {
	at := n.from.at
	if at == d.Span || at.Contains(d.Span) && n.from.how != written ||
		slices.ContainsFunc(d.Related, func(note diag.Note) bool { return note.Span == at }) {
		return
	}
	switch n.from.how {
	case written:
		d.Notef(at, "%s is declared here", in.show(n))
	case used:
		d.Notef(at, "this use makes it %s", in.show(n))
	case inferred:
		d.Notef(at, "%s is inferred from this", in.show(n))
	case built:
		d.Notef(at, "%s comes from here", in.show(n))
	}
}

func (in *inference) explainNotFunction(m *mismatch) *diag.Diagnostic {
	app := m.want.by.(*syntax.App)
	head, args := syntax.Spine(app.Fun)
	d := diag.Errorf("not-a-function", m.at, "%s is %s, not a function, so it cannot take an argument", quoted(head), in.show(m.got))
	if len(args) > 0 {
		d.Message = fmt.Sprintf("%s takes %s, but it is given more", quoted(head), phrase.Plural(len(args), "argument"))
	}
	d.Labelf("%s, not a function", in.show(m.got)).Notef(app.Arg.Where(), "this is read as its argument")
	if origin := m.got.find(); !m.at.Contains(origin.from.at) {
		in.noteOrigin(d, origin)
	}
	return d
}

func (in *inference) explainInfinite(m *mismatch) *diag.Diagnostic {
	unknown, whole := m.actual, m.expected
	if !unknown.unknown() {
		unknown, whole = whole, unknown
	}
	d := diag.Errorf("infinite-type", m.at, "the type of this would have to contain itself").
		Labelf("%s, but must also be %s", in.show(m.got), in.show(m.want.typ))
	in.noteOrigin(d, whole)
	thing := "a value that holds its own type"
	switch {
	case whole.kind == syntax.ListType:
		thing = "a list that is its own element"
	case whole.kind == syntax.FuncType && in.mentions(whole.args[0], unknown):
		thing = "a function that takes itself as an argument"
	case whole.kind == syntax.FuncType:
		thing = "a function that returns itself"
	}
	d.Details = []string{
		fmt.Sprintf("It would be %s: %s must equal %s.", thing, in.show(unknown), in.show(whole)),
		fmt.Sprintf("Putting that in for %s leaves another %[1]s inside, for ever, so no type fits.", in.show(unknown)),
	}
	return d
}

func (in *inference) mentions(t, unknown *node) bool {
	in.walked = 0
	return in.occurs(unknown, t)
}

// advice is for mistakes that no small edit repairs.
func (in *inference) advice(m *mismatch) string {
	got, term := m.got.find(), in.path[len(in.path)-1]
	prim, _ := m.want.by.(*syntax.Prim)
	app, _ := m.want.by.(*syntax.App)
	_, inCons := in.path[max(0, len(in.path)-2)].(*syntax.Cons)
	switch role := m.want.role; {
	case role == asFunction && m.infinite:
		return "a term such as `λx. x x` has no type; it runs in untyped mode (`--untyped`, or `%untyped` in a cell)"
	case role == asFunction && app.Arg.Where().Line() > app.Fun.Where().Line():
		return "if something new starts on the next line, a `;` is missing before it"
	case role == asPattern:
		return "every pattern of a `case` has the type of the value being matched"
	case isLambda(term) && m.want.whole != nil && m.expected == m.want.typ.find():
		return "this function has more parameters than its type has arrows"
	case in.lacksArgument(m):
		return "an argument is missing, or parentheses round a call"
	case m.expected.kind == syntax.FuncType && role == asDeclared:
		return "the declared type has an arrow with no parameter to match: is a `λx.` missing?"
	case role == asOperand && (prim.Op == value.Eq || prim.Op == value.Ne):
		return "`" + prim.Op.String() + "` compares numbers only; test other values with `if` or `case`, and in an assert write `assert a => b`"
	case role == asOperand && prim.Op == value.Add && got.kind == syntax.ListType, m.infinite && inCons:
		return "`:` puts one element before a list; to join two lists, define `append`"
	case got.kind == syntax.IntType && m.expected.kind == syntax.BoolType && (role == asCondition || role == asOperand):
		return "a number is not a truth value: compare it, as in `n /= 0`"
	case role == asOtherBranch:
		return "both branches of an `if` must have one type"
	case role == asOtherArm:
		return "all arms of a `case` must have one type"
	case role == asOtherElement:
		return "all elements of a list have one type; a tuple such as `(1, True)` can mix them"
	}
	return ""
}

// monomorphic reports whether the function called is a local whose type came from another call.
func (in *inference) monomorphic(call *syntax.App) bool {
	v, ok := call.Fun.(*syntax.Var)
	if !ok {
		return false
	}
	a := in.locals[v.Name][len(in.locals[v.Name])-1]
	return len(a.quantified) == 0 && a.typ.find().from.how == used
}
