// Package diag describes what is wrong with a program, and prints it with the line quoted.
package diag

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/source"
)

// A Code names a kind of diagnostic, such as "type-mismatch". Each has an entry in docs/errors.md.
type Code string

// Severity says how a diagnostic ends a run.
type Severity int

// The severities.
const (
	Error   Severity = iota // a fault in the program
	Limit                   // a budget or a size limit was reached
	Warning                 // the program runs all the same
)

// A Diagnostic is one error or warning.
type Diagnostic struct {
	Severity Severity
	Code     Code
	Message  string      // one line, lower case, with no full stop
	Span     source.Span // may be nowhere
	Label    string      // printed beside the marked span
	Related  []Note      // other places that take part
	Details  []string    // lines printed below the places
	Hints    []string    // likely repairs
}

// A Note says something about a place.
type Note struct {
	Span source.Span
	Text string
}

// Errorf reports a fault in the program.
func Errorf(code Code, at source.Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Code: code, Span: at, Message: fmt.Sprintf(format, args...)}
}

// Limitf reports that a limit was reached.
func Limitf(code Code, at source.Span, format string, args ...any) *Diagnostic {
	d := Errorf(code, at, format, args...)
	d.Severity = Limit
	return d
}

// Warningf reports something that does not stop the program.
func Warningf(code Code, at source.Span, format string, args ...any) *Diagnostic {
	d := Errorf(code, at, format, args...)
	d.Severity = Warning
	return d
}

// Labelf sets the text beside the marked span.
func (d *Diagnostic) Labelf(format string, args ...any) *Diagnostic {
	d.Label = fmt.Sprintf(format, args...)
	return d
}

// Notef adds a related place.
func (d *Diagnostic) Notef(at source.Span, format string, args ...any) *Diagnostic {
	if at.File != nil {
		d.Related = append(d.Related, Note{at, fmt.Sprintf(format, args...)})
	}
	return d
}

// Hintf adds a likely repair.
func (d *Diagnostic) Hintf(format string, args ...any) *Diagnostic {
	d.Hints = append(d.Hints, fmt.Sprintf(format, args...))
	return d
}

// A List is several diagnostics. It is an error, and [errors.As] finds its members.
type List []*Diagnostic

// maxShown keeps the first errors, which are the ones to mend, on the screen.
const maxShown = 20

func (l List) Error() string {
	var parts []string
	for _, d := range l[:min(len(l), maxShown)] {
		parts = append(parts, d.Error())
	}
	if len(l) > maxShown {
		parts = append(parts, fmt.Sprintf("… and %d more", len(l)-maxShown))
	}
	return strings.Join(parts, "\n\n")
}

// Unwrap returns the members.
func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, d := range l {
		errs[i] = d
	}
	return errs
}

// Err is the members that are not warnings, or nil if there are none.
func (l List) Err() error {
	errs := slices.DeleteFunc(slices.Clone(l), func(d *Diagnostic) bool { return d.Severity == Warning })
	if len(errs) == 0 {
		return nil
	}
	return errs
}

// Warnings is the members that are warnings.
func (l List) Warnings() List {
	return slices.DeleteFunc(slices.Clone(l), func(d *Diagnostic) bool { return d.Severity != Warning })
}

// The exit statuses of pcf and of compiled programs.
const (
	ExitFault       = 1
	ExitUsage       = 2
	ExitLimit       = 3
	ExitInterrupted = 130
)

// ExitStatus is the status with which err ends a command. An error that is not a
// diagnostic is no fault of the program, so it counts as wrong usage.
func ExitStatus(err error) int {
	var d *Diagnostic
	switch {
	case err == nil:
		return 0
	case errors.As(err, &d) && d.Severity == Limit, errors.Is(err, context.DeadlineExceeded):
		return ExitLimit
	case d != nil:
		return ExitFault
	case errors.Is(err, context.Canceled):
		return ExitInterrupted
	}
	return ExitUsage
}

// CodeOf is the code of the first diagnostic in err, or "".
func CodeOf(err error) Code {
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return d.Code
	}
	return ""
}
