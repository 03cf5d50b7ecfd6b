// Package fault words the errors that end a run, so that every engine and every
// compiled program reports them alike.
package fault

import (
	"errors"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// The codes of run-time errors.
const (
	CodeDivisionByZero diag.Code = "division-by-zero"
	CodeNoMatch        diag.Code = "no-match"
	CodeUnwritten      diag.Code = "unwritten"
	CodeSelfDependent  diag.Code = "self-dependent"
	CodeStuck          diag.Code = "stuck"
	CodeAssertFailed   diag.Code = "assert-failed"
	CodeStepLimit      diag.Code = "step-limit"
	CodeMemoryLimit    diag.Code = "memory-limit"
	CodeOutputLimit    diag.Code = "output-limit"
)

// DivisionByZero is the error of a / or % whose right operand is 0.
func DivisionByZero(at source.Span) *diag.Diagnostic {
	return diag.Errorf(CodeDivisionByZero, at, "division by zero")
}

// NoMatch is the error of a case with no arm for its value.
func NoMatch(at source.Span) *diag.Diagnostic {
	return diag.Errorf(CodeNoMatch, at, "no arm of this `case` matches the value")
}

// Unwritten is the error of evaluating a hole.
func Unwritten(at source.Span) *diag.Diagnostic {
	return diag.Errorf(CodeUnwritten, at, "this part is not written yet")
}

// SelfDependent is how an engine that shares work reports an endless loop that it can see.
func SelfDependent() *diag.Diagnostic {
	return diag.Errorf(CodeSelfDependent, source.Span{}, "a value depends on itself, so computing it would never end")
}

// Stuck is the error of an untyped term to which no rule applies, such as 1 + True.
func Stuck(at source.Span, format string, args ...any) *diag.Diagnostic {
	return diag.Errorf(CodeStuck, at, "evaluation is stuck: "+format, args...)
}

// The labels of the two lines that follow the text of [Assert] in [AssertFailed].
const (
	ExpectedLabel = "expected: "
	ActualLabel   = "actual:   "
)

// MaxQuoted is how many bytes of each value a failed assert shows, before a "…".
const MaxQuoted = 2000

// Assert is the part of [AssertFailed] that is known before the run.
func Assert(at source.Span) *diag.Diagnostic {
	return diag.Errorf(CodeAssertFailed, at, "this assert failed")
}

// AssertFailed is the error of an assert whose sides printed differently.
func AssertFailed(at source.Span, expected, actual string) *diag.Diagnostic {
	d := Assert(at)
	d.Details = []string{ExpectedLabel + phrase.Cut(expected, MaxQuoted), ActualLabel + phrase.Cut(actual, MaxQuoted)}
	return d
}

// FunctionsCompared is the error of an untyped assert whose sides print the same, but hold a function.
func FunctionsCompared(at source.Span) *diag.Diagnostic {
	return Stuck(at, "an assert cannot compare functions").Hintf("apply both sides to constants, as in `assert f A B => g A B`")
}

// Sides is the two values that the failed assert in err shows, if err is one.
func Sides(err error) (expected, actual string, ok bool) {
	d, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok || d.Code != CodeAssertFailed || len(d.Details) != 2 {
		return "", "", false
	}
	return strings.TrimPrefix(d.Details[0], ExpectedLabel), strings.TrimPrefix(d.Details[1], ActualLabel), true
}

// StepLimit is the error of a run that used up its steps.
func StepLimit(steps int64) *diag.Diagnostic {
	return diag.Limitf(CodeStepLimit, source.Span{}, "stopped at the step limit of %s", phrase.Count(steps)).
		Hintf("look for a recursion that misses its base case, or raise the limit")
}

// MemoryLimit is the error of a run that outgrew its memory, stack included.
func MemoryLimit(bytes int64) *diag.Diagnostic {
	return diag.Limitf(CodeMemoryLimit, source.Span{}, "stopped at the memory limit of %s", phrase.Size(bytes)).
		Hintf("look for a recursion that misses its base case, or raise the limit")
}

// OutputLimit is the error of a value that is too long to print.
func OutputLimit(bytes int64) *diag.Diagnostic {
	return diag.Limitf(CodeOutputLimit, source.Span{}, "stopped at the output limit of %s", phrase.Size(bytes)).
		Hintf("if the value is infinite, take a part of it")
}
