package repl

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"

	"pcflab/internal/atomicfile"
)

// History is a convenience, kept as one cell to a line. Where it cannot be read or
// written, as in a read-only home, the console works without it.

// historyFile is $PCF_HISTORY, or a file in the user's cache, or "".
func historyFile() string {
	if path, set := os.LookupEnv("PCF_HISTORY"); set {
		return path
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(cache, "pcflab", "history")
}

// readHistory is the latest entries. It drops the others from the file.
func readHistory() []string {
	data, _ := os.ReadFile(historyFile())
	entries := strings.FieldsFunc(strings.ToValidUTF8(string(data), ""), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(entries) > 2*liner.HistoryLimit {
		entries = entries[len(entries)-liner.HistoryLimit:]
		_ = atomicfile.Write(historyFile(), []byte(strings.Join(entries, "\n")+"\n"), 0o600)
	}
	return entries
}

// appendHistory adds to the file at once, so that consoles that run side by side lose nothing.
func appendHistory(entry string) {
	path := historyFile()
	if path == "" || os.MkdirAll(filepath.Dir(path), 0o700) != nil {
		return
	}
	if file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		_, _ = file.WriteString(entry + "\n")
		file.Close()
	}
}

// lineBreak stands for the end of a line in a recalled cell, since the editor holds one line.
// Spaces would not do: comments and lines of combinators end where their line does.
const lineBreak = "↵"

func oneLine(code string) string { return strings.ReplaceAll(code, "\n", lineBreak) }

func linesOf(typed string) []string { return strings.Split(typed, lineBreak) }
