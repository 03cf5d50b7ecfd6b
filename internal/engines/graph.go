package engines

import "pcflab/amachine/graph"

func init() {
	register(&Engine{
		Name: "graph", Summary: "Turner's graph reduction of combinators, with sharing and a garbage collector",
		Steps: graph.DefaultSteps, Load: graph.Load,
	})
}
