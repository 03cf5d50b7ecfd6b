// Package notation prints the parts of a machine's state as formulas of bounded size.
//
// A state shares structure, so written out in full it can be exponentially long,
// or endless. A formula that does not fit loses its deepest parts and the ends of
// its longest lists, each replaced by "…", and keeps its brackets balanced.
package notation

import (
	"sort"
	"strconv"
	"unicode/utf8"
)

// Width is the most characters that Render gives to one formula.
const Width = 160

// Ellipsis stands for whatever was left out.
const Ellipsis = "…"

// A Doc writes a formula. It may be called several times.
type Doc func(*Printer)

// A Printer takes the text of one formula.
type Printer struct {
	text   []byte
	room   int // characters left; negative once the formula has overflowed
	detail int // how deep nesting, and about how long lists, may be
	depth  int
}

// Render prints doc with as much detail as fits in Width characters.
func Render(doc Doc) string { return RenderIn(Width, doc) }

// RenderIn prints doc with as much detail as fits in width characters.
func RenderIn(width int, doc Doc) string {
	p := &Printer{text: make([]byte, 0, 2*width)}
	overflows := func(detail int) bool {
		*p = Printer{text: p.text[:0], room: width, detail: detail}
		doc(p)
		return p.Full()
	}
	if !overflows(width) {
		return string(p.text)
	}
	best := ""
	sort.Search(maxPartialDetail+1, func(detail int) bool {
		if overflows(detail) {
			return true
		}
		best = string(p.text) // each attempt that fits has more detail than the last
		return false
	})
	if best == "" { // a very long name, or many of them
		return string([]rune(string(p.text))[:width-1]) + Ellipsis
	}
	return best
}

// maxPartialDetail is the most detail that is tried for a formula that does not fit whole.
const maxPartialDetail = 30

// Text is the Doc that writes s.
func Text(s string) Doc { return func(p *Printer) { p.Text(s) } }

// Full reports whether the formula has overflowed, so that writing more is in vain.
func (p *Printer) Full() bool { return p.room < 0 }

// Text writes each of parts.
func (p *Printer) Text(parts ...string) {
	for _, part := range parts {
		if !p.Full() {
			p.text = append(p.text, part...)
			p.room -= utf8.RuneCountInString(part)
		}
	}
}

// Int writes n in decimal.
func (p *Printer) Int(n int) { p.Text(strconv.Itoa(n)) }

// Nested writes one level of structure, or "…" if that level is too deep.
// Every recursion over a state must pass through it: that is what bounds the Go stack.
func (p *Printer) Nested(write func()) {
	switch {
	case p.Full():
	case p.depth > p.detail:
		p.Text(Ellipsis)
	default:
		p.depth++
		write()
		p.depth--
	}
}

// Between writes one level of structure between two brackets.
func (p *Printer) Between(opening, closing string, write func()) {
	p.Text(opening)
	p.Nested(write)
	p.Text(closing)
}

// Room is how many items a list may show here.
func (p *Printer) Room() int { return 3 * max(p.detail-p.depth+1, 1) }

// List writes n items with a separator between them, or its first items and "…".
func (p *Printer) List(n int, separator string, item func(i int)) {
	room := p.Room()
	for i := 0; i < n && !p.Full(); i++ {
		if i > 0 {
			p.Text(separator)
		}
		if i == room {
			p.Text(Ellipsis)
			return
		}
		item(i)
	}
}

// Superscript writes n in raised digits, as in L² and ↑⁰.
func Superscript(n int) string { return digits(n, &raised) }

// Subscript writes n in lowered digits, as in l₁.
func Subscript(n int) string { return digits(n, &lowered) }

var (
	raised  = [10]string{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"}
	lowered = [10]string{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"}
)

func digits(n int, shapes *[10]string) string {
	if n < 10 {
		return shapes[n]
	}
	return digits(n/10, shapes) + shapes[n%10]
}
