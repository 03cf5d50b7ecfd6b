package intake

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
)

func zipOf(t *testing.T, contents func(name string) []byte, names ...string) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range names {
		w, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(name, "/") {
			_, _ = w.Write(contents(name))
		}
	}
	_ = archive.Close()
	return out.Bytes()
}

func itsName(name string) []byte { return []byte(name) }

func write(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// describe lists each student as name[#id][!] and the number of files read.
func describe(t *testing.T, location string, skip ...string) (rows, notes []string) {
	t.Helper()
	class, err := Open(location, Options{Assignment: "hw1", Skip: skip})
	if err != nil {
		t.Fatal(err)
	}
	defer class.Close()
	for _, s := range class.Submissions {
		row, files := s.Student, 0
		if s.ID != "" {
			row += "#" + s.ID
		}
		if s.Late {
			row += "!"
		}
		unread, _ := s.Read("hw1", func(File, []byte) { files++ })
		rows, notes = append(rows, fmt.Sprintf("%s:%d", row, files)), slices.Concat(notes, s.Notes, unread)
	}
	return rows, notes
}

func TestLayouts(t *testing.T) {
	for name, c := range map[string]struct{ files, want string }{
		"loose":           {"a.ipynb|b.c.PCF|d.pdf|e.ipynb.txt|a.pcf|README.txt|grades.csv", "a:2|b.c:1|d:0|e:1"},
		"numbered":        {"s-1.ipynb|s-2.ipynb|s_2024_11_hw.ipynb", "s-1:1|s-2:1|s_2024_11_hw:1"},
		"folders":         {"a.b/hw1.ipynb|c/deep/er/x.pcf|d/.DS_Store|d/", "a.b:1|c:1|d:0"},
		"litter":          {"a.ipynb|._a.ipynb|__MACOSX/a.ipynb|.ipynb_checkpoints/a-checkpoint.ipynb|Thumbs.db|a.ipynb~", "a:1"},
		"uploaded litter": {"a_1_2_hw1-checkpoint.ipynb|b_3_4_hw1.ipynb~|._b_3_4_hw1.ipynb", "a#1:1|b#3:1"},
		"checkpoints":     {"a-checkpoint.ipynb|b.ipynb|b-checkpoint.ipynb", "a:1|b:2"},
		"wrapped":         {"week/a/hw1.ipynb|week/b/hw1.ipynb", "a:1|b:1"},
		"wrapped once":    {"submissions/a.ipynb", "a:1"},
		"one student":     {"a/hw1.ipynb|a/scratch.pcf", "a:2"},
		"nbgrader":        {"a/hw1/p.ipynb|a/hw1/timestamp.txt", "a:1"},
		"decomposed":      {"e\u0301.ipynb|\u00e9.pcf", "\u00e9:2"},
		"canvas": {"studenta_LATE_47_902_hw1-2.ipynb|studenta_47_800_hw1.ipynb|studentb_5_6_7_8.pcf|studentb_9_text.html|late_anon_x7K_3_a.pcf",
			"anon_x7K#x7K!:1|studenta#47!:2|studentb_5#5:1|studentb_9#9:1"},
		"moodle": {"Student A_12_assignsubmission_file_/hw1.ipynb|Student A_12_assignsubmission_onlinetext_/onlinetext.html|Student B_7_assignsubmission_file_x.pcf|C_8_assignsubmission_file/y.pcf",
			"C#8:1|Student A#12:2|Student B#7:1"},
		"moodle alone": {"Student A_12_assignsubmission_file/a.ipynb|Student A_12_assignsubmission_file/b.ipynb", "Student A#12:2"},
	} {
		t.Run(name, func(t *testing.T) {
			files, dir := strings.Split(c.files, "|"), t.TempDir()
			for _, file := range files {
				if !strings.HasSuffix(file, "/") {
					write(t, filepath.Join(dir, "in", file), []byte("1"))
				}
			}
			for _, location := range []string{filepath.Join(dir, "in"), write(t, filepath.Join(dir, "in.zip"), zipOf(t, itsName, files...))} {
				if got, _ := describe(t, location); !slices.Equal(got, strings.Split(c.want, "|")) {
					t.Errorf("%s: got %q, want %s", filepath.Base(location), got, c.want)
				}
			}
		})
	}
}

func TestOddArchives(t *testing.T) {
	nested := zipOf(t, itsName, "work/hw1.ipynb", "__MACOSX/x.ipynb")
	path := write(t, filepath.Join(t.TempDir(), "class.zip"), zipOf(t, func(name string) []byte {
		switch name {
		case "nested.zip":
			return nested
		case "bomb.ipynb":
			return make([]byte, maxFileSize+1)
		}
		return []byte("1")
	}, "../../up.pcf", "/abs.pcf", `C:\win\hw1.pcf`, "caf\x82.pcf", "nested.zip", "cut.zip", "bomb.ipynb"))
	rows, notes := describe(t, path)
	if diff := cmp.Diff([]string{"abs:1", "bomb:0", "café:1", "cut:0", "nested:1", "up:1", "win:1"}, rows); diff != "" {
		t.Error(diff)
	}
	if len(notes) != 2 || !strings.Contains(notes[0], "larger than 64 MiB") || !strings.Contains(notes[1], "cut.zip could not be read") {
		t.Errorf("notes = %q", notes)
	}
	if _, err := Open(write(t, path, nested[:len(nested)/2]), Options{}); err == nil || !strings.Contains(err.Error(), "download it again") {
		t.Errorf("a cut archive: %v", err)
	}
}

func TestLinksCannotReachTheMaster(t *testing.T) {
	dir := t.TempDir()
	master := write(t, filepath.Join(dir, "master.ipynb"), []byte("1"))
	write(t, filepath.Join(dir, "b", "x.pdf"), nil)
	for _, link := range []string{"a.ipynb", "b/hw1.ipynb"} {
		if err := os.Symlink(master, filepath.Join(dir, link)); err != nil {
			t.Fatal(err)
		}
	}
	if rows, notes := describe(t, dir, master); !slices.Equal(rows, []string{"a:0", "b:0"}) || len(notes) != 2 {
		t.Errorf("got %q, %q", rows, notes)
	}
}

func TestTooManyFiles(t *testing.T) {
	var names []string
	for i := range maxStudentFiles + 2 {
		names = append(names, fmt.Sprintf("%d.pcf", i))
	}
	dir := t.TempDir()
	write(t, filepath.Join(dir, "a.zip"), zipOf(t, itsName, names...))
	if _, notes := describe(t, dir); len(notes) != 1 || !strings.HasPrefix(notes[0], "3 files were not read") {
		t.Errorf("notes = %q", notes)
	}
}

func TestTarArchives(t *testing.T) {
	pack := func(sizes ...int) []byte {
		var out bytes.Buffer
		compressed, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
		archive := tar.NewWriter(compressed)
		_ = archive.WriteHeader(&tar.Header{Name: "link.pcf", Typeflag: tar.TypeSymlink, Linkname: "../master.pcf"})
		for i, size := range sizes {
			_ = archive.WriteHeader(&tar.Header{Name: fmt.Sprintf("../w/%d.pcf", i), Size: int64(size)})
			_, _ = archive.Write(make([]byte, min(size, 9)))
		}
		_, _ = archive.Close(), compressed.Close()
		return out.Bytes()
	}
	dir := t.TempDir()
	write(t, filepath.Join(dir, "a.tar.gz"), pack(1, 2))
	write(t, filepath.Join(dir, "b.tgz"), pack(1, maxFileSize))
	if rows, notes := describe(t, dir); !slices.Equal(rows, []string{"a:2", "b:1"}) || len(notes) != 1 || !strings.Contains(notes[0], "more than 64 MiB") {
		t.Errorf("got %q, %q", rows, notes)
	}
}

func TestEditions(t *testing.T) {
	rising := []string{"old/final-3.ipynb", "mine.ipynb", "Final-3.ipynb", "final-3 (1).ipynb", "final-3-Copy2.ipynb", "final-3_v10.ipynb", "final-3 FIXED.ipynb"}
	edition := func(i int) Edition { return File{Path: rising[i]}.Edition("final-3") }
	for i := range len(rising) - 1 {
		if edition(i).Compare(edition(i+1)) >= 0 {
			t.Errorf("%s is not below %s", rising[i], rising[i+1])
		}
	}
	if edition(2).Family != edition(4).Family || edition(1).Family == edition(2).Family {
		t.Error("the families are wrong")
	}
}

func TestWebText(t *testing.T) {
	got := webText([]byte("<title>x</title><h1>Homework: A</h1><p>let f x = -- c<br>x &lt; 1;</p>"))
	if want := "\nlet f x = -- c\nx < 1;\n"; string(got) != want {
		t.Errorf("got %q", got)
	}
}

func FuzzNames(f *testing.F) {
	for _, name := range []string{"a_LATE_1_2_x.ipynb", "A B_3_assignsubmission_file_/x.pcf", "anon_a_text.html", "../a (1).pcf"} {
		f.Add(name, "b.pcf")
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		var files []File
		for _, name := range []string{first, second} {
			if file, ok := zipFile(&zip.File{FileHeader: zip.FileHeader{Name: name}}); ok {
				files = append(files, file)
			}
		}
		var class Class
		class.group(unwrap(files, "hw1", "class"))
		for i, s := range class.Submissions {
			if s.Student == "" || !utf8.ValidString(s.Student) || strings.ContainsAny(s.Student, "/\n\x00") ||
				i > 0 && s.Student == class.Submissions[i-1].Student {
				t.Errorf("student %q", s.Student)
			}
		}
	})
}

func FuzzArchives(f *testing.F) {
	var packed bytes.Buffer
	archive := tar.NewWriter(&packed)
	_ = archive.WriteHeader(&tar.Header{Name: "w/hw1 (2).pcf"})
	_ = archive.Close()
	f.Add(packed.Bytes(), "hw1_v2.tar")
	f.Add([]byte("PK\x03\x04"), "a.zip")
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
		s := Submission{files: []File{{Path: name, size: uint64(len(data)), open: open}}}
		s.Read("hw1", func(file File, data []byte) {
			if file.Edition("hw1"); len(data) > maxFileSize {
				t.Errorf("%s has %d bytes", file.Path, len(data))
			}
		})
	})
}
