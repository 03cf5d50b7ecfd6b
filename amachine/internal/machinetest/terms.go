package machinetest

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"pcflab/translate/core"
)

// Term is a random closed λ-term with constants, rich in redexes and in names that hide
// one another. It need not have a normal form.
func Term(seed uint64) core.Expr {
	g := generator{rand.New(rand.NewPCG(seed, 6))}
	size := 6 + g.IntN(25)
	return &core.App{Fun: g.lambda(size, nil), Arg: g.term(size/2, nil)}
}

type generator struct{ *rand.Rand }

func (g generator) term(size int, scope []*core.Binder) core.Expr {
	if size <= 1 {
		if len(scope) == 0 || g.IntN(6) == 0 {
			return &core.Const{Name: string(rune('A' + g.IntN(3)))}
		}
		return &core.Var{Binder: scope[g.IntN(len(scope))]}
	}
	left := 1 + g.IntN(size-1)
	switch g.IntN(5) {
	case 0, 1:
		return g.lambda(size, scope)
	case 2:
		return &core.App{Fun: g.lambda(left, scope), Arg: g.term(size-left, scope)}
	}
	return &core.App{Fun: g.term(left, scope), Arg: g.term(size-left, scope)}
}

func (g generator) lambda(size int, scope []*core.Binder) core.Expr {
	param := &core.Binder{Name: string(rune('w' + g.IntN(4)))}
	visible := slices.DeleteFunc(slices.Clone(scope), func(b *core.Binder) bool { return b.Name == param.Name })
	return &core.Lam{Param: param, Body: g.term(size-1, append(visible, param))}
}

// Nameless prints a pure term with De Bruijn numbers, so that terms that differ only
// in the names of bound variables print the same.
func Nameless(e core.Expr) string { return nameless(e, nil) }

func nameless(e core.Expr, scope []*core.Binder) string {
	switch e := e.(type) {
	case *core.Var:
		return strconv.Itoa(len(scope) - 1 - slices.Index(scope, e.Binder))
	case *core.Lam:
		return "λ" + nameless(e.Body, append(scope, e.Param))
	case *core.App:
		return "(" + nameless(e.Fun, scope) + " " + nameless(e.Arg, scope) + ")"
	}
	return core.Print(e)
}
