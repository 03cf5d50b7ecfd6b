package notation

import (
	"slices"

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
	return column(name, n, func(i int) string { return Render(item(i)) })
}

func column(name string, n int, text func(i int) string) amachine.Part {
	part := amachine.Part{Name: name, Items: make([]string, 0, min(n, MaxItems+1))}
	for i := range min(n, MaxItems) {
		part.Items = append(part.Items, text(i))
	}
	if n > MaxItems {
		part.Items = append(part.Items, more(n-MaxItems))
	}
	return part
}

// A Memo remembers how a column was last written. A step leaves most of a stack as it was,
// and to write all of it again would be most of the cost of a trace.
type Memo[K comparable] struct {
	keys  []K
	texts []string
}

// Column is [Column] for items whose text never changes, each of which has its own key.
func (m *Memo[K]) Column(name string, n int, key func(i int) K, item func(i int) Doc) amachine.Part {
	keys := make([]K, min(n, MaxItems))
	part := column(name, n, func(i int) string {
		keys[i] = key(i)
		if known := slices.Index(m.keys, keys[i]); known >= 0 {
			return m.texts[known]
		}
		return Render(item(i))
	})
	m.keys, m.texts = keys, part.Items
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
