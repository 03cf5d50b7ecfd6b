package server

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pcflab/lessons/internal/site"
)

const (
	origin  = "http://localhost:8123"
	lesson  = "# A\n![](p.svg)\n```{code-cell}\n1 + 1\n```\n"
	outside = "let outside = 31337;"
)

// A fixture is a server on a course folder, beside which lies a file that it must never read.
type fixture struct {
	*Server
	t   *testing.T
	dir string
}

func newFixture(t *testing.T) fixture {
	f := fixture{t: t, dir: filepath.Join(t.TempDir(), "course")}
	f.must(os.MkdirAll(filepath.Join(f.dir, "w"), 0o777))
	for name, text := range map[string]string{"a.md": lesson, "p.svg": "<svg/>", "w/index.md": "# W", "private.txt": "x", "../outside.pcf": outside} {
		f.save(name, text)
	}
	f.must(os.Symlink("../outside.pcf", filepath.Join(f.dir, "link.pcf")))
	root, err := os.OpenRoot(f.dir)
	f.must(err)
	t.Cleanup(func() { root.Close() })
	f.Server = New(t.Context(), site.Folder{FS: root.FS()}, site.Options{}, io.Discard)
	f.timeout = time.Hour // so that a loaded machine changes nothing
	return f
}

func (f fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f fixture) save(name, text string) {
	f.must(os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o666))
}

// do sends a request straight to the handler. Headers come in pairs.
func (f fixture) do(method, path, body string, headers ...string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(method, origin+path, strings.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	f.ServeHTTP(response, request)
	return response
}

func (f fixture) get(path string) string { return f.do("GET", path, "").Body.String() }

func (f fixture) ask(route string, request any) (result answer) {
	f.t.Helper()
	body, err := json.Marshal(request)
	f.must(err)
	response := f.do("POST", "/api/"+route, string(body))
	if json.Unmarshal(response.Body.Bytes(), &result) != nil {
		f.t.Fatalf("%d %s", response.Code, response.Body)
	}
	return result
}

func (f fixture) cell(code string) answer {
	f.t.Helper()
	return f.ask("cell", cellRequest{Page: "a.html", Version: f.current.Load().version("a.html"), Edits: map[int]string{0: code}})
}

func TestGuards(t *testing.T) {
	f := newFixture(t)
	for _, c := range []struct {
		method, path, body string
		headers            []string
		want               int
	}{
		{"GET", "/", "", nil, http.StatusOK},
		{"GET", "/a.html", "", []string{"Host", "[::1]:9"}, http.StatusOK},
		{"GET", "/", "", []string{"Host", "other.test:8123"}, http.StatusForbidden},
		{"GET", "/", "", []string{"Host", "127.0.0.1.other.test"}, http.StatusForbidden},
		{"GET", "/", "", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}, http.StatusOK},
		{"GET", "/pcf-site/search-index.js", "", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "script"}, http.StatusForbidden},
		{"POST", "/api/highlight", "{}", []string{"Origin", origin}, http.StatusOK},
		{"POST", "/api/workbench", "{}", []string{"Origin", "http://other.test"}, http.StatusForbidden},
		{"POST", "/api/workbench", "{}", []string{"Origin", "http://localhost:9"}, http.StatusForbidden},
		{"POST", "/api/workbench", "{}", []string{"Origin", "null"}, http.StatusForbidden},
		{"POST", "/api/workbench", "{}", []string{"Content-Type", "text/plain"}, http.StatusUnsupportedMediaType},
		{"POST", "/api/workbench", `{"source": "` + strings.Repeat("a", maxRequestSize), nil, http.StatusRequestEntityTooLarge},
		{"POST", "/api/workbench", `{"action": "run", "choices": {"scheme": "x\n%load a"}}`, nil, http.StatusBadRequest},
		{"POST", "/api/cell", `{"page": "a.html", "version": "old"}`, nil, http.StatusConflict},
		{"POST", "/api/cell", `{"page": "b.html", "version": "none"}`, nil, http.StatusBadRequest},
		{"GET", "/p.svg", "", nil, http.StatusOK},
		{"GET", "/w", "", nil, http.StatusFound},
		{"GET", "/w/", "", nil, http.StatusOK},
		{"GET", "/a.md", "", nil, http.StatusNotFound},
		{"GET", "/private.txt", "", nil, http.StatusNotFound},
		{"GET", "/link.pcf", "", nil, http.StatusNotFound},
		{"GET", "/..%2foutside.pcf", "", nil, http.StatusNotFound},
	} {
		if got := f.do(c.method, c.path, c.body, c.headers...).Code; got != c.want {
			t.Errorf("%s %s %v: status %d, want %d", c.method, c.path, c.headers, got, c.want)
		}
	}
}

func TestNothingOutsideTheFolderIsReadOrWritten(t *testing.T) {
	f := newFixture(t)
	written := filepath.Join(f.dir, "written")
	for _, code := range []string{"%load link.pcf", "%load ../outside.pcf", "%load " + filepath.Join(f.dir, "../outside.pcf")} {
		if got := f.cell(code + "\noutside"); !got.Failed || strings.Contains(got.HTML, "31337") {
			t.Errorf("%s: %s", code, got.HTML)
		}
	}
	f.cell("%compile -o " + written + " 1")
	if _, err := os.Stat(written); err == nil {
		t.Error("a cell wrote a file")
	}
	f.save("b.md", "[x](link.pcf)")
	f.Refresh(t.Context())
	if status := f.get("/api/status"); !strings.Contains(status, "it leads outside the course folder") {
		t.Error(status)
	}
}

func TestRunsAreLimited(t *testing.T) {
	f := newFixture(t)
	for code, want := range map[string]string{
		"%limit --max-memory 8GiB": "512 MiB",
		"rec xs. 1 : xs":           "output-limit",
	} {
		if got := f.cell(code); !got.Failed || !strings.Contains(got.HTML, want) {
			t.Errorf("%s: got %.500s, want %s", code, got.HTML, want)
		}
	}
	f.timeout = 50 * time.Millisecond
	endless := "main :: Int = (rec f. λn. if n < 0 then 0 else f (1 - n)) 0;"
	for _, got := range []answer{f.cell(endless + "\nmain"), f.ask("workbench", workbenchRequest{Action: "run", Source: endless})} {
		if !strings.Contains(got.HTML, "stopped after 0.05 seconds") {
			t.Error(got.HTML)
		}
	}
	for range cap(f.slots) {
		f.slots <- struct{}{}
	}
	if got := f.do("POST", "/api/workbench", `{"action": "check"}`).Code; got != http.StatusServiceUnavailable {
		t.Errorf("with every slot taken: status %d", got)
	}
}

func TestRebuildKeepsTheLastGoodSite(t *testing.T) {
	f := newFixture(t)
	first := f.get("/api/status?page=a.html")
	f.save("a.md", strings.Replace(lesson, "1 + 1", "1 + True", 1))
	f.Refresh(t.Context())
	if status := f.get("/api/status?page=a.html"); !strings.Contains(status, "a.md:4:5") || !strings.Contains(f.get("/a.html"), "2 :: Int") {
		t.Error(status)
	}
	f.save("a.md", lesson)
	f.Refresh(t.Context())
	if status := f.get("/api/status?page=a.html"); status != first {
		t.Errorf("got %s, want %s", status, first)
	}
	f.save("p.svg", "<svg></svg>")
	f.Refresh(t.Context())
	if f.get("/api/status?page=a.html") == first {
		t.Error("a new image does not reload its page")
	}
}

func TestSavingEndsAnEndlessBuild(t *testing.T) {
	f := newFixture(t)
	f.save("a.md", strings.Replace(lesson, "1 + 1", "%run --max-steps 1e15 (rec f. λn. if n < 0 then 0 else f (1 - n)) 0", 1))
	done := make(chan struct{})
	go func() { f.Refresh(t.Context()); close(done) }()
	for saves := 1; ; saves++ {
		select {
		case <-done:
			if !f.abandoned {
				t.Error("the build ran to its time limit")
			}
			return
		case <-time.After(watchInterval):
			f.save("b.md", strings.Repeat("x", saves))
		}
	}
}

func TestWorkbench(t *testing.T) {
	f := newFixture(t)
	for action, want := range map[string]string{
		"check": "succ :: Int -&gt; Int", "run": ">120<", "compile": "executable",
		"derivation": "⊢", "combinators": "ADD", "memory": "pcf-player", "assembly": "fact",
	} {
		got := f.ask("workbench", workbenchRequest{Action: action, Source: sampleProgram, Name: "succ", Choices: map[string]string{"target": "linux"}})
		if got.Failed || !strings.Contains(got.HTML, want) || len(got.Names) != 3 || bytes.HasPrefix(got.File, []byte("\x7fELF")) != (action == "compile") {
			t.Errorf("%s: got %.500s, want %s", action, got.HTML, want)
		}
		for _, source := range []string{"main :: Int = 1 + True;", "main ::", "let = ;"} {
			if got := f.ask("workbench", workbenchRequest{Action: action, Source: source}); !got.Failed || !strings.Contains(got.HTML, "program:1:") {
				t.Errorf("%s of %q: got %.500s", action, source, got.HTML)
			}
		}
		if got := f.ask("workbench", workbenchRequest{Action: action}); got.HTML == "" || strings.Contains(got.HTML, "view:") {
			t.Errorf("%s of an empty program: got %q", action, got.HTML)
		}
	}
}
