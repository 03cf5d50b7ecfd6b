package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pcflab/internal/engines"
	"pcflab/internal/enginetest"
)

// Every command must take each of these, or refuse it as a limit, within a cap on memory
// and processor time.
func TestHugeInputs(t *testing.T) {
	inputs := map[string]string{
		"parentheses": "main :: Int = " + strings.Repeat("(", 100_000) + "1" + strings.Repeat(")", 100_000),
		"sum":         "main :: Int = " + enginetest.Numbered(100_000, "1", " + "),
		"list":        "main :: [Int] = [" + enginetest.Numbered(10_000, "#", ", ") + "]",
		"doubling":    "main :: Int = let x0 = 1 in " + enginetest.Numbered(60, "let x@ = (x#, x#) in", "\n") + " 1",
		"lambdas":     "main :: Int = (" + enginetest.Numbered(200, "λx#.", " ") + enginetest.Numbered(200, "x#", " + ") + ") " + enginetest.Numbered(200, "1", " "),
		"infinite":    "main :: [Int] = rec ones. 1 : ones",
	}
	commands := []string{
		"check", "translate", "translate --scheme kiselyov", "image", "normalize --max-steps 1e6",
		"trace --max-steps 20", "trace --max-steps 20 --engine reference", "trace --max-steps 20 --engine tim",
		"compile -o out", "compile --backend thesis -o out", "compile -S -o out",
		"draw derivation -o out.txt", "draw tree -o out.dot", "draw memory -o out.txt", "draw graph -o out.txt",
	}
	for _, name := range engines.Names((*engines.Engine).Runs) {
		commands = append(commands, "run --max-steps 1e6 --max-output 1MiB --engine "+name)
	}
	refusal := regexp.MustCompile(`error\[[a-z-]+\]: `)
	for name, text := range inputs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "a.pcf"), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
			for _, command := range commands {
				shell := exec.Command("sh", "-c", "ulimit -d 2000000; ulimit -t 60; exec pcf "+command+" a.pcf >/dev/null")
				shell.Dir = dir
				out, err := shell.CombinedOutput()
				if err != nil && (shell.ProcessState.ExitCode() != 3 || !refusal.Match(out) || len(out) > 5000) {
					t.Errorf("pcf %s: %v\n%.500s", command, err, out)
				}
			}
		})
	}
}
