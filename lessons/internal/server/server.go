// Package server serves a course on this machine, rebuilds it when a file is
// saved, and runs its cells and the workbench's programs.
//
// It serves only what a build put in memory: no request names a file on disk.
package server

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"hash/crc32"
	"html"
	"html/template"
	"io"
	"maps"
	"net/http"
	"path"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"pcflab/lessons/internal/site"
	"pcflab/pcf/phrase"
)

//go:embed assets
var assets embed.FS

const watchInterval = 250 * time.Millisecond

// A Server is the handler for one course.
type Server struct {
	folder  site.Folder
	options site.Options
	log     io.Writer
	routes  *http.ServeMux
	current atomic.Pointer[edition]
	slots   chan struct{} // one for each run under way
	timeout time.Duration

	latest    *site.Site // the last build, even if it failed; only Refresh uses these two
	abandoned bool
}

// An edition is what browsers are shown. After a failed build, it is the last good site and the error.
type edition struct {
	site    *site.Site
	files   map[string][]byte
	copies  uint32 // a checksum of the images and downloads
	failure string
}

// New builds the course. It reports on log, and serves the error if the build fails.
func New(ctx context.Context, folder site.Folder, options site.Options, log io.Writer) *Server {
	options.Live = true
	s := &Server{
		folder: folder, options: options, log: log, routes: http.NewServeMux(),
		slots: make(chan struct{}, min(max(runtime.GOMAXPROCS(0), 2), maxRuns)), timeout: maxRunTime,
	}
	s.routes.HandleFunc("GET /", s.serveFile)
	s.routes.HandleFunc("GET /workbench", s.serveWorkbench)
	s.routes.HandleFunc("GET /api/status", s.serveStatus)
	s.routes.Handle("POST /api/highlight", handle(highlight))
	s.routes.Handle("POST /api/cell", handle(limited(s, s.runCell)))
	s.routes.Handle("POST /api/workbench", handle(limited(s, runWorkbench)))
	s.current.Store(newEdition(site.Empty(folder, options)))
	s.build(ctx)
	return s
}

func newEdition(built *site.Site) *edition {
	e := &edition{site: built, files: site.Assets()}
	maps.Copy(e.files, built.Files)
	site.AddAssets(e.files, assets)
	for _, data := range built.Copies {
		e.copies += crc32.ChecksumIEEE(data)
	}
	return e
}

// Watch rebuilds the course whenever a file changes, until ctx ends. It polls,
// which works on every system and with editors that save by renaming.
func (s *Server) Watch(ctx context.Context) {
	for pause(ctx) {
		s.Refresh(ctx)
	}
}

// Refresh rebuilds the course if a file has changed. Calls must not overlap.
func (s *Server) Refresh(ctx context.Context) {
	if s.abandoned || s.latest.Outdated() {
		s.build(ctx)
	}
}

// abandonOnSave ends a build when a source changes, so that mending an endless cell need not wait for it.
func (s *Server) abandonOnSave(ctx context.Context, stamp string, cancel func()) {
	for pause(ctx) {
		if s.folder.SourceStamp() != stamp {
			cancel()
		}
	}
}

// pause waits a moment, and reports whether ctx still lasts.
func pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(watchInterval):
		return true
	}
}

func (s *Server) build(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go s.abandonOnSave(ctx, s.folder.SourceStamp(), cancel)
	options := s.options
	options.Previous = s.latest
	built, err := site.Build(ctx, s.folder, options)
	if s.latest, s.abandoned = built, ctx.Err() != nil; s.abandoned {
		return
	}
	if len(built.Warnings) > 0 {
		fmt.Fprintln(s.log, built.Warnings)
	}
	if err != nil {
		failed := *s.current.Load()
		failed.failure = built.PublicError(err)
		s.current.Store(&failed)
		fmt.Fprintln(s.log, err)
		return
	}
	s.current.Store(newEdition(built))
	fmt.Fprintln(s.log, "built", phrase.Plural(built.Lessons(), "page"))
}

// version changes when a page must be loaded again.
func (e *edition) version(name string) string {
	if e.files[name] == nil {
		return "none"
	}
	return fmt.Sprintf("%08x", crc32.Update(e.copies, crc32.IEEETable, e.files[name]))
}

func (s *Server) serveFile(w http.ResponseWriter, r *http.Request) {
	e, name := s.current.Load(), r.URL.Path[1:]
	if name == "" || strings.HasSuffix(name, "/") {
		name += "index.html"
	}
	data, built := e.files[name]
	copied, isCopy := e.site.Copies[name]
	switch {
	case isCopy:
		// An HTML or SVG file of the course gets an origin of its own, from which it can run no cell.
		w.Header().Set("Content-Security-Policy", "sandbox allow-scripts")
		data = copied
	case e.files[name+"/index.html"] != nil:
		http.Redirect(w, r, r.URL.EscapedPath()+"/", http.StatusFound)
		return
	case !built:
		e.serveMissing(w, name)
		return
	case path.Ext(name) == ".html":
		data = stampPage(data, name, e.version(name))
	}
	// Windows takes these types from its registry, where they are often wrong.
	if kind, ok := map[string]string{".js": "text/javascript", ".css": "text/css", ".ipynb": "application/x-ipynb+json"}[path.Ext(name)]; ok {
		w.Header().Set("Content-Type", kind+"; charset=utf-8")
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
}

// stampPage tells a page's script which file and version it should ask about.
func stampPage(page []byte, name, version string) []byte {
	return bytes.Replace(page, []byte("<html "), fmt.Appendf(nil, `<html data-page="%s" data-version="%s" `, html.EscapeString(name), version), 1)
}

func (e *edition) serveMissing(w http.ResponseWriter, name string) {
	title, text := "No such page", "The course has no page at this address."
	if e.site.Lessons() == 0 {
		title, text = "The course does not build", "This page reloads when the error is mended."
	}
	page, err := e.site.Frame(title, "", template.HTML("<h1>"+title+"</h1><p>"+text+"</p>"))
	writePage(w, http.StatusNotFound, stampPage(page, name, e.version(name)), err)
}

func writePage(w http.ResponseWriter, status int, page []byte, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(page) // it fails only if the browser has gone
}

func (s *Server) serveStatus(w http.ResponseWriter, r *http.Request) {
	e := s.current.Load()
	writeJSON(w, map[string]string{"version": e.version(r.URL.Query().Get("page")), "failure": e.failure})
}

// HasMath reports whether a page that is being served has a formula.
func (s *Server) HasMath() bool { return s.current.Load().site.HasMath }
