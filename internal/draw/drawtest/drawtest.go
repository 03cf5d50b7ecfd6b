// Package drawtest gives a package's tests a real pcf-draw.
package drawtest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Main builds pcf-draw, names it in $PCF_DRAW and runs the tests. Call it from TestMain.
func Main(m *testing.M) int {
	folder, err := os.MkdirTemp("", "pcf-draw-test")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(folder)
	program := filepath.Join(folder, "pcf-draw")
	if output, err := exec.Command("go", "build", "-o", program, "pcflab/cmd/pcf-draw").CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building pcf-draw: %v\n%s", err, output)
		return 1
	}
	_ = os.Setenv("PCF_DRAW", program)
	return m.Run()
}
