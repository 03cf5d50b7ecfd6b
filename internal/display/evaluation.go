package display

import (
	"slices"

	"pcflab/internal/display/internal/proof"
	"pcflab/pcf/stepper"
	"pcflab/pcf/syntax"
)

// Evaluation draws the big-step tree of Table 2.2 with inference bars.
func Evaluation(tree *stepper.Tree) Picture {
	const title = "Evaluation tree"
	if tree.Root == nil {
		p := Picture{title: title}.WithNote(tree.Cut)
		if tree.Err != nil {
			p = p.WithNote(reason(tree.Err))
		}
		return p
	}
	var failed *stepper.Judgement
	if tree.Err != nil {
		failed = lastUnfinished(tree.Root)
	}
	names := &functionNames{names: map[string]string{}}
	root, cut := proof.Select(tree.Root, maxProofNodes,
		func(j *stepper.Judgement) []*stepper.Judgement { return j.Premises },
		func(j *stepper.Judgement) bool { return j == failed },
		func(j *stepper.Judgement) *proof.Node {
			node := joinFormulas(names.show(j.Term), sign(" ⇓ "), names.show(j.Result)).node(j.Rule, "")
			if j == failed {
				node.Failure = reason(tree.Err)
			}
			return node
		})
	return inference{title: title, root: root, where: names.definitions, note: cutProofNote(cut)}.picture().WithNote(tree.Cut)
}

// lastUnfinished is the judgement at which the evaluation stopped.
func lastUnfinished(j *stepper.Judgement) *stepper.Judgement {
	for len(j.Premises) > 0 && j.Premises[len(j.Premises)-1].Result == nil {
		j = j.Premises[len(j.Premises)-1]
	}
	return j
}

// functionNames calls long functions F₁, F₂ and so on, since substitution
// copies them into nearly every judgement.
type functionNames struct {
	names       map[string]string // by the function's text
	definitions []formula
	room        int // how many more nodes of the present term to look at
}

// The lengths, in bytes, of a function that gets a name.
const shortestNamed, longestNamed = 28, 600

func (f *functionNames) show(t syntax.Term) formula {
	if t == nil {
		return sign("?")
	}
	f.room = 200
	t, _ = f.abbreviate(t)
	return brief(syntax.PrintShort(t, maxJudgementPart))
}

// abbreviate gives names only to closed functions. It also returns the variables that are free in t.
func (f *functionNames) abbreviate(t syntax.Term) (short syntax.Term, free []string) {
	if v, ok := t.(*syntax.Var); ok {
		return t, []string{v.Name}
	}
	if f.room--; f.room < 0 {
		return t, []string{""} // unseen, so it may have some
	}
	text := ""
	switch t.(type) {
	case *syntax.Lambda, *syntax.Rec:
		text = syntax.PrintShort(t, longestNamed)
	}
	if name, ok := f.names[text]; ok {
		return &syntax.Const{Name: name}, nil
	}
	var children []syntax.Term
	for i, child := range syntax.Children(t) {
		child, inner := f.abbreviate(child)
		for _, bound := range syntax.Bound(t, i) {
			inner = slices.DeleteFunc(inner, func(name string) bool { return name == bound.Text })
		}
		children, free = append(children, child), append(free, inner...)
	}
	t = syntax.WithChildren(t, children)
	if len(free) > 0 || len(text) < shortestNamed || len(text) > longestNamed {
		return t, free
	}
	name := "F" + proof.Subscript(len(f.definitions)+1)
	f.names[text] = name
	f.definitions = append(f.definitions, joinFormulas(sign(name+" = "), maths(syntax.Print(t))))
	return &syntax.Const{Name: name}, nil
}
