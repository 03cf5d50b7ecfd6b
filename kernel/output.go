package kernel

import (
	"context"
	"errors"
	"strings"
	"sync"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// An OutputKind is one of the output types of a notebook.
type OutputKind uint8

// The kinds of output. They suit nbgrader, which reads anything on stderr as a failure,
// and stops looking for a failure at the first result.
const (
	Stream  OutputKind = iota // lines on stdout: declarations, warnings and earlier values
	Display                   // a picture
	Result                    // the value of a term that ends the cell; always the last output
	Failure                   // always the last output
)

// An Output is one thing that a cell shows.
type Output struct {
	Kind OutputKind
	// Text is the plain form. That of a Stream ends in a newline, and no other does.
	Text string
	// Data is a Display or a Result by MIME type, text/plain included.
	Data map[string]string
	// Name and Summary are a Failure's code and first line: Jupyter's ename and evalue.
	Name, Summary string
}

// A sink collects the outputs of a cell, within its limits, until it is closed.
type sink struct {
	cell Cell

	mu           sync.Mutex
	outputs      []Output
	text         strings.Builder // the stream since the last other output
	textBytes    int64
	pictureBytes int
	closed       bool
}

func newSink(cell Cell) *sink { return &sink{cell: cell} }

func (s *sink) working(activity string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cell.Progress != nil && !s.closed {
		s.cell.Progress(activity)
	}
}

// print adds a line to the stream, unless the cell has printed more than limit bytes.
func (s *sink) print(line string, limit int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.textBytes > limit {
		return
	}
	if s.textBytes += int64(len(line)) + 1; s.textBytes > limit {
		line = "… the rest of this cell's text is not shown: it is over " + phrase.Size(limit)
	}
	s.add(Output{Kind: Stream, Text: line + "\n"})
}

func (s *sink) show(kind OutputKind, data map[string]string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, form := range data {
		s.pictureBytes += len(form)
	}
	if s.pictureBytes > maxCellPictures {
		return diag.Limitf("cell-too-large", source.Span{}, "this cell shows more than %s", phrase.Size(maxCellPictures)).
			Hintf("spread its commands over several cells")
	}
	s.add(Output{Kind: kind, Text: data["text/plain"], Data: data})
	return nil
}

func (s *sink) add(output Output) {
	if s.closed {
		return
	}
	if s.cell.Output != nil {
		s.cell.Output(output)
	}
	if output.Kind == Stream {
		s.text.WriteString(output.Text)
		return
	}
	s.endStream()
	s.outputs = append(s.outputs, output)
}

func (s *sink) endStream() {
	if s.text.Len() > 0 {
		s.outputs = append(s.outputs, Output{Kind: Stream, Text: s.text.String()})
		s.text.Reset()
	}
}

func (s *sink) close(err error) []Output {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.add(failure(err))
	}
	s.endStream()
	s.closed = true
	return s.outputs
}

func failure(err error) Output {
	output := Output{Kind: Failure, Name: "error", Summary: err.Error(), Text: "error: " + err.Error()}
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		output.Name, output.Summary, output.Text = string(d.Code), d.Message, err.Error()
	} else if errors.Is(err, context.Canceled) {
		output.Name, output.Summary, output.Text = "interrupted", "the cell was interrupted", "Interrupted. Your definitions are kept."
	} else if errors.Is(err, context.DeadlineExceeded) {
		output.Name, output.Summary, output.Text = "time-limit", "the cell ran out of time", "Stopped at the time limit. Your definitions are kept."
	}
	return output
}
