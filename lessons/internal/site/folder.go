package site

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/lessons/internal/publish"
	"pcflab/pcf/phrase"
)

// The limits on a course's files.
const (
	maxLessonSize = 2 << 20
	maxFileSize   = 64 << 20 // an image or a download
	maxIncluded   = 8 << 20  // read by one lesson's {literalinclude}s
	maxLessons    = 5000
	maxEntries    = 200_000 // files and folders looked at
)

// A Folder is where a course's files come from.
type Folder struct {
	FS   fs.FS
	Name string // stands before a file's name in messages
	Only string // if set, the one lesson to build
}

func (f Folder) display(name string) string { return filepath.Join(f.Name, filepath.FromSlash(name)) }

// A sizeError says that a file is larger than its limit.
type sizeError struct{ limit int64 }

func (e sizeError) Error() string { return "it is larger than " + phrase.Size(e.limit) }

// read refuses a pipe or a device, on which it could wait for ever.
func (f Folder) read(name string, limit int64) ([]byte, error) {
	info, err := fs.Stat(f.FS, name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not an ordinary file")
	case info.Size() > limit:
		return nil, sizeError{limit}
	}
	return fs.ReadFile(f.FS, name)
}

// reason words an error of the file system without its path and system call.
func reason(err error) string {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if strings.Contains(err.Error(), "escapes from parent") { // os.Root exports no such error
		return "it leads outside the course folder"
	}
	return err.Error()
}

// walk visits each file but those that are hidden or lie in a built site.
func (f Folder) walk(visit func(name string, entry fs.DirEntry)) error {
	entries := 0
	return fs.WalkDir(f.FS, ".", func(name string, entry fs.DirEntry, err error) error {
		entries++
		switch {
		case err != nil:
			return fmt.Errorf("cannot read %s: %s", f.display(name), reason(err))
		case entries > maxEntries:
			return fmt.Errorf("%s holds more than %d files; name the folder of the course itself", f.display("."), maxEntries)
		case name == ".":
		case entry.IsDir() && (f.Only != "" || f.ignores(name)):
			return fs.SkipDir
		case !entry.IsDir() && !isHidden(name):
			visit(name, entry)
		}
		return nil
	})
}

func (f Folder) ignores(dir string) bool {
	holds := func(name string) bool {
		_, err := fs.Stat(f.FS, path.Join(dir, name))
		return err == nil
	}
	return isHidden(dir) || path.Base(dir) == "node_modules" || holds(publish.Manifest) || holds("pyvenv.cfg")
}

func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.Contains(name, "/.")
}

// IsLesson reports whether a file's name is that of a Markdown file.
func IsLesson(name string) bool {
	extension := strings.ToLower(path.Ext(name))
	return extension == ".md" || extension == ".markdown"
}

// lessons lists the Markdown files: those of a folder, then those of its subfolders.
func (f Folder) lessons() ([]string, error) {
	if f.Only != "" {
		return []string{f.Only}, nil
	}
	var names []string
	err := f.walk(func(name string, _ fs.DirEntry) {
		if IsLesson(name) && !strings.HasPrefix(name, "_") && !strings.Contains(name, "/_") {
			names = append(names, name)
		}
	})
	folder := func(name string) string { dir, _ := path.Split(name); return dir }
	slices.SortFunc(names, func(a, b string) int {
		return cmp.Or(compareNaturally(folder(a), folder(b)), strings.Compare(folder(a), folder(b)), compareNaturally(a, b), strings.Compare(a, b))
	})
	return names, err
}

// compareNaturally puts "2-b" before "10-a".
func compareNaturally(a, b string) int {
	a, b = strings.ToLower(a), strings.ToLower(b)
	for a != "" && b != "" {
		x, y := leadingDigits(a), leadingDigits(b)
		if x == "" || y == "" {
			x, y = a[:1], b[:1]
		}
		a, b = a[len(x):], b[len(y):]
		if leadingDigits(x) != "" && leadingDigits(y) != "" {
			x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
		}
		if order := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y)); order != 0 {
			return order
		}
	}
	return cmp.Compare(len(a), len(b))
}

func leadingDigits(text string) string {
	return text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
}

// SourceStamp is a text that changes when a lesson, a program or the settings are saved.
func (f Folder) SourceStamp() string {
	return f.stampAll(func(name string) bool { return IsLesson(name) || isProgram(name) || name == SettingsFile })
}

// stampAll is a text that changes whenever a file that matches is saved, added or removed.
func (f Folder) stampAll(matches func(name string) bool) string {
	var b strings.Builder
	err := f.walk(func(name string, _ fs.DirEntry) {
		if matches(name) {
			b.WriteString(f.stamp(name))
		}
	})
	return fmt.Sprint(b.String(), err)
}

func (f Folder) stamp(name string) string {
	info, err := fs.Stat(f.FS, name)
	if err != nil {
		return fmt.Sprintf("%q\n", name)
	}
	return fmt.Sprintf("%q %d %d\n", name, info.Size(), info.ModTime().UnixNano())
}
