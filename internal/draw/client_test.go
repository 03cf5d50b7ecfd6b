//go:build unix

package draw

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"pcflab/internal/draw/drawtest"
	"pcflab/internal/draw/scene"
)

func TestMain(m *testing.M) { os.Exit(drawtest.Main(m)) }

func newClient(t *testing.T, program string) *Client {
	c := NewClient(program)
	c.deadline = 10 * time.Minute
	t.Cleanup(c.Close)
	return c
}

// checkChain lays out a chain of n edges and checks that each node lies below the one before.
func checkChain(t *testing.T, c *Client, n int) {
	t.Helper()
	dot := "digraph{n0"
	for i := 1; i <= n; i++ {
		dot += fmt.Sprintf("->n%d", i)
	}
	layout, err := c.Layout(t.Context(), dot+"}")
	if err != nil {
		t.Error(err)
		return
	}
	if len(layout.Centres) != n+1 || len(layout.Edges) != n {
		t.Errorf("a chain of %d edges has %d nodes and %d edges", n, len(layout.Centres), len(layout.Edges))
	}
	for _, edge := range layout.Edges {
		if layout.Centres[edge.From].Y >= layout.Centres[edge.To].Y {
			t.Errorf("%s is not above %s", edge.From, edge.To)
		}
	}
}

func TestConcurrentLayoutsGetTheirOwnAnswers(t *testing.T) {
	c := newClient(t, "")
	var group sync.WaitGroup
	for n := 1; n <= 16; n++ {
		group.Go(func() { checkChain(t, c, n) })
	}
	group.Wait()
}

func TestAProcessIsKeptUntilItGrows(t *testing.T) {
	c := newClient(t, "")
	c.maxGrowth = 1 << 40
	checkChain(t, c, 1)
	first := c.process
	checkChain(t, c, 2)
	if c.process != first {
		t.Fatal("a small process was replaced")
	}
	c.maxGrowth, first.least = 1<<20, 1
	checkChain(t, c, 3)
	if c.process != nil || first.command.ProcessState == nil {
		t.Fatal("a large process was kept")
	}
	checkChain(t, c, 4)
	c.maxGrowth, c.process.served = 1<<40, maxRequests-1
	if checkChain(t, c, 5); c.process != nil {
		t.Fatal("a process outlived its last request")
	}
}

func TestAKilledProcessAndABadGraphCostNothing(t *testing.T) {
	c := newClient(t, "")
	checkChain(t, c, 1)
	c.process.kill()
	checkChain(t, c, 2)
	if _, err := c.Layout(t.Context(), "digraph{a->"); err == nil {
		t.Error("a broken graph was laid out")
	}
	checkChain(t, c, 3)
}

func script(t *testing.T, body string) string {
	path := filepath.Join(t.TempDir(), "pcf-draw")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAHungProcessIsKilled(t *testing.T) {
	c := newClient(t, script(t, "exec sleep 1000"))
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	if _, err := c.Layout(ctx, "digraph{a}"); !errors.Is(err, context.Canceled) || c.process != nil {
		t.Errorf("after an interrupt: %v", err)
	}
	c.deadline = 50 * time.Millisecond
	if _, err := c.Layout(t.Context(), "digraph{a}"); err == nil || err.Error() != "pcf-draw took more than 50ms" || c.process != nil {
		t.Errorf("after the deadline: %v", err)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for program, want := range map[string]string{
		filepath.Join(t.TempDir(), "absent"):      "pcf-draw cannot start",
		script(t, "echo out of luck >&2; exit 2"): "pcf-draw stopped: out of luck",
		script(t, "exit 7"):                       "pcf-draw stopped: exit status 7",
	} {
		if _, err := newClient(t, program).Layout(t.Context(), "digraph{a}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if output, err := exec.Command(os.Getenv("PCF_DRAW"), "--serve=0").CombinedOutput(); err == nil || !bytes.Contains(output, []byte("another release")) {
		t.Errorf("another protocol: %v, %s", err, output)
	}
}

func TestTheCacheIsPrivateAndMayBeDamaged(t *testing.T) {
	shared := t.TempDir()
	t.Setenv("TMPDIR", shared)
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", "")
	c := newClient(t, "")
	checkChain(t, c, 1)
	c.Close()
	if output, err := exec.Command(os.Getenv("PCF_DRAW"), "--help").Output(); err != nil || !bytes.Contains(output, []byte("Example")) {
		t.Errorf("by hand: %v, %s", err, output)
	}
	if litter, _ := os.ReadDir(shared); len(litter) > 0 {
		t.Errorf("the shared temporary folder holds %v", litter)
	}
	damaged := 0
	err := filepath.WalkDir(cacheFolder(), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		damaged++
		return os.Truncate(path, 100)
	})
	if err != nil || damaged == 0 {
		t.Fatalf("found %d cache files: %v", damaged, err)
	}
	checkChain(t, c, 2)
}

func TestACacheThatOthersCanWriteIsNotUsed(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	t.Setenv("HOME", os.DevNull)
	t.Setenv("XDG_CACHE_HOME", "")
	folder := cacheFolder()
	if filepath.Dir(folder) != os.TempDir() {
		t.Fatalf("without a home the cache is %s", folder)
	}
	if err := os.Chmod(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	if got := cacheFolder(); got != noCache {
		t.Errorf("the cache is %s", got)
	}
}

func TestPNG(t *testing.T) {
	c := newClient(t, "")
	s := &scene.Scene{W: 100, H: 40, Boxes: []scene.Box{{W: 10, H: 10, Pen: scene.Pen{Fill: scene.Red}}}}
	s.Write(scene.Label{X: 20, Y: 30, Size: 16, Face: scene.Serif}, scene.Run{Text: "Γ₁ ⊢ λx"})
	data, err := c.PNG(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	image, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if r, _, _, _ := image.At(10, 10).RGBA(); r>>8 != scene.Red.RGB()>>16 || image.Bounds().Dx() != 200 {
		t.Errorf("the box is %v in an image of %v", image.At(10, 10), image.Bounds())
	}
	inked := 0
	for x := 40; x < 200; x++ {
		if r, _, _, _ := image.At(x, 50).RGBA(); r < 0x8000 {
			inked++
		}
	}
	if inked < 10 {
		t.Errorf("a line through the label meets %d dark pixels", inked)
	}
	if _, err := c.PNG(t.Context(), &scene.Scene{W: 1e5, H: 1e5}); err == nil || !strings.Contains(err.Error(), "write it as SVG") {
		t.Errorf("a huge scene: %v", err)
	}
}

func FuzzParseLayout(f *testing.F) {
	f.Add("graph 1 1 1.5\nnode a 0.3 1.2 0.7 0.5 a solid box black grey\nedge a a 4 0 1 0 1 0 1 0 1 solid #000001\nstop\n")
	f.Fuzz(func(t *testing.T, plain string) {
		layout, err := parseLayout(plain)
		if err != nil {
			return
		}
		for _, edge := range layout.Edges {
			if len(edge.Points) < 4 || len(edge.Points)%3 != 1 {
				t.Errorf("a curve of %d points", len(edge.Points))
			}
		}
	})
}
