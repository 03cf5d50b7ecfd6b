package heap

import (
	"fmt"
	"strconv"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/diag"
)

// Text sets at most some rows for a terminal, and the stacks below them.
func (t Table) Text(mostRows int) string {
	rows, gap, note := abridged(t.rows(), mostRows)
	width := max(4, 1+len(strconv.Itoa(rows[len(rows)-1].start+RowBytes-1)))
	var lines []string
	for i, r := range rows {
		if i == gap {
			lines = append(lines, note)
		}
		var addresses, fields, remarks string
		for column := range r.bytes {
			addresses += fmt.Sprintf(" %*d", width-1, r.start+column)
		}
		for _, p := range r.fields {
			fields += edge(p.open[0]) + centred(p.text, p.width*width-1, " ")
		}
		for _, p := range r.remarks {
			if remarks = rich.Pad(remarks, p.column*width) + " "; p.cell.Step >= 0 {
				remarks += centred(p.text, p.width*width-1, "─")
			} else {
				remarks += p.text
			}
		}
		lines = append(lines, addresses, fields+edge(r.fields[len(r.fields)-1].open[1]))
		if remarks = strings.TrimRight(remarks, " "); remarks != "" {
			lines = append(lines, remarks)
		}
	}
	return strings.Join(append(lines, "address stack: "+stackText(t.Stack), "backup stack:  "+stackText(t.Backup)), "\n")
}

// edge is the side of a box, dotted where the field goes on in another row.
func edge(open bool) string {
	if open {
		return "┊"
	}
	return "│"
}

func centred(text string, width int, fill string) string {
	room := max(0, width-diag.Width(text))
	return strings.Repeat(fill, room-room/2) + text + strings.Repeat(fill, room/2)
}

// mostEntries is how much of a stack a still shows.
const mostEntries = 12

func stackText(stack []int) string {
	if len(stack) == 0 {
		return "empty"
	}
	text := strings.Trim(fmt.Sprint(stack[max(0, len(stack)-mostEntries):]), "[]") + " (top)"
	if len(stack) > mostEntries {
		return fmt.Sprintf("… %d more, %s", len(stack)-mostEntries, text)
	}
	return text
}
