// Package site turns a folder of lessons into the files of a site, in memory.
package site

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// The site's own names.
const (
	NotebookFolder = "notebooks"
	AssetFolder    = "pcf-site"
	indexFile      = "index.html"
)

// Options adjust a build.
type Options struct {
	KaTeX    fs.FS // nil leaves mathematics in its plain form
	Live     bool  // the pages will be served, with cells that run
	Previous *Site // a build of the same folder, whose cells need not run again
}

// A Site is a built course. Names are paths within it, with slashes.
type Site struct {
	Files    map[string][]byte // what the build wrote
	Copies   map[string][]byte // the course's own files that its lessons use
	Warnings diag.List
	HasMath  bool

	folder   Folder
	options  Options
	settings settings
	pages    []*page          // in reading order, the front page first
	byName   map[string]*page // by its Markdown's name and by its URL
	labels   map[string][]place
	sections []section

	// Stamps, each taken before its files were read.
	sources  string
	programs string
	linked   map[string]string // by file, even one that is missing
}

// Empty is a site with no page yet.
func Empty(folder Folder, options Options) *Site {
	return &Site{
		Files: map[string][]byte{}, Copies: map[string][]byte{},
		folder: folder, options: options, byName: map[string]*page{}, linked: map[string]string{},
	}
}

// Build reads, checks, runs and renders a course. The site is never nil. With
// an error it holds no lesson, but it tells which files to watch.
func Build(ctx context.Context, folder Folder, options Options) (*Site, error) {
	s := Empty(folder, options)
	s.sources = folder.SourceStamp()
	defer func() { s.options.Previous = nil }() // or every build would stay in memory
	if err := s.load(); err != nil {
		return s, err
	}
	s.resolveLinks()
	s.programs = folder.stampAll(isProgram)
	_ = s.eachPage(func(p *page) error { s.execute(ctx, p); return nil })
	if err := ctx.Err(); err != nil {
		return s, err
	}
	problems := s.settings.idleExclusions(folder)
	for _, p := range s.pages {
		slices.SortStableFunc(p.problems, func(a, b *diag.Diagnostic) int { return a.Span.Line() - b.Span.Line() })
		problems = append(problems, p.problems...)
	}
	if s.Warnings = problems.Warnings(); problems.Err() != nil {
		return s, problems.Err()
	}
	return s, s.render()
}

func isProgram(name string) bool { return path.Ext(name) == ".pcf" }

func (s *Site) eachPage(do func(*page) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, p := range s.pages {
		group.Go(func() error { return do(p) })
	}
	return group.Wait()
}

func (s *Site) load() (err error) {
	if s.settings, err = readSettings(s.folder); err != nil {
		return err
	}
	names, err := s.folder.lessons()
	if err != nil {
		return err
	}
	if names, err = s.settings.arrange(names); err != nil {
		return err
	}
	if len(names) > maxLessons {
		return diag.Limitf(codeSize, source.Span{}, "%s holds %d Markdown files, and a course may have %d", s.folder.display("."), len(names), maxLessons)
	}
	for _, name := range names {
		p, err := loadPage(s.folder, name)
		if err != nil {
			return err
		}
		if p.doc.Draft && s.folder.Only == "" {
			continue
		}
		if strings.EqualFold(withExtension(path.Base(name), ""), "readme") && !slices.Contains(names, path.Join(path.Dir(name), "index.md")) {
			p.url = path.Join(path.Dir(name), indexFile)
		}
		if err := s.addPage(p); err != nil {
			return err
		}
	}
	if len(s.pages) == 0 {
		return fmt.Errorf("%s holds no lesson: a lesson is a file NAME.md (`pcf lessons new` starts a course)", s.folder.display("."))
	}
	s.arrangeSections()
	return nil
}

func (s *Site) addPage(p *page) error {
	if other := s.byName[p.url]; other != nil {
		return fmt.Errorf("%s and %s would both become %s", other.file.Name, p.file.Name, p.url)
	}
	s.pages, s.byName[p.name], s.byName[p.url] = append(s.pages, p), p, p
	s.byName[norm.NFC.String(p.name)] = p // macOS may store a name otherwise than a link spells it
	s.HasMath = s.HasMath || p.doc.HasMath
	return nil
}

// execute runs a lesson's cells, or releases an assignment.
func (s *Site) execute(ctx context.Context, p *page) {
	assignment := p.doc.IsAssignment()
	if assignment {
		p.checkProse()
	}
	switch {
	case slices.ContainsFunc(p.problems, func(d *diag.Diagnostic) bool { return d.Code == codeSyntax && d.Severity != diag.Warning }):
	case assignment:
		if err := s.release(ctx, p); err != nil {
			p.failRelease(err)
		} else {
			p.forgetSecrets()
		}
	default:
		if p.run = s.earlierRun(p); p.run == nil {
			p.run = s.runLesson(ctx, p)
		}
		p.problems = append(p.problems, p.run.problems...)
	}
}

func (s *Site) earlierRun(p *page) *run {
	previous := s.options.Previous
	if previous == nil || previous.programs != s.programs {
		return nil
	}
	if old := previous.byName[p.name]; old != nil && old.run != nil && old.file.Text == p.file.Text && old.run.complete {
		return old.run
	}
	return nil
}

// Lessons is the number of pages that come from a Markdown file.
func (s *Site) Lessons() int {
	if len(s.pages) > 0 && s.pages[0].name == "" {
		return len(s.pages) - 1
	}
	return len(s.pages)
}

// Outdated reports whether a file has changed since the build read it.
func (s *Site) Outdated() bool {
	for name, stamp := range s.linked {
		if s.folder.stamp(name) != stamp {
			return true
		}
	}
	return s.folder.SourceStamp() != s.sources
}

// PublicError words an error of Build for a browser, which may be a student's.
// A message about an assignment may quote its solution, so it gives only the place.
func (s *Site) PublicError(err error) string {
	list, ok := errors.AsType[diag.List](err)
	if !ok {
		return err.Error()
	}
	var messages []string
	for _, p := range s.pages {
		secret := p.doc.IsAssignment() || myst.HoldsSecret(p.file.Text) || strings.Contains(p.file.Text, ":answer")
		for _, d := range p.problems {
			if !slices.Contains(list, d) {
				continue
			}
			if secret {
				messages = append(messages, fmt.Sprintf("%s:%d: see the terminal, as the message may quote a solution", p.file.Name, max(d.Span.Line(), 1)))
			} else {
				messages = append(messages, d.Error())
			}
		}
	}
	return strings.Join(messages, "\n\n")
}

// title is the name of the course.
func (s *Site) title() string {
	switch {
	case s.settings.Title != "":
		return s.settings.Title
	case len(s.pages) > 0 && s.pages[0].name != "" && (s.pages[0].doc.Title != "" || s.folder.Only != ""):
		return s.pages[0].title()
	}
	if absolute, err := filepath.Abs(s.folder.Name); err == nil {
		return titleOf(filepath.Base(absolute))
	}
	return "Course"
}
