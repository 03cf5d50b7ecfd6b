package value

import (
	"strings"

	"pcflab/pcf/fault"
)

// Print evaluates root all the way down, left to right, and returns it as text:
// 120, [1, 2], (1, True), Node Leaf (-1) Leaf. It calls force once for root and once for
// each field, depth first. With an error it returns the text so far, of at most limit bytes.
func Print(root Thunk, force func(Thunk) (Head, error), limit int64) (string, error) {
	p := printer{todo: []task{{thunk: root}}}
	for len(p.todo) > 0 {
		next := p.todo[len(p.todo)-1]
		p.todo[len(p.todo)-1] = task{} // so that what is printed can be collected
		p.todo = p.todo[:len(p.todo)-1]
		p.out.WriteString(next.before)
		if next.place != nothing {
			head, err := force(next.thunk)
			if err != nil {
				return p.upTo(limit), err
			}
			p.write(head, next.place)
		}
		// Each waiting task will write at least a byte.
		if int64(p.out.Len()+len(p.todo)) > limit {
			return p.upTo(limit), fault.OutputLimit(limit)
		}
	}
	return p.out.String(), nil
}

// A place is where a value stands, which decides its punctuation.
type place uint8

const (
	alone    place = iota
	argument       // a field of a named constructor
	listTail
	nothing // the task is only its text
)

type task struct {
	before string
	thunk  Thunk
	place  place
}

type printer struct {
	out  strings.Builder
	todo []task // a stack, as a value can be deeper than Go's
}

func (p *printer) upTo(limit int64) string {
	return strings.ToValidUTF8(p.out.String()[:min(int64(p.out.Len()), limit)], "")
}

func (p *printer) write(h Head, at place) {
	switch {
	case h.Kind == Data && h.Con == Cons:
		opening := "["
		if at == listTail {
			opening = ", "
		}
		p.todo = append(p.todo, task{"", h.Fields[1], listTail}, task{opening, h.Fields[0], alone})
	case at == listTail && h.Kind == Data && h.Con == Nil:
		p.out.WriteString("]")
	case at == listTail: // only an untyped list can end in something else
		p.bracket(" | ", "]")
		p.write(h, alone)
	case h.Kind == Data && h.Con.IsTuple():
		p.bracket("(", ")")
		p.fields(h.Fields[1:], ", ", alone)
		p.fields(h.Fields[:1], "", alone)
	case h.Kind == Function: // what it has been given so far is no part of its value
		p.out.WriteString(h.String())
	default:
		if at == argument && (len(h.Fields) > 0 || h.Kind == Int && h.Int < 0) {
			p.bracket("(", ")")
		}
		p.out.WriteString(h.String())
		p.fields(h.Fields, " ", argument)
	}
}

func (p *printer) bracket(opening, closing string) {
	p.out.WriteString(opening)
	p.todo = append(p.todo, task{before: closing, place: nothing})
}

func (p *printer) fields(fields []Thunk, separator string, at place) {
	for i := len(fields) - 1; i >= 0; i-- {
		p.todo = append(p.todo, task{separator, fields[i], at})
	}
}
