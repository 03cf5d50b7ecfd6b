package grader

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pcflab/pcf/budget"
)

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, file(t, text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func readFiles(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, _ := os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func grade(t *testing.T, m *Master, batch Batch) map[string]string {
	t.Helper()
	if _, err := m.GradeClass(t.Context(), batch); err != nil {
		t.Fatal(err)
	}
	return readFiles(t, batch.Output)
}

func wantRows(t *testing.T, table string, starts ...string) {
	t.Helper()
	rows := strings.Split(strings.TrimSpace(table), "\n")[1:]
	for i, start := range starts {
		if len(rows) != len(starts) || !strings.HasPrefix(rows[i], start) {
			t.Fatalf("no row %q in\n%s", start, table)
		}
	}
}

func TestSampleClassOnBothEngines(t *testing.T) {
	for _, engine := range []string{"auto", portableEngine} {
		m, err := Open(t.Context(), "../examples/grading/hw1.ipynb", Options{Engine: engine, Limits: budget.Limits{Steps: 3_000_000}})
		if err != nil {
			t.Fatal(err)
		}
		files := grade(t, m, Batch{Submissions: "../examples/grading/submissions", Output: t.TempDir()})
		wantRows(t, files["grades.csv"], "endless,5,10,0,", "ill-typed,6,10,0,", "right,9,10,1,", "wrong,4,10,1,")
		if name := m.runner.engine.Name; !strings.Contains(files["report.html"], "the "+name+" engine") || !strings.Contains(files["grades.json"], `"engine":"`+name) {
			t.Errorf("the reports do not name the %s engine", name)
		}
		if page := files["feedback/wrong.html"]; !strings.Contains(page, "sort [0, 0]") || strings.Contains(page, "10946") || strings.Contains(page, "-7") {
			t.Errorf("feedback:\n%s", page[strings.Index(page, "<body"):])
		}
	}
}

func TestFolderForEachStudent(t *testing.T) {
	class := writeFiles(t, map[string]string{
		"backup/hw.ipynb": work(quad, size), "backup/hw-Copy1.ipynb": work(quad, ""), "backup/notes.pcf": "let quad = 1;",
		"again/hw.ipynb": work(wrongQuad, size), "again/hw (1).ipynb": work(quad, size),
		"parts/q1.pcf": "let quad = twice double;", "parts/q2.pcf": size, "parts/lib.pcf": "let twice f x = f (f x);",
		"renamed/Untitled.txt": work(quad, size), "renamed/lecture.ipynb": "# plain\nlet x = 1;",
		"split/hw.ipynb": work("let quad = ???;\n", size), "split/lib.pcf": quad, "split/README.md": "Mine.",
		"scan/hw.pdf": "%PDF", "=cmd/.DS_Store": "",
	})
	files := grade(t, marker(t, master, quick), Batch{Submissions: class, Output: filepath.Join(class, "results")})
	wantRows(t, files["grades.csv"], "'=cmd,0,5,0,false,,,no file", "again,5,5,0,false,,again/hw (1).ipynb,", "backup,5,5,0,false,,backup/hw.ipynb,",
		"parts,5,", "renamed,5,", `scan,0,5,0,false,,,"no .ipynb or .pcf file was handed in, only hw.pdf"`,
		`split,5,5,0,false,,"split/hw.ipynb, split/lib.pcf",,`)
	again := grade(t, marker(t, master, quick), Batch{Submissions: class, Output: filepath.Join(class, "results"), Jobs: 5})
	if diff := cmp.Diff(files, again); diff != "" {
		t.Errorf("a second run differs:\n%s", diff)
	}
}

func TestCanvasDownloadAndGradebook(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"studenta_11_100_hw.ipynb": work(quad, size), "studenta_LATE_11_205_hw-1.ipynb": work(quad, ""),
		"studentb_12_101_hw.pcf": size, "studentb_LATE_12_300_photo.png": "",
		"studentd_14_102_hw.ipynb": work(quad, size), "studentd_14_103_tries.ipynb": work(wrongQuad, ""),
	} {
		w, _ := archive.Create(name)
		_, _ = w.Write(file(t, text))
	}
	_ = archive.Close()
	dir := writeFiles(t, map[string]string{"class.zip": data.String(), "book.csv": "Student,ID,Section,hw (7)\nA,11,s,\nB,12,s,\nC,13,s,\n"})
	files := grade(t, marker(t, master, quick), Batch{Submissions: filepath.Join(dir, "class.zip"), Output: t.TempDir(), Gradebook: filepath.Join(dir, "book.csv")})
	wantRows(t, files["grades.csv"], "studenta,2,5,0,true,11,", "studentb,3,5,0,false,12,", "studentd,5,")
	wantRows(t, files["gradebook.csv"], "A,11,s,2", "B,12,s,3", "C,13,s,")
}

func TestNotebookBesideASourceFileKeepsItsWrittenAnswers(t *testing.T) {
	class := writeFiles(t, map[string]string{"a/hw.ipynb": work("%load all.pcf\n", "") + "# written w 2\nMine.", "a/all.pcf": quad + size})
	files := grade(t, marker(t, master+"# written w 2\nBecause.", quick), Batch{Submissions: class, Output: t.TempDir()})
	wantRows(t, files["grades.csv"], "a,5,7,2,")
	wantRows(t, files["manual.csv"], "a,w,,2,,Mine.")
}

func TestRegrade(t *testing.T) {
	m := marker(t, master+"# written w 2\nBecause.", quick)
	class := writeFiles(t, map[string]string{"a.ipynb": work(quad, size) + "# written w 2\nMine.", "b.pcf": quad})
	batch := Batch{Submissions: class, Output: writeFiles(t, map[string]string{"feedback/mine.html": "keep"})}
	sheet := strings.Replace(grade(t, m, batch)["manual.csv"], "a,w,,2,", "a,w,1.5,2,Nearly", 1) + "a,t1,1\n"
	if err := errors.Join(os.WriteFile(filepath.Join(batch.Output, "manual.csv"), []byte(sheet), 0o666), os.Remove(filepath.Join(class, "b.pcf"))); err != nil {
		t.Fatal(err)
	}
	grade(t, m, batch)
	files := grade(t, m, batch)
	wantRows(t, files["grades.csv"], "a,5.5,7,0,")
	if !strings.Contains(files["feedback/a.html"], "Nearly") || files["feedback/b.html"] != "" || files["feedback/mine.html"] != "keep" {
		t.Errorf("the feedback folder is wrong: %v", files)
	}
}

func TestInterruptedRunLeavesTheOldResults(t *testing.T) {
	students := map[string]string{}
	for i := range 2 * lookAhead {
		students[fmt.Sprintf("s%d.pcf", i)] = ""
	}
	m := marker(t, master, quick)
	batch := Batch{Submissions: writeFiles(t, students), Output: writeFiles(t, map[string]string{"grades.csv": "old"})}
	ctx, cancel := context.WithCancel(t.Context())
	batch.Progress = func(int, int) { cancel() }
	if _, err := m.GradeClass(ctx, batch); !errors.Is(err, context.Canceled) {
		t.Fatalf("err = %v", err)
	}
	for name, text := range readFiles(t, batch.Output) {
		if name == "grades.csv" && text != "old" || name != "grades.csv" && !strings.HasSuffix(text, "</html>\n") {
			t.Errorf("%s holds %q", name, text)
		}
	}
}

func TestGradescopeResults(t *testing.T) {
	data, err := marker(t, master, quick).GradescopeResults(t.Context(), writeFiles(t, map[string]string{"x/hw.pcf": "let quad x = 4;" + size}))
	var results gradescopeResults
	if err := errors.Join(err, json.Unmarshal(data, &results)); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, test := range results.Tests {
		got = append(got, fmt.Sprint(test.Name, " ", test.Status, " ", test.Visibility, " ", test.Score != nil))
	}
	want := []string{"t1 (visible tests) passed visible false", "t1 failed after_published true", "t2 passed visible true"}
	if diff := cmp.Diff(want, got); diff != "" || results.Score != 4 || bytes.Contains(data, []byte("model")) {
		t.Errorf("%s\n%s", diff, data)
	}
}
