package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"pcflab/internal/draw/drawtest"
)

// TestDraw runs the transcripts that need a real pcf-draw.
func TestDraw(t *testing.T) {
	program, err := drawtest.Build(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	golden, err := filepath.Abs("../../testdata/golden")
	if err != nil {
		t.Fatal(err)
	}
	cache, _ := os.UserCacheDir()
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/draw",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PCF_DRAW", program)
			env.Setenv("GOLDEN", golden)
			env.Setenv("XDG_CACHE_HOME", cache)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}
