package celltest

import (
	"context"
	"math/rand/v2"
	"strings"
	"sync"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
)

const (
	// modelSteps is what the model may take on one input. An input that needs more is left out.
	modelSteps = 2_000_000

	maxRemembered = 10_000 // answers of the model
)

// Trials are the inputs of a %random test, with the model's answers. One value
// serves any number of students at once.
type Trials struct {
	// OwnModel has each run evaluate the term after => in its own Env, as a
	// property that relates two of a student's answers needs.
	OwnModel bool

	test   *Test
	typ    *syntax.Type
	inputs []*sample // each a tuple of arguments, the smallest first
	print  fingerprint
	model  Env

	mutex   sync.Mutex
	answers map[string]string // by input; "" where the model has none
}

// Prepare draws the inputs of a %random test and runs the model on them: the
// term after =>, or else the tested term as it is in this Env. If the test
// holds a fingerprint, that stands in for the model.
func (t *Test) Prepare(ctx context.Context, model Env) (*Trials, error) {
	typ, err := t.subjectType(model.Scope)
	if err != nil {
		return nil, err
	}
	trials := &Trials{test: t, typ: typ, model: model, answers: map[string]string{}}
	if trials.inputs, err = t.draw(typ); err != nil {
		return nil, err
	}
	if t.Expect == "" {
		err = trials.askModel(ctx)
	} else {
		trials.print, err = t.readFingerprint(len(trials.inputs))
	}
	if err != nil {
		return nil, err
	}
	return trials, nil
}

func (t *Test) subjectType(scope *pcf.Scope) (*syntax.Type, error) {
	both := &syntax.List{At: syntax.At{Span: t.Span}, Items: []syntax.Term{t.Term}}
	if t.Other != nil {
		both.Items = append(both.Items, t.Other)
	}
	list, err := scope.Term(both)
	if err != nil {
		return nil, err
	}
	typ := list.Type.Args[0]
	for i := 0; t.Type != nil && i < len(both.Items); i++ {
		if typ, err = t.declare(scope, both.Items[i]); err != nil {
			return nil, err
		}
	}
	if _, result := signature(typ); pcf.HoldsFunction(result) {
		return nil, diag.Errorf("unprintable", t.Term.Where(), "the results of this hold functions, which cannot be compared")
	}
	return typ, nil
}

func (t *Test) draw(typ *syntax.Type) ([]*sample, error) {
	params, _ := signature(typ)
	g := generator{t.Inputs, rand.NewPCG(uint64(t.Inputs.Seed), 1), map[string]int{}}
	for _, param := range params {
		if g.depth(param, maxNesting) < 0 {
			return nil, diag.Errorf("bad-test", t.Term.Where(), "no finite value of type `%s` can be made", param).
				Hintf("test a function that builds one from numbers or lists")
		}
	}
	var inputs []*sample
	seen := map[string]bool{}
	for try := int64(0); try < 4*g.Count && int64(len(inputs)) < g.Count; try++ {
		input := g.sample(&syntax.Type{Kind: syntax.TupleType, Args: params}, min(g.Size, (try+1)*(g.Size+1)*2/g.Count))
		if text := t.show(input); !seen[text] {
			seen[text], inputs = true, append(inputs, input)
		}
	}
	return inputs, nil
}

func apply(function syntax.Term, input *sample) syntax.Term {
	for _, arg := range input.children {
		function = &syntax.App{At: syntax.At{Span: function.Where()}, Fun: function, Arg: arg.term()}
	}
	return function
}

func (t *Test) show(input *sample) string { return syntax.Print(apply(t.Term, input)) }

// evaluate applies a function to each input in one run, and returns the results as printed.
func evaluate(ctx context.Context, env Env, function syntax.Term, inputs ...*sample) ([]string, amachine.Stats, error) {
	list := &syntax.List{At: syntax.At{Span: function.Where()}}
	for _, input := range inputs {
		list.Items = append(list.Items, apply(function, input))
	}
	main, err := env.Scope.Term(list)
	if err != nil {
		return nil, amachine.Stats{}, err
	}
	program, err := env.Scope.Program(main)
	if err != nil {
		return nil, amachine.Stats{}, err
	}
	result, err := env.Run(ctx, program, env.Limits)
	if err != nil {
		return nil, result.Stats, err
	}
	return elements(result.Value), result.Stats, nil
}

// elements splits a printed list that is not empty.
func elements(list string) (all []string) {
	depth, start := 0, 1
	for i := range len(list) {
		switch list[i] {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		}
		if depth == 0 || depth == 1 && list[i] == ',' {
			all, start = append(all, list[start:i]), i+2
		}
	}
	return all
}

func (tr *Trials) runModel(ctx context.Context, inputs ...*sample) ([]string, error) {
	env, function := tr.model, tr.test.Other
	if function == nil {
		function = tr.test.Term
	}
	if tr.typ.Kind == syntax.FuncType && (env.Limits.Steps == 0 || env.Limits.Steps > modelSteps) {
		env.Limits.Steps = modelSteps
	}
	answers, _, err := evaluate(ctx, env, function, inputs...)
	return answers, err
}

func (tr *Trials) askModel(ctx context.Context) error {
	all, err := tr.runModel(ctx, tr.inputs...)
	answers := make([]string, len(tr.inputs))
	for i, input := range tr.inputs {
		if err == nil {
			tr.answers[tr.test.show(input)] = all[i]
		}
		answers[i] = tr.answer(ctx, input)
	}
	tr.print = fingerprintOf(answers)
	switch valid := tr.Count(); {
	case ctx.Err() != nil:
		return ctx.Err()
	case valid == 0:
		return err
	case valid*5 < len(tr.inputs):
		return diag.Errorf("bad-test", tr.test.Span, "the model has an answer on only %d of %d inputs", valid, len(tr.inputs)).
			Hintf("narrow the inputs with --ints or --size, or test a function that builds valid ones")
	}
	return nil
}

// answer is the model's result on one input, or "" if it fails there.
func (tr *Trials) answer(ctx context.Context, input *sample) string {
	key := tr.test.show(input)
	tr.mutex.Lock()
	answer, known := tr.answers[key]
	tr.mutex.Unlock()
	if known {
		return answer
	}
	if answers, err := tr.runModel(ctx, input); err == nil {
		answer = answers[0]
	}
	tr.mutex.Lock()
	defer tr.mutex.Unlock()
	if len(tr.answers) < maxRemembered && ctx.Err() == nil {
		tr.answers[key] = answer
	}
	return answer
}

// Fingerprint is the value of --expect with which a notebook can do without the solution.
func (tr *Trials) Fingerprint() string { return tr.print.String() }

// Type is the type at which the term is tested.
func (tr *Trials) Type() *syntax.Type { return tr.typ }

// Count is the number of inputs on which the model has an answer.
func (tr *Trials) Count() int {
	return len(tr.print.each) - strings.Count(tr.print.each, string(leftOut))
}

// run tries all inputs in one run. Only if that fails does it look for the first that does.
func (tr *Trials) run(ctx context.Context, env Env) Verdict {
	var inputs []*sample
	for i, input := range tr.inputs {
		if tr.print.each[i] != leftOut {
			inputs = append(inputs, input)
		}
	}
	if len(inputs) == 0 {
		return Verdict{Err: diag.Errorf("bad-test", tr.test.Span, "this test leaves out all its inputs")}
	}
	actual, stats, err := evaluate(ctx, env, tr.test.Term, inputs...)
	if isStatic(err) {
		return Verdict{Err: err}
	}
	if tr.test.Expect != "" {
		return tr.compareWithFingerprint(ctx, env, actual)
	}
	var own []string
	if err == nil && tr.OwnModel {
		own, _, err = evaluate(ctx, env, tr.test.Other, inputs...)
	}
	for i, input := range inputs {
		if err == nil && (tr.OwnModel && actual[i] == own[i] || !tr.OwnModel && actual[i] == tr.answer(ctx, input)) {
			continue
		}
		if failure := tr.try(ctx, env, input); failure != nil {
			return tr.shrink(ctx, env, input, failure)
		}
	}
	return Verdict{Steps: stats.Steps}
}

// isStatic tells an error of the checker, which no one input is to blame for, from one of a run.
func isStatic(err error) bool {
	return err != nil && !IsLimit(err) && !IsCrash(err)
}

// try runs one input.
func (tr *Trials) try(ctx context.Context, env Env, input *sample) error {
	actual, _, err := evaluate(ctx, env, tr.test.Term, input)
	if err != nil {
		return err
	}
	expected := []string{tr.answer(ctx, input)}
	if tr.OwnModel {
		if expected, _, err = evaluate(ctx, env, tr.test.Other, input); err != nil {
			return err
		}
	}
	if actual[0] != expected[0] {
		return fault.AssertFailed(tr.test.Span, expected[0], actual[0])
	}
	return nil
}

// Constructors is the names of the constructors that the inputs of a %random test may hold.
func (t *Test) Constructors(scope *pcf.Scope) (names []string, err error) {
	typ, err := t.subjectType(scope)
	if err != nil {
		return nil, err
	}
	seen := map[*syntax.Data]bool{}
	for todo, _ := signature(typ); len(todo) > 0; todo = todo[1:] {
		part := todo[0]
		if todo = append(todo, part.Args...); part.Data != nil && !seen[part.Data] {
			seen[part.Data] = true
			for _, variant := range part.Data.Variants {
				names, todo = append(names, variant.Name.Text), append(todo, variant.Fields...)
			}
		}
	}
	return names, nil
}
