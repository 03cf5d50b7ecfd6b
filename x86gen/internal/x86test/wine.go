package x86test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Wine runs the Windows executable at path.
func Wine(t testing.TB, path string, args ...string) Outcome {
	t.Helper()
	cmd := wine(prefix(t), append([]string{path}, args...)...)
	return outcome(t, cmd)
}

func wine(prefix string, args ...string) *exec.Cmd {
	// Debian's wine is a script that prints advice on 32-bit support before it starts this.
	loader := "/usr/lib/wine/wine64"
	if _, err := os.Stat(loader); err != nil {
		loader = "wine"
	}
	cmd := exec.Command(loader, args...)
	cmd.Env = append(os.Environ(), "WINEPREFIX="+prefix, "WINEDEBUG=-all", "DISPLAY=",
		"WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d")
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
	if err := wine(folder, "wineboot", "--init").Run(); err != nil {
		return "", fmt.Errorf("wineboot: %w", err)
	}
	return folder, os.WriteFile(ready, nil, 0o600)
})

// kernel32 is Wine's copy of the library, which ld can link against directly.
func kernel32(t testing.TB) string {
	t.Helper()
	return filepath.Join(prefix(t), "drive_c", "windows", "system32", "kernel32.dll")
}
