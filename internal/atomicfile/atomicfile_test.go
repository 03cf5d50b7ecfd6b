package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func wantOnly(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("contents = %q, %v; want %q", got, err, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "grades.csv")
	for _, text := range []string{"older", "old"} {
		if err := Write(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	stop := errors.New("stop")
	err := WriteFunc(path, 0o666, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return stop
	})
	if !errors.Is(err, stop) {
		t.Errorf("err = %v", err)
	}
	wantOnly(t, path, "old")
}

func TestSweepRemovesWhatAKilledRunLeft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "grades.csv")
	if err := Write(path, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := Create(path, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	_ = file.temp.Close()
	Sweep(filepath.Dir(path))
	wantOnly(t, path, "old")
}

func TestErrorNamesTheTarget(t *testing.T) {
	err := Write(filepath.Join(t.TempDir(), "missing", "out.txt"), nil, 0o666)
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "out.txt") {
		t.Errorf("err = %v", err)
	}
}
