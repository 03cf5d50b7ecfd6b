package site

import (
	"path"
	"slices"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/source"
)

// A section is a run of lessons from one folder.
type section struct {
	dir   string
	index *page // the folder's index.md, if it has one
	pages []*page
}

// arrangeSections puts each folder's index before its lessons, and the front page first of all.
func (s *Site) arrangeSections() {
	if s.folder.Only != "" {
		return
	}
	if s.byName[indexFile] == nil {
		s.byName[indexFile] = &page{url: indexFile, file: source.NewFile("", ""), doc: myst.Parse("")}
	}
	home := s.byName[indexFile]
	placed := map[*page]bool{home: true}
	for _, p := range s.pages {
		if dir := path.Dir(p.name); !placed[p] && (len(s.sections) == 0 || s.sections[len(s.sections)-1].dir != dir) {
			s.sections = append(s.sections, section{dir: dir})
			if index := s.byName[path.Join(dir, indexFile)]; index != nil && !placed[index] {
				s.sections[len(s.sections)-1].index, placed[index] = index, true
			}
		}
		if !placed[p] {
			last := &s.sections[len(s.sections)-1]
			last.pages = append(last.pages, p)
		}
	}
	s.pages = []*page{home}
	for _, section := range s.sections {
		if section.index != nil {
			s.pages = append(s.pages, section.index)
		}
		s.pages = append(s.pages, section.pages...)
	}
	if home.doc.Title == "" {
		home.doc.Title = s.title()
	}
}

// An entry is a page as the navigation shows it. URL leads from the top of the site.
type entry struct {
	URL, Number, Title, Summary string
}

// A group is a section as the navigation shows it.
type group struct {
	entry
	Entries []entry
}

func entryOf(p *page) entry {
	const longestSummary = 200
	return entry{URL: relativeURL("", p.url), Number: p.number(), Title: p.title(), Summary: shorten(p.doc.Summary(), longestSummary)}
}

func shorten(text string, length int) string {
	runes := []rune(text)
	if len(runes) <= length {
		return text
	}
	if space := slices.Index(runes[length-20:length], ' '); space >= 0 {
		length += space - 20
	}
	return string(runes[:length]) + " …"
}

func (s *Site) groups() []group {
	var groups []group
	for _, section := range s.sections {
		var g group
		if section.index != nil {
			g.entry = entryOf(section.index)
		}
		if section.dir != "." && (section.index == nil || section.index.doc.Title == "") {
			g.Title = titleOf(section.dir)
		}
		for _, p := range section.pages {
			g.Entries = append(g.Entries, entryOf(p))
		}
		groups = append(groups, g)
	}
	return groups
}
