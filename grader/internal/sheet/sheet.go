// Package sheet reads CSV files as spreadsheets save them, and writes ones that
// are safe to open in a spreadsheet.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"pcflab/internal/limited"
	"pcflab/pcf/source"
)

// MaxSize is the size in bytes of the largest sheet.
const MaxSize = 256 << 20

// headerWithin is how many lines of titles may stand above the header.
const headerWithin = 20

// A Table is a header and the rows below it, each at least as long as the header.
type Table struct {
	Name     string
	Header   []string
	Rows     []*Row
	Comma    rune
	Warnings []string
}

// A Row is one record, and the line on which it starts.
type Row struct {
	Line   int
	Fields []string
}

// ErrNoHeader says that no line looked like the header.
var ErrNoHeader = errors.New("no header")

// ReadFile reads the table whose header isHeader recognises.
func ReadFile(path string, isHeader func(*Table) bool) (*Table, error) {
	data, err := limited.ReadFile(path, MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(filepath.Base(path), data, isHeader)
}

// Parse finds the encoding, the separator and the header, and reads the table.
func Parse(name string, data []byte, isHeader func(*Table) bool) (*Table, error) {
	switch start := string(data[:min(len(data), 4)]); {
	case len(data) > MaxSize:
		return nil, fmt.Errorf("%s is larger than %d MiB, the limit", name, MaxSize>>20)
	case start == "PK\x03\x04" || start == "\xd0\xcf\x11\xe0":
		return nil, fmt.Errorf("%s is a workbook; save it as CSV", name)
	}
	table := &Table{Name: name}
	text, exact := source.DecodeText(data)
	if !exact {
		text, _ = source.DecodeText(fromWindows1252(data))
		table.Warnings = []string{name + " is not UTF-8 and was read as Windows-1252; if names look wrong, save it as \"CSV UTF-8\""}
	}
	text = strings.TrimRight(text, "\x1a\x00")
	for _, table.Comma = range ",;\t|" {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = table.Comma, -1, table.Comma != '\t'
		for range headerWithin {
			if table.Header, _ = reader.Read(); len(table.Header) > 1 && isHeader(table) {
				return table, table.readRows(reader)
			}
		}
	}
	return nil, fmt.Errorf("%s: %w", name, ErrNoHeader)
}

// fromWindows1252 leaves alone what is UTF-8 already, as in a file that two programs have saved.
func fromWindows1252(data []byte) (out []byte) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

func (t *Table) readRows(reader *csv.Reader) error {
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
		if strings.TrimSpace(strings.Join(fields, "")) == "" || slices.Equal(fields, t.Header) {
			continue
		}
		line, _ := reader.FieldPos(0)
		if len(fields) > len(t.Header) && strings.TrimSpace(strings.Join(fields[len(t.Header):], "")) != "" {
			return fmt.Errorf("%s:%d: the row has %d fields and the header %d; put quotes round a field that holds %q",
				t.Name, line, len(fields), len(t.Header), t.Comma)
		}
		row := &Row{Line: line, Fields: make([]string, len(t.Header))}
		copy(row.Fields, fields)
		t.Rows = append(t.Rows, row)
	}
}

// Column is the index of the column with the first of the headings that the
// table has, or -1. Case, spaces and underscores do not count.
func (t *Table) Column(headings ...string) int {
	for _, heading := range headings {
		if i := slices.IndexFunc(t.Header, func(h string) bool { return Fold(h) == Fold(heading) }); i >= 0 {
			return i
		}
	}
	return -1
}

// Fold reduces a heading to what matters of it.
func Fold(text string) string {
	return strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(norm.NFC.String(text), "_", " "))), "")
}

// Get is a field without spaces round it or the guard that Text added; "" in column -1.
func (r *Row) Get(column int) string {
	if column < 0 {
		return ""
	}
	field := strings.TrimSpace(r.Fields[column])
	if rest, ok := strings.CutPrefix(field, "'"); ok && Text(rest) == field {
		field = rest
	}
	return norm.NFC.String(field)
}

// Write writes the header and the rows.
func (t *Table) Write(w io.Writer) error {
	records := [][]string{t.Header}
	for _, row := range t.Rows {
		records = append(records, row.Fields)
	}
	writer := csv.NewWriter(w)
	writer.Comma = t.Comma
	return writer.WriteAll(records)
}

// Text guards text that a spreadsheet would take for a formula.
func Text(text string) string {
	trimmed := strings.TrimLeft(norm.NFKC.String(text[:min(len(text), 64)]), " \n")
	if trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) {
		return "'" + text
	}
	return text
}

// Number reads points, with a decimal point or comma. It refuses 1,000, which may be either.
func Number(field string) (float64, bool) {
	if _, decimals, ok := strings.Cut(field, ","); ok && len(decimals) == 3 && !strings.HasPrefix(field, "0") {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// Key is an id or a name as it survives a spreadsheet, which turns 007 into 7 or 7.0.
func Key(text string) string {
	if digits := strings.TrimSuffix(text, ".0"); digits != "" && strings.Trim(digits, "0123456789") == "" {
		return strings.TrimLeft(digits[:len(digits)-1], "0") + digits[len(digits)-1:]
	}
	return strings.ToLower(strings.TrimSpace(text))
}
