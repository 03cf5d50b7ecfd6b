package jupyter

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// The wheel ships this folder too, with another argv.
//
//go:embed kernelspec
var kernelspec embed.FS

// Install registers the kernel as "pcf" and returns the folder that it wrote: under
// prefix/share/jupyter, or with no prefix, in the user's Jupyter data folder.
// Jupyter will start command, with the connection file as one more argument.
func Install(prefix string, command []string) (folder string, err error) {
	folder = filepath.Join(prefix, "share", "jupyter")
	if prefix == "" {
		if folder, err = userDataDir(runtime.GOOS); err != nil {
			return "", fmt.Errorf("cannot find your Jupyter data folder: %w", err)
		}
	}
	folder = filepath.Join(folder, "kernels", "pcf")
	if err := writeKernelspec(folder, command); err != nil {
		return "", fmt.Errorf("cannot register the kernel: %w", err)
	}
	return folder, nil
}

func writeKernelspec(folder string, command []string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	return fs.WalkDir(kernelspec, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := kernelspec.ReadFile(path)
		if err == nil && entry.Name() == "kernel.json" {
			data, err = withCommand(data, command)
		}
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(folder, entry.Name()), data, 0o644)
	})
}

func withCommand(template []byte, command []string) ([]byte, error) {
	var spec object
	if err := json.Unmarshal(template, &spec); err != nil {
		return nil, err
	}
	spec["argv"] = append(slices.Clone(command), "{connection_file}")
	data, err := json.MarshalIndent(spec, "", "  ")
	return append(data, '\n'), err
}

// userDataDir follows jupyter_core's jupyter_data_dir.
func userDataDir(system string) (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	switch xdg, appData := os.Getenv("XDG_DATA_HOME"), os.Getenv("APPDATA"); {
	case system == "darwin":
		return filepath.Join(home, "Library", "Jupyter"), err
	case system == "windows" && appData != "":
		return filepath.Join(appData, "jupyter"), nil
	case system == "windows":
		return filepath.Join(cmp.Or(os.Getenv("JUPYTER_CONFIG_DIR"), filepath.Join(home, ".jupyter")), "data"), err
	case xdg != "":
		return filepath.Join(xdg, "jupyter"), nil
	}
	return filepath.Join(home, ".local", "share", "jupyter"), err
}
