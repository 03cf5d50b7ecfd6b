// Package kernel runs the cells of a PCF⁺ notebook: declarations, asserts, terms
// and %commands. The Jupyter kernel, the REPL and the lesson builder are fronts on its [Session].
package kernel

import (
	"context"
	"io/fs"
	"sync/atomic"
	"time"

	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// Options configure a [Session]. The zero value suits a user's own notebook.
type Options struct {
	// Engine evaluates terms until a cell chooses another. The default is "auto".
	Engine string
	// Limits bound each evaluation. A field that is zero takes its default.
	Limits budget.Limits
	// CapLimits stops cells from raising the limits. They may still lower them.
	CapLimits bool
	// Dir is where the files that cells name are looked for, by default the working directory.
	Dir string
	// FS, if it is set, is all that cells can read, in place of Dir, and they write nothing.
	FS fs.FS
}

// A Session is the definitions and settings that cells have made so far. It is for
// one goroutine at a time; sessions, forks included, are independent of each other.
type Session struct{ state state }

// A state is a value: a cell works on a copy, and keeping the old one undoes the cell.
type state struct {
	options  *Options
	scope    *pcf.Scope
	rejected rejected
	settings
}

// settings are what commands set without touching the scope.
type settings struct {
	engine string
	limits budget.Limits // a field that is zero is the session's own
	static bool          // pictures come without HTML
}

// NewSession starts a session with nothing defined.
func NewSession(options Options) *Session {
	return &Session{initialState(&options)}
}

func initialState(options *Options) state {
	return state{options: options, scope: new(pcf.Scope), settings: settings{engine: options.Engine}}
}

// Fork is a copy of the session, made in constant time.
func (s *Session) Fork() *Session { return &Session{s.state} }

// A Cell is a text to run, and how to run it.
type Cell struct {
	Code string
	// Name and Line say where the code starts, for messages. The defaults are "cell" and 1.
	Name string
	Line int
	// DeclareOnly takes the cell's declarations and settings, but evaluates and shows nothing.
	DeclareOnly bool
	// Output, if set, is called with each output as it is made.
	Output func(Output)
	// Progress, if set, is called with a few words on each piece of work as it begins.
	Progress func(activity string)
}

// grace is how long a cancelled cell may take to notice, before it is left behind.
const grace = time.Second

// Execute runs a cell and returns its outputs. The error is not nil exactly when the
// last of them is a [Failure]; it holds the diagnostics, or the context's error.
//
// A cell that fails to parse or type-check changes nothing. One that has been checked keeps
// its declarations, even if evaluation then fails or is cancelled. The cell's callbacks are
// called one at a time, from any goroutine, and never after Execute has returned.
func (s *Session) Execute(ctx context.Context, cell Cell) ([]Output, error) {
	out := newSink(cell)
	var checked atomic.Pointer[state]
	done := make(chan error, 1)
	go func(before state) {
		defer func() {
			if cause := recover(); cause != nil {
				done <- diag.Errorf("internal", source.Span{}, "a fault in pcflab itself: %v", cause).
					Hintf("your definitions are kept; please report this, with the cell")
			}
		}()
		p, err := makePlan(ctx, before, cell.file())
		if len(p.problems) > 0 {
			before.rejected = before.rejected.with(cell.title(), p.declared)
			checked.Store(&before)
		}
		if err != nil {
			done <- err
			return
		}
		checked.Store(&p.state)
		if cell.DeclareOnly {
			p.steps = nil
		}
		done <- p.run(out)
	}(s.state)

	err := await(ctx, done)
	if after := checked.Load(); after != nil {
		s.state = *after
	}
	return out.close(err), err
}

func await(ctx context.Context, done <-chan error) error {
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		if err == nil {
			return nil
		}
	case <-time.After(grace):
	}
	return ctx.Err()
}
