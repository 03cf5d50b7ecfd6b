package site

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// linkToFile copies a file into the site. Nothing is copied that no lesson links to.
func (s *Site) linkToFile(p *page, link *myst.Link, name, fragment string) *brokenLink {
	var err error
	data, copied := s.Copies[name]
	if !copied {
		s.linked[name] = s.folder.stamp(name)
		data, err = s.readPublic(name)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s.missing(name)
	case IsLesson(name) && s.folder.Only != "":
		return &brokenLink{message: name + " is not being built, so this link is left as text", hint: "build the whole folder", harmless: true}
	case err != nil:
		return broken("cannot publish %s: %s", name, reason(err))
	}
	s.Copies[name] = data
	link.PageURL, link.NotebookURL = relativeURL(p.url, name), relativeURL(p.notebookURL(), name)
	if link.Kind == myst.ToImage {
		return p.attach(link, name, data)
	}
	if fragment != "" {
		link.PageURL += "#" + url.PathEscape(fragment)
	}
	return nil
}

// linkToText reads the file of a {literalinclude}.
func (s *Site) linkToText(p *page, link *myst.Link, name string) *brokenLink {
	if !fs.ValidPath(name) {
		return broken("%q lies outside the course folder", link.Destination)
	}
	s.linked[name] = s.folder.stamp(name)
	switch err := p.include(link, func() ([]byte, error) { return s.readPublic(name) }); {
	case errors.Is(err, fs.ErrNotExist):
		return s.missing(name)
	case err != nil:
		return broken("cannot show %s: %s", name, reason(err))
	}
	return nil
}

func (p *page) include(link *myst.Link, read func() ([]byte, error)) error {
	var data []byte
	var err error
	if p.included <= maxIncluded {
		data, err = read()
	}
	if p.included += len(data); p.included > maxIncluded {
		return fmt.Errorf("the files that one lesson shows may have %s in all", phrase.Size(maxIncluded))
	} else if err != nil {
		return err
	}
	text, exact := source.DecodeText(data)
	if !exact {
		return errors.New("it is not text in UTF-8 or UTF-16")
	}
	return link.Include(source.NewFile("", text).Text)
}

func (s *Site) missing(name string) *brokenLink {
	fault := broken("there is no file %s", name)
	if strings.Contains(name, `\`) {
		fault.hint = "write / between folders, on Windows too"
	}
	entries, _ := fs.ReadDir(s.folder.FS, path.Dir(name)) // only for a hint
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return fault.suggesting(path.Base(name), slices.Values(names))
}
