// Package atomicfile writes files so that a reader, or a run that follows an
// interrupted one, sees either the old contents or the new, never a part.
package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const partialPrefix, partialSuffix = ".pcf-", ".partial"

// Write replaces the file at path with data. The umask applies to perm.
func Write(path string, data []byte, perm fs.FileMode) error {
	return WriteFunc(path, perm, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteFunc replaces the file at path with what fill writes. If fill fails,
// the old file stays as it was.
func WriteFunc(path string, perm fs.FileMode, fill func(io.Writer) error) error {
	file, err := Create(path, perm)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := fill(file); err != nil {
		return err
	}
	return file.Commit()
}

// A File is a buffered file that gets its name only on Commit.
type File struct {
	*bufio.Writer
	path    string
	temp    *os.File
	inPlace bool
}

// Create starts a file that will replace the one at path. The caller must
// Commit or Discard it. A link is followed, and a device or a pipe, which
// cannot be replaced, is written in place, as is standard output. A file that was
// kept from its group or from others stays so.
func Create(path string, perm fs.FileMode) (*File, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || path == "/dev/stdout") {
		device, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, failure(path, err)
		}
		return &File{Writer: bufio.NewWriter(device), path: path, temp: device, inPlace: true}, nil
	} else if err == nil {
		for _, class := range []fs.FileMode{0o070, 0o007} {
			if info.Mode()&class == 0 {
				perm &^= class
			}
		}
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
	}
	// os.CreateTemp would fix the mode at 0600 whatever the umask.
	name := partialPrefix + strconv.FormatUint(rand.Uint64(), 36) + partialSuffix
	temp, err := os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return nil, failure(path, err)
	}
	return &File{Writer: bufio.NewWriter(temp), path: path, temp: temp}, nil
}

// Commit puts the file in place.
func (f *File) Commit() error {
	err := f.Flush()
	if closeErr := f.temp.Close(); err == nil {
		err = closeErr
	}
	if err == nil && !f.inPlace {
		err = os.Rename(f.temp.Name(), f.path)
	}
	if err != nil {
		f.remove()
		return failure(f.path, err)
	}
	return nil
}

// Discard drops what was written. After Commit it does nothing.
func (f *File) Discard() {
	if f.temp.Close() == nil {
		f.remove()
	}
}

func (f *File) remove() {
	if !f.inPlace {
		_ = os.Remove(f.temp.Name())
	}
}

// Sweep removes the temporary files that a killed process left in dir. No
// other process may be writing there.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, partialPrefix) && strings.HasSuffix(name, partialSuffix) {
			_ = os.Remove(filepath.Join(dir, name))
		}
	}
}

// failure names the file the user asked for, not the temporary one.
func failure(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
