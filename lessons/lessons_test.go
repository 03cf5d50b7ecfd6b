package lessons

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files in testdata/format-1 are never changed: they stand for what users have stored.
func TestFormat1StillBuilds(t *testing.T) {
	out := t.TempDir()
	if err := os.CopyFS(out, os.DirFS("testdata/format-1/site")); err != nil {
		t.Fatal(err)
	}
	course, err := Open("testdata/format-1/course")
	if err != nil {
		t.Fatal(err)
	}
	defer course.Close()
	if pages, err := course.Build(t.Context(), out, Options{Strict: true, KaTeX: "none"}); pages != 2 || err != nil {
		t.Fatal(pages, err)
	}
	for name, parts := range map[string][]string{
		"lesson.html":   {`lang="de"`, "<title>Größen · Formel für Formel", "42 :: Int", `<a href="#law">(1)</a>`, "Exercise 1: Squares", `rel="next" href="homework.html"`},
		"homework.html": {"Given", "???", "Tests · 2 points", "Your answer · 1 point"},
		"kept.html":     {"edited since"},
	} {
		page, err := os.ReadFile(filepath.Join(out, name))
		for _, part := range parts {
			if !strings.Contains(string(page), part) {
				t.Errorf("%s lacks %q (%v)", name, part, err)
			}
		}
	}
	if _, err := os.Stat(filepath.Join(out, "gone.html")); err == nil {
		t.Error("a file of the earlier build is still there")
	}
	master, err := ReadMaster("testdata/format-1/course/homework.md")
	if err != nil || !strings.Contains(string(master), "assert next 41 = 42;") || !strings.Contains(string(master), `"grade_id": "why"`) {
		t.Errorf("%v\n%s", err, master)
	}
}

func TestServeListensOnLoopbackUntilCancelled(t *testing.T) {
	course, err := Open("testdata/format-1/course/lesson.md")
	if err != nil {
		t.Fatal(err)
	}
	defer course.Close()
	ctx, cancel := context.WithCancel(t.Context())
	addresses, ended := make(chan string), make(chan error)
	go func() { ended <- course.Serve(ctx, 0, Options{KaTeX: "none"}, func(url string) { addresses <- url }) }()
	select {
	case err := <-ended:
		t.Error("the server did not start:", err)
		cancel()
		return
	case url := <-addresses:
		if !strings.HasPrefix(url, "http://127.0.0.1:") {
			t.Error("it listens at", url)
		}
		if response, err := http.Get(url); err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
			t.Error(response, err)
		}
	}
	cancel()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
