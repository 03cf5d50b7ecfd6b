package intake

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"pcflab/internal/notebook"
)

// Limits on what is handed in.
const (
	maxEntries        = 200_000          // files and folders in a class
	maxUnpacked       = 16 << 30         // bytes that a class's archive may unpack to, not counting files over maxFileSize
	maxFileSize       = notebook.MaxSize // bytes in one file
	maxStudentFiles   = 32               // files read for one student
	maxStudentBytes   = 256 << 20        // bytes read for one student, nested archives included
	maxFolderDepth    = 16
	maxArchiveNesting = 2
)

// A File is one file of a submission.
type File struct {
	Path     string // with slashes, from the top of the folder or archive
	Modified time.Time
	Upload   int64 // larger for a later upload; 0 if unknown
	Late     bool

	name  string // Path without what tells the student
	size  uint64
	isDir bool
	open  func() (io.ReadCloser, error)
}

// Name tells the file from the student's others.
func (f File) Name() string {
	if f.Upload != 0 { // two uploads may have one name
		return f.Path
	}
	return cmp.Or(f.name, f.Path)
}

func diskFile(location, name string, info fs.FileInfo) File {
	file := File{Path: cleanName(name), Modified: info.ModTime(), size: uint64(info.Size()), isDir: info.IsDir()}
	file.open = func() (io.ReadCloser, error) { return os.Open(location) }
	if !info.IsDir() && !info.Mode().IsRegular() {
		file.open = refuse("it is not a regular file")
	}
	return file
}

func refuse(reason string) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return nil, errors.New(reason) }
}

// A walker lists a folder.
type walker struct {
	skip  []fs.FileInfo
	files []File
}

func listFolder(root string, skip []string) ([]File, error) {
	var w walker
	for _, location := range skip {
		if info, err := os.Stat(location); err == nil {
			w.skip = append(w.skip, info)
		}
	}
	if err := w.walk(root, "", 0); err != nil {
		return nil, err
	}
	if len(w.files) > maxEntries {
		return nil, fmt.Errorf("%s holds more than %d files, the limit for a class", root, maxEntries)
	}
	return w.files, nil
}

func (w *walker) walk(folder, prefix string, depth int) error {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if !isLitter(cleanName(entry.Name())) && len(w.files) <= maxEntries {
			w.visit(filepath.Join(folder, entry.Name()), path.Join(prefix, entry.Name()), depth)
		}
	}
	return err
}

// visit follows a link only at the top, where the instructor made it. A
// student's link could point at the solution or at a classmate's work.
func (w *walker) visit(location, name string, depth int) {
	unreadable := func(name, reason string) {
		w.files = append(w.files, File{Path: cleanName(name), open: refuse(reason)})
	}
	info, err := os.Lstat(location)
	isLink := err == nil && info.Mode()&fs.ModeSymlink != 0
	if isLink {
		info, err = os.Stat(location)
	}
	skipped := err == nil && slices.ContainsFunc(w.skip, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
	switch {
	case isLink && (depth > 0 || skipped || err != nil):
		unreadable(name, "it is a link, which was not followed")
	case err != nil:
		unreadable(name, cause(err))
	case !skipped:
		w.files = append(w.files, diskFile(location, name, info))
		if info.IsDir() && depth < maxFolderDepth {
			if err := w.walk(location, name, depth+1); err != nil {
				unreadable(name+"/", cause(err))
			}
		}
	}
}

// cause leaves out the path, which the note has already and which differs between machines.
func cause(err error) string {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return err.Error()
}
