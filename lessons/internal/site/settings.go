package site

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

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
	if _, other := fs.Stat(folder.FS, "course.yml"); err != nil && other == nil && folder.Only == "" {
		// Passing over it would publish what it excludes.
		return s, fmt.Errorf("%s would not be read; rename it to %s", folder.display("course.yml"), SettingsFile)
	}
	if errors.Is(err, fs.ErrNotExist) || folder.Only != "" {
		return s, nil
	}
	if s.file, err = readText(folder, SettingsFile); err != nil {
		return s, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(myst.PlainYAML(s.file.Text)))
	decoder.KnownFields(true)
	err = decoder.Decode(&s)
	switch {
	case s.Format > settingsFormat:
		return s, diag.Errorf(codeSyntax, s.find("format"), "this course is in format %d, and this pcf reads format %d", s.Format, settingsFormat).
			Hintf("install a newer pcflab")
	case err != nil && !errors.Is(err, io.EOF):
		return s, s.explain(err)
	}
	return s, nil
}

// explain puts an error of the YAML library in an author's words.
func (s settings) explain(err error) error {
	line, message := myst.YAMLFault(err)
	hint := "the settings are format, title, language, and the lists order and exclude"
	var name string
	if _, err := fmt.Sscanf(message, "field %s not found", &name); err == nil {
		message = fmt.Sprintf("there is no setting %q", name)
	} else if strings.HasSuffix(message, "into []string") {
		message, hint = "this setting takes a list", "write it as in [a.md, b.md]"
	} else if strings.HasPrefix(message, "cannot unmarshal") {
		message, hint = "this is the wrong kind of value", `write one "name: value" a line; format takes a number, and title and language take text`
	} else {
		message, hint = "this is not valid YAML: "+message, "put quotes around a value that holds a colon or starts with *, and indent with spaces"
	}
	return diag.Errorf(codeSyntax, lineSpan(s.file, line), "%s", message).Hintf("%s", hint)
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
		i := slices.IndexFunc(names, func(lesson string) bool { return norm.NFC.String(lesson) == norm.NFC.String(path.Clean(name)) })
		if i < 0 {
			return nil, diag.Errorf(codeLink, s.find(name), "the order names %q, which is not a lesson or is named twice", name)
		}
		first = append(first, names[i])
		names = slices.Delete(names, i, i+1)
	}
	return append(first, names...), nil
}

func (s settings) excludes(name string) bool {
	return slices.ContainsFunc(s.Exclude, func(pattern string) bool { return covers(pattern, name) })
}

// covers reports whether a pattern matches a file or a folder around it. As in
// .gitignore, one with no slash matches at any depth. It errs towards leaving
// out: case does not count, nor how an accent is encoded.
func covers(pattern, name string) bool {
	fold := func(text string) string { return strings.ToLower(norm.NFC.String(text)) }
	anywhere := !strings.Contains(strings.TrimSuffix(pattern, "/"), "/")
	pattern = fold(path.Join(".", pattern))
	for name = fold(name); name != "."; name = path.Dir(name) {
		part := name
		if anywhere {
			part = path.Base(name)
		}
		if matched, _ := path.Match(pattern, part); matched {
			return true
		}
	}
	return false
}

// idleExclusions warns of each plain name under exclude that names nothing, since a slip there publishes a file.
func (s settings) idleExclusions(folder Folder) (warnings diag.List) {
	for _, pattern := range s.Exclude {
		_, err := fs.Stat(folder.FS, path.Join(".", pattern))
		found := err == nil || strings.ContainsAny(pattern, "*?[")
		if !found { // the build reports a folder that cannot be read
			_ = folder.walk(func(name string, _ fs.DirEntry) { found = found || covers(pattern, name) })
		}
		if !found {
			warnings = append(warnings, diag.Warningf(codeLink, s.find(pattern), "there is no %q to exclude", pattern))
		}
	}
	return warnings
}
