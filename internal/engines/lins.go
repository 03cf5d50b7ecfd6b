package engines

import (
	"pcflab/amachine/cmc"
	"pcflab/amachine/lazysubst"
	"pcflab/amachine/lockstep"
	"pcflab/amachine/multisubst"
	"pcflab/amachine/pcmc"
	"pcflab/amachine/tim"
)

// The step limits of the engines whose steps take longest.
const (
	rewritingSteps = 200_000_000
	lockstepSteps  = 10_000_000
)

func init() {
	register(&Engine{Name: "cmc", Summary: "Categorical Multi-Combinators (Lins, laws M*.1 to M*.4)", Steps: rewritingSteps, Load: cmc.Load, ByName: true})
	register(&Engine{Name: "pcmc", Summary: "Partial Categorical Multi-Combinators, leftmost-outermost (Lins, laws P.1 to P.5)", Steps: rewritingSteps, Load: pcmc.Load, ByName: true})
	register(&Engine{Name: "pcmc-rightmost", Summary: "the same, with the rightmost partial application first", Steps: rewritingSteps, Load: pcmc.LoadRightmost, ByName: true})
	register(&Engine{Name: "tim", Summary: "the Three Instruction Machine (Lins, laws s.1 to s.6)", Load: tim.Load, ByName: true})
	register(&Engine{Name: "lockstep", Summary: "cmc and tim side by side, with the translation between them", Steps: lockstepSteps, Load: lockstep.Load, ByName: true})
	register(&Engine{Name: "lazy-subst", Summary: "the λ-calculus with lazy substitutions (Lins, laws l.1 to l.5)", Steps: rewritingSteps, LoadTerm: lazysubst.Load})
	register(&Engine{Name: "multi-subst", Summary: "the λ-calculus with multiple substitutions (Lins, laws m.1 to m.6)", Steps: rewritingSteps, LoadTerm: multisubst.Load})
}
