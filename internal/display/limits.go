package display

// The limits on pictures. Whatever passes one is folded or cut, and the picture
// says so. docs/limits.md lists them.

// Tables and listings.
const (
	maxTableRows    = 2_000
	maxCellLength   = 2_000 // characters
	maxListingLines = 5_000
	maxLineLength   = 20_000 // characters
	maxListingBytes = 400_000
)

// Drawings.
const (
	maxProofNodes    = 400
	maxJudgementPart = 70  // bytes of a term or a type in a judgement
	maxTreeNodes     = 300 // in one tree
	maxTrees         = 12
	maxMemoryBytes   = 30_000 // of heap in the memory table

	// A larger drawing is left out of a bundle, which still has the text and any HTML.
	maxBundledSVG = 60_000
	maxStaticSVG  = 1_000_000
)

// Animations.
const (
	maxFrames           = 20_000
	maxGraphFrames      = 301 // each is a call to Graphviz
	maxCalculationLines = 2_001
	maxPackedBytes      = 1_500_000 // of the frames, compressed
	maxUnpackedBytes    = 24 << 20
	maxTermContext      = 300 // bytes kept on each side of a redex or result in a long term
	maxRegisterItems    = 40
	maxSentenceLength   = 600 // characters
)

// The plain text of an animation, and its still form for untrusted notebooks.
const (
	maxTextSteps   = 200
	maxStillSteps  = 40
	maxStillGraphs = 8
	maxStillRows   = 24     // of the memory table
	maxStillBytes  = 60_000 // of the text of the steps
)
