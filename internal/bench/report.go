package bench

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"
	"unicode/utf8"
)

// A Table is rows of cells, the header first. It prints as Markdown.
type Table [][]string

// Row adds a row. A Duration shows in milliseconds, and a float64 to two places.
func (t *Table) Row(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		switch cell := cell.(type) {
		case time.Duration:
			row[i] = fmt.Sprintf("%.1f ms", cell.Seconds()*1000)
		case float64:
			row[i] = fmt.Sprintf("%.2f", cell)
		default:
			row[i] = fmt.Sprint(cell)
		}
	}
	*t = append(*t, row)
}

// String aligns the first column left and the others right.
func (t Table) String() string {
	var widths []int
	for _, row := range t {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, len("--:"))
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var out strings.Builder
	for n, row := range t {
		rule := ""
		for i, width := range widths {
			cell := ""
			if i < len(row) {
				cell = row[i]
			}
			if i == 0 {
				fmt.Fprintf(&out, "| %-*s |", width, cell)
				rule += "| " + strings.Repeat("-", width) + " |"
			} else {
				fmt.Fprintf(&out, " %*s |", width, cell)
				rule += " " + strings.Repeat("-", width-1) + ": |"
			}
		}
		out.WriteString("\n")
		if n == 0 {
			out.WriteString(rule + "\n")
		}
	}
	return out.String()
}

// Megabytes writes a size in millions of bytes.
func Megabytes(bytes int64) string { return fmt.Sprintf("%.1f MB", float64(bytes)/1e6) }

// Machine names the hardware, to stand beside the figures.
func Machine() string {
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", cmp.Or(procField("/proc/cpuinfo", "model name"), "unknown processor"),
		runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}

// procField is the value of the first "name: value" line of a file, or "".
func procField(path, name string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
