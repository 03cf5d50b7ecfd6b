package link

import (
	"math"
	"slices"
	"sort"
	"time"
)

// Decls finds declarations by name. Each list is in the order of the notebook.
type Decls map[string][]*Decl

// Add lists a declaration that stands below all the earlier ones.
func (decls Decls) Add(d *Decl) {
	for _, name := range d.Names {
		decls[name] = append(decls[name], d)
	}
}

// visible is the declaration that a name means at a place when the notebook is
// run from the top, or nil.
func visible(candidates []*Decl, at Place) *Decl {
	below := sort.Search(len(candidates), func(i int) bool { return candidates[i].Place.Compare(at) >= 0 })
	if below > 0 && candidates[below-1].Place.Cell == at.Cell {
		return candidates[below-1]
	}
	for _, d := range candidates[below:] {
		if d.Place.Cell != at.Cell {
			break
		}
		if d.hoisted() && d.Copy == nil {
			return d
		}
	}
	if below > 0 {
		return candidates[below-1]
	}
	return nil
}

// lastOther is the last candidate that is not the declaration that asks.
func lastOther(candidates []*Decl, asking *Decl) *Decl {
	for _, d := range slices.Backward(candidates) {
		if d != asking {
			return d
		}
	}
	return nil
}

// Find is what a name means at a place in the master; asking is the declaration there, if any.
func (decls Decls) Find(name string, at Place, asking *Decl) *Decl {
	if asking != nil && asking.seesItself() && slices.Contains(asking.Names, name) {
		return asking
	}
	if d := visible(decls[name], at); d != nil {
		return d
	}
	return lastOther(decls[name], asking)
}

// Work is a student's declarations.
type Work struct {
	Decls Decls
	Cells map[int]int // where each cell of the master was found; the last copy counts

	checking time.Duration // spent by all its linkers
}

// Nowhere is the Section of declarations in a file that has none of the master's cells.
const Nowhere = math.MaxInt

// fromMaster resolves a name that a test or given code uses.
func (l *Linker) fromMaster(name string, at Place, asking *Decl) *Decl {
	original := l.master.Find(name, at, asking)
	if l.work == nil || original != nil && (original == asking || original.Role == Given || original.Role == Hidden) {
		return original
	}
	candidates := l.forQuestion(l.candidates(name), name, original)
	if len(candidates) == 0 {
		if original != nil && original.Role == Scaffold {
			return original
		}
		return nil
	}
	last := candidates[len(candidates)-1]
	if cell, found := l.work.Cells[at.Cell]; found {
		return l.choose(visible(candidates, Place{cell, math.MaxInt}), last)
	}
	return last
}

// choose takes the declaration that running from the top gives, if there is
// one, unless this is the reading in which the last always counts.
func (l *Linker) choose(fromTop, last *Decl) *Decl {
	if fromTop == nil || l.reading.LastCounts {
		return last
	}
	l.Ambiguous = l.Ambiguous || fromTop != last && fromTop.Item != last.Item
	return fromTop
}

// forQuestion narrows the candidates when the master asks for one name in several cells.
func (l *Linker) forQuestion(candidates []*Decl, name string, original *Decl) []*Decl {
	var questions []int
	for _, d := range l.master[name] {
		if (d.Role == Answer || d.Role == Scaffold) && !slices.Contains(questions, d.Place.Cell) {
			questions = append(questions, d.Place.Cell)
		}
	}
	if len(questions) < 2 || original == nil {
		return candidates
	}
	asked := slices.Index(questions, original.Place.Cell)
	if all := l.work.Decls[name]; len(all) == len(questions) && all[0].Section == Nowhere {
		return all[asked : asked+1]
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(d *Decl) bool {
		return d.Section != Nowhere && min(sort.SearchInts(questions, d.Section), len(questions)-1) != asked
	})
}

// candidates is the student's declarations of a name. Stubs and faulty ones
// count only if there is nothing better, as a cell that fails changes nothing.
func (l *Linker) candidates(name string) []*Decl {
	all := l.work.Decls[name]
	if len(all) < 2 {
		return all
	}
	if best, known := l.best[name]; known {
		return best
	}
	best := slices.DeleteFunc(slices.Clone(all), func(d *Decl) bool { return d.Stub || l.reading.Faulty[d] })
	if len(best) == 0 {
		best = slices.DeleteFunc(slices.Clone(all), func(d *Decl) bool { return d.Stub })
	}
	if len(best) == 0 {
		best = all
	}
	l.best[name] = best
	return best
}

// fromStudent resolves a name that a student's declaration uses. It may mean
// the student's own or given code, but never the solution or a hidden helper.
func (l *Linker) fromStudent(name string, asking *Decl) *Decl {
	if asking.seesItself() && slices.Contains(asking.Names, name) {
		return asking
	}
	candidates := l.candidates(name)
	fromTop, last := visible(candidates, asking.Place), lastOther(candidates, asking)
	var givenAbove, givenBelow *Decl
	for _, d := range l.master[name] {
		switch {
		case d.Role != Given && (d.Role != Scaffold || last != nil):
		case d.Place.Cell <= asking.Section:
			givenAbove = d
		case givenBelow == nil:
			givenBelow = d
		}
	}
	switch {
	case l.reading.Faulty[fromTop] && givenAbove != nil:
		return givenAbove
	case fromTop != nil && slices.Contains(asking.Names, name): // let x = x + 1
		return fromTop
	case fromTop != nil:
		return l.choose(fromTop, last)
	case givenAbove != nil:
		return givenAbove
	case last != nil && !slices.Contains(asking.Names, name):
		return last
	}
	return givenBelow
}
