package myst

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/text"
	"go.yaml.in/yaml/v3"
)

func (o option) text() string {
	if o.value == nil {
		return ""
	}
	return strings.TrimSpace(fmt.Sprint(o.value))
}

// words reads a list, whether written [a, b] or a, b or a b.
func (o option) words() []string {
	return strings.FieldsFunc(o.text(), func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`[],"'`, r) })
}

func (doc *Document) readOptions(d *directive) {
	if d.fence.yaml {
		d.options = doc.readYAML(d.fence.options, d.Pos())
		return
	}
	if d.options == nil {
		d.options = map[string]option{}
	}
	for lines := d.fence.options; len(lines) > 0; {
		line := func(i int) []byte { return bytes.TrimSpace(lines[i].Value(doc.source)) }
		name, value, _ := strings.Cut(string(line(0)[1:]), ":")
		whole, taken := []string{strings.TrimSpace(value)}, 1
		for ; taken < len(lines) && continuesOption(line(taken)); taken++ {
			whole = append(whole, string(line(taken)[1:]))
		}
		if d.has(name) {
			doc.fail(lines[0].Start, fmt.Sprintf("the option :%s: is given twice", name), "")
		}
		d.options[name] = option{value: optionValue(strings.Join(whole, "\n")), offset: lines[0].Start}
		lines = lines[taken:]
	}
}

// optionValue takes prose, such as a caption, as written: only quotes, braces and more lines mean YAML.
func optionValue(written string) any {
	var value any
	isYAML := strings.Contains(written, "\n") || strings.IndexAny(written, `"'{`) == 0
	if !isYAML || yaml.Unmarshal([]byte(written), &value) != nil {
		return written
	}
	return value
}

// readYAML reads a mapping from the given lines of the block that starts at start.
func (doc *Document) readYAML(lines []text.Segment, start int) map[string]option {
	var source []byte
	for _, line := range lines {
		source = append(source, line.Value(doc.source)...)
	}
	offsetOf := func(line int) int {
		if line < 1 || len(lines) == 0 {
			return start
		}
		return lines[min(line, len(lines))-1].Start
	}
	options := map[string]option{}
	var nodes map[string]yaml.Node
	err := yaml.Unmarshal([]byte(PlainYAML(string(source))), &nodes)
	for _, name := range slices.Sorted(maps.Keys(nodes)) {
		node := nodes[name]
		o := option{offset: offsetOf(node.Line)}
		err = errors.Join(err, node.Decode(&o.value))
		options[name] = o
	}
	if err != nil {
		line, reason := YAMLFault(err)
		doc.fail(offsetOf(line), "these settings are not valid YAML: "+reason, "write one \"name: value\" a line, and put quotes around a value that holds a colon")
	}
	return options
}

// PlainYAML makes a space of the no-break space that a word processor may leave after a colon.
func PlainYAML(text string) string { return strings.ReplaceAll(text, ":\u00a0", ": ") }

// YAMLFault takes the line number, or 0, out of an error of the YAML library.
func YAMLFault(err error) (line int, reason string) {
	reason = strings.TrimPrefix(err.Error(), "yaml: ")
	if mismatch, ok := errors.AsType[*yaml.TypeError](err); ok && len(mismatch.Errors) > 0 {
		reason = mismatch.Errors[0]
	}
	if _, err := fmt.Sscanf(reason, "line %d:", &line); err == nil {
		_, reason, _ = strings.Cut(reason, ": ")
	}
	reason, _, _ = strings.Cut(reason, " into map[") // the Go type means nothing to an author
	return line, reason
}

// Jupytext and MyST-NB write these on a cell, and we have no use for them.
const ignoredCellOptions = "id caption linenos number-lines collapsed scrolled deletable editable trusted slideshow jupyter mystnb vscode execution ExecuteTime"

// checkOptions refuses an option that the directive does not take.
func (doc *Document) checkOptions(d *directive) {
	if d.name == "" || d.form == formUnknown || d.form == formNothing {
		return
	}
	known := meaningOf(d.name).options + " " + commonOptions
	for _, name := range slices.Sorted(maps.Keys(d.options)) {
		if among(known, name) || d.form == formCell && among(ignoredCellOptions, name) {
			continue
		}
		hint := suggest(name, strings.Fields(known))
		if d.form == formCell && name == "load" {
			hint = "write %load " + d.options[name].text() + " in the cell"
		}
		doc.fail(d.options[name].offset, fmt.Sprintf("{%s} has no option %q", d.name, name), hint)
	}
}
