package tracefile

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"pcflab/pcf/diag"
)

// registers is the name of every register that some step has.
func (f *File) registers() (names []string) {
	for _, s := range f.steps {
		for _, r := range s.state {
			if !slices.Contains(names, r.Name) {
				names = append(names, r.Name)
			}
		}
	}
	return names
}

// WriteTSV writes a header, and for each step its number, its rule and a column for each register.
func (f *File) WriteTSV(w io.Writer) error {
	out, names := bufio.NewWriter(w), f.registers()
	fmt.Fprintln(out, "step\trule\t"+key(strings.Join(names, "\t")))
	for _, s := range f.steps {
		cells := make([]string, len(names))
		for _, r := range s.state {
			cells[slices.Index(names, r.Name)] = strings.Join(strings.Fields(strings.Join(r.Items, " │ ")), " ")
		}
		fmt.Fprintf(out, "%d\t%s\t%s\n", s.number, s.rule, strings.Join(cells, "\t"))
	}
	return out.Flush()
}

// WriteText writes each step as a heading with its registers below it, and the value last.
func (f *File) WriteText(w io.Writer) error {
	out, width := bufio.NewWriter(w), 0
	for _, name := range f.registers() {
		width = max(width, diag.Width(name))
	}
	for _, line := range f.code {
		fmt.Fprintln(out, line)
	}
	for _, s := range f.steps {
		if s.rule == "" {
			fmt.Fprintln(out, s.says)
		} else {
			fmt.Fprintf(out, "%d. %s: %s\n", s.number, s.rule, s.says)
		}
		for _, r := range s.state {
			fmt.Fprintf(out, "    %-*s  %s\n", width, r.Name, itemsText(r.Items, strings.Repeat(" ", 6+width)))
		}
	}
	if f.value != "" {
		fmt.Fprintln(out, "Value:", f.value)
	}
	return out.Flush()
}

// itemsText keeps short items on one line, and gives long or indented ones a line each.
func itemsText(items []string, indent string) string {
	const lineWidth = 80
	line := strings.Join(items, " │ ")
	switch {
	case line == "":
		return "∅"
	case len(items) == 1, diag.Width(line) <= lineWidth && !strings.HasPrefix(items[len(items)-1], " "):
		return line
	}
	return strings.Join(items, "\n"+indent)
}
