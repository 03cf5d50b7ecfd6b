package notation

// ReadingName is the name of the part that shows a state as one categorical term.
const ReadingName = "Reading"

// Pair writes ⟨left, right⟩.
func (p *Printer) Pair(left, right Doc) {
	p.Between("⟨", "⟩", func() {
		left(p)
		p.Text(", ")
		right(p)
	})
}

// Then writes the composition first; second.
func (p *Printer) Then(first, second Doc) {
	p.Nested(func() {
		first(p)
		p.Text("; ")
		second(p)
	})
}

// Unfinished is the reading of a state with too much left to do: its beginning, then "…".
func Unfinished(beginning Doc) Doc {
	return func(p *Printer) {
		beginning(p)
		p.Text("; ", Ellipsis)
	}
}
