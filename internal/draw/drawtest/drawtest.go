// Package drawtest gives a package's tests a real pcf-draw.
package drawtest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Build makes pcf-draw in a folder and returns its path.
func Build(folder string) (string, error) {
	program := filepath.Join(folder, "pcf-draw")
	if output, err := exec.Command("go", "build", "-o", program, "pcflab/cmd/pcf-draw").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building pcf-draw: %w\n%s", err, output)
	}
	return program, nil
}

// Main builds pcf-draw, names it in $PCF_DRAW and runs the tests. Call it from TestMain.
func Main(m *testing.M) int {
	folder, err := os.MkdirTemp("", "pcf-draw-test")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(folder)
	program, err := Build(folder)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	_ = os.Setenv("PCF_DRAW", program)
	return m.Run()
}
