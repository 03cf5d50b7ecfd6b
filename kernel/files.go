package kernel

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"pcflab/internal/limited"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
)

// locate is where a name that a cell gives lies on this machine.
func (o *Options) locate(name string) string {
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(o.Dir, name)
}

// resolve is the file system that holds a name, and its name there.
func (o *Options) resolve(name string) (fs.FS, string, error) {
	if o.FS == nil {
		full, err := filepath.Abs(o.locate(name))
		if filepath.Dir(full) == full {
			return os.DirFS(full), ".", err
		}
		return os.DirFS(filepath.Dir(full)), filepath.Base(full), err
	}
	if name = path.Clean(filepath.ToSlash(name)); !fs.ValidPath(name) {
		return nil, "", errors.New("it is outside the folder that this session may read")
	}
	return o.FS, name, nil
}

// causeOf is an error without the path in it, which is ours and not the user's.
func causeOf(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

func (o *Options) readFile(name string) (data []byte, err error) {
	files, name, err := o.resolve(name)
	if err != nil {
		return nil, err
	}
	// Opening a pipe or reading a device might never end.
	if info, err := fs.Stat(files, name); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	file, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if data, err = limited.ReadAll(file, source.MaxSize); len(data) > source.MaxSize {
		return nil, fmt.Errorf("it is longer than %s", phrase.Size(source.MaxSize))
	}
	return data, err
}

// loadable is the programs and folders that lie in the folder of a name.
func (o *Options) loadable(name string) (names []string) {
	folder, _ := path.Split(name)
	files, inside, err := o.resolve(folder + ".")
	if err != nil {
		return nil
	}
	entries, _ := fs.ReadDir(files, inside)
	for _, entry := range entries {
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			names = append(names, folder+entry.Name()+"/")
		case strings.EqualFold(path.Ext(entry.Name()), ".pcf"):
			names = append(names, folder+entry.Name())
		}
	}
	return names
}
