package link

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"pcflab/pcf/syntax"
)

// Digest is the same for two answers that differ only in layout, in written
// types, and in the names of variables and helpers. It also returns the answer
// with its helpers, in the order of the student's file. Other answers, which
// isAnswer recognises by name, and given code count by their names.
func (l *Linker) Digest(answer *Node, isAnswer func(name string) bool) (uint64, []*Decl) {
	s := shape{linker: l, isAnswer: isAnswer, numbers: map[*Node]int{answer: 0}, queue: []*Node{answer}, levels: map[string][]int{}}
	var decls []*Decl
	for i := 0; i < len(s.queue); i++ {
		decls = append(decls, s.queue[i].Decl)
		s.term(s.queue[i].Item.(*syntax.Def).Body)
	}
	slices.SortFunc(decls, func(a, b *Decl) int { return a.Place.Compare(b.Place) })
	sum := sha256.Sum256(s.text)
	return binary.BigEndian.Uint64(sum[:]), decls
}

// A shape writes terms with numbers in place of names.
type shape struct {
	linker   *Linker
	isAnswer func(string) bool
	text     []byte
	queue    []*Node
	numbers  map[*Node]int
	levels   map[string][]int
	depth    int
}

func (s *shape) write(tag string, n int) {
	s.text = append(strconv.AppendInt(append(s.text, tag...), int64(n), 10), ' ')
}

func (s *shape) term(t syntax.Term) {
	children := syntax.Children(t)
	switch t := t.(type) {
	case *syntax.Var:
		s.write("#", s.levels[t.Name][len(s.levels[t.Name])-1])
	case *syntax.Global:
		s.global(t.Def)
	case *syntax.Int:
		s.write("", int(t.Value))
	case *syntax.Bool:
		s.write(strconv.FormatBool(t.Value), 0)
	case *syntax.Con:
		s.write(t.Variant.Name.Text+".", 0)
	case *syntax.Prim:
		s.write("op.", int(t.Op))
	case *syntax.Lambda:
		s.write("λ"+strconv.FormatBool(t.Strict), 0)
	case *syntax.Case:
		s.write("case.", len(t.Arms))
		for _, arm := range t.Arms {
			s.pattern(arm.Pattern)
		}
	default:
		s.write(fmt.Sprintf("%T", t), len(children))
	}
	for i, child := range children {
		bound := syntax.Bound(t, i)
		for _, name := range bound {
			s.levels[name.Text], s.depth = append(s.levels[name.Text], s.depth), s.depth+1
		}
		s.term(child)
		for _, name := range bound {
			s.levels[name.Text], s.depth = s.levels[name.Text][:len(s.levels[name.Text])-1], s.depth-1
		}
	}
}

func (s *shape) global(def *syntax.Def) {
	node := s.linker.byItem[def]
	number, seen := s.numbers[node]
	if !seen && (s.linker.IsGiven(def) || s.isAnswer(def.Name.Text)) {
		s.write(def.Name.Text+".", 0)
		return
	}
	if !seen {
		number = len(s.queue)
		s.numbers[node], s.queue = number, append(s.queue, node)
	}
	s.write("@", number)
}

func (s *shape) pattern(p *syntax.Pattern) {
	if p.Kind == syntax.ConPattern {
		s.write(p.Name+".", 0)
	}
	s.write("p.", int(p.Kind))
	s.write("", int(p.Value))
	s.write("", len(p.Args))
	for _, arg := range p.Args {
		s.pattern(arg)
	}
}
