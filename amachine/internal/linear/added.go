package linear

import (
	"pcflab/amachine"
	"pcflab/amachine/internal/delta"
	"pcflab/pcf/fault"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

var (
	ruleQuote   = &amachine.Rule{Name: "quote (added)", Says: "A constant takes the place of the environment."}
	ruleOperate = &amachine.Rule{Name: "δ (added)", Says: "An operator has its operands, and gives its result."}
	ruleBranch  = &amachine.Rule{Name: "branch (added)", Says: "The condition is known: go on with one branch."}
	rulePack    = &amachine.Rule{Name: "pack (added)", Says: "Put a constructor on its fields."}
	ruleMatch   = &amachine.Rule{Name: "case (added)", Says: "The constructor is known: bind its fields, and go on with its arm."}
	ruleRec     = &amachine.Rule{Name: "rec (added)", Says: "Bind a variable to this very rec, and run its body."}
	ruleUnroll  = &amachine.Rule{Name: "unroll (added)", Says: "The variable stands for a rec: run that again."}
	ruleCall    = &amachine.Rule{Name: "name (added)", Says: "Replace a name by the code of its definition, which needs no environment."}
	ruleKept    = &amachine.Rule{Name: "name (added)", Says: "This definition has been evaluated before: take its value."}
	ruleKeep    = &amachine.Rule{Name: "keep (added)", Says: "Remember the value of this definition, for its other uses."}
)

// added runs the instructions that are not in the paper.
func (m *Machine) added(in *Instr) (*amachine.Rule, error) {
	switch in.Op {
	case quote: // (ξ, quote(c); C, S) → (c, C, S)
		m.Env = in.constant
		return ruleQuote, nil
	case operate: // (⟨m, n⟩, +; C, S) → (m + n, C, S)
		return ruleOperate, m.operate(in.source.(*core.Prim))
	case branch: // (True, branch(C₁, C₂); C, ξ.S) → (ξ, C₁; C, S)
		chosen, err := delta.Branch(in.source.(*core.If), headOf(m.Env))
		m.Env = m.pop()
		m.Prepend(in.arms[chosen])
		return ruleBranch, err
	case pack: // (α, pack(K); C, S) → (α; pack(K), C, S)
		m.stats.Allocated++
		m.Env = &data{in.source.(*core.Con).Con, m.Env}
		return rulePack, nil
	case match: // (⟨α, β⟩; pack(K), case(K: C₁ | …); C, ξ.S) → (⟨⟨ξ, α⟩, β⟩, C₁; C, S)
		return ruleMatch, m.match(in)
	case rec: // (ξ, rec(C₁); C, S) → (⟨ξ, ξ; rec(C₁)⟩, C₁; C, S)
		m.Env = m.pair(m.Env, m.Close(m.Env, rec, in.Body))
		m.Prepend(in.Body)
		return ruleRec, nil
	case unroll: // (ξ; rec(C₁), unroll; C, S) → (⟨ξ, ξ; rec(C₁)⟩, C₁; C, S)
		self := m.Env
		m.Open()
		m.Env = m.pair(m.Env, self)
		return ruleUnroll, nil
	case call: // (ξ, name; C, S) → (id, C₁; C, S), where C₁ is the code of name
		return m.call(in)
	case keep:
		in.def.kept = m.Env
		return ruleKeep, nil
	}
	return nil, in.source.(*core.Fail).Fault()
}

func operandsOf(op value.Op, env Value) (operands [2]value.Head) {
	if op.Arity() == 1 {
		return [2]value.Head{headOf(env)}
	}
	pair := env.(*Pair)
	return [2]value.Head{headOf(pair.Left), headOf(pair.Right)}
}

func (m *Machine) operate(e *core.Prim) error {
	operands := operandsOf(e.Op, m.Env)
	result, err := e.Op.Apply(e.Span, operands[:e.Op.Arity()]...)
	if result.Kind == value.Bool {
		m.Env = result.Int != 0
	} else {
		m.Env = result.Int
	}
	return err
}

func (m *Machine) match(in *Instr) error {
	e, subject := in.source.(*core.Case), m.Env
	chosen, err := delta.Arm(e, headOf(subject))
	if err != nil {
		return err
	}
	m.Env = m.pop()
	if chosen < len(e.Alts) {
		for _, field := range subject.(*data).unpack() {
			m.Env = m.pair(m.Env, field)
		}
	}
	m.Prepend(in.arms[chosen])
	return nil
}

// call runs a definition. By value, one that takes any work is evaluated only once.
func (m *Machine) call(in *Instr) (*amachine.Rule, error) {
	def := in.def
	switch {
	case def.kept != nil:
		m.Env = def.kept
		return ruleKept, nil
	case def.running:
		err := fault.SelfDependent()
		err.Span = in.source.(*core.Global).Def.Span
		return nil, err.Hintf("`cam` is strict: it evaluates every argument and field at once; `lazy-cam` does not")
	case !m.byName && !def.isValue():
		def.running = true
		m.Prepend(&Instr{Op: keep, def: def})
	}
	m.Env = nil
	m.Prepend(def.code)
	return ruleCall, nil
}

func (d *definition) isValue() bool {
	code := d.code
	for code.Op == rec && code.Next == nil {
		code = code.Body
	}
	return code.Next == nil && (code.Op == Cur || code.Op == quote)
}

// says tells of the last step, where more can be said than its rule does.
func (m *Machine) says() string {
	switch last := m.last; last.rule {
	case ruleOperate:
		op := last.instr.source.(*core.Prim).Op
		operands := operandsOf(op, last.env)
		return delta.Computed(op, headOf(m.Env), operands[:]...)
	case ruleBranch:
		return delta.Branched(headOf(last.env))
	case ruleMatch:
		return "The value is made with " + delta.ConName(headOf(last.env).Con) + ": bind its fields, and go on with the arm that matches it."
	}
	return ""
}
