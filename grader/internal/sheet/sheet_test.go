package sheet

import (
	"bytes"
	"slices"
	"testing"
)

func hasName(t *Table) bool { return t.Column("name") >= 0 }

func TestMixedEncodings(t *testing.T) {
	table, err := Parse("a.csv", []byte("name;note\nZoë;caf\xe9\n"), hasName)
	if err != nil || !slices.Equal(table.Rows[0].Fields, []string{"Zoë", "café"}) || len(table.Warnings) != 1 {
		t.Errorf("got %+v, %v", table, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("Title\nname;score\n\"a;b\";1,5;\n'=1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Parse("a.csv", data, hasName)
		if err != nil {
			return
		}
		for _, row := range table.Rows {
			Number(Key(row.Get(len(table.Header) - 1)))
		}
		if err := table.Write(new(bytes.Buffer)); err != nil {
			t.Error(err)
		}
	})
}
