package core_test

import (
	"fmt"

	"pcflab/translate/core"
)

func ExamplePrint() {
	outer, inner := &core.Binder{Name: "x"}, &core.Binder{Name: "x"}
	fmt.Println(core.Print(&core.Lam{Param: outer, Body: &core.Lam{Param: inner, Body: &core.Var{Binder: outer}}}))
	// Output: λx. λx_1. x
}
