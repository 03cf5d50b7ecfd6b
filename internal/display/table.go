package display

import (
	"fmt"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
)

// A Content says how the cells of a column, or the lines of a listing, are set.
type Content uint8

// The kinds of content.
const (
	Prose    Content = iota // words
	Number                  // figures, flush right
	Verbatim                // monospaced, as it is
	PCF                     // PCF⁺ source or a type, highlighted
	Assembly                // an x86 listing, with its labels and comments set off
)

// A Column heads one column of a [Table].
type Column struct {
	Name    string
	Content Content
}

// Table sets rows under their columns. The caption may be empty. If no column
// has a name there is no heading. A row with too few cells lets its last run on
// across the rest, which suits a remark in place of figures.
func Table(caption string, columns []Column, rows [][]string) Picture {
	t := table{columns: columns}
	shortened := 0
	for _, row := range rows[:min(len(rows), maxTableRows)] {
		cells := make([]rich.Text, min(len(row), len(columns)))
		for i := range cells {
			plain := rich.Plain(row[i]).Shorten(maxCellLength).Plain
			if plain != row[i] {
				shortened++
			}
			cells[i] = columns[i].Content.style(plain)
		}
		t.rows = append(t.rows, cells)
	}
	p := t.picture(caption)
	if shortened > 0 {
		p = p.WithNote(fmt.Sprintf("Cut to %s: %s.", phrase.Plural(maxCellLength, "character"), phrase.Plural(shortened, "cell")))
	}
	if len(rows) > maxTableRows {
		p = p.WithNote(fmt.Sprintf("Cut after %s of %d.", phrase.Plural(maxTableRows, "row"), len(rows)))
	}
	return p
}

type table struct {
	columns []Column
	rows    [][]rich.Text
}

func (t table) picture(caption string) Picture {
	return Picture{title: caption, text: headed(caption, t.text()), body: captionHTML(caption) + t.html()}
}

func headed(caption, text string) string {
	if caption == "" {
		return text
	}
	return caption + "\n" + text
}

func (t table) heading() []rich.Text {
	names, named := make([]rich.Text, len(t.columns)), false
	for i, column := range t.columns {
		names[i], named = rich.Plain(column.Name), named || column.Name != ""
	}
	if !named {
		return nil
	}
	return names
}

// runsOn reports whether cell i of a row spreads over the columns after it.
func (t table) runsOn(row []rich.Text, i int) bool {
	return i == len(row)-1 && len(row) < len(t.columns)
}

// html sets the table as a book would, with three rules and no grid.
func (t table) html() string {
	var b strings.Builder
	b.WriteString("<table style='margin:0;border-collapse:collapse;table-layout:auto;width:auto;font-size:13px;" +
		"color:inherit;border-top:2px solid;border-bottom:2px solid'>")
	if names := t.heading(); names != nil {
		b.WriteString("<thead style='border-bottom:1px solid'>")
		t.writeRow(&b, "th", names)
		b.WriteString("</thead>")
	}
	b.WriteString("<tbody>")
	for _, row := range t.rows {
		t.writeRow(&b, "td", row)
	}
	return div("", scrollLook, b.String()+"</tbody></table>")
}

func (t table) writeRow(b *strings.Builder, tag string, row []rich.Text) {
	b.WriteString("<tr style='background:none'>")
	for i, cell := range row {
		look, span := "text-align:left", ""
		switch content := t.columns[i].Content; {
		case t.runsOn(row, i):
			span = fmt.Sprintf(" colspan='%d'", len(t.columns)-i)
		case content == Number:
			look = "text-align:right;white-space:nowrap"
		case content != Prose && tag == "td":
			look += ";" + codeLook
		}
		fmt.Fprintf(b, "<%s%s style='padding:3px 10px;vertical-align:baseline;%s'>%s</%[1]s>", tag, span, look, cell.HTML())
	}
	b.WriteString("</tr>")
}

func (t table) text() string {
	// One long cell must not pad every other row to its length.
	const widestColumn = 72
	names := t.heading()
	widths := make([]int, len(t.columns))
	for _, row := range append([][]rich.Text{names}, t.rows...) {
		for i, cell := range row {
			if width := diag.Width(cell.Plain); !t.runsOn(row, i) && width <= widestColumn {
				widths[i] = max(widths[i], width)
			}
		}
	}
	var lines []string
	if names != nil {
		rules := make([]rich.Text, len(names))
		for i := range rules {
			rules[i] = rich.Plain(strings.Repeat("─", widths[i]))
		}
		lines = append(lines, t.line(names, widths), t.line(rules, widths))
	}
	for _, row := range t.rows {
		lines = append(lines, t.line(row, widths))
	}
	return strings.Join(lines, "\n")
}

func (t table) line(row []rich.Text, widths []int) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		plain := strings.ReplaceAll(cell.Plain, "\n", " ")
		if t.columns[i].Content == Number && !t.runsOn(row, i) {
			plain = rich.Pad("", widths[i]-diag.Width(plain)) + plain
		}
		cells[i] = rich.Pad(plain, widths[i])
	}
	return strings.TrimRight(strings.Join(cells, "  "), " ")
}
