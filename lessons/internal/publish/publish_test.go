package publish

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type tree = map[string]string

func build(dir string, texts tree) ([]Kept, error) {
	files := map[string][]byte{}
	for name, text := range texts {
		files[name] = []byte(text)
	}
	return Write(dir, files)
}

func mustBuild(t *testing.T, dir string, texts tree, want ...Kept) {
	t.Helper()
	kept, err := build(dir, texts)
	if diff := cmp.Diff(want, kept); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
}

func save(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, dir string, want tree) {
	t.Helper()
	got := tree{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == Manifest {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		got[name] = string(data)
		return err
	})
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
}

func TestOnlyBuiltFilesAreReplacedOrRemoved(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "mine.txt", "mine")
	save(t, dir, "image.png", "image")
	mustBuild(t, dir, tree{"a.html": "1", "old/b.html": "1", "image.png": "image"})
	mustBuild(t, dir, tree{"a.html": "2"})
	expect(t, dir, tree{"a.html": "2", "mine.txt": "mine", "image.png": "image"})
}

func TestEditedNotebookSurvives(t *testing.T) {
	dir := t.TempDir()
	mustBuild(t, dir, tree{"a.ipynb": "1"})
	save(t, dir, "a.ipynb", "work")
	mustBuild(t, dir, tree{"a.ipynb": "1"}, Kept{Name: "a.ipynb"})
	expect(t, dir, tree{"a.ipynb": "work"})
	for _, version := range []string{"2", "3"} {
		mustBuild(t, dir, tree{"a.ipynb": version}, Kept{"a.ipynb", "a.new.ipynb"})
		expect(t, dir, tree{"a.ipynb": "work", "a.new.ipynb": version})
	}
	save(t, dir, "a.new.ipynb", "more work")
	mustBuild(t, dir, tree{}, Kept{Name: "a.ipynb"}, Kept{Name: "a.new.ipynb"})
	expect(t, dir, tree{"a.ipynb": "work", "a.new.ipynb": "more work"})
}

func TestStrangerStopsTheBuildBeforeAnyWrite(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "index.html", "mine")
	if _, err := build(dir, tree{"a.html": "1", "index.html": "1"}); err == nil || !strings.Contains(err.Error(), "index.html is in the way") {
		t.Errorf("got %v", err)
	}
	expect(t, dir, tree{"index.html": "mine"})
}

func TestInterruptedBuildIsNotTakenForAnEdit(t *testing.T) {
	dir := t.TempDir()
	mustBuild(t, dir, tree{"a": "1", "b": "1"})
	// The last file cannot be written, as its folder is the first.
	if _, err := build(dir, tree{"a": "2", "b": "2", "c": "2", "c/d": "2"}); err == nil {
		t.Fatal("the build should have failed half way")
	}
	mustBuild(t, dir, tree{"a": "3", "b": "3"})
	expect(t, dir, tree{"a": "3", "b": "3"})
}

func TestUnusableManifest(t *testing.T) {
	for manifest, want := range map[string]string{
		`{"format": 2}`: "newer pcflab", `{"format": 1, "fi`: "damaged", `{"format": 1, "files": {"../x": []}}`: "damaged",
	} {
		dir := t.TempDir()
		save(t, dir, Manifest, manifest)
		if _, err := build(dir, tree{"a": "1"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", manifest, err, want)
		}
	}
}
