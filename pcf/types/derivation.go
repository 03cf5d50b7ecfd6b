package types

import (
	"strings"

	"pcflab/pcf/syntax"
)

// A Rule names a typing rule. Those up to RuleApplication are the rows of the thesis's Table 2.1.
type Rule string

// The typing rules.
const (
	RuleVariable    Rule = "Var"
	RuleNamedTerm   Rule = "Name"
	RuleInteger     Rule = "Int"
	RuleBoolean     Rule = "Bool"
	RuleIntegerOp   Rule = "IntOp"
	RuleComparison  Rule = "Compare"
	RuleNot         Rule = "Not"
	RuleBooleanOp   Rule = "BoolOp"
	RuleConditional Rule = "If"
	RuleAbstraction Rule = "Abs"
	RuleRecursion   Rule = "Rec"
	RuleApplication Rule = "App"
	RuleLet         Rule = "Let"
	RuleLetRec      Rule = "LetRec"
	RuleConstructor Rule = "Con"
	RuleCons        Rule = "Cons"
	RuleList        Rule = "List"
	RuleTuple       Rule = "Tuple"
	RuleCase        Rule = "Case" // its premises are the scrutinee, then each pattern and its body
	RuleHole        Rule = "Hole"
	RulePattern     Rule = "Pat"
)

// A Derivation is the judgement Context ⊢ Term : Type, and its proof.
type Derivation struct {
	Rule     Rule
	Context  *Context // nil when empty; a premise with the same context has the same pointer
	Term     syntax.Term
	Pattern  *syntax.Pattern // instead of Term, for RulePattern
	Type     *syntax.Type    // nil if inference failed before it knew
	Premises []*Derivation
	Failure  string // on the one node where inference failed: why, in a few words
}

// A Context is its last assumption, and the context before it.
type Context struct {
	Outer   *Context
	Name    string
	Generic []string // the variables of Type that a let has quantified
	Type    *syntax.Type
}

// Subject is the term or pattern as text, cut after about limit bytes.
func (d *Derivation) Subject(limit int) string {
	if d.Pattern != nil {
		return d.Pattern.String()
	}
	return syntax.PrintShort(d.Term, limit)
}

// Assumption is the last assumption as text, such as "id : ∀a. a -> a".
func (c *Context) Assumption() string {
	quantifier := ""
	if len(c.Generic) > 0 {
		quantifier = "∀" + strings.Join(c.Generic, " ") + ". "
	}
	return c.Name + " : " + quantifier + c.Type.Short(maxShownType)
}

// maxShownType is how many bytes of a type a message or a context shows.
const maxShownType = 300
