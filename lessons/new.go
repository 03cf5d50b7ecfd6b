package lessons

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

//go:embed course starter
var embedded embed.FS

func embeddedFolder(name string) fs.FS {
	folder, _ := fs.Sub(embedded, name) // it fails only for a malformed name
	return folder
}

// WriteStarter starts a course in dir with a sample lesson and a sample assignment.
// If any of its files exists already, it writes none.
func WriteStarter(dir string) error { return unpack(embeddedFolder("starter"), dir) }

// WriteBuiltIn is like [WriteStarter], but writes the Markdown of the built-in course,
// with the solutions to its assignments.
func WriteBuiltIn(dir string) error { return unpack(embeddedFolder("course"), dir) }

func unpack(files fs.FS, dir string) error {
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, _ error) error {
		target := filepath.Join(dir, name)
		info, err := os.Stat(target)
		switch {
		case errors.Is(err, fs.ErrNotExist), err == nil && info.IsDir() && entry.IsDir():
			return nil
		case err == nil:
			return fmt.Errorf("%s exists already; choose a new folder", target)
		}
		return err
	})
	if err != nil {
		return err
	}
	return os.CopyFS(dir, files)
}
