package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"unicode/utf8"

	"github.com/peterh/liner"
	"golang.org/x/term"

	"pcflab/kernel"
	"pcflab/pcf/diag"
)

const firstPrompt, laterPrompt = "pcf> ", "...> "

// IsTerminal reports whether a person is typing the cells.
func (c *Console) IsTerminal() bool {
	return c.In == io.Reader(os.Stdin) && term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd()))
}

// A terminal edits lines, with history and completion.
type terminal struct {
	*Console
	editor *liner.State
	lines  []string // of the cell so far
}

func (c *Console) converse(ctx context.Context, files []string) int {
	t := terminal{Console: c, editor: liner.NewLiner()}
	defer t.editor.Close()
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(t.complete)
	for _, entry := range readHistory() {
		t.editor.AppendHistory(entry)
	}
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	fmt.Fprintln(c.Out, c.Banner+". %help lists the commands, and Ctrl-D leaves.")
	for _, file := range files {
		t.run(ctx, loading(file))
	}
	for count := 1; ; count++ {
		code, err := t.readCell(ctx)
		if err != nil || t.asksToLeave(code) {
			fmt.Fprintln(c.Out)
			return statusOf(err)
		}
		t.editor.AppendHistory(oneLine(code))
		appendHistory(oneLine(code))
		t.run(ctx, kernel.Cell{Name: fmt.Sprintf("In[%d]", count), Code: code})
	}
}

// asksToLeave knows how other consoles are left.
func (t *terminal) asksToLeave(code string) bool {
	word := strings.TrimSuffix(strings.TrimSpace(code), "()")
	if word == "exit" || word == "quit" {
		_, defined := t.Session.Inspect(word, 0)
		return !defined
	}
	return slices.Contains([]string{":q", ":quit", "%quit", "%exit"}, word)
}

func statusOf(err error) int {
	if errors.Is(err, io.EOF) {
		return 0
	}
	return diag.ExitStatus(err)
}

// readCell reads lines until they are a whole cell, or until an empty one. Ctrl-C starts afresh.
func (t *terminal) readCell(ctx context.Context) (string, error) {
	for t.lines = nil; ; {
		line, err := t.readLine(ctx)
		switch empty := strings.TrimSpace(line) == ""; {
		case errors.Is(err, liner.ErrPromptAborted):
			t.lines = nil
		case err != nil:
			return "", err
		case empty && len(t.lines) > 0:
			return strings.Join(t.lines, "\n"), nil
		case !empty:
			t.lines = append(t.lines, linesOf(line)...)
			if code := strings.Join(t.lines, "\n"); t.isReady(code) {
				return code, nil
			}
		}
	}
}

func (t *terminal) readLine(ctx context.Context) (string, error) {
	prompt := firstPrompt
	if len(t.lines) > 0 {
		prompt = laterPrompt
	}
	var line string
	done := make(chan error, 1)
	go func() { // a read from a terminal cannot be cancelled, so leave it behind
		var err error
		line, err = t.editor.Prompt(prompt)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err := <-done:
		return line, err
	}
}

func (t *terminal) run(ctx context.Context, cell kernel.Cell) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	t.execute(ctx, cell)
}

// complete gets a position in characters. Tab at the start of a line indents it.
func (t *terminal) complete(line string, position int) (head string, words []string, tail string) {
	typed := string([]rune(line)[:min(position, utf8.RuneCountInString(line))])
	if strings.TrimSpace(typed) == "" {
		return typed, []string{"  "}, line[len(typed):]
	}
	earlier := strings.Join(append(slices.Clone(t.lines), ""), "\n")
	found := t.Session.Complete(earlier+line, len(earlier)+len(typed))
	for _, match := range found.Matches {
		words = append(words, match.Text)
	}
	return line[:found.Start-len(earlier)], words, line[found.End-len(earlier):]
}
