//go:build unix

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestPipesAndLinksStay(t *testing.T) {
	dir := t.TempDir()
	pipe, link, target := filepath.Join(dir, "pipe"), filepath.Join(dir, "link"), filepath.Join(t.TempDir(), "target")
	if syscall.Mkfifo(pipe, 0o600) != nil || os.WriteFile(target, nil, 0o600) != nil || os.Symlink(target, link) != nil {
		t.Fatal("cannot set up")
	}
	reader, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	for _, path := range []string{pipe, link} {
		if err := Write(path, []byte("new"), 0o666); err != nil {
			t.Fatal(err)
		}
		if info, _ := os.Lstat(path); info.Mode().IsRegular() {
			t.Errorf("%s was replaced", path)
		}
	}
	if got, _ := io.ReadAll(reader); string(got) != "new" {
		t.Errorf("the pipe gave %q", got)
	}
	wantOnly(t, target, "new")
}

func TestAPrivateFileStaysPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "grades.csv")
	if os.WriteFile(path, nil, 0o600) != nil || Write(path, []byte("new"), 0o777) != nil {
		t.Fatal("cannot write")
	}
	if info, _ := os.Stat(path); info.Mode() != 0o700 {
		t.Errorf("the mode is %v", info.Mode())
	}
}
