package pcf_test

import (
	"flag"
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"pcflab/pcf"
	"pcflab/pcf/source"
)

var update = flag.Bool("update", false, "rewrite the expected messages")

func TestMistakes(t *testing.T) {
	const path = "testdata/mistakes.txtar"
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(archive.Files); i += 2 {
		program, want := archive.Files[i], &archive.Files[i+1]
		diagnostics := pcf.Load(source.Decode("a.pcf", program.Data), false).Diagnostics
		got := diagnostics.Error() + "\n"
		if *update {
			want.Data = []byte(got)
		}
		if len(diagnostics) == 0 || got != string(want.Data) {
			t.Errorf("%s: got\n%swant\n%s", program.Name, got, want.Data)
		}
	}
	if *update {
		if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
