package notation

import (
	"pcflab/amachine"
	"pcflab/pcf/phrase"
)

// MaxItems is the most entries that a stack or a heap shows.
const MaxItems = 12

// Hole marks the place where a result is awaited.
const Hole = "□"

// Register is a part of a state that holds one formula.
func Register(name string, doc Doc) amachine.Part {
	return amachine.Part{Name: name, Items: []string{Render(doc)}}
}

// Column is a part of a state that holds n formulas. It shows the first [MaxItems],
// and counts the others.
func Column(name string, n int, item func(i int) Doc) amachine.Part {
	part := amachine.Part{Name: name}
	for i := range min(n, MaxItems) {
		part.Items = append(part.Items, Render(item(i)))
	}
	if n > MaxItems {
		part.Items = append(part.Items, more(n-MaxItems))
	}
	return part
}

// The most lines of a listing, and the most characters of one of them.
const (
	maxListing   = 200
	listingWidth = 3 * Width
)

// Listing writes n lines "name ↦ code", or the first of them.
func Listing(n int, entry func(i int) (name string, code Doc)) []string {
	var lines []string
	for i := range min(n, maxListing) {
		name, code := entry(i)
		lines = append(lines, name+" ↦ "+RenderIn(listingWidth, code))
	}
	if n > maxListing {
		lines = append(lines, more(n-maxListing))
	}
	return lines
}

func more(n int) string { return Ellipsis + " " + phrase.Count(n) + " more" }
