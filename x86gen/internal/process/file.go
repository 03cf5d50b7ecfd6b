//go:build linux || windows

package process

import (
	"errors"
	"os"
	"os/exec"
)

// startFromFile starts the executable from a file in the first folder that
// allows it. The caller removes the file.
func startFromFile(executable []byte, start func(path string) (*exec.Cmd, error)) (cmd *exec.Cmd, path string, err error) {
	folders := []string{os.TempDir()}
	for _, find := range []func() (string, error){os.UserCacheDir, os.UserHomeDir} {
		if folder, err := find(); err == nil {
			folders = append(folders, folder)
		}
	}
	var failures []error
	for _, folder := range folders {
		if path, err = save(executable, folder); err == nil {
			if cmd, err = start(path); err == nil {
				return cmd, path, nil
			}
			os.Remove(path)
		}
		failures = append(failures, err)
	}
	return nil, "", errors.Join(failures...)
}

func save(executable []byte, folder string) (string, error) {
	file, err := os.CreateTemp(folder, "pcf-*.exe")
	if err != nil {
		return "", err
	}
	_, err = file.Write(executable)
	if err = errors.Join(err, file.Chmod(0o700), file.Close()); err != nil {
		os.Remove(file.Name())
	}
	return file.Name(), err
}
