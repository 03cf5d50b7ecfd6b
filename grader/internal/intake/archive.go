package intake

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"pcflab/pcf/phrase"
)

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
	if len(archive.File) > maxEntries {
		return nil, fmt.Errorf("the archive holds more than %d files, the limit", maxEntries)
	}
	var files []File
	var unpacked uint64
	for _, entry := range archive.File {
		file, ok := zipFile(entry)
		if !ok {
			continue
		}
		if file.size <= maxFileSize {
			unpacked += file.size
		}
		files = append(files, file)
	}
	if unpacked > maxUnpacked {
		return nil, fmt.Errorf("the archive unpacks to more than %s, the limit", phrase.Size(maxUnpacked))
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	return files, nil
}

func zipFile(entry *zip.File) (File, bool) {
	name, ok := entryPath(entry.Name)
	if !ok {
		return File{}, false
	}
	isDir := strings.HasSuffix(entry.Name, `\`) || entry.Mode().IsDir()
	file := File{Path: name, Modified: entry.Modified, size: entry.UncompressedSize64, isDir: isDir, open: entry.Open}
	const encrypted = 1
	if entry.Flags&encrypted != 0 {
		file.open = refuse("it needs a password")
	} else if entry.Mode()&fs.ModeSymlink != 0 {
		file.open = refuse("it is a link, which was not followed")
	}
	return file, true
}

// entryPath makes the name of an archive's entry a path below its top. It is false for litter.
func entryPath(name string) (string, bool) {
	elements := slices.DeleteFunc(strings.Split(strings.ReplaceAll(cleanName(name), `\`, "/"), "/"), func(element string) bool {
		return element == "" || element == "." || element == ".." || len(element) == 2 && element[1] == ':'
	})
	return path.Join(elements...), len(elements) > 0 && !slices.ContainsFunc(elements, isLitter)
}

func listZipData(data []byte) ([]File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, err
	}
	return listZip(archive)
}

const gzipMagic = "\x1f\x8b"

func isTar(data []byte) bool {
	const magicAt = 257
	return bytes.HasPrefix(data, []byte(gzipMagic)) || bytes.HasPrefix(data[min(len(data), magicAt):], []byte("ustar"))
}

// listTar reads a student's tar archive, which may be compressed. A tar has no
// index, so its files are held in memory, and it may unpack to no more than one file may.
func listTar(data []byte) (files []File, err error) {
	var source io.Reader = bytes.NewReader(data)
	if bytes.HasPrefix(data, []byte(gzipMagic)) {
		if source, err = gzip.NewReader(source); err != nil {
			return nil, err
		}
	}
	archive := tar.NewReader(io.LimitReader(source, maxFileSize))
	for left := int64(maxFileSize); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files, nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return files, err
		}
		if left -= header.Size; left < 0 {
			return files, fmt.Errorf("it unpacks to more than %s, the limit", phrase.Size(maxFileSize))
		}
		if name, ok := entryPath(header.Name); ok && header.Typeflag == tar.TypeReg {
			contents, err := io.ReadAll(archive)
			if err != nil {
				return files, err
			}
			open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(contents)), nil }
			files = append(files, File{Path: name, Modified: header.ModTime, size: uint64(len(contents)), open: open})
		}
	}
}
