package site

import (
	"cmp"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// maxProblems bounds the warnings of a page. After as many errors again, its links are left unchecked.
const maxProblems = 50

// A place is a page, or a point on it.
type place struct {
	page *page
	id   string
}

// A brokenLink says why a link leads nowhere.
type brokenLink struct {
	message, hint string
	harmless      bool
	word          string // what may be a slip for one of known
	known         iter.Seq[string]
}

func broken(format string, args ...any) *brokenLink {
	return &brokenLink{message: fmt.Sprintf(format, args...)}
}

func (l *brokenLink) suggesting(word string, known iter.Seq[string]) *brokenLink {
	l.word, l.known = word, known
	return l
}

// advice is worked out only for a link that is reported, as it takes a search.
func (l *brokenLink) advice() []string {
	const mostCandidates = 5000
	if l.hint != "" {
		return []string{l.hint}
	}
	if l.known == nil {
		return nil
	}
	if known := slices.Collect(l.known); len(known) <= mostCandidates {
		slices.Sort(known)
		if near := diag.Nearest(l.word, slices.Values(known)); near != "" {
			return []string{fmt.Sprintf("did you mean %q?", near)}
		}
	}
	return nil
}

// resolveLinks gives every link of every page its address on the site and in the notebook.
func (s *Site) resolveLinks() {
	s.labels = map[string][]place{}
	for _, p := range s.pages {
		for name, id := range p.doc.Labels {
			s.labels[name] = append(s.labels[name], place{p, id})
		}
	}
	for _, p := range s.pages {
		for _, link := range p.doc.Links {
			if fault := s.resolve(p, link); fault != nil && (!fault.harmless || len(p.problems) < maxProblems) {
				p.fail(fault.diagnostic(p, link))
			}
			if len(p.problems) > 2*maxProblems {
				break
			}
		}
	}
}

func (l *brokenLink) diagnostic(p *page, link *myst.Link) *diag.Diagnostic {
	at := p.at(link.Offset)
	if i := strings.Index(at.Text(), link.Destination); i >= 0 && link.Destination != "" {
		at = source.Span{File: p.file, Start: at.Start + i, End: at.Start + i + len(link.Destination)}
	}
	d := diag.Errorf(codeLink, at, "%s", l.message)
	if l.harmless {
		d.Severity = diag.Warning
	}
	d.Hints = l.advice()
	return d
}

func (s *Site) resolve(p *page, link *myst.Link) *brokenLink {
	destination := strings.TrimSpace(link.Destination)
	link.Text = destination
	name, fragment := splitDestination(destination)
	switch {
	case destination == "":
		return broken("this link has no destination")
	case link.Kind == myst.ToLabel:
		return s.linkToLabel(p, link, destination)
	case link.Kind == myst.ToText:
		return s.linkToText(p, link, p.locate(destination))
	case myst.IsExternal(destination), link.Kind == myst.ToImage && strings.HasPrefix(destination, "data:image/"):
		link.PageURL, link.NotebookURL = destination, destination
		if link.Kind == myst.ToImage && myst.IsExternal(destination) {
			return &brokenLink{message: "this image will not show without a network", hint: "keep a copy in the course folder", harmless: true}
		}
		return nil
	case strings.HasPrefix(destination, "//") || strings.Contains(name, ":") && s.labels[myst.Slug(name)] == nil:
		return broken("%q is not a file of the course, a label, or an http, https or mailto address", destination)
	case name == "" && link.Kind != myst.ToImage:
		if p.doc.Anchors[fragment] != nil || fragment == "" || s.labels[myst.Slug(fragment)] == nil {
			return linkToPage(p, link, p, fragment)
		}
		return s.linkToLabel(p, link, fragment)
	}
	return s.linkToName(p, link, name, fragment)
}

func splitDestination(destination string) (name, fragment string) {
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text
	}
	name, fragment, _ = strings.Cut(destination, "#")
	name, _, _ = strings.Cut(name, "?")
	return unescape(name), unescape(fragment)
}

// locate gives the name within the course of a file that the page names.
func (p *page) locate(name string) string {
	if path.IsAbs(name) {
		return path.Join(".", name)
	}
	return path.Join(path.Dir(p.name), name)
}

// linkToName tries a lesson, then a notebook, a label and any other file.
func (s *Site) linkToName(p *page, link *myst.Link, name, fragment string) *brokenLink {
	target := p.locate(name)
	if !fs.ValidPath(target) {
		return &brokenLink{message: fmt.Sprintf("%q lies outside the course folder", name), harmless: s.folder.Only != "" && link.Kind != myst.ToImage}
	}
	if link.Kind == myst.ToImage {
		return s.linkToFile(p, link, target, fragment)
	}
	for _, candidate := range []string{target, target + ".md", path.Join(target, indexFile)} {
		if to := s.byName[candidate]; to != nil {
			return linkToPage(p, link, to, fragment)
		}
	}
	_, err := fs.Stat(s.folder.FS, target)
	if to := s.byName[withExtension(target, ".md")]; err != nil && to != nil && to.notebookURL() != "" && path.Ext(target) == ".ipynb" {
		link.PageURL, link.NotebookURL = relativeURL(p.url, to.notebookURL()), relativeURL(p.notebookURL(), to.notebookURL())
		return nil
	}
	if err != nil && s.labels[myst.Slug(name)] != nil {
		return s.linkToLabel(p, link, name)
	}
	if link.Kind == myst.ToLesson && !IsLesson(target) {
		target += ".md"
	}
	return s.linkToFile(p, link, target, fragment)
}

func (s *Site) linkToLabel(p *page, link *myst.Link, name string) *brokenLink {
	places := s.labels[myst.Slug(name)]
	if i := slices.IndexFunc(places, func(at place) bool { return at.page == p }); i >= 0 {
		places = places[i : i+1]
	}
	switch len(places) {
	case 0:
		fault := broken("no lesson has the label %q", name).suggesting(name, maps.Keys(s.labels))
		fault.harmless = s.folder.Only != "" // it may be in a lesson that is not being built
		return fault
	case 1:
		return linkToPage(p, link, places[0].page, places[0].id)
	}
	return broken("both %s and %s have the label %q", places[0].page.name, places[1].page.name, name)
}

func linkToPage(from *page, link *myst.Link, to *page, id string) *brokenLink {
	if label, ok := to.doc.Labels[myst.Slug(id)]; ok && id != "" && to.doc.Anchors[id] == nil {
		id = label
	}
	if id != "" && to.doc.Anchors[id] == nil {
		return broken("%s has no heading or label %q", to.name, id).suggesting(id, maps.Keys(to.doc.Anchors))
	}
	link.Text = to.title()
	if to != from || id == "" {
		link.PageURL = relativeURL(from.url, to.url)
	}
	if to != from && to.notebookURL() != "" {
		link.NotebookURL = relativeURL(from.notebookURL(), to.notebookURL())
	}
	if id == "" {
		return nil
	}
	link.PageURL += "#" + url.PathEscape(id)
	anchor := to.doc.Anchors[id]
	if link.Text = cmp.Or(anchor.Text, link.Text); anchor.Heading && to.notebookURL() != "" {
		link.NotebookURL += "#" + url.PathEscape(strings.ReplaceAll(link.Text, " ", "-")) // Jupyter's id of a heading
	}
	return nil
}

// relativeURL leads from one file of the site to another, so that the site works from any folder.
func relativeURL(from, to string) string {
	here, there := strings.Split(from, "/"), strings.Split(to, "/")
	for len(here) > 1 && len(there) > 1 && here[0] == there[0] {
		here, there = here[1:], there[1:]
	}
	for i, segment := range there {
		there[i] = strings.ReplaceAll(url.PathEscape(segment), ":", "%3A")
	}
	return strings.Repeat("../", len(here)-1) + strings.Join(there, "/")
}
