package types

import (
	"fmt"
	"slices"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A Unification is the algorithm of Martelli and Montanari, step by step (section 2.1.5).
// Inference itself applies the same rules in place, to one equation at a time.
type Unification struct {
	Start  []syntax.Equation
	Steps  []UnifyStep
	Failed bool // the last step gave ⊥

	// For a term: its type before and, unless Failed, after the solution is applied.
	Unsolved, Solved *syntax.Type
}

// A UnifyStep applies one rule to one equation.
type UnifyStep struct {
	Rule   string // Delete, Decompose, Conflict, Swap, Eliminate or Check
	Says   string
	Chosen int               // the equation's index in the set before this step
	Result []syntax.Equation // the set after it; meaningless if it failed
}

// maxUnification bounds the total size of all the sets of equations.
const maxUnification = 200_000

// UnifyTerm gathers the equations that the typing rules give for a closed term, up to the
// first that has no solution, and solves them. An ill-typed term is no error here: it Failed.
func UnifyTerm(t syntax.Term) (*Unification, error) {
	in := newInference(baseWork)
	in.equations = new([][2]*node)
	asMade := func(n *node) *node { return n }
	var unsolved *syntax.Type
	var equations []syntax.Equation
	var result *node
	err := in.attempt(func(in *inference) *node { return in.infer(t, nil) }, func(n *node) { result = n })
	if diag.ExitStatus(err) == diag.ExitLimit {
		return nil, err
	}
	in.names = newInference(0).names
	if err := guard(func() {
		for _, sides := range *in.equations {
			equations = append(equations, syntax.Equation{Left: in.export(sides[0], asMade), Right: in.export(sides[1], asMade)})
		}
		if result != nil {
			unsolved = in.export(result, asMade)
		}
	}); err != nil {
		return nil, err
	}
	u, err := Unify(equations)
	if err != nil || u.Failed {
		return u, err
	}
	u.Unsolved, u.Solved = unsolved, unsolved
	for _, e := range u.Solution() {
		u.Solved = substitute(u.Solved, e.Left.Name, e.Right)
	}
	return u, nil
}

// Solution is the final set of equations, each of a variable with its type, or nil if there is none.
func (u *Unification) Solution() []syntax.Equation {
	switch {
	case u.Failed:
		return nil
	case len(u.Steps) == 0:
		return u.Start
	}
	return u.Steps[len(u.Steps)-1].Result
}

// Unify solves equations between types, always at the first one to which a rule applies.
func Unify(equations []syntax.Equation) (*Unification, error) {
	u := &Unification{Start: equations}
	room := maxUnification
	for i := 0; i < len(equations) && !u.Failed; i++ {
		for _, e := range equations {
			room = spend(e.Right, spend(e.Left, room))
		}
		if room < 0 {
			return nil, diag.Limitf("unification-too-large", source.Span{}, "showing these steps would take more than %s symbols", phrase.Count(maxUnification)).
				Hintf("try a smaller term")
		}
		for ; i < len(equations); i++ {
			if step, ok := applyRule(equations, i); ok {
				u.Steps, u.Failed = append(u.Steps, step), step.Rule == "Conflict" || step.Rule == "Check"
				equations, i = step.Result, -1
				break
			}
		}
	}
	return u, nil
}

func spend(t *syntax.Type, room int) int {
	for i := 0; i < len(t.Args) && room >= 0; i++ {
		room = spend(t.Args[i], room)
	}
	return room - 1
}

// applyRule is the six rules of section 2.1.5, on equation i of the set g.
func applyRule(g []syntax.Equation, i int) (step UnifyStep, ok bool) {
	s, t := g[i].Left, g[i].Right
	by := func(rule string, with []syntax.Equation, says string) (UnifyStep, bool) {
		return UnifyStep{rule, says, i, slices.Concat(g[:i], with, g[i+1:])}, true
	}
	left, right := s.Short(maxShownType), t.Short(maxShownType)
	switch {
	case sameType(s, t):
		return by("Delete", nil, fmt.Sprintf("Both sides are %s, so the equation says nothing.", left))
	case s.Kind != syntax.VarType && t.Kind == syntax.VarType:
		return by("Swap", []syntax.Equation{{Left: t, Right: s}}, fmt.Sprintf("Put the variable %s on the left.", right))
	case s.Kind != syntax.VarType && sameSymbol(s, t):
		var parts []syntax.Equation
		for k := range s.Args {
			parts = append(parts, syntax.Equation{Left: s.Args[k], Right: t.Args[k]})
		}
		return by("Decompose", parts, "Both sides have the same form, so their parts must be equal.")
	case s.Kind != syntax.VarType:
		return by("Conflict", nil, fmt.Sprintf("%s and %s have different forms, so there is no solution.", left, right))
	case holds(t, s.Name):
		return by("Check", nil, fmt.Sprintf("%s occurs in %s, so it would be infinite: there is no solution.", left, right))
	}
	step, _ = by("Eliminate", g[i:i+1], fmt.Sprintf("Replace %s by %s in the other equations.", left, right))
	for k, e := range g {
		if k != i && (holds(e.Left, s.Name) || holds(e.Right, s.Name)) {
			step.Result[k], ok = syntax.Equation{Left: substitute(e.Left, s.Name, t), Right: substitute(e.Right, s.Name, t)}, true
		}
	}
	return step, ok
}

func sameSymbol(s, t *syntax.Type) bool {
	return s.Kind == t.Kind && s.Name == t.Name && s.Data == t.Data && len(s.Args) == len(t.Args)
}

func sameType(s, t *syntax.Type) bool {
	return sameSymbol(s, t) && slices.EqualFunc(s.Args, t.Args, sameType)
}

func holds(t *syntax.Type, variable string) bool {
	return t.Kind == syntax.VarType && t.Name == variable ||
		slices.ContainsFunc(t.Args, func(arg *syntax.Type) bool { return holds(arg, variable) })
}

func substitute(t *syntax.Type, variable string, with *syntax.Type) *syntax.Type {
	if t.Kind == syntax.VarType && t.Name == variable {
		return with
	}
	result := *t
	result.Args = make([]*syntax.Type, len(t.Args))
	for i, arg := range t.Args {
		result.Args[i] = substitute(arg, variable, with)
	}
	return &result
}
