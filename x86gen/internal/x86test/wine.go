package x86test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

func underWine(t testing.TB, path string) Outcome {
	t.Helper()
	// Wine's services are slow to start, and their complaints would land in the program's standard error.
	return outcome(t, wine(prefix(t), ",services.exe,explorer.exe", path))
}

// wine makes a command that runs without some of Wine's parts, each named after a comma.
func wine(prefix, without string, args ...string) *exec.Cmd {
	// Debian's wine is a script that prints advice on 32-bit support before it starts this.
	loader := "/usr/lib/wine/wine64"
	if _, err := os.Stat(loader); err != nil {
		loader = "wine"
	}
	cmd := exec.Command(loader, args...)
	cmd.Env = append(os.Environ(), "WINEPREFIX="+prefix, "WINEDEBUG=-all", "DISPLAY=",
		"WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winedbg.exe"+without+"=d")
	return cmd
}

func prefix(t testing.TB) string {
	t.Helper()
	folder, err := sharedPrefix()
	if err != nil {
		t.Fatalf("setting up Wine: %v", err)
	}
	return folder
}

// sharedPrefix is Wine's Windows folder. It takes long to make, so it is kept in the user's cache.
var sharedPrefix = sync.OnceValues(func() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(cache, "pcflab-tests", "wine")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	ready := filepath.Join(folder, "ready")
	if _, err := os.Stat(ready); err == nil {
		return folder, nil
	}
	// Test packages that get here together share one wineserver, which makes the later ones wait.
	if err := wine(folder, "", "wineboot", "--init").Run(); err != nil {
		return "", fmt.Errorf("wineboot: %w", err)
	}
	return folder, os.WriteFile(ready, nil, 0o600)
})

// library is the path of a system library, which ld can link against directly.
func library(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(prefix(t), "drive_c", "windows", "system32", name)
}

// GoUnderWine builds a Go command for Windows, and runs it.
func GoUnderWine(t testing.TB, command string) Outcome {
	t.Helper()
	// Go's runtime gets its random numbers from a library that Wine has only in later versions.
	path := library(t, "bcryptprimitives.dll")
	if _, err := os.Stat(path); err != nil {
		source := save(t, "random.asm", []byte(`
			extern SystemFunction036
			global ProcessPrng
			export ProcessPrng
			section .text
			ProcessPrng: jmp SystemFunction036`))
		tool(t, "nasm", "-f", "win64", "-o", source+".o", source)
		tool(t, "ld", "-m", "i386pep", "--shared", "-e", "0", "-o", path, source+".o", library(t, "advapi32.dll"))
	}
	program := filepath.Join(t.TempDir(), "program.exe")
	tool(t, "env", "GOOS=windows", "GOARCH=amd64", "go", "build", "-o", program, command)
	return underWine(t, program)
}
