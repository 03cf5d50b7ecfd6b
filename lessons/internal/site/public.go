package site

import (
	"bytes"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"pcflab/internal/notebook"
	"pcflab/lessons/internal/myst"
	"pcflab/pcf/source"
)

// readPublic reads a file of the course if students may see it. Every file that
// a link copies or a cell loads comes through here.
func (s *Site) readPublic(name string) ([]byte, error) {
	data, err := s.folder.read(name, maxFileSize)
	if err != nil {
		return nil, err
	}
	text, _ := source.DecodeText(data)
	switch {
	case isHidden(name):
		return nil, errors.New("it is a hidden file")
	case IsLesson(name) || s.settings.excludes(name):
		return nil, errors.New("it is a draft or is left out of the course")
	case myst.HoldsSecret(text) || isMaster(text):
		return nil, errors.New("it holds an assignment's solutions or hidden tests")
	}
	return data, nil
}

// isMaster finds answers that have no markers, whatever the file is called.
func isMaster(text string) bool {
	if strings.Contains(text, "{code-cell}") || strings.Contains(text, "{written-answer}") {
		if len(text) > maxLessonSize || myst.Parse(text).IsAssignment() {
			return true
		}
	}
	if !strings.Contains(text, `"nbgrader"`) {
		return false
	}
	cells, _ := notebook.Salvage(text) // a damaged master is still a master
	return slices.ContainsFunc(cells, func(cell *notebook.Cell) bool {
		flags, _ := cell.Metadata["nbgrader"].(map[string]any)
		return flags["solution"] == true && flags["checksum"] == nil // release adds the checksum
	})
}

// programs is what %load sees from a lesson's folder: the course's public .pcf files.
type programs struct {
	site   *Site
	dir    string
	loaded map[string][]byte // if not nil, it records what was read
}

func (p programs) Open(name string) (fs.File, error) {
	target := path.Join(p.dir, name)
	switch {
	case !fs.ValidPath(target) || path.IsAbs(name):
		return nil, errors.New("it lies outside the course folder")
	case path.Ext(target) != ".pcf":
		return nil, errors.New("a lesson may load only .pcf files")
	}
	data, err := p.site.readPublic(target)
	if err != nil {
		return nil, errors.New(reason(err))
	}
	if p.loaded != nil {
		p.loaded[target] = data
	}
	info, err := fs.Stat(p.site.folder.FS, target)
	return openFile{bytes.NewReader(data), info}, err
}

// An openFile serves the very bytes that were checked.
type openFile struct {
	*bytes.Reader
	info fs.FileInfo
}

func (f openFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f openFile) Close() error               { return nil }
