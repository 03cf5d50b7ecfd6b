package celltest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// The codes of a failed test, besides those of a failed assert.
const (
	CodeCondition  diag.Code = "condition-failed"
	CodeOverBudget diag.Code = "over-budget"
)

// An Env is where a test runs.
type Env struct {
	Scope   *pcf.Scope
	Limits  budget.Limits
	Run     func(context.Context, *pcf.Program, budget.Limits) (amachine.Result, error)
	IsGiven func(*syntax.Def) bool // whether a definition is the instructor's, not the student's
}

// A Verdict is how a test ended.
type Verdict struct {
	Err   error  // nil if it passed; for a wrong value, [fault.Sides] reads it
	Input string // the term on which %random failed
	Steps int64
}

// Run runs a test. trials is for %random, and nil for any other.
func (t *Test) Run(ctx context.Context, env Env, trials *Trials) Verdict {
	switch t.Kind {
	case Random:
		return trials.run(ctx, env)
	case Assert, Within:
		return t.runAssert(ctx, env)
	}
	return Verdict{Err: t.checkCondition(env)}
}

func (t *Test) runAssert(ctx context.Context, env Env) Verdict {
	unit := env.Scope.Check([]syntax.Item{&syntax.Assert{At: syntax.At{Span: t.Span}, Actual: t.Term, Expected: t.Other}})
	if err := unit.Err(); err != nil {
		return Verdict{Err: err}
	}
	program, err := env.Scope.Program(nil, unit.Items[0].(*syntax.Assert))
	if err != nil {
		return Verdict{Err: err}
	}
	if t.Kind == Within {
		env.Limits.Steps = t.Steps
	}
	result, err := env.Run(ctx, program, env.Limits)
	if t.Kind == Within && diag.CodeOf(err) == fault.CodeStepLimit {
		err = diag.Errorf(CodeOverBudget, t.Span, "this takes more than the %s steps it may", phrase.Count(t.Steps)).
			Hintf("look for work that is done more than once")
	}
	return Verdict{Err: err, Steps: result.Stats.Steps}
}

func (t *Test) checkCondition(env Env) error {
	subject, err := env.Scope.Term(t.Term)
	if err != nil {
		return err
	}
	def := &syntax.Def{Body: subject.Term}
	if global, ok := subject.Term.(*syntax.Global); ok {
		def = global.Def
	}
	if hole, unwritten := Body(def).(*syntax.Hole); unwritten {
		return fault.Unwritten(hole.Span)
	}
	if t.Type != nil {
		return t.checkType(env.Scope, subject.Type)
	}
	name, found := syntax.Print(t.Term), surveyOf(def, env.IsGiven)
	for _, word := range t.Words {
		switch at, used := found[meaning(env.Scope, word)]; {
		case t.Kind == Avoids && used:
			return diag.Errorf(CodeCondition, at, "`%s` must not use %s", name, describe(word)).Labelf("used here")
		case t.Kind == Uses && !used:
			return diag.Errorf(CodeCondition, def.Name.Span, "`%s` must use %s", name, describe(word))
		}
	}
	return nil
}

// meaning ties a name to a definition, so that another of the same name does not count.
func meaning(scope *pcf.Scope, word string) any {
	if def := scope.Def(word); def != nil {
		return def
	}
	if variant := scope.Variant(word); variant != nil {
		return variant
	}
	return word
}

func describe(word string) string {
	if word == "rec" {
		return "recursion"
	}
	return "`" + word + "`"
}

// checkType asks the checker whether the term would do as the body of a declaration.
func (t *Test) checkType(scope *pcf.Scope, actual *syntax.Type) error {
	if _, err := scope.ResolveType(t.Type); err != nil {
		return err
	}
	if _, err := t.declare(scope, t.Term); err == nil {
		return nil
	}
	const shown = 300
	d := diag.Errorf(CodeCondition, t.Term.Where(), "`%s` does not have the required type", syntax.PrintShort(t.Term, shown))
	d.Details = []string{"required: " + t.Type.Short(shown), "its type: " + actual.Short(shown)}
	return d
}

// declare checks a term at the test's written type.
func (t *Test) declare(scope *pcf.Scope, term syntax.Term) (*syntax.Type, error) {
	at := syntax.At{Span: t.Term.Where()}
	unit := scope.Check([]syntax.Item{&syntax.Def{At: at, Name: syntax.Name{At: at, Text: "the test"}, Declared: true, Type: t.Type, Body: term}})
	return unit.Items[0].(*syntax.Def).Type, unit.Err()
}

// Report is the verdict as one error, for a notebook.
func (v Verdict) Report(at source.Span) error {
	original, ok := errors.AsType[*diag.Diagnostic](v.Err)
	if !ok || v.Input == "" {
		return v.Err
	}
	d := *original
	if d.Span.File == nil {
		d.Span = at
	}
	if d.Code == fault.CodeAssertFailed {
		d.Message = "this test failed"
	}
	d.Details = append([]string{fmt.Sprintf("%-*s%s", len(fault.ExpectedLabel), "input:", v.Input)}, d.Details...)
	return &d
}

// IsLimit reports whether a test ran out of steps, memory or output.
func IsLimit(err error) bool {
	return slices.Contains([]diag.Code{fault.CodeStepLimit, fault.CodeMemoryLimit, fault.CodeOutputLimit, CodeOverBudget}, diag.CodeOf(err))
}

// IsCrash reports whether a test met a run-time error.
func IsCrash(err error) bool {
	return slices.Contains([]diag.Code{fault.CodeDivisionByZero, fault.CodeNoMatch, fault.CodeUnwritten, fault.CodeSelfDependent}, diag.CodeOf(err))
}
