package display

// The limits on pictures. Whatever passes one is folded or cut, and the picture
// says so. docs/pictures.md lists them.
const (
	maxTableRows    = 2_000
	maxCellLength   = 2_000 // characters
	maxListingLines = 5_000
	maxLineLength   = 20_000 // characters
	maxListingBytes = 400_000
	maxBundledSVG   = 60_000 // bytes; a larger drawing is sent as HTML and text only
)
