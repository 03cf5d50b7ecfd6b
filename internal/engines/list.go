package engines

import (
	"pcflab/amachine/cam"
	"pcflab/amachine/cmc"
	"pcflab/amachine/graph"
	"pcflab/amachine/hnf"
	"pcflab/amachine/krivine"
	"pcflab/amachine/lazycam"
	"pcflab/amachine/lazysubst"
	"pcflab/amachine/lockstep"
	"pcflab/amachine/mixedcam"
	"pcflab/amachine/multisubst"
	"pcflab/amachine/pcmc"
	"pcflab/amachine/strong"
	"pcflab/amachine/thesis"
	"pcflab/amachine/tim"
	"pcflab/pcf/reference"
	"pcflab/x86gen"
)

// The step limits of the engines whose steps take longest.
const (
	rewritingSteps = 200_000_000
	lockstepSteps  = 10_000_000
)

var list = []*Engine{
	{Name: "reference", run: direct(reference.Run), normalize: direct(reference.Normalize), Summary: "the evaluator of the thesis's Table 2.2"},
	{Name: "native", run: runNative, unfit: nativeUnfit, Steps: x86gen.NativeSteps, Summary: "compiles to optimised x86-64 code, and runs that in a process of its own"},
	{Name: "thesis", Load: thesis.Load, passes: byName, Summary: "the thesis's machine: combinators in a heap of bytes, and two stacks"},
	{Name: "graph", Load: graph.Load, Steps: graph.DefaultSteps, Summary: "Turner's graph reduction of combinators, with sharing and a garbage collector"},

	{Name: "cam", Load: cam.Load, passes: byValue, Summary: "the Categorical Abstract Machine, call by value (Asperti, Table 1)"},
	{Name: "lazy-cam", Load: lazycam.Load, passes: byName, Summary: "the CAM with freeze and unfreeze, call by name (Asperti, Table 2)"},
	{Name: "mixed-cam", Load: mixedcam.Load, passes: byName, Summary: "the CAM with λ! by value and λ by name (Asperti, Table 4)"},
	{Name: "krivine", Load: krivine.Load, passes: byName, Summary: "Krivine's machine, call by name (Asperti, Table 3)"},
	{Name: "strong", LoadTerm: strong.Load, Summary: "Krivine's machine under λ, to the normal form (Asperti, section 8)"},
	{Name: "hnf", LoadTerm: hnf.Load, Summary: "shared head normal forms, with rule 2 (Asperti, section 9)"},
	{Name: "hnf-prime", LoadTerm: hnf.LoadPrime, Summary: "the same with Crégut's rule 2′"},

	{Name: "cmc", Load: cmc.Load, passes: byName, Steps: rewritingSteps, Summary: "Categorical Multi-Combinators (Lins, laws M*.1 to M*.4)"},
	{Name: "pcmc", Load: pcmc.Load, passes: byName, Steps: rewritingSteps, Summary: "Partial Categorical Multi-Combinators, leftmost-outermost (Lins, laws P.1 to P.5)"},
	{Name: "pcmc-rightmost", Load: pcmc.LoadRightmost, passes: byName, Steps: rewritingSteps, Summary: "the same, with the rightmost partial application first"},
	{Name: "tim", Load: tim.Load, passes: byName, Summary: "the Three Instruction Machine (Lins, laws s.1 to s.6)"},
	{Name: "lockstep", Load: lockstep.Load, passes: byName, Steps: lockstepSteps, Summary: "cmc and tim side by side, with the translation between them"},
	{Name: "lazy-subst", LoadTerm: lazysubst.Load, Steps: rewritingSteps, Summary: "the λ-calculus with lazy substitutions (Lins, laws l.1 to l.5)"},
	{Name: "multi-subst", LoadTerm: multisubst.Load, Steps: rewritingSteps, Summary: "the λ-calculus with multiple substitutions (Lins, laws m.1 to m.6)"},
}
