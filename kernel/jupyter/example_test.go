package jupyter_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pcflab/kernel/jupyter"
)

func ExampleInstall() {
	prefix, _ := os.MkdirTemp("", "prefix")
	defer os.RemoveAll(prefix)
	folder, err := jupyter.Install(prefix, []string{"/usr/local/bin/pcf", "kernel", "run"})
	fmt.Println(filepath.ToSlash(strings.TrimPrefix(folder, prefix)), err)
	// Output: /share/jupyter/kernels/pcf <nil>
}
