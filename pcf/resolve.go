package pcf

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/internal/foreign"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A resolver copies terms and types with each name tied to what it means.
type resolver struct {
	scope    *Scope
	locals   map[string]int // how many binders of each name enclose the present term
	problems diag.List

	// These only make messages better.
	defining []string               // the enclosing lets that have no rec
	below    map[string]source.Span // the lets of the unit that are not visible yet
	reported map[string]bool
	muted    bool
	hints    int
}

// maxSuggestions bounds the search for near names, which reads the whole scope each time.
const maxSuggestions = 25

func newResolver(scope *Scope) *resolver {
	return &resolver{scope: scope, locals: map[string]int{}}
}

// report notes that a name has had its message, so that it gets only one for each item.
func (r *resolver) report(name string) {
	if r.reported == nil {
		r.reported = map[string]bool{}
	}
	r.reported[name] = true
}

func (r *resolver) errorf(code diag.Code, at source.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.Errorf(code, at, format, args...)
	r.problems = append(r.problems, d)
	return d
}

func (r *resolver) term(t syntax.Term) syntax.Term {
	if v, ok := t.(*syntax.Var); ok {
		return r.name(v)
	}
	if app, ok := t.(*syntax.App); ok {
		r.warnOfLeftoverHole(app)
	}
	children := slices.Clone(syntax.Children(t))
	for i, child := range children {
		let, _ := t.(*syntax.Let)
		if let != nil && i == 0 {
			r.defining = append(r.defining, let.Name.Text)
		}
		bound := syntax.Bound(t, i)
		r.count(bound, 1)
		children[i] = r.term(child)
		r.count(bound, -1)
		if let != nil && i == 0 {
			r.defining = r.defining[:len(r.defining)-1]
		}
	}
	resolved := syntax.WithChildren(t, children)
	if match, ok := resolved.(*syntax.Case); ok {
		for i, arm := range match.Arms {
			match.Arms[i].Pattern = r.pattern(arm.Pattern)
			r.distinct(arm.Pattern.Variables(), "a pattern")
		}
	}
	return resolved
}

// warnOfLeftoverHole finds an answer typed after the ??? that it was to replace, which type-checks.
func (r *resolver) warnOfLeftoverHole(app *syntax.App) {
	if hole, ok := app.Fun.(*syntax.Hole); ok {
		r.problems = append(r.problems, diag.Warningf("leftover-hole", hole.Span, "this `???` is applied to what follows it").
			Hintf("if what follows is your answer, delete the `???`"))
	}
}

func (r *resolver) count(names []syntax.Name, by int) {
	for _, name := range names {
		r.locals[name.Text] += by
	}
}

func (r *resolver) name(v *syntax.Var) syntax.Term {
	b := r.scope.lookup(v.Name)
	switch {
	case v.Name == "_":
		r.errorf("unbound-name", v.Span, "`_` stands for a value that is not used, so it cannot be used").Hintf("give the value a name")
	case r.locals[v.Name] > 0:
	case b.variant != nil:
		return &syntax.Con{At: v.At, Variant: b.variant}
	case b.def != nil:
		if b.def.Untyped && !r.scope.untyped {
			r.errorf("untyped-name", v.Span, "`%s` was defined in untyped mode, so it has no type", v.Name).
				Notef(b.def.Name.Span, "defined here").Hintf("define it again now, or go back to untyped mode")
		}
		return &syntax.Global{At: v.At, Def: b.def}
	case r.scope.untyped:
		return &syntax.Const{At: v.At, Name: v.Name}
	case !r.reported[v.Name] && !r.muted:
		r.report(v.Name)
		r.unbound(v)
	}
	return v
}

func (r *resolver) unbound(v *syntax.Var) {
	d := r.errorf("unbound-name", v.Span, "`%s` is not defined", v.Name)
	below, isBelow := r.below[v.Name]
	switch {
	case slices.Contains(r.defining, v.Name) && v.Span.Column() == 1:
		d.Code, d.Message = "missing-semicolon", "this line is read as more of the definition of `"+v.Name+"`"
		d.Hintf("end the line above with `;`; or, if the definition is to use itself, write `let rec %s`", v.Name)
	case slices.Contains(r.defining, v.Name):
		d.Hintf("a `let` can use itself only with `rec`: write `let rec %s`", v.Name)
	case isBelow:
		d.Message += " yet"
		d.Notef(below, "it is defined here, and visible from here on").
			Hintf("move that `let` up, or declare it with its type, `%s :: … = …;`, which makes it visible throughout", v.Name)
	case foreign.Translation(v.Name) != "":
		d.Code, d.Message = "foreign-syntax", "PCF⁺ has no `"+v.Name+"`"
		d.Hintf("%s", foreign.Translation(v.Name))
		if slices.Contains([]string{"def", "fun", "lambda", "match", "where"}, v.Name) {
			// It was meant to bind names, so those are no errors of their own.
			r.problems = slices.DeleteFunc(r.problems, func(d *diag.Diagnostic) bool { return d.Code == "unbound-name" })
			r.muted = true
		}
	case v.Name == "Int" || v.Name == "Bool":
		d.Hintf("`%s` is a type, and a type stands only after the `::` of a declaration: `x :: %[1]s = …;`", v.Name)
	case r.scope.Data(v.Name) != nil && len(r.scope.Data(v.Name).Variants) > 0:
		d.Hintf("`%s` is a type; a value of it is built with a constructor, such as `%s`", v.Name, r.scope.Data(v.Name).Variants[0].Name.Text)
	case v.Span.Column() == 1 && slices.Contains([]string{"help", "step", "derive", "tree", "memory"}, v.Name):
		d.Hintf("in a cell, a command starts with `%%`: `%%%s`", v.Name)
	case r.suggest(d, v.Name, r.valueNames()):
	case slices.Contains(strings.Fields(familiarNames), v.Name):
		d.Hintf("nothing is built in: define `%s` before you use it", v.Name)
	}
}

// familiarNames are what students expect a prelude to hold.
const familiarNames = `abs all any append concat drop elem even filter foldl foldr fst hd head id last len length map max min
	null odd pred product range reverse snd succ sum tail take tl zip zipWith Just Nothing Some None Left Right`

func (r *resolver) suggest(d *diag.Diagnostic, name string, candidates iter.Seq[string]) bool {
	if r.hints++; r.hints > maxSuggestions {
		return false
	}
	near := diag.Nearest(name, candidates)
	if near != "" {
		d.Hintf("did you mean `%s`?", near)
	}
	return near != ""
}

func (r *resolver) valueNames() iter.Seq[string] {
	return func(yield func(string) bool) {
		names := []string{"True", "False"}
		for name, n := range r.locals {
			if n > 0 {
				names = append(names, name)
			}
		}
		for layer := range r.scope.chain() {
			names = slices.AppendSeq(names, maps.Keys(layer.values))
		}
		slices.Values(names)(yield)
	}
}

// distinct reports a name that is bound twice in one place.
func (r *resolver) distinct(names []syntax.Name, place string) {
	if len(names) < 2 {
		return
	}
	first := map[string]source.Span{}
	for _, name := range names {
		if at, ok := first[name.Text]; ok {
			r.errorf("duplicate-name", name.Span, "`%s` is bound twice in %s", name.Text, place).Notef(at, "first here")
		}
		first[name.Text] = name.Span
	}
}

func (r *resolver) pattern(p *syntax.Pattern) *syntax.Pattern {
	resolved := *p
	resolved.Args = make([]*syntax.Pattern, len(p.Args))
	for i, arg := range p.Args {
		resolved.Args[i] = r.pattern(arg)
	}
	switch v := r.scope.Variant(p.Name); {
	case p.Kind == syntax.VarPattern && (p.Name == "true" || p.Name == "false") && !r.scope.untyped:
		r.problems = append(r.problems, diag.Warningf("foreign-syntax", p.Span, "`%s` is a variable here, which matches anything", p.Name).
			Hintf("%s", foreign.Translation(p.Name)))
	case p.Kind != syntax.ConPattern:
	case v == nil:
		d := r.errorf("unbound-name", p.Span, "the constructor `%s` is not defined", p.Name)
		if !r.suggest(d, p.Name, r.valueNames()) {
			d.Hintf("constructors come from `data` declarations; a variable in a pattern starts with a small letter")
		}
	case len(p.Args) != len(v.Fields) && v.Data.Err == nil:
		r.errorf("pattern-arity", p.Span, "`%s` has %s, but this pattern gives it %d", p.Name, phrase.Plural(len(v.Fields), "field"), len(p.Args)).
			Notef(v.Name.Span, "declared here").
			Hintf("write `%s`, in parentheses if it stands inside another pattern", p.Name+strings.Repeat(" _", min(len(v.Fields), 20)))
	default:
		resolved.Variant = v
	}
	return &resolved
}

// typ resolves a type. Within a data declaration, only its parameters may be variables.
func (r *resolver) typ(t *syntax.Type, within *syntax.Data) *syntax.Type {
	resolved := *t
	resolved.Args = make([]*syntax.Type, len(t.Args))
	for i, arg := range t.Args {
		resolved.Args[i] = r.typ(arg, within)
	}
	switch data := r.scope.Data(t.Name); {
	case t.Kind == syntax.VarType && within != nil:
		if !slices.ContainsFunc(within.Params, func(param syntax.Name) bool { return param.Text == t.Name }) {
			r.errorf("unbound-type", t.Span, "the type variable `%s` is not a parameter of `%s`", t.Name, within.Name.Text).
				Hintf("write `data %s %s = …`; the name of a type, such as `Int`, starts with a capital", within.Name.Text, t.Name)
		}
	case t.Kind == syntax.VarType && (t.Name == "int" || t.Name == "bool") && !r.reported[t.Name]:
		r.report(t.Name)
		r.problems = append(r.problems, diag.Warningf("foreign-syntax", t.Span, "`%s` is a type variable, like `a`", t.Name).
			Hintf("write `%s`", strings.ToUpper(t.Name[:1])+t.Name[1:]))
	case t.Kind != syntax.DataType:
	case data == nil:
		r.unboundType(t)
	case len(t.Args) != len(data.Params) && data.Err == nil:
		r.errorf("type-arity", t.Span, "`%s` takes %s, but is given %d", t.Name, phrase.Plural(len(data.Params), "type argument"), len(t.Args)).
			Notef(data.Name.Span, "declared here").
			Hintf("write `%s` or the like, in parentheses if it is a field or an argument", t.Name+strings.Repeat(" Int", min(len(data.Params), 20)))
	default:
		resolved.Data = data
	}
	return &resolved
}

func (r *resolver) unboundType(t *syntax.Type) {
	d := r.errorf("unbound-type", t.Span, "the type `%s` is not defined", t.Name)
	names := []string{"Int", "Bool"}
	for layer := range r.scope.chain() {
		names = slices.AppendSeq(names, maps.Keys(layer.types))
	}
	switch t.Name {
	case "Integer", "Nat", "Num", "Float", "Double":
		d.Hintf("the type of numbers is `Int`")
	case "Boolean":
		d.Hintf("write `Bool`")
	case "List":
		d.Hintf("the type of a list is written in brackets, as in `[Int]`")
	default:
		if v := r.scope.Variant(t.Name); v != nil {
			d.Hintf("`%s` is a constructor; its type is `%s`", t.Name, v.Data.Name.Text)
		} else if !r.suggest(d, t.Name, slices.Values(names)) {
			d.Hintf("the types are `Int`, `Bool`, functions, lists, tuples, and those declared with `data`")
		}
	}
}
