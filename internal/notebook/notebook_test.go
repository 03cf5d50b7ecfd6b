package notebook

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// sample was written by Python's nbformat.
func sample(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/jupyter.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func rewrite(t *testing.T, data []byte) []byte {
	t.Helper()
	notebook, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	out, err := notebook.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestWritesWhatJupyterWrote(t *testing.T) {
	want := sample(t)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(want)
	for name, data := range map[string][]byte{
		"plain": want, "utf16": utf16,
		"bom":  append([]byte("\ufeff"), want...),
		"crlf": bytes.ReplaceAll(want, []byte("\n"), []byte("\r\n")),
	} {
		if got := rewrite(t, data); !bytes.Equal(got, want) {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestUnknownKeysSurvive(t *testing.T) {
	got := string(rewrite(t, []byte(`{"nbformat":4,"later":1,"cells":[{"cell_type":"raw","source":"x","new":2}]}`)))
	if !strings.Contains(got, `"later": 1`) || !strings.Contains(got, `"new": 2`) || strings.Contains(got, `"id"`) {
		t.Error(got)
	}
}

func TestEqualCellsGetDistinctIDs(t *testing.T) {
	notebook := New(nil)
	for _, id := range []string{"", "", "x", "x", "not valid"} {
		notebook.Add(Code, "1").ID = id
	}
	seen := map[string]bool{}
	for _, id := range cellIDs(notebook.Cells) {
		if seen[id] || !isIdentifier(id) {
			t.Errorf("id %q", id)
		}
		seen[id] = true
	}
}

func TestSealGivesNbgradersChecksum(t *testing.T) {
	notebook, _ := Parse(sample(t))
	cell := notebook.Cells[1]
	g, err := cell.Nbgrader()
	if want := (Nbgrader{ID: "t1", Grade: true, Locked: true, Points: 2}); g != want || err != nil {
		t.Fatalf("got %+v, %v", g, err)
	}
	cell.Seal(g)
	const fromNbgrader = "1ab36a82eea25c3cf5833d3321ba12f2"
	if got := cell.Metadata["nbgrader"].(map[string]any)["checksum"]; got != fromNbgrader {
		t.Errorf("checksum = %v", got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "empty",
		"let x = 1;":                    "not a notebook",
		"{\"a\": \"caf\xe9\"}":          "column 11: the text is in a legacy",
		"{\n\"cells\": [":               "line 2, column 11: the file is cut short",
		"{\n \"cells\" 1}":              "line 2, column 10: damaged JSON",
		`{"nbformat":5,"cells":[]}`:     "format 5",
		`{"nbformat":3}`:                "old format",
		`{"nbformat":4,"cells":[1]}`:    "cell 1",
		`{"nbformat":4,"cells":[]} {}`:  "more text",
		strings.Repeat(`{"a":`, 100000): "max depth",
		strings.Repeat(" ", MaxSize+1):  "larger than",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

func TestSalvage(t *testing.T) {
	whole := string(sample(t))
	for _, c := range []struct{ text, ids, damage string }{
		{whole, "abcd", ""},
		{whole[:strings.Index(whole, "let last")], "abc", "cut short"},
		{strings.Replace(whole, `"a\n",`, `"a\n" oops`, 1), "acd", "damaged JSON"},
		{strings.Replace(whole, `   "id": "c",`, "<<<<<<< HEAD\n\"id\": \"c\",\n=======\n\"id\": \"z\",\n>>>>>>> x", 1), "abcd", "merge conflict"},
		{`{"worksheets":[{"cells":[{"cell_type":"code","id":"o","input":["1"]}]}]}`, "o", ""},
		{`{"cells":[` + strings.Repeat(`{},`, MaxCells) + `{}]}`, "", "more than 10,000 cells"},
		{`{"cells":[{"id":"a","metadata":[],"source":7},3],"worksheets":1}`, "a", ""},
		{`{"cells":[{"metadata":{"nbgrader":{"cell_type":"code"}},"id":"a","cell_type":"code","source":""},{"metadata":{"nbgrader":{"id":"x","cell_type":"code"}},"so`, "a", "cut short"},
		{`{"name":"other"}`, "", "not a notebook"},
	} {
		cells, err := Salvage(c.text)
		ids := ""
		for _, cell := range cells {
			ids += cell.ID
		}
		if ids != c.ids || (err == nil) != (c.damage == "") || err != nil && !strings.Contains(err.Error(), c.damage) {
			t.Errorf("got %q, %v; want %q, %q", ids, err, c.ids, c.damage)
		}
	}
}

func TestSalvageOfJSONTypedInAnEditor(t *testing.T) {
	cells, err := Salvage("{\"cells\":\u00a0[{\"source\": [\"\\x.\\n\"\n \"\t\\\"x,\n]\",\n],},]}")
	if err == nil || len(cells) != 1 || cells[0].Source != "\\x.\n\t\"x,\n]" {
		t.Errorf("got %v, %v", cells, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample(f))
	f.Add([]byte(`{"nbformat":4,"cells":[{"cell_type":"code","source":"1"}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Salvage(string(data))
		if _, err := Parse(data); err != nil {
			return
		}
		once := rewrite(t, data)
		if twice := rewrite(t, once); !bytes.Equal(once, twice) {
			t.Errorf("rewriting changed\n%s\nto\n%s", once, twice)
		}
	})
}
