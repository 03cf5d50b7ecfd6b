package myst

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	east "github.com/yuin/goldmark/extension/ast"
)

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
		if text := entry.FirstChild(); text != nil {
			if entry.ChildCount() > 1 || text.Kind() != ast.KindParagraph && text.Kind() != ast.KindTextBlock {
				return nil
			}
			moveChildren(text, cell)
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
