package scene

import (
	"unicode"

	"golang.org/x/text/width"
)

// A Face is a family of fonts whose members have nearly the same widths on
// every system, so that text can be measured without a font at hand.
type Face uint8

// The faces.
const (
	Mono Face = iota
	Serif
)

// Family is the face's CSS font-family.
func (f Face) Family() string {
	if f == Serif {
		return "Times New Roman,Liberation Serif,Times,serif"
	}
	return "Menlo,DejaVu Sans Mono,Liberation Mono,Consolas,monospace"
}

// timesWidths are the widths of ' ' to '~' in Times Roman, in hundredths of an em.
var timesWidths = [95]uint8{
	25, 33, 41, 50, 50, 83, 78, 18, 33, 33, 50, 56, 25, 33, 25, 28,
	50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 28, 28, 56, 56, 56, 44,
	92, 72, 67, 67, 72, 61, 56, 72, 72, 33, 39, 72, 61, 89, 72, 72,
	56, 72, 67, 56, 61, 72, 72, 94, 72, 72, 61, 33, 28, 33, 47, 50,
	33, 44, 50, 44, 50, 44, 33, 50, 50, 28, 28, 50, 28, 78, 50, 50,
	50, 50, 33, 39, 28, 50, 50, 72, 50, 50, 44, 48, 20, 48, 54,
}

// Measure is the width of a run at a font size.
func (f Face) Measure(run Run, size float64) float64 {
	ems := 0.0
	for _, r := range run.Text {
		if f == Mono {
			ems += 0.602 * float64(Columns(r))
		} else {
			ems += serifWidth(r)
		}
	}
	if f == Serif && run.Bold {
		ems *= 1.06
	}
	return ems * size
}

func serifWidth(r rune) float64 {
	switch {
	case r >= ' ' && r <= '~':
		return float64(timesWidths[r-' ']) / 100
	case r == '\u2009':
		return 0.2
	case r >= '₀' && r <= '₉':
		return 0.34
	case r == '→' || r == '…' || Columns(r) == 2:
		return 1
	case r == '⊢' || r == '⇓' || r == '∅' || r == '⇒':
		return 0.8
	}
	return 0.55 * float64(Columns(r))
}

// Columns is the number of cells that a character takes in a monospaced font.
func Columns(r rune) int {
	if r < 0x300 {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}
