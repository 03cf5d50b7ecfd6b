// Package repl runs cells that are typed in a terminal, or piped in.
package repl

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"strings"

	"pcflab/internal/limited"
	"pcflab/kernel"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// A Console reads cells from In. Their failures go to Err, and all else to Out.
type Console struct {
	Session  *kernel.Session
	Banner   string
	In       io.Reader
	Out, Err io.Writer

	status int // of the first cell that failed
}

// Run loads files and then runs cells until the input ends. It returns an exit status.
func (c *Console) Run(ctx context.Context, files []string) int {
	if c.IsTerminal() {
		return c.converse(ctx, files)
	}
	for _, file := range files {
		c.execute(ctx, loading(file))
	}
	text, err := readAll(ctx, c.In)
	if err != nil {
		fmt.Fprintln(c.Err, "pcf:", err)
		return diag.ExitStatus(err)
	}
	for cell := range c.cells(text) {
		if ctx.Err() != nil {
			return diag.ExitInterrupted
		}
		c.execute(ctx, cell)
	}
	return c.status
}

func loading(file string) kernel.Cell {
	quote := `"`
	if strings.Contains(file, quote) {
		quote = "'"
	}
	return kernel.Cell{Name: "<arguments>", Code: "%load " + quote + file + quote}
}

func readAll(ctx context.Context, in io.Reader) (text string, err error) {
	var data []byte
	done := make(chan error, 1)
	go func() { // a read from a pipe cannot be cancelled, so leave it behind
		var err error
		data, err = limited.ReadAll(in, source.MaxSize)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err = <-done:
	}
	if len(data) > source.MaxSize {
		return "", diag.Limitf("source-too-large", source.Span{}, "the input is larger than %s", phrase.Size(source.MaxSize))
	}
	text, _ = source.DecodeText(data)
	return text, err
}

// cells cuts piped text where a terminal would have run it, except that a cell also takes
// the lines that are indented below it, and the comments above it.
// Where a cell ends can depend on what those before it defined, so each is cut when it is due.
func (c *Console) cells(text string) iter.Seq[kernel.Cell] {
	// Looking again at every line of a very long cell would take quadratic time.
	const longCell = 64 << 10
	return func(yield func(kernel.Cell) bool) {
		start, end, first, number := 0, 0, 1, 0
		for line := range strings.Lines(text) {
			number++
			code := text[start:end]
			fresh := line[0] != ' ' && line[0] != '\t' && line[0] != '\n'
			if fresh && (len(code) < longCell || strings.HasSuffix(code, ";\n")) && c.isReady(code) {
				if !yield(kernel.Cell{Name: "<stdin>", Code: code, Line: first}) {
					return
				}
				start, first = end, number
			}
			end += len(line)
		}
		yield(kernel.Cell{Name: "<stdin>", Code: text[start:], Line: first})
	}
}

// isReady reports whether code is a whole cell. A comment waits for what it is about.
func (c *Console) isReady(code string) bool {
	lines := strings.TrimSpace(code)
	last := strings.TrimSpace(lines[strings.LastIndexByte(lines, '\n')+1:])
	return last != "" && !strings.HasPrefix(last, "--") && c.Session.Completeness(code) != kernel.CellIncomplete
}

func (c *Console) execute(ctx context.Context, cell kernel.Cell) {
	cell.Output = c.show
	_, err := c.Session.Execute(ctx, cell)
	c.status = cmp.Or(c.status, diag.ExitStatus(err))
}

func (c *Console) show(output kernel.Output) {
	switch output.Kind {
	case kernel.Stream:
		fmt.Fprint(c.Out, output.Text)
	case kernel.Failure:
		fmt.Fprintln(c.Err, output.Text)
	default:
		fmt.Fprintln(c.Out, output.Text)
	}
}
