// Package released holds the names that users rely on to the lists in this folder.
//
// A test gathers the names of one kind and calls [Check]. A name may be added to
// a list, with UPDATE_RELEASED=1; one that has been released is never taken out.
package released

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
)

// Check compares names with the list of a kind, in which each is a line.
func Check(t *testing.T, kind string, names []string) {
	t.Helper()
	path := filepath.Join(enginetest.Root(t), "internal", "released", kind+".txt")
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	listed := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, name := range without(listed, names) {
		t.Errorf("released, so it must keep working, but gone or changed: %s", name)
	}
	added := without(names, listed)
	if os.Getenv("UPDATE_RELEASED") == "" {
		for _, name := range added {
			t.Errorf("new; hide it, or promise it for good with UPDATE_RELEASED=1: %s", name)
		}
		return
	}
	all := slices.Compact(slices.Sorted(slices.Values(append(listed, added...))))
	if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
		t.Fatal(err)
	}
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}
