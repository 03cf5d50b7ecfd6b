package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/source"
)

func TestTheTwinPrintsTheSame(t *testing.T) {
	text := chain(8) + `data T a = L | N (T a) a;
let size = rec size. λ!t. case t of { L -> 0; N (N _ (-1)) _ -> 9; N r _ -> 1 + size r };
result :: ([Int], Bool) = let x = 7 in let x = x / -2 in ([main, x % 2, -x, size (N (N L 1) 2)], not (x < 0) or x /= 1 and True);`
	text = strings.NewReplacer("main", "first", "result", "main").Replace(text)
	want, err := enginetest.Reference(enginetest.Program(t, text, false), 0)
	if err != nil {
		t.Fatal(err)
	}
	twin, err := haskell(source.NewFile("twin.pcf", text))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "Twin.hs")
	if err := os.WriteFile(path, []byte(twin), 0o666); err != nil {
		t.Fatal(err)
	}
	if got, err := exec.CommandContext(t.Context(), "runghc", path).CombinedOutput(); err != nil || string(got) != want+"\n" {
		t.Errorf("%s\ngot %s, %v\nwant %s", twin, got, err, want)
	}
}

func TestEveryProgramHasATwin(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.pcf")
	if len(files) == 0 {
		t.Fatal("there are no programs")
	}
	for _, file := range files {
		if _, err := twinOf(file); err != nil {
			t.Error(err)
		}
	}
}
