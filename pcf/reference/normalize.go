package reference

import (
	"slices"
	"strconv"

	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// The bounds on a normal form. It is read back by recursion, and a shared part is read at each use.
const (
	maxNormalDepth = 200_000
	maxNormalSize  = 4_000_000
)

// Normalize prints the full normal form of a program's main. It evaluates the body of each
// λ with a constant for its parameter; an operator, if or case that needs such a constant stays.
func Normalize(p *pcf.Program, meter *budget.Meter) (string, Stats, error) {
	r := reader{evaluator: newEvaluator(meter), taken: map[string]bool{}, numbers: map[string]int{}}
	r.normalising = true
	for _, def := range p.Defs {
		for t := range syntax.Subterms(def.Body) {
			switch t := t.(type) {
			case *syntax.Const:
				r.taken[t.Name] = true
			case *syntax.Rec:
				r.recursive = true
			case *syntax.Let:
				r.recursive = r.recursive || t.Recursive
			case *syntax.Global:
				r.recursive = r.recursive || t.Def == def
			}
		}
	}
	term, err := r.read(r.global(p.Main), 0)
	if err != nil {
		return "", r.stats, err
	}
	limit := meter.Limits().Output
	text := syntax.PrintShort(term, int(limit))
	if int64(len(text)) > limit {
		return "", r.stats, fault.OutputLimit(limit)
	}
	return text, r.stats, nil
}

// suspend gives up a rule that needs the value of a constant, and leaves its term open.
func (e *evaluator) suspend(f frame, r *result) bool {
	if !e.normalising || r.Kind != value.Constant {
		return false
	}
	e.give(&result{value.Head{Kind: value.Constant}, f.term, f.env})
	return true
}

// A reader reads results back as terms.
type reader struct {
	*evaluator
	taken   map[string]bool // the constants, and the binders in scope
	numbers map[string]int
	size    int

	recursive bool // the program has a recursion
}

func (r *reader) read(t *thunk, depth int) (syntax.Term, error) {
	if depth > maxNormalDepth {
		return nil, r.tooLarge("is more than " + phrase.Count(maxNormalDepth) + " levels deep")
	}
	result, err := r.force(t)
	if err != nil {
		return nil, err
	}
	if r.size += 1 + len(result.Fields); r.size > maxNormalSize {
		return nil, r.tooLarge("has more than " + phrase.Count(maxNormalSize) + " nodes")
	}
	var head syntax.Term
	switch {
	case result.term != nil:
		head, err = r.readInside(result.term, result.env, depth+len(result.Fields)+1)
	case result.Kind == value.Int:
		head = &syntax.Int{Value: result.Int}
	case result.Con != nil:
		head = &syntax.Const{Name: result.Con.Name}
	default:
		head = &syntax.Const{Name: result.String()}
	}
	fields := make([]syntax.Term, len(result.Fields))
	for i := 0; i < len(fields) && err == nil; i++ {
		fields[i], err = r.read(result.Fields[i].(*thunk), depth+len(fields)-i)
	}
	if err != nil {
		return nil, err
	} else if result.Kind == value.Data {
		return syntax.Construct(result.Con, fields), nil
	}
	return syntax.Apply(head, fields...), nil
}

func (r *reader) tooLarge(how string) error {
	d := diag.Limitf("term-too-large", source.Span{}, "the normal form %s, and may be infinite", how)
	if r.recursive {
		d.Hintf("a recursive function unfolds for ever under its λ: apply it to arguments first")
	}
	return d
}

// readInside normalises the children of a λ or of an open term.
func (r *reader) readInside(t syntax.Term, in *env, depth int) (syntax.Term, error) {
	children := slices.Clone(syntax.Children(t))
	renamings := make([]map[string]string, len(children))
	for i, child := range children {
		inner, names, release := r.bind(syntax.Bound(t, i), in)
		var err error
		if children[i], err = r.read(r.delay(child, inner), depth); err != nil {
			return nil, err
		}
		release()
		renamings[i] = names
	}
	t = syntax.WithChildren(t, children)
	for i, names := range renamings {
		t = syntax.RenameBound(t, i, names)
	}
	return t, nil
}

// bind makes each name a constant, under a new name if it would hide another.
func (r *reader) bind(bound []syntax.Name, in *env) (inner *env, renamed map[string]string, release func()) {
	if len(bound) == 0 {
		return in, nil, func() {}
	}
	renamed = map[string]string{}
	numbers := make([]int, len(bound))
	for i, old := range bound {
		name := old.Text
		for numbers[i] = r.numbers[name]; r.taken[name] && name != "_"; {
			r.numbers[old.Text]++
			name = old.Text + "_" + strconv.Itoa(r.numbers[old.Text])
		}
		r.taken[name], renamed[old.Text] = true, name
		in = &env{old.Text, &thunk{result: &result{Head: value.Head{Kind: value.Constant, Name: name}}}, in}
	}
	return in, renamed, func() {
		for i, old := range bound {
			r.taken[renamed[old.Text]], r.numbers[old.Text] = false, numbers[i]
		}
	}
}
