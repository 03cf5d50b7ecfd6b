package repl

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestRecalledCellIsTheSameCell(t *testing.T) {
	t.Setenv("PCF_HISTORY", filepath.Join(t.TempDir(), "new", "history"))
	const code = "%ski --run -- why\ntwice = S B I\n  twice (ADD 2) 1"
	appendHistory("1")
	appendHistory(oneLine(code))
	if entries := readHistory(); len(entries) != 2 || strings.Join(linesOf(entries[1]), "\n") != code {
		t.Errorf("got %q", entries)
	}
}
