// Package intake finds out who handed in which files. It reads loose files, a
// folder for each student, and the downloads of Canvas and Moodle. Archives are
// read in place: nothing is ever unpacked to disk.
package intake

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Class is everything that was handed in.
type Class struct {
	Submissions []*Submission // one for each student, sorted by Student
	Ignored     []string      // files that are neither litter nor anybody's work

	archive io.Closer
}

// A Submission is what one student handed in.
type Submission struct {
	Student string // distinct within a class
	Name    string // Student before it was made distinct
	ID      string // Canvas's user id or Moodle's participant number
	Late    bool
	Notes   []string

	files []File
}

// Options tell Open what is not a submission.
type Options struct {
	Assignment string   // the master's file name without its extension
	Skip       []string // paths that may lie among the submissions: the master, the output folder
}

// Open lists the submissions in a folder, a zip archive or a single file.
func Open(location string, options Options) (*Class, error) {
	info, err := os.Stat(location)
	if err != nil {
		return nil, err
	}
	class := &Class{}
	var files []File
	isZip := !info.IsDir() && extension(location) == ".zip"
	switch {
	case info.IsDir():
		files, err = listFolder(location, options.Skip)
	case isZip:
		files, class.archive, err = openZip(location)
	default:
		single := identify(filepath.Base(location), true).submission()
		single.files = []File{diskFile(location, filepath.Base(location), info)}
		return &Class{Submissions: []*Submission{single}}, nil
	}
	if err != nil {
		return nil, err
	}
	archiveName := ""
	if isZip {
		archiveName = stem(filepath.Base(location))
	}
	class.group(unwrap(files, options.Assignment, archiveName))
	return class, nil
}

// OpenOne takes everything in a folder as one student's work.
func OpenOne(folder string) (*Submission, error) {
	files, err := listFolder(folder, nil)
	return &Submission{files: files}, err
}

// Close releases the archive, if there is one.
func (c *Class) Close() error {
	if c.archive == nil {
		return nil
	}
	return c.archive.Close()
}

// group gives each file to its student.
func (c *Class) group(files []File) {
	canvas := mostlyCanvas(files)
	byOwner := map[[2]string]*Submission{}
	for _, file := range files {
		top, rest, inFolder := strings.Cut(file.Path, "/")
		who := identify(top, canvas)
		switch {
		case who.id != "":
		case inFolder || file.isDir:
			who.name = top
		case isPaperwork(top):
			c.Ignored = append(c.Ignored, file.Path)
			continue
		}
		key := [2]string{who.name, who.id}
		if byOwner[key] == nil {
			byOwner[key] = who.submission()
		}
		submission := byOwner[key]
		file.Upload, file.Late, file.name = who.upload, who.late, path.Join(who.file, rest)
		submission.Late = submission.Late || who.late
		if !file.isDir {
			submission.files = append(submission.files, file)
		}
	}
	c.Submissions = slices.SortedFunc(maps.Values(byOwner), func(a, b *Submission) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID))
	})
	c.distinguish()
}

// distinguish tells namesakes apart by their ids, and points out loose files
// that look like a second copy of someone else's.
func (c *Class) distinguish() {
	count := map[string]int{}
	for _, s := range c.Submissions {
		count[s.Name]++
	}
	for _, s := range c.Submissions {
		if original := withoutCopyMark(s.Name); s.ID == "" && original != s.Name && count[original] > 0 {
			s.Notes = append(s.Notes, fmt.Sprintf("the name suggests a second copy from %s, who has a row too", original))
		}
	}
	for _, s := range c.Submissions {
		if count[s.Name] > 1 && s.ID != "" {
			for s.Student += "_" + s.ID; count[s.Student] > 0; {
				s.Student += "_"
			}
			count[s.Student]++
		}
	}
	slices.SortFunc(c.Submissions, func(a, b *Submission) int { return cmp.Compare(a.Student, b.Student) })
}

// mostlyCanvas keeps a loose alice_2024_11_hw.ipynb from being read as Canvas's.
func mostlyCanvas(files []File) bool {
	lead := 0
	for _, file := range files {
		switch {
		case strings.Contains(file.Path, "/") || isPaperwork(file.Path):
		case identify(file.Path, true).id != "":
			lead++
		default:
			lead--
		}
	}
	return lead >= 0
}

// unwrap removes folders that only wrap the class, as zipping a folder makes.
func unwrap(files []File, assignment, archiveName string) []File {
	for {
		top, inside := soleFolder(files)
		if len(inside) == 0 || !wrapsClass(top, inside, assignment, archiveName) {
			return files
		}
		files = inside
	}
}

// soleFolder returns the one folder that holds all the work, and its contents.
func soleFolder(files []File) (name string, inside []File) {
	for _, file := range files {
		top, rest, inFolder := strings.Cut(file.Path, "/")
		if !inFolder && !file.isDir && isPaperwork(top) {
			continue
		}
		if name != "" && top != name || !inFolder && !file.isDir {
			return "", nil
		}
		if name = top; inFolder {
			file.Path = rest
			inside = append(inside, file)
		}
	}
	return name, inside
}

// wrapsClass decides whether a lone folder holds a class or one student's work.
func wrapsClass(name string, inside []File, assignment, archiveName string) bool {
	if identify(name, false).id != "" {
		return false
	}
	if slices.Contains([]string{"submissions", "submitted", "students", "class"}, strings.ToLower(name)) {
		return true
	}
	owners := map[string]bool{}
	for _, file := range inside {
		top, _, inFolder := strings.Cut(file.Path, "/")
		switch {
		case identify(top, true).id != "":
			return true
		case strings.EqualFold(stem(top), assignment):
			return false
		case isWork(path.Base(file.Path)) && (inFolder || archiveName != ""):
			owners[withoutCopyMark(stem(top))] = true
		}
	}
	return len(owners) > 1 || len(owners) == 1 && name == archiveName
}
