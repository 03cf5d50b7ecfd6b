package intake

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"pcflab/pcf/phrase"

	"golang.org/x/net/html"
)

// Read calls visit with each file that may hold the student's work. It returns
// notes on the files that could not be read, and the names of those of other kinds.
func (s *Submission) Read(assignment string, visit func(file File, data []byte)) (notes, others []string) {
	r := reading{assignment: strings.ToLower(assignment), visit: visit, filesLeft: maxStudentFiles, bytesLeft: maxStudentBytes}
	r.readAll(s.files, 0)
	if r.unread > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%d files were not read: the limits are %d files and %s for a student",
			r.unread, maxStudentFiles, phrase.Size(maxStudentBytes)))
	}
	return r.notes, r.others
}

type reading struct {
	assignment    string
	visit         func(File, []byte)
	filesLeft     int
	bytesLeft     uint64
	unread        int
	notes, others []string
}

func (r *reading) readAll(files []File, nesting int) {
	// The likeliest come first, in case a limit cuts the list.
	files = slices.Clone(files)
	slices.SortStableFunc(files, func(a, b File) int {
		return cmp.Or(r.likelihood(b)-r.likelihood(a), cmp.Compare(b.Upload, a.Upload))
	})
	for _, file := range files {
		name := path.Base(file.Path)
		switch {
		case file.isDir:
		case !isWork(name) && !mayBeWork(name):
			r.others = append(r.others, name)
		case file.size > maxFileSize:
			r.notes = append(r.notes, fmt.Sprintf("%s was not read: it is larger than %s, the limit", name, phrase.Size(maxFileSize)))
		case r.filesLeft == 0 || file.size > r.bytesLeft:
			r.unread++
		default:
			r.filesLeft, r.bytesLeft = r.filesLeft-1, r.bytesLeft-file.size
			if err := r.read(file, nesting); err != nil {
				r.notes = append(r.notes, fmt.Sprintf("%s could not be read: %s", name, cause(err)))
			}
		}
	}
}

func (r *reading) likelihood(file File) int {
	kinds := []string{".zip", ".pcf", ".ipynb"}
	rank := slices.Index(kinds, extension(file.Path))
	if rank >= 0 && strings.Contains(strings.ToLower(file.Path), r.assignment) {
		rank += len(kinds)
	}
	return rank
}

func (r *reading) read(file File, nesting int) error {
	reader, err := file.open()
	if err != nil {
		return err
	}
	defer reader.Close()
	var buffer bytes.Buffer
	buffer.Grow(int(file.size) + bytes.MinRead)
	if _, err := buffer.ReadFrom(io.LimitReader(reader, int64(file.size)+1)); err != nil {
		return err
	}
	switch data := buffer.Bytes(); {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")) || extension(file.Path) == ".zip":
		return r.readArchive(file, data, nesting, listZipData)
	case isWork(file.Path) && isTar(data):
		return r.readArchive(file, data, nesting, listTar)
	case isWebText(file.Path):
		r.visit(file, webText(data))
	default:
		r.visit(file, data)
	}
	return nil
}

func (r *reading) readArchive(outer File, data []byte, nesting int, list func([]byte) ([]File, error)) error {
	if nesting == maxArchiveNesting {
		return errors.New("its archives are nested too deep")
	}
	files, err := list(data)
	for i, file := range files {
		files[i].Path, files[i].name = path.Join(outer.Path, file.Path), path.Join(outer.name, file.Path)
		files[i].Upload, files[i].Late = outer.Upload, outer.Late
	}
	r.readAll(files, nesting+1)
	return err
}

// webText returns what a student typed into a web form. Canvas puts a heading
// of its own before it.
func webText(page []byte) []byte {
	var text bytes.Buffer
	tokens, hidden := html.NewTokenizer(bytes.NewReader(page)), false
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken && !hidden {
			text.Write(tokens.Text())
		}
		switch name, _ := tokens.TagName(); strings.ToLower(string(name)) {
		case "p", "br", "div", "li", "pre":
			text.WriteByte('\n')
		case "title", "style", "script", "h1":
			hidden = kind == html.StartTagToken
		}
	}
	return text.Bytes()
}
