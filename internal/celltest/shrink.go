package celltest

import (
	"context"
	"errors"
	"slices"

	"pcflab/pcf/syntax"
)

const (
	maxShrinkRuns   = 100
	maxShrinkLimits = 3 // runs that reach a limit, which are the slow ones
)

// shrink moves to a smaller input for as long as one fails too.
func (tr *Trials) shrink(ctx context.Context, env Env, input *sample, failure error) Verdict {
	runs, limits := 0, 0
	tried := map[string]bool{}
	for shrunk := true; shrunk; {
		shrunk = false
		for _, candidate := range slices.Concat(tr.test.Inputs.together(input), tr.test.Inputs.smaller(input)) {
			if runs == maxShrinkRuns || limits == maxShrinkLimits || ctx.Err() != nil || errors.Is(failure, context.DeadlineExceeded) {
				break
			}
			text := tr.test.show(candidate)
			if tried[text] {
				continue
			}
			if tried[text], runs = true, runs+1; tr.answer(ctx, candidate) == "" {
				continue
			}
			if err := tr.try(ctx, env, candidate); err != nil && ctx.Err() == nil {
				if input, failure, shrunk = candidate, err, true; IsLimit(err) {
					limits++
				}
				break
			}
		}
	}
	return Verdict{Err: failure, Input: tr.test.show(input)}
}

// smaller lists samples that are simpler than s, the boldest first.
func (in Inputs) smaller(s *sample) []*sample {
	var all []*sample
	withNumber := func(n int64) { all = append(all, &sample{typ: s.typ, number: n, children: s.children}) }
	withChildren := func(children []*sample) {
		all = append(all, &sample{typ: s.typ, number: s.number, variant: s.variant, children: children})
	}
	switch s.typ.Kind {
	case syntax.IntType, syntax.VarType:
		for gap := s.number - in.simplest(); gap != 0; gap /= 2 {
			withNumber(s.number - gap)
		}
		if s.number < 0 && -s.number <= in.High {
			withNumber(-s.number)
		}
	case syntax.BoolType, syntax.FuncType:
		for n := range s.number {
			withNumber(n)
		}
	case syntax.ListType:
		for drop := len(s.children); drop > 0; drop /= 2 {
			for from := 0; from+drop <= len(s.children); from += drop {
				withChildren(slices.Concat(s.children[:from], s.children[from+drop:]))
			}
		}
	case syntax.DataType:
		all = smallerData(s)
	}
	for i, child := range s.children {
		for _, smaller := range in.smaller(child) {
			children := slices.Clone(s.children)
			children[i] = smaller
			withChildren(children)
		}
	}
	return all
}

// smallerData is the constructors without fields, and the parts of s that have its own type.
func smallerData(s *sample) (all []*sample) {
	for _, variant := range variants(s.typ) {
		if len(variant.Fields) == 0 && len(s.children) > 0 {
			all = append(all, &sample{typ: s.typ, variant: variant})
		}
	}
	own := s.typ.String()
	for todo := s.children; len(todo) > 0; todo = todo[1:] {
		switch part := todo[0]; {
		case part.typ.String() == own:
			all = append(all, part)
		case part.typ.Kind != syntax.FuncType:
			todo = slices.Concat(todo, part.children)
		}
	}
	return all
}

// together lists inputs in which a repeated number is made simplest everywhere
// at once, since a fault that needs two equal numbers survives no smaller step.
func (in Inputs) together(input *sample) (all []*sample) {
	count := map[int64]int{}
	var replace func(s *sample, old int64) *sample
	replace = func(s *sample, old int64) *sample {
		copied := &sample{typ: s.typ, number: s.number, variant: s.variant}
		if isNumeric(s.typ) && s.number == old {
			copied.number = in.simplest()
		}
		for _, child := range s.children {
			copied.children = append(copied.children, replace(child, old))
		}
		return copied
	}
	for todo := []*sample{input}; len(todo) > 0; todo = append(todo[1:], todo[0].children...) {
		if s := todo[0]; isNumeric(s.typ) && s.number != in.simplest() {
			if count[s.number]++; count[s.number] == 2 {
				all = append(all, replace(input, s.number))
			}
		}
	}
	return all
}
