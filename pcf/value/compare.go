package value

import (
	"errors"

	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
)

// Compare runs the assert at a place: actual and expected must print the same.
// An error with no place of its own, such as a limit, gets the assert's.
func Compare(at source.Span, actual, expected Thunk, force func(Thunk) (Head, error), limit int64) error {
	err := compare(at, actual, expected, force, limit)
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Span.File == nil {
		placed := *d
		placed.Span = at
		return &placed
	}
	return err
}

func compare(at source.Span, actual, expected Thunk, force func(Thunk) (Head, error), limit int64) error {
	holdsFunction := false
	got, err := Print(actual, func(t Thunk) (Head, error) {
		head, err := force(t)
		holdsFunction = holdsFunction || head.Kind == Function
		return head, err
	}, limit)
	if err != nil {
		return err
	}
	want, err := Print(expected, force, limit)
	switch {
	case err != nil:
		return err
	case got != want:
		return fault.AssertFailed(at, want, got)
	case holdsFunction: // only in untyped mode; all functions print alike
		return fault.FunctionsCompared(at)
	}
	return nil
}
