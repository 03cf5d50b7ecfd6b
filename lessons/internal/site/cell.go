package site

import (
	"fmt"
	"html"
	"strings"

	"pcflab/internal/display"
	"pcflab/kernel"
	"pcflab/lessons/internal/myst"
)

// OutputsHTML writes what a cell gave, for a page that has the pictures' stylesheet and script.
func OutputsHTML(outputs []kernel.Output) string {
	var b strings.Builder
	for _, output := range outputs {
		text := textHTML(strings.TrimRight(output.Text, "\n"))
		switch picture := output.Data["text/html"]; {
		case picture != "":
			b.WriteString(`<div class="output-picture">` + display.WithoutAssets(picture) + "</div>")
		case output.Kind == kernel.Failure:
			b.WriteString(`<pre class="output-error" tabindex="0">` + text + "</pre>")
		default:
			b.WriteString(`<pre class="output-text">` + text + "</pre>")
		}
	}
	return b.String()
}

// textHTML marks the lines of a message that quote or underline code, which must not wrap as the others do.
func textHTML(text string) string {
	lines := strings.Split(html.EscapeString(text), "\n")
	for i, line := range lines {
		if strings.HasPrefix(strings.TrimLeft(line, " 0123456789"), "| ") {
			lines[i] = `<span class="quoted">` + line + "</span>"
		}
	}
	return strings.Join(lines, "\n")
}

// fillCells gives each cell of the page its HTML and its plain output.
func (p *page) fillCells() {
	for _, cell := range p.doc.Cells {
		var outputs []kernel.Output
		if p.run != nil {
			outputs = p.run.outputs[cell.Index]
		}
		var texts []string
		for _, output := range outputs {
			texts = append(texts, strings.TrimRight(output.Text, "\n"))
		}
		cell.HTML, cell.Text = cellHTML(cell, OutputsHTML(outputs)), strings.Join(texts, "\n")
	}
}

func cellHTML(cell *myst.Cell, outputs string) string {
	label := ""
	if text := cellLabel(cell); text != "" {
		label = `<p class="cell-label">` + html.EscapeString(text) + "</p>"
	}
	if cell.Written {
		return `<div class="cell">` + label + `<p class="written-answer">Write your answer in the notebook.</p></div>` + "\n"
	}
	input := `<div class="cell-input"><pre tabindex="0"><code>` + display.Highlight(cell.Source) + "</code></pre></div>"
	output := `<div class="cell-output">` + outputs + "</div>"
	switch {
	case cell.Has(myst.RemoveInput):
		input = ""
	case cell.Has(myst.HideInput):
		input = fold("Code", input)
	}
	switch {
	case cell.Has(myst.RemoveOutput):
		output = `<div class="cell-output"></div>`
	case cell.Has(myst.HideOutput):
		output = fold("Output", output)
	}
	content := label + input + output
	switch {
	case cell.Has(myst.RemoveCell):
		return ""
	case cell.Has(myst.HideCell):
		content = fold("Code and output", content)
	}
	number := "" // by which messages name the cell
	if cell.Number > 0 {
		number = fmt.Sprintf(` data-number="%d"`, cell.Number)
	}
	return fmt.Sprintf(`<div class="cell" data-cell="%d"%s>%s</div>`+"\n", cell.Index, number, content)
}

func fold(summary, content string) string {
	return `<details class="cell-fold"><summary>` + summary + "</summary>" + content + "</details>"
}

func cellLabel(cell *myst.Cell) string {
	points := fmt.Sprintf("%v points", cell.Grading["points"])
	if points == "1 points" {
		points = "1 point"
	}
	graded, answer := cell.Grading["grade"] == true, cell.Grading["solution"] == true
	switch {
	case cell.Has(myst.Check):
		return "Check your answer"
	case graded && answer:
		return "Your answer · " + points
	case graded:
		return "Tests · " + points
	case answer:
		return "Your answer"
	case cell.Grading != nil:
		return "Given"
	}
	return ""
}
