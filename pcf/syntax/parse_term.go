package syntax

import (
	"math"
	"strconv"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
)

func (p *parser) term() Term { return p.operators(precOpen) }

func binaryOp(text string) (op value.Op, ok bool) {
	for op := value.Add; op <= value.Ge; op++ {
		if op.Arity() == 2 && op.String() == text {
			return op, true
		}
	}
	return 0, false
}

// operators reads a term whose operators are no looser than the given level.
//
//	term = operand {operator operand}
func (p *parser) operators(loosest int) Term {
	p.descend()
	start := p.peek().Span
	left := p.operand()
	for compared := false; ; {
		op, isOp := binaryOp(p.peek().Text)
		own, _, right := precedence(op)
		switch {
		case p.at(":") && precCons >= loosest:
			p.take()
			tail := p.operators(precCons)
			left = &Cons{p.since(start), left, tail}
		case !isOp || own < loosest:
			p.depth--
			return left
		case own == precCompare && compared:
			panic(p.chainedComparison())
		default:
			p.take()
			operand := p.operators(right)
			left, compared = &Prim{p.since(start), op, []Term{left, operand}}, own == precCompare
		}
	}
}

// operand = "not" operand | "-" operand | atom {atom}
func (p *parser) operand() Term {
	start := p.peek().Span
	switch {
	case p.accept("not"):
		operand := p.operators(precNot)
		return &Prim{p.since(start), value.Not, []Term{operand}}
	case p.accept("-"):
		if p.peek().Kind == NumberToken && !p.startsAtom(p.next+1) {
			n := p.number(start, "-")
			return &Int{p.since(start), n}
		}
		operand := p.operators(precNeg)
		return &Prim{p.since(start), value.Neg, []Term{operand}}
	}
	term := p.atom()
	for p.startsAtom(p.next) {
		arg := p.atom()
		term = &App{p.since(start), term, arg}
	}
	return term
}

func (p *parser) startsAtom(i int) bool {
	switch t := p.token(i); t.Text {
	case "(", "[", "λ", "rec", "if", "case", "True", "False", "???":
		return true
	default:
		return (t.Kind == NameToken || t.Kind == NumberToken || t.Text == "let") && !p.startsItem(i)
	}
}

// atom = name | number | "True" | "False" | "???" | "(" terms ")" | "[" [terms] "]"
//
//	| "λ" params ("." | "->") term | "rec" name "." term | "let" binding "in" term
//	| "if" term "then" term "else" term | "case" term "of" "{" arms "}"
func (p *parser) atom() Term {
	first := p.peek()
	start := first.Span
	switch {
	case first.Kind == NumberToken:
		return &Int{At{start}, p.number(start, "")}
	case first.Kind == NameToken && !p.startsItem(p.next):
		return &Var{At{start}, p.take().Text}
	case p.accept("True"), p.accept("False"):
		return &Bool{At{start}, first.Text == "True"}
	case p.accept("???"):
		return &Hole{At{start}}
	case p.accept("("):
		items := list(p, first, ")", p.term)
		if len(items) == 1 {
			return items[0]
		}
		return &Tuple{p.since(start), items}
	case p.accept("["):
		items := list(p, first, "]", p.term)
		return &List{p.since(start), items}
	case p.accept("λ"):
		return p.lambda(start)
	case p.accept("rec"):
		self := p.name("a name after `rec`")
		if !p.accept("->") {
			p.expect(".", "after the name, as in `rec f. λn. …`")
		}
		body := p.term()
		return &Rec{p.since(start), self, body}
	case p.accept("let"):
		let := p.binding(start)
		if !p.accept("in") {
			d := p.expected("`in` and the term that uses `%s`", let.Name.Text).Notef(start, "this `let` is inside a term, so it needs an `in`")
			if (p.at(",") || p.at(";")) && p.token(p.next+2).Text == "=" {
				d.Hintf("each `let` binds one name: write `let x = 1 in let y = 2 in …`")
			}
			panic(d)
		}
		let.Body = p.term()
		let.At = p.since(start)
		return let
	case p.accept("if"):
		return p.conditional(start)
	case p.accept("case"):
		return p.caseOf(start)
	case p.next == p.itemStart:
		panic(p.expected("a declaration or a term"))
	}
	panic(p.expected("a term after `%s`", p.previous().Span.Text()))
}

func (p *parser) number(start source.Span, sign string) int32 {
	n, err := strconv.ParseInt(sign+p.take().Text, 10, 32)
	if err != nil {
		panic(diag.Errorf("number-range", p.since(start).Span, "this number does not fit in an Int").
			Hintf("an Int has 32 bits, and runs from %d to %d", math.MinInt32, math.MaxInt32))
	}
	return int32(n)
}

// params = {["!"] name}
func (p *parser) params() []*Lambda {
	var params []*Lambda
	for p.peek().Kind == NameToken || p.at("!") {
		start := p.peek().Span
		strict := p.accept("!")
		params = append(params, &Lambda{At: At{start}, Strict: strict, Param: p.name("a parameter")})
	}
	if t := p.peek(); t.Text == "(" || t.Text == "[" || t.Kind == NumberToken || t.Text == "True" || t.Text == "False" {
		panic(habitAt(t.Span, "a parameter is a plain name, not a pattern").
			Hintf("put spaces between parameters, as in `let add x y = x + y`,\nand take one apart with `case`, as in `λp. case p of { (x, y) -> x + y }`"))
	}
	return params
}

// abstract reads the body of the given λs.
func (p *parser) abstract(params []*Lambda) Term {
	body := p.term()
	for i := len(params) - 1; i >= 0; i-- {
		params[i].At, params[i].Body = p.since(params[i].Span), body
		body = params[i]
	}
	return body
}

func (p *parser) lambda(start source.Span) Term {
	params := p.params()
	if len(params) == 0 {
		p.name("a parameter after `λ`")
	}
	if p.at(":") || p.at("::") {
		panic(habitAt(p.peek().Span, "a parameter has no written type, as its type is inferred").
			Hintf("write `λ%s. …`; a declaration can give the type of the whole function", params[len(params)-1].Param.Text))
	}
	if !p.accept(".") && !p.accept("->") {
		panic(p.expected("`.` after the parameters").Hintf("a function is written `λx y. x + y` or `\\x y -> x + y`"))
	}
	params[0].Span = start
	return p.abstract(params)
}

// binding = ["rec"] name params "=" term
func (p *parser) binding(start source.Span) *Let {
	let := &Let{At: At{start}, Recursive: p.accept("rec")}
	if p.at("(") {
		panic(habitAt(p.peek().Span, "`let` binds a name, not a pattern").
			Hintf("take a value apart with `case`, as in `case p of { (x, y) -> x + y }`"))
	}
	let.Name = p.name("a name after `let`")
	params := p.params()
	if p.at("::") || p.at(":") {
		panic(habitAt(p.peek().Span, "a `let` has no written type").
			Hintf("leave the type out, or declare it at the top level with no `let`: `%s :: Int -> Int = λx. …;`", let.Name.Text))
	}
	p.expect("=", "after the name and its parameters")
	let.Value = p.abstract(params)
	return let
}

func (p *parser) conditional(start source.Span) Term {
	cond := p.term()
	if !p.accept("then") {
		panic(p.expected("`then`").Notef(start, "in this `if`").Hintf("the form is `if … then … else …`"))
	}
	then := p.term()
	if !p.accept("else") {
		panic(p.expected("`else`").Notef(start, "in this `if`").Hintf("an `if` always has an `else`, since it must have a value either way"))
	}
	otherwise := p.term()
	return &If{p.since(start), cond, then, otherwise}
}

// arms = pattern "->" term {";" pattern "->" term} [";"]
func (p *parser) caseOf(start source.Span) Term {
	const form = "the form is `case xs of { [] -> 0; x : rest -> 1 }`"
	term := &Case{Scrutinee: p.term()}
	if !p.accept("of") {
		panic(p.expected("`of`").Notef(start, "in this `case`").Hintf(form))
	}
	brace := p.peek()
	if !p.accept("{") {
		panic(p.expected("`{` before the arms").Hintf(form))
	}
	for ok := true; ok; ok = p.accept(";") && !p.at("}") && !p.atEnd() && !p.startsItem(p.next) {
		pattern := p.pattern()
		if p.at("|") || p.at("if") {
			panic(habitAt(p.peek().Span, "an arm has one pattern, and no guard").
				Hintf("write an arm for each pattern, and test with `if` after the `->`"))
		}
		if !p.accept("->") {
			panic(p.expected("`->` after the pattern").Hintf(form))
		}
		term.Arms = append(term.Arms, Arm{pattern, p.term()})
	}
	for i := p.next - 1; p.at("->") && p.token(i).Span.Start > term.Arms[len(term.Arms)-1].Body.Where().Start; i-- {
		if p.startsLine(i) { // the next arm's pattern was read as more of this arm
			panic(diag.Errorf("missing-semicolon", after(p.token(i-1).Span), "a `;` is missing here, before the next arm").Labelf("add `;`"))
		}
	}
	if p.at("->") || p.at(",") || p.at("|") {
		panic(p.expected("`;` between the arms").Hintf(form))
	}
	p.close(brace, "}")
	term.At = p.since(start)
	return term
}

// pattern = (Name {patternAtom} | "-" number | patternAtom) [":" pattern]
func (p *parser) pattern() *Pattern {
	p.descend()
	defer func() { p.depth-- }()
	first := p.peek()
	var pattern *Pattern
	if first.Text == "-" && p.token(p.next+1).Kind == NumberToken {
		pattern = &Pattern{Kind: IntPattern, Value: p.number(p.take().Span, "-")}
		pattern.At = p.since(first.Span)
	} else {
		pattern = p.patternAtom()
	}
	for first.Kind == NameToken && pattern.Kind == ConPattern && p.startsPatternAtom() {
		pattern.Args = append(pattern.Args, p.patternAtom())
		pattern.At = p.since(first.Span)
	}
	if !p.accept(":") {
		return pattern
	}
	tail := p.pattern()
	return &Pattern{At: p.since(first.Span), Kind: ConsPattern, Args: []*Pattern{pattern, tail}}
}

func (p *parser) startsPatternAtom() bool {
	return p.peek().Kind == NameToken || p.peek().Kind == NumberToken || p.at("(") || p.at("[") || p.at("True") || p.at("False")
}

// patternAtom = name | Name | number | "True" | "False" | "(" patterns ")" | "[" [patterns] "]"
func (p *parser) patternAtom() *Pattern {
	first := p.peek()
	pattern := &Pattern{}
	switch {
	case first.Kind == NumberToken:
		pattern.Kind, pattern.Value = IntPattern, p.number(first.Span, "")
	case first.Kind == NameToken:
		if pattern.Name = p.take().Text; IsCapitalised(first.Text) {
			pattern.Kind = ConPattern
		}
	case p.accept("True"), p.accept("False"):
		pattern.Kind, pattern.Value = BoolPattern, value.OfBool(first.Text == "True").Int
	case p.accept("["):
		pattern.Kind, pattern.Args = ListPattern, list(p, first, "]", p.pattern)
	case p.accept("("):
		if pattern.Kind, pattern.Args = TuplePattern, list(p, first, ")", p.pattern); len(pattern.Args) == 1 {
			return pattern.Args[0]
		}
	default:
		panic(p.expected("a pattern"))
	}
	pattern.At = p.since(first.Span)
	return pattern
}
