package engines

import "pcflab/amachine/thesis"

func init() {
	register(&Engine{
		Name: "thesis", Summary: "the thesis's machine: combinators in a heap of bytes, and two stacks",
		Load: thesis.Load, ByName: true,
	})
}
