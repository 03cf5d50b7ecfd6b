package site

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// SettingsFile is the name of a course's optional settings.
const SettingsFile = "course.yaml"

const settingsFormat = 1

type settings struct {
	Format   int      `yaml:"format"`
	Title    string   `yaml:"title"`
	Language string   `yaml:"language"`
	Order    []string `yaml:"order"`   // lessons that come first, in this order
	Exclude  []string `yaml:"exclude"` // patterns of files or folders

	file *source.File
}

func readSettings(folder Folder) (settings, error) {
	s := settings{Language: "en"}
	_, err := fs.Stat(folder.FS, SettingsFile)
	if errors.Is(err, fs.ErrNotExist) || folder.Only != "" {
		return s, nil
	}
	if s.file, err = readText(folder, SettingsFile); err != nil {
		return s, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(s.file.Text))
	decoder.KnownFields(true)
	err = decoder.Decode(&s)
	switch {
	case s.Format > settingsFormat:
		return s, diag.Errorf(codeSyntax, s.find("format"), "this course is in format %d, and this pcf reads format %d", s.Format, settingsFormat).
			Hintf("install a newer pcflab")
	case err != nil && !errors.Is(err, io.EOF):
		line, fault := myst.YAMLFault(err)
		return s, diag.Errorf(codeSyntax, lineSpan(s.file, line), "%s", strings.TrimSuffix(fault, " in type site.settings")).
			Hintf("the settings are format, title, language, and the lists order and exclude")
	}
	return s, nil
}

func (s settings) find(text string) source.Span {
	start := max(strings.Index(s.file.Text, text), 0)
	return source.Span{File: s.file, Start: start, End: min(start+len(text), len(s.file.Text))}
}

// arrange drops the excluded lessons, and puts those that have a stated order first.
func (s settings) arrange(names []string) ([]string, error) {
	for _, pattern := range s.Exclude {
		if _, err := path.Match(pattern, ""); err != nil {
			return nil, diag.Errorf(codeSyntax, s.find(pattern), "%q is not a valid pattern", pattern)
		}
	}
	names = slices.DeleteFunc(names, s.excludes)
	var first []string
	for _, name := range s.Order {
		i := slices.Index(names, path.Clean(name))
		if i < 0 {
			return nil, diag.Errorf(codeLink, s.find(name), "the order names %q, which is not a lesson or is named twice", name)
		}
		first = append(first, names[i])
		names = slices.Delete(names, i, i+1)
	}
	return append(first, names...), nil
}

func (s settings) excludes(name string) bool {
	for ; name != "."; name = path.Dir(name) {
		for _, pattern := range s.Exclude {
			if matched, _ := path.Match(path.Clean(pattern), name); matched {
				return true
			}
		}
	}
	return false
}
