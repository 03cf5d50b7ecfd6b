package delta

import (
	"pcflab/amachine"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

var (
	ruleEval    = &amachine.Rule{Name: "eval (added)", Says: "A built-in function waits on the dump for the value of an operand."}
	ruleOp      = &amachine.Rule{Name: "δ (added)", Says: "An operator has its operands, and gives its result."}
	ruleIf      = &amachine.Rule{Name: "δ if (added)", Says: "The condition is known: go on with one branch."}
	ruleCase    = &amachine.Rule{Name: "δ case (added)", Says: "The constructor is known: apply its arm to its fields."}
	ruleStrict  = &amachine.Rule{Name: "δ strict (added)", Says: "The argument of λ! is now a value: pass that to the function."}
	anyFunction = &Constant{kind: function}
)

// An event is what the last added rule worked on, kept to tell of it.
type event struct {
	waiting
	operand, result *Constant
}

// Step is for a state to which none of the paper's rules applies. At its head is the
// constant k or, if k is nil, a function that lacks arguments; self is that head as a
// closure. Step applies an added rule, and returns the closure with which the machine
// goes on. It returns no rule if the state is final.
func (s *Stack[C]) Step(k *Constant, self C) (next C, rule *amachine.Rule, err error) {
	if k == nil {
		k = anyFunction
	}
	switch k.kind {
	case failure:
		return self, nil, k.source.(*core.Fail).Fault()
	case number, truth, constructor:
		if s.Len() > k.arity() {
			return self, nil, NotAFunction(k.head())
		}
	case operator, conditional, selector, strict:
		if s.Len() >= k.arity() {
			return s.wait(waiting{builtin: k, base: s.base}), ruleEval, nil
		}
	}
	if len(s.dump) == 0 {
		return self, nil, nil
	}
	return s.resume(k, self)
}

// wait puts w on the dump, and returns the operand that it needs.
func (s *Stack[C]) wait(w waiting) C {
	s.waits++
	w.number = s.waits
	s.dump, s.base, s.last = append(s.dump, w), len(s.args), event{waiting: w}
	s.deepest = max(s.deepest, len(s.args)+len(s.dump))
	return s.At(w.operand())
}

// resume hands the value k, with its arguments, to the newest function on the dump.
func (s *Stack[C]) resume(k *Constant, self C) (next C, rule *amachine.Rule, err error) {
	w, fields := s.dump[len(s.dump)-1], s.Take(s.Len())
	s.dump, s.base, s.last = s.dump[:len(s.dump)-1], w.base, event{waiting: w, operand: k}
	chosen := 0
	switch e := w.builtin.source.(type) {
	case *core.Prim:
		return s.operate(e, w, k)
	case *core.If:
		chosen, err = Branch(e, k.head())
		next, rule = s.At(1+chosen), ruleIf
	case *core.Case:
		chosen, err = Arm(e, k.head())
		if chosen == len(e.Alts) {
			fields = nil
		}
		next, rule = s.At(1+chosen), ruleCase
	default:
		if len(fields) > 0 {
			self = s.host.Applied(self, fields)
		}
		next, fields, rule = s.At(0), []C{self}, ruleStrict
	}
	s.cut(len(s.args) - w.builtin.arity())
	for i := len(fields) - 1; i >= 0; i-- {
		s.Push(fields[i])
	}
	return next, rule, err
}

func (s *Stack[C]) operate(e *core.Prim, w waiting, k *Constant) (next C, rule *amachine.Rule, err error) {
	var result value.Head
	switch {
	case e.Op.Arity() == 1:
		result, err = e.Op.Apply(e.Span, k.head())
	case w.left == nil:
		w.left = k
		return s.wait(w), ruleEval, nil
	default:
		result, err = e.Op.Apply(e.Span, w.left.head(), k.head())
	}
	s.cut(len(s.args) - e.Op.Arity())
	s.last.result = Literal(result)
	return s.host.Constant(s.last.result), ruleOp, err
}

// Says tells of the step just made, if it was by an added rule.
func (s *Stack[C]) Says(rule *amachine.Rule) string {
	e := s.last
	switch {
	case rule == ruleEval && e.left != nil:
		return "The first operand of `" + e.builtin.String() + "` is " + e.left.head().String() + ": now evaluate the second."
	case rule == ruleEval:
		return "`" + e.builtin.String() + "` needs the value of an operand: it waits on the dump while that is evaluated."
	case rule == ruleOp && e.left != nil:
		return Computed(e.builtin.source.(*core.Prim).Op, e.result.head(), e.left.head(), e.operand.head())
	case rule == ruleOp:
		return Computed(e.builtin.source.(*core.Prim).Op, e.result.head(), e.operand.head())
	case rule == ruleIf:
		return Branched(e.operand.head())
	case rule == ruleCase:
		return "The value is made with " + e.operand.String() + ": go on with the arm that matches it."
	}
	return ""
}

// Branched tells of a conditional in a sentence.
func Branched(condition value.Head) string {
	if condition.Int != 0 {
		return "The condition is True: go on with the `then` branch."
	}
	return "The condition is False: go on with the `else` branch."
}
