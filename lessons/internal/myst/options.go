package myst

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/yuin/goldmark/text"
	"go.yaml.in/yaml/v3"

	"pcflab/pcf/diag"
)

func (o option) text() string {
	if o.value == nil {
		return ""
	}
	return strings.TrimSpace(fmt.Sprint(o.value))
}

// words reads a list, whether written [a, b] or a, b or a b.
func (o option) words() []string {
	return strings.FieldsFunc(o.text(), func(r rune) bool { return strings.ContainsRune(`[], "'`, r) })
}

func (doc *Document) readOptions(d *directive) {
	if d.fence.yaml {
		d.options = doc.readYAML(d.fence.options, d.Pos())
		return
	}
	if d.options == nil {
		d.options = map[string]option{}
	}
	for _, segment := range d.fence.options {
		name, value, _ := strings.Cut(strings.TrimSpace(string(segment.Value(doc.source)))[1:], ":")
		value = strings.TrimSpace(value)
		if _, twice := d.options[name]; twice {
			doc.fail(segment.Start, fmt.Sprintf("the option :%s: is given twice", name), "")
		}
		o := option{value: value, offset: segment.Start}
		// Prose, such as a caption, is taken as written: only quotes and braces mean YAML.
		if value != "" && strings.ContainsRune(`"'{`, rune(value[0])) && yaml.Unmarshal([]byte(value), &o.value) != nil {
			o.value = value
		}
		d.options[name] = o
	}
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
	err := yaml.Unmarshal(source, &nodes)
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

// checkOptions refuses an option that is not among known, a list with spaces between.
func (doc *Document) checkOptions(d *directive, known string) {
	names := strings.Fields(known)
	for _, name := range slices.Sorted(maps.Keys(d.options)) {
		if !slices.Contains(names, name) {
			doc.fail(d.options[name].offset, fmt.Sprintf("{%s} has no option %q", d.name, name), suggest(name, names))
		}
	}
}

// suggest words a hint for a name that is not among known.
func suggest(name string, known []string) string {
	if near := diag.Nearest(name, slices.Values(known)); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "choose from " + strings.Join(known, ", ")
}
