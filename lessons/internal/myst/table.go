package myst

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	east "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// lostCellFinder warns of a row with too many cells, whose last ones Markdown drops without a word.
type lostCellFinder struct{ doc *Document }

func (f lostCellFinder) Transform(paragraph *ast.Paragraph, reader text.Reader, _ parser.Context) {
	cells := func(line text.Segment) int {
		row := strings.ReplaceAll(string(line.Value(reader.Source())), `\|`, "x")
		return 1 + strings.Count(strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(row), "|"), "|"), "|")
	}
	lines := paragraph.Lines().Sliced(0, paragraph.Lines().Len())
	rule := slices.IndexFunc(lines, func(line text.Segment) bool {
		row := string(line.Value(reader.Source()))
		return strings.Contains(row, "|") && strings.Contains(row, "-") && strings.Trim(row, "|-: \t\n") == ""
	})
	if rule < 1 {
		return
	}
	columns := cells(lines[rule])
	for _, line := range lines[rule-1:] {
		if cells(line) > columns {
			f.doc.warn(line.Start, "this row has more cells than its table has columns", `write a | inside a cell as \|, in code and mathematics too`)
		}
	}
}

// convertListTable replaces the list of lists in a {list-table} by a table.
func (doc *Document) convertListTable(d *directive) {
	const hint = `start each row with "* - ", and its other cells with "  - "`
	rows, ok := d.LastChild().(*ast.List)
	if !ok {
		doc.fail(d.Pos(), "this table has no list of rows", hint)
		return
	}
	table := east.NewTable()
	for item := rows.FirstChild(); item != nil; item = item.NextSibling() {
		row := tableRow(item)
		if row == nil || table.HasChildren() && row.ChildCount() != table.FirstChild().ChildCount() {
			doc.fail(item.Pos(), "each row must be a list with the same number of cells, and each cell one paragraph", hint)
			return
		}
		if headers := d.options["header-rows"].text(); !table.HasChildren() && headers != "" && headers != "0" {
			table.AppendChild(table, east.NewTableHeader(row))
		} else {
			table.AppendChild(table, row)
		}
	}
	d.ReplaceChild(d, rows, table)
}

// tableRow takes the text out of an item that is a list of paragraphs. For any other it returns nil.
func tableRow(item ast.Node) *east.TableRow {
	cells, ok := item.FirstChild().(*ast.List)
	if !ok || item.ChildCount() > 1 {
		return nil
	}
	row := east.NewTableRow(nil)
	for entry := cells.FirstChild(); entry != nil; entry = entry.NextSibling() {
		cell := east.NewTableCell()
		if block := entry.FirstChild(); block != nil {
			if entry.ChildCount() > 1 || block.Kind() != ast.KindParagraph && block.Kind() != ast.KindTextBlock {
				return nil
			}
			moveChildren(block, cell)
		}
		row.AppendChild(row, cell)
	}
	return row
}

func (doc *Document) tableMarkdown(table *east.Table) string {
	rules := map[east.Alignment]string{east.AlignLeft: ":--", east.AlignRight: "--:", east.AlignCenter: ":-:", east.AlignNone: "---"}
	var lines []string
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var b strings.Builder
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			content := strings.ReplaceAll(doc.inlineMarkdown(cell), `\|`, "|")
			b.WriteString("| " + strings.NewReplacer("|", `\|`, "\n", " ").Replace(content) + " ")
		}
		lines = append(lines, b.String()+"|")
	}
	first := table.FirstChild()
	if first.Kind() != east.KindTableHeader { // Markdown has no table without one
		lines = append([]string{strings.Repeat("| ", first.ChildCount()) + "|"}, lines...)
	}
	for cell := first.FirstChild(); cell != nil; cell = cell.NextSibling() {
		if cell == first.FirstChild() {
			lines[0] += "\n|"
		}
		lines[0] += rules[cell.(*east.TableCell).Alignment] + "|"
	}
	return strings.Join(lines, "\n")
}
