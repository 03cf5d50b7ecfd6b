package intake

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pcflab/internal/notebook"
	"pcflab/pcf/phrase"
)

// Limits on what is handed in.
const (
	MaxEntries      = 200_000          // files and folders in a class
	MaxUnpacked     = 16 << 30         // bytes that a class's archive may unpack to, not counting files over MaxFileSize
	MaxFileSize     = notebook.MaxSize // bytes in one file
	MaxStudentFiles = 32               // files read for one student
	MaxStudentBytes = 256 << 20        // bytes read for one student, nested archives included
	maxFolderDepth  = 16
	maxZipNesting   = 2
)

// A File is one file of a submission.
type File struct {
	Path     string // with slashes, from the top of the folder or archive
	Modified time.Time
	Upload   int64 // larger for a later upload; 0 if unknown
	Late     bool

	size  uint64
	isDir bool
	open  func() (io.ReadCloser, error)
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
	if len(w.files) > MaxEntries {
		return nil, fmt.Errorf("%s holds more than %d files, the limit for a class", root, MaxEntries)
	}
	return w.files, nil
}

func (w *walker) walk(folder, prefix string, depth int) error {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if !isLitter(cleanName(entry.Name())) && len(w.files) <= MaxEntries {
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

func openZip(location string) ([]File, io.Closer, error) {
	archive, err := zip.OpenReader(location)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, nil, fmt.Errorf("%s is not a whole zip archive; download it again (%s)", location, cause(err))
	}
	files, err := listZip(&archive.Reader)
	if err != nil {
		_ = archive.Close()
		return nil, nil, fmt.Errorf("%s: %w", location, err)
	}
	return files, archive, nil
}

func listZip(archive *zip.Reader) ([]File, error) {
	if len(archive.File) > MaxEntries {
		return nil, fmt.Errorf("the archive holds more than %d files, the limit", MaxEntries)
	}
	var files []File
	var unpacked uint64
	for _, entry := range archive.File {
		file, ok := zipFile(entry)
		if !ok {
			continue
		}
		if file.size <= MaxFileSize {
			unpacked += file.size
		}
		files = append(files, file)
	}
	if unpacked > MaxUnpacked {
		return nil, fmt.Errorf("the archive unpacks to more than %s, the limit", phrase.Size(MaxUnpacked))
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	return files, nil
}

func zipFile(entry *zip.File) (File, bool) {
	name := strings.ReplaceAll(cleanName(entry.Name), `\`, "/")
	isDir := strings.HasSuffix(name, "/") || entry.Mode().IsDir()
	elements := slices.DeleteFunc(strings.Split(name, "/"), func(element string) bool {
		return element == "" || element == "." || element == ".." || len(element) == 2 && element[1] == ':'
	})
	if len(elements) == 0 || slices.ContainsFunc(elements, isLitter) {
		return File{}, false
	}
	file := File{Path: path.Join(elements...), Modified: entry.Modified, size: entry.UncompressedSize64, isDir: isDir, open: entry.Open}
	const encrypted = 1
	if entry.Flags&encrypted != 0 {
		file.open = refuse("it needs a password")
	} else if entry.Mode()&fs.ModeSymlink != 0 {
		file.open = refuse("it is a link, which was not followed")
	}
	return file, true
}
