package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"time"

	"pcflab/internal/display"
	"pcflab/kernel"
	"pcflab/lessons/internal/site"
	"pcflab/pcf/budget"
)

// The limits on what a browser may ask. Steps are limited by each engine's default.
const (
	maxRequestSize = 1 << 20
	maxRunTime     = 10 * time.Second
	maxRunMemory   = 512 << 20
	maxRunOutput   = 1 << 20
	maxRuns        = 4 // at once; others wait for up to maxRunTime
)

func runLimits() budget.Limits { return budget.Limits{Memory: maxRunMemory, Output: maxRunOutput} }

func sessionOptions() kernel.Options { return kernel.Options{Limits: runLimits(), CapLimits: true} }

// An answer is what a page shows for a request.
type answer struct {
	HTML   string   `json:"html"`
	Failed bool     `json:"failed"`
	Names  []string `json:"names,omitempty"` // the declarations of the workbench's program
	File   []byte   `json:"file,omitempty"`  // an executable to download
}

// A refusal is a request that was not carried out.
type refusal struct {
	status int
	reason string
}

func (r refusal) Error() string { return r.reason }

type action[Request any] func(context.Context, Request) (answer, error)

// handle reads a request as JSON, which a form on another site cannot send.
func handle[Request any](act action[Request]) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
			http.Error(w, "a request must be application/json", http.StatusUnsupportedMediaType)
			return
		}
		var request Request
		err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestSize)).Decode(&request)
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			http.Error(w, fmt.Sprintf("a program here may have %d MiB; use the command line", maxRequestSize>>20), http.StatusRequestEntityTooLarge)
			return
		}
		var result answer
		if err == nil {
			result, err = act(r.Context(), request)
		}
		if refused, ok := errors.AsType[refusal](err); ok {
			http.Error(w, refused.reason, refused.status)
		} else if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		} else {
			writeJSON(w, result)
		}
	}
}

func writeJSON(w http.ResponseWriter, value any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // it fails only if the browser has gone
}

// limited bounds how many runs there are and how long each takes. A run also ends when its browser stops waiting.
func limited[Request any](s *Server, act action[Request]) action[Request] {
	return func(ctx context.Context, request Request) (answer, error) {
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
		case <-ctx.Done():
			return answer{}, ctx.Err()
		case <-time.After(s.timeout):
			return answer{}, refusal{http.StatusServiceUnavailable, "too many programs are running; try again"}
		}
		ctx, cancel := context.WithTimeout(ctx, s.timeout)
		defer cancel()
		result, err := act(ctx, request)
		if result.Failed && errors.Is(ctx.Err(), context.DeadlineExceeded) {
			return failure(fmt.Errorf("stopped after %g seconds, the limit for a run in the browser", s.timeout.Seconds())), nil
		}
		return result, err
	}
}

func answerOf(outputs []kernel.Output) answer {
	return answer{HTML: site.OutputsHTML(outputs), Failed: len(outputs) > 0 && outputs[len(outputs)-1].Kind == kernel.Failure}
}

func failure(err error) answer {
	return answerOf([]kernel.Output{{Kind: kernel.Failure, Text: err.Error()}})
}

type highlightRequest struct {
	Source string `json:"source"`
}

func highlight(_ context.Context, request highlightRequest) (answer, error) {
	return answer{HTML: display.Highlight(request.Source)}, nil
}

type cellRequest struct {
	Page    string         `json:"page"`
	Version string         `json:"version"`
	Cell    int            `json:"cell"`
	Edits   map[int]string `json:"edits"`
}

func (s *Server) runCell(ctx context.Context, request cellRequest) (answer, error) {
	e := s.current.Load()
	if request.Version != e.version(request.Page) {
		return answer{}, refusal{http.StatusConflict, site.ErrStale.Error()}
	}
	outputs, err := e.site.RunLive(ctx, sessionOptions(), request.Page, request.Cell, request.Edits)
	return answerOf(outputs), err
}
