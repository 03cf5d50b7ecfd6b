package display

// The limits on pictures. Whatever passes one is folded or cut, and the picture
// says so. docs/pictures.md lists them.
const (
	maxTableRows        = 2_000
	maxCellLength       = 2_000 // characters
	maxListingLines     = 5_000
	maxLineLength       = 20_000 // characters
	maxListingBytes     = 400_000
	maxProofNodes       = 400
	maxJudgementPart    = 70 // bytes of a term or a type in a judgement
	maxRegisterItems    = 40
	maxTreeNodes        = 300 // in one tree
	maxGraphFrames      = 301 // each is a call to Graphviz
	maxStillGraphs      = 8
	maxTrees            = 12
	maxCalculationLines = 2_001
	maxTermContext      = 300    // bytes kept on each side of a redex or result in a long term
	maxMemoryBytes      = 30_000 // of heap in the memory table
	maxStillRows        = 24     // of that table, as text and for untrusted notebooks
	maxFrames           = 20_000
	maxSentenceLength   = 600       // characters
	maxPackedBytes      = 1_500_000 // of an animation's frames, compressed
	maxUnpackedBytes    = 24 << 20
	maxTextSteps        = 200    // in the plain text of an animation
	maxStillSteps       = 40     // in its form for untrusted notebooks
	maxStillBytes       = 60_000 // of text in either
	maxBundledSVG       = 60_000 // bytes; a larger drawing is sent as HTML and text only
)
